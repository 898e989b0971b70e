"""Measure nx-direach against its peers and its targets: ``python -m benchmarks --help``."""
