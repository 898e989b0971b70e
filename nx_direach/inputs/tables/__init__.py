"""Graphs from tables of edges: find the columns, encode them, and read their values as nodes."""
