"""The graph under every query: labels, adjacency arrays, condensation and conversion."""
