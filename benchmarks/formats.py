"""Figures as pages and charts show them."""

from math import inf
from statistics import fmean, median

from benchmarks.timing import Timing
from nx_direach.runtime.memory import format_size


def rounded(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def median_and_mean(counts: list[int]) -> str:
    return f"{rounded(median(counts))}, {rounded(fmean(counts))}"


def times(ratio: float) -> str:
    return f"{rounded(ratio)}x"


def duration(time: Timing | float) -> str:
    if isinstance(time, Timing):
        text = duration(time.seconds)
        return f"~{text} ({time.sample:,})" if time.sample else text
    if time == inf:
        return "stopped"
    if time < 1e-4:
        return f"{rounded(time * 1e6)} µs"
    return f"{rounded(time)} s" if time >= 1 else f"{rounded(time * 1e3)} ms"


size = format_size
