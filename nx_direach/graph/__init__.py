"""The prepared graph: its rows, labels and components."""
