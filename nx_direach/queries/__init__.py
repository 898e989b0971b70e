"""One file for each question, in node labels."""
