"""The charts. Each function takes plain numbers and returns a figure."""

from math import inf
from typing import Any

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, LogLocator

from benchmarks.formats import duration, times

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, SKY, GREEN, GREY = "#0072B2", "#56B4E9", "#009E73", "#666666"
ORANGE, RED, PINK = "#E69F00", "#D55E00", "#CC79A7"

_SECONDS = FuncFormatter(lambda seconds, _: duration(seconds))


def _figure(width: float, height: float, *grid: int) -> tuple[Figure, Any]:
    figure = Figure((width, height), layout="constrained")
    axes = figure.subplots(*grid)
    for each in figure.axes:
        each.spines[["top", "right"]].set_visible(False)
    return figure, axes


def headline(seconds: dict[str, dict[str, float]]) -> Figure:
    """A row of marks for each graph. Ours comes first in each row, and the peers after."""
    figure, axes = _figure(9, 1.8 + 0.32 * len(seconds))
    styles = [("#002B49", "o", 0)]
    # Peers often coincide, so they sit a little off the line.
    styles += [(GREY, "s", -0.22), (ORANGE, "D", 0.22), (GREEN, "^", -0.22)]
    rows = np.arange(len(seconds))
    for who, (colour, marker, drop) in zip(next(iter(seconds.values())), styles, strict=False):
        values = [row[who] for row in seconds.values()]
        axes.scatter(values, rows + drop, s=60, c=colour, marker=marker, label=who, zorder=3)
    axes.set(xscale="log", ylim=(len(rows) - 0.5, -0.5), xlabel="time (log scale; left is faster)")
    axes.set_yticks(rows, list(seconds))
    axes.xaxis.set_major_formatter(_SECONDS)
    axes.grid(color="#e4e4e4")
    figure.suptitle("What do 1,024 random sources reach, as a SciPy matrix?", fontweight="bold")
    figure.legend(loc="outside lower center", ncols=5, frameon=False, handletextpad=0.1)
    return figure


def shortcut_curves(
    title: str, n: int, diameters: list[int], curves: dict[int, dict[str, list[float]]]
) -> Figure:
    """A panel for each measure, and in it a line for each depth."""
    measures = list(curves[0])
    figure, panels = _figure(12, 3.5, 1, len(measures))
    D = np.array(diameters, float)
    for axes, measure in zip(panels, measures, strict=True):
        for depth, colour, marker in zip(curves, (BLUE, ORANGE, GREEN), "os^", strict=False):
            style = {"color": colour, "marker": marker, "fillstyle": "none"}
            axes.loglog(D, curves[depth][measure], label=f"depth {depth}", **style)
        axes.set(title=measure, xlabel="D")
        axes.set_xticks(D, map(str, diameters))
        axes.tick_params(which="minor", bottom=False, labelbottom=False, labelleft=False)
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.yaxis.set_major_formatter(_SECONDS if "time" in measure else "{x:,.0f}")
    panels[0].plot(D, n**2 / D**3 + n, "--", color=GREY, label="n²/D³ + n")
    panels[1].plot(D, D, ":", color="black", label="D")
    panels[2].set_yscale("linear")
    panels[2].set_ylim(0, 1.2 * max(curves[0]["products"]))
    panels[2].locator_params("y", integer=True)
    lines = [*panels[0].lines, panels[1].lines[-1]]
    figure.legend(handles=lines, loc="outside lower center", ncols=len(lines), frameon=False)
    figure.suptitle(title, fontweight="bold")
    return figure


def winners(
    title: str, sigmas: list[float], mus: list[float], grids: dict[str, dict[Any, dict[str, float]]]
) -> Figure:
    """For each shape of DAG, the fastest of the paper's three methods, and the sweep against it."""
    colours = {"shortcut": SKY, "bfs": ORANGE, "square": PINK}
    figure, panels = _figure(10, 7.5, len(grids), 2)
    for (shape, grid), (left, right) in zip(grids.items(), panels, strict=True):
        pixels = np.ones((2, len(mus), len(sigmas), 3))
        for (mu, sigma), seconds in grid.items():
            y, x = mus.index(mu), sigmas.index(sigma)
            winner = min(colours, key=lambda method: seconds.get(method, inf))
            if seconds[winner] < inf:
                gain = seconds[winner] / seconds["sweep"]
                strength = min(0.15 + abs(np.log10(gain)) / 3, 0.8)
                pixels[0, y, x] = to_rgb(colours[winner])
                pixels[1, y, x] -= strength * (1 - np.array(to_rgb(GREEN if gain > 1 else RED)))
                left.text(x, y, f"{winner}\n{duration(seconds[winner])}", ha="center", va="center")
                right.text(x, y, times(gain), ha="center", va="center")
        titles = f"{shape}: the fastest of the three", f"{shape}: speed-up of sweep over it"
        for axes, image, heading in zip((left, right), pixels, titles, strict=True):
            axes.pcolormesh(range(len(sigmas)), range(len(mus)), image, edgecolors="white")
            axes.set(title=heading, xlabel=r"$\sigma$: $n^\sigma$ sources")
            axes.set_ylabel(r"$\mu$: $n^\mu$ edges")
            axes.set_xticks(range(len(sigmas)), map(str, sigmas))
            axes.set_yticks(range(len(mus)), map(str, mus))
    patches = [Patch(color=colour, label=method) for method, colour in colours.items()]
    figure.legend(handles=patches, loc="outside lower center", ncols=3, frameon=False)
    figure.suptitle(title, fontweight="bold")
    return figure


def exponents(sigmas: np.ndarray, curves: dict[int, list[float]], omegas: list[float]) -> Figure:
    figure, axes = _figure(8.5, 4.2)
    axes.plot(sigmas, 2 + sigmas, "--", color=GREY, label=r"a search per source: $2 + \sigma$")
    axes.axhline(omegas[-1], linestyle="-.", color=GREY, label=r"squaring: $\omega(1)$")
    for (depth, values), colour in zip(curves.items(), (BLUE, ORANGE, GREEN, PINK), strict=True):
        axes.plot(sigmas, values, color=colour, label=f"depth {depth}: $g_{depth}$")
    axes.plot(sigmas, omegas, ":", color="black", label=r"one product: $\omega(\sigma)$")
    axes.set(xlim=(0, 1), ylim=(1.98, 2.65), xlabel=r"$\sigma$, for $n^\sigma$ sources")
    axes.set_ylabel("exponent of n in the running time")
    figure.legend(frameon=False, loc="outside right center")
    figure.suptitle("The paper's bounds on dense graphs", fontweight="bold")
    return figure
