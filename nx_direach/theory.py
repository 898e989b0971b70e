"""The running-time exponents of Elkin and Trehan's algorithms.

A graph has ``n`` nodes, ``n**mu`` edges and ``n**sigma`` sources. The shortcut brings its
diameter down to ``n**delta``, and the whole algorithm takes about ``n**g`` steps, where::

    g[k](sigma) = min over delta in [0, 1/2] of max(g[k-1](1 - 2 delta), omega(sigma) + delta)

at recursion depth ``k``, and ``g[-1](sigma) = mu + sigma`` is a search from each source [1]_.

These bounds assume fast rectangular matrix multiplication and, above depth 0, the paper's
unproven assumption that paths cost no more than sources. They do not predict measured times.

References
----------
.. [1] M. Elkin and C. Trehan, "Faster Multi-Source Directed Reachability via Shortcuts and
   Matrix Multiplication". https://arxiv.org/abs/2401.05628
"""

import operator
from bisect import bisect_right
from collections.abc import Callable
from math import inf
from numbers import Real

__all__ = ["density_interval", "diameter_exponent", "exponent", "omega", "source_threshold"]

# Upper bounds on omega(sigma) by Vassilevska Williams, Xu, Xu and Zhou, as the paper lists them.
_OMEGA_TABLE = (
    (0.321334, 2.0),
    (0.33, 2.000100),
    (0.34, 2.000600),
    (0.35, 2.001363),
    (0.40, 2.009541),
    (0.45, 2.023788),
    (0.50, 2.042994),
    (0.527661, 2.055322),
    (0.55, 2.066134),
    (0.60, 2.092631),
    (0.65, 2.121734),
    (0.70, 2.153048),
    (0.75, 2.186210),
    (0.80, 2.220929),
    (0.85, 2.256984),
    (0.90, 2.294209),
    (0.95, 2.332440),
    (1.00, 2.371552),
)
_SIGMAS = tuple(sigma for sigma, _ in _OMEGA_TABLE)
_OMEGA_SQUARE = _OMEGA_TABLE[-1][1]


def omega(sigma: float) -> float:
    """Return the exponent of multiplying an ``n**sigma`` by ``n`` matrix with a square one.

    The upper bounds of [1]_ are interpolated linearly. The true exponent is convex, so the
    result is an upper bound too.

    Parameters
    ----------
    sigma : float
        Exponent of the number of rows, in [0, 1].

    References
    ----------
    .. [1] V. Vassilevska Williams, Y. Xu, Z. Xu and R. Zhou, "New Bounds for Matrix Multiplication:
       from Alpha to Omega", SODA 2024. https://arxiv.org/abs/2307.07970

    Examples
    --------
    >>> omega(0.25), omega(0.5), omega(1)
    (2.0, 2.042994, 2.371552)
    """
    return _omega(_check_range("sigma", sigma, 0, 1))


def exponent(sigma: float, mu: float = 2, depth: int = 0) -> float:
    """Return ``g``, the exponent of ``n`` in the algorithm's running time.

    Compare it with ``mu + sigma`` for a search per source, and ``omega(1)`` for the closure.
    At depth 0 it is ``(1 + mu + 2 * omega(sigma)) / 3``, but never less than ``omega(sigma)``,
    the cost of one product.

    Parameters
    ----------
    sigma : float
        Exponent of the number of sources, in [0, 1].
    mu : float
        Exponent of the number of edges, in [1, 2].
    depth : int
        Recursion depth: 0 is the paper's Algorithm 1, and more is its Algorithm 2.

    See Also
    --------
    diameter_exponent : The diameter at which this time is reached.

    Examples
    --------
    >>> round(exponent(0.5), 6)
    2.361996
    >>> round(exponent(0.5, mu=1.9), 4), round(exponent(0.5, depth=1), 4)
    (2.3287, 2.3406)
    """
    return omega(sigma) + diameter_exponent(sigma, mu, depth)


def diameter_exponent(sigma: float, mu: float = 2, depth: int = 0) -> float:
    """Return ``delta`` in [0, 1/2], where ``n**delta`` is the best diameter for the shortcut.

    It balances the cost of building the shortcut against that of the products, and is 0 when
    a single product already costs more than the shortcut.

    Parameters
    ----------
    sigma, mu, depth
        As for `exponent`.

    Examples
    --------
    >>> round(diameter_exponent(0.5), 6)
    0.319002
    >>> diameter_exponent(1, mu=1)
    0.0
    """
    sigma = _check_range("sigma", sigma, 0, 1)
    mu = _check_range("mu", mu, 1, 2)
    depth = _check_depth(depth)
    product = _omega(sigma)

    def suffices(delta: float) -> bool:
        return mu <= _max_density(sigma, product + delta, depth)

    return 0.0 if suffices(0.0) else _bisect(suffices, good=0.5, bad=0.0)


