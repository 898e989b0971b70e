"""From a NetworkX graph, a matrix or a table to a prepared graph."""
