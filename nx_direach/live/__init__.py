"""A NetworkX graph where it lies: its rows, searches of it, and when to convert it.

Nothing here loads numba, SciPy or GraphBLAS when it is imported.
"""
