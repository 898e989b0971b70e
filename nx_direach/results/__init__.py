"""What users get back, and its exports."""
