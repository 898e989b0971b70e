"""NetworkX's functions on this backend, and the rules for when to take a call."""
