"""Stopwatches, each with a budget of time. None of them times a check or a set-up."""

import itertools
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from math import inf
from time import perf_counter
from typing import Any

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.processes import finishes

METHODS = ("sweep", "bfs", "products", "shortcut", "square")
CUTOFF_METHODS = ("bfs", "products")

_MAX_REPEATS = 200
# What a forked process may lose to starting up and to copying the pages that it writes.
_FORK_SLACK = 0.04
_SLOWER_THAN_ANY_FORK = 0.3


@dataclass(frozen=True)
class Timing:
    """A time and the answer that it bought. `sample` is set if it was scaled up from so many."""

    seconds: float
    answer: Any = None
    sample: int | None = None


def fastest(
    call: Callable[..., Any], setup: Callable[[], Any] | None = None, budget: float = 0.25
) -> Timing:
    """The best of the runs that start within `budget` seconds, each on a new result of `setup`."""
    best, deadline = inf, perf_counter() + budget
    for _ in range(_MAX_REPEATS):
        answer = None
        arguments = [setup()] if setup else []
        started = perf_counter()
        answer = call(*arguments)
        best = min(best, perf_counter() - started)
        if perf_counter() > deadline:
            break
    return Timing(best, answer)


def side_by_side(
    *calls: Callable[..., Any], setup: Callable[[], Any] | None = None
) -> list[Timing]:
    """The best time of each call, in three turns, so that a slow spell strikes them all.

    The first call gets a new result of any `setup` for each run.
    """
    best, setups = [inf] * len(calls), [setup, *[None] * (len(calls) - 1)]
    for _ in range(3):
        last = []  # or the answers of two turns would be held at once
        last += (fastest(call, each, budget=0.1) for call, each in zip(calls, setups, strict=True))
        best = [min(t, each.seconds) for t, each in zip(best, last, strict=True)]
    return [Timing(t, each.answer) for t, each in zip(best, last, strict=True)]


def loop(
    answer_each: Callable[[Any], Iterable[Any]],
    items: Sequence[Any],
    budget: float = 0.4,
    weights: Sequence[int] | None = None,
    repeats: int = _MAX_REPEATS,
) -> Timing:
    """The time to answer all `items`, scaled up by count or by `weights` if `budget` runs out.

    Most answers are dropped at once, which is cheapest. Some are kept for checking, by index.
    """
    best, deadline = inf, perf_counter() + budget
    for _ in range(repeats):
        done, kept, started = 0, {}, perf_counter()
        while done < len(items) and (not done or perf_counter() < started + budget):
            chunk = items[done : done + 1 + done // 4]
            done += len(chunk)
            kept[done - 1] = deque(answer_each(chunk), maxlen=1).pop()
        seconds = perf_counter() - started
        if done < len(items) and best == inf:
            share = done / len(items) if weights is None else sum(weights[:done]) / sum(weights)
            return Timing(seconds / share, kept, sample=done)
        if done == len(items):
            best = min(best, seconds)
        if perf_counter() > deadline:
            break
    return Timing(best, kept)


def race(
    call: Callable[..., Any],
    setup: Callable[[], Any],
    methods: Iterable[str],
    check: Callable[[Any], None],
    limit: float = 60,
    hopeful: Container[str] = (),
) -> dict[str, float]:
    """The time of ``call(setup(), method=...)`` for each method, or infinity for a hopeless one.

    A method is hopeless if a forked trial takes over `limit` seconds or 1.5 times the best so far.
    Those known to be `hopeful` need no trial.
    """

    def time(method: str) -> float:
        timing = fastest(partial(call, method=method), setup, budget=0.02)
        check(timing.answer)
        return timing.seconds

    times: dict[str, float] = {}
    for method in methods:
        allowed = min(limit, 1.5 * min(times.values(), default=inf) + _FORK_SLACK)
        if method in hopeful or finishes(partial(call, method=method), setup(), seconds=allowed):
            times[method] = time(method)
        else:
            times[method] = inf
    # A fork slows the parent's next writes too, so the leaders run again after the last one.
    close = min(3 * min(times.values()), _SLOWER_THAN_ANY_FORK)
    return {name: min(t, time(name)) if t < close else t for name, t in times.items()}


def warm_up() -> None:
    """Compile the kernels, or load them, on graphs that no suite times."""
    subprocess.run([sys.executable, "-m", "nx_direach.precompile"], check=True, capture_output=True)
    nxd.multi_source_reachability(
        graphs.random_dag(70_000, 2, 9), range(99), method="products", cutoff=999
    )
    deep, forest = graphs.random_dag(1_100, 3, 10), graphs.random_dag(5_000, 1, 5_000)
    for A, count in itertools.product((deep, forest), (1, 16, 100, 200, 1_024)):
        for method in "auto", *(METHODS if A is deep else CUTOFF_METHODS):
            query = partial(nxd.multi_source_reachability, A, range(count), method=method)
            query().to_scipy()
            if method in ("auto", *CUTOFF_METHODS):
                query(cutoff=3).counts()
