"""Compiled kernels and GraphBLAS products. They know integer ids and arrays only."""
