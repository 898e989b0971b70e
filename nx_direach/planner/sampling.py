"""An order of rows or batches in which the first few are a fair sample of the rest."""

import functools

import numpy as np

from nx_direach.graph.adjacency import Array


@functools.lru_cache(maxsize=32)
def scattered(n: int, count: int) -> Array:
    """`count` distinct numbers below `n`, of which any first few are spread evenly."""
    step = round(n * 0.6180339887)
    while np.gcd(step, n) != 1:
        step += 1
    return np.arange(count) * step % n