def density_interval(sigma: float, depth: int = 0) -> tuple[float, float]:
    """Return the range of ``mu`` in which the algorithm beats both searching and squaring.

    Parameters
    ----------
    sigma, depth
        As for `exponent`.

    Returns
    -------
    low, high : float
        ``exponent(sigma, mu, depth) < min(mu + sigma, omega(1))`` for ``low < mu < high``.
        No graph has ``mu > 2``, so `high` stops at 2; an interval cut short there includes 2.
        `low` is the same at every depth and is not capped. The interval is empty when
        ``low >= high``, which happens for ``sigma`` below about 0.3335, and at 1.

    Examples
    --------
    >>> [round(mu, 3) for mu in density_interval(0.5)]
    [1.793, 2.0]
    >>> [round(mu, 3) for mu in density_interval(0.8)]
    [1.521, 1.673]
    >>> density_interval(0)
    (2.5, 2.0)
    """
    sigma = _check_range("sigma", sigma, 0, 1)
    depth = _check_depth(depth)
    # At this density each level hands exactly n**sigma paths down, so every depth ties with search.
    low = _omega(sigma) + (1 - 3 * sigma) / 2
    return low, min(2.0, _max_density(sigma, _OMEGA_SQUARE, depth))


def source_threshold(depth: int = 0) -> float:
    """Return the largest ``sigma`` at which the algorithm is no slower than squaring.

    That is, ``exponent(sigma, 2, depth) <= omega(1)``. It tends to 1 as the depth grows.

    Parameters
    ----------
    depth : int
        As for `exponent`.

    Examples
    --------
    >>> [round(source_threshold(depth), 4) for depth in (0, 1, 9)]
    [0.5318, 0.6751, 0.9902]
    """
    depth = _check_depth(depth)
    return _bisect(lambda sigma: _max_density(sigma, _OMEGA_SQUARE, depth) >= 2, good=0.0, bad=1.0)


def _omega(sigma: float) -> float:
    i = bisect_right(_SIGMAS, sigma)
    if i == 0:
        return _OMEGA_TABLE[0][1]
    if i == len(_SIGMAS):
        return _OMEGA_SQUARE
    (x0, y0), (x1, y1) = _OMEGA_TABLE[i - 1], _OMEGA_TABLE[i]
    return y0 + (y1 - y0) * (sigma - x0) / (x1 - x0)


def _max_density(sigma: float, budget: float, depth: int) -> float:
    """Return the largest ``mu`` with ``g[depth](sigma) <= budget``, or ``-inf`` if none has it.

    Fixing the budget removes the nested minimisation. ``g`` is monotone, so each level does best
    to take the largest delta it can afford, which leaves the fewest paths to the level below.
    """
    step = 0.0
    for _ in range(depth + 1):
        delta = min(0.5, budget - _omega(sigma))
        if delta < 0:
            return -inf
        paths = 1 - 2 * delta
        # The sequence is monotone, so a halt or a turn is its limit, up to rounding.
        if paths == sigma or (paths - sigma) * step < 0:
            break
        sigma, step = paths, paths - sigma
    return budget - sigma


def _bisect(holds: Callable[[float], bool], *, good: float, bad: float) -> float:
    """Return the point nearest to `bad` at which a monotone condition still holds."""
    while (middle := (good + bad) / 2) not in (good, bad):
        if holds(middle):
            good = middle
        else:
            bad = middle
    return good


def _check_range(name: str, value: float, low: int, high: int) -> float:
    if not isinstance(value, Real):
        raise TypeError(f"{name} must be a real number, got {value!r}")
    if not low <= value <= high:  # NaN fails too
        raise ValueError(f"{name} must be between {low} and {high}, got {value}")
    return float(value)


def _check_depth(depth: int) -> int:
    try:
        depth = operator.index(depth)
    except TypeError:
        raise TypeError(f"depth must be an integer, got {depth!r}") from None
    if depth < 0:
        raise ValueError(f"depth must be at least 0, got {depth}")
    return depth
