"""NetworkX's convention for the argument `seed`."""

import numbers
import random
from typing import Any

import numpy as np

Seed = int | None


def as_seed(seed: Any) -> Seed:
    """An integer, drawn from `seed` if that is a random number generator; or None."""
    if seed is None:
        return None
    if isinstance(seed, numbers.Integral) and int(seed) >= 0:
        return int(seed)
    if isinstance(seed, np.random.Generator):
        return int(seed.integers(2**63))
    if seed is np.random or isinstance(seed, np.random.RandomState):
        return _draw(seed)
    if seed is random or isinstance(seed, random.Random):
        return int(seed.random() * 2**53)
    raise ValueError(
        f"seed must be None, a non-negative integer or a random number generator; got {seed!r}"
    )


def generator(seed: Seed) -> np.random.Generator:
    """None stands for NumPy's global generator."""
    return np.random.default_rng(_draw(np.random) if seed is None else seed)


def _draw(state: Any) -> int:
    return int(state.randint(2**63, dtype=np.int64))
