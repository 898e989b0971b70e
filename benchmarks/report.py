"""A Markdown page for each suite. Its verdicts on targets are for the command's output alone."""

import importlib.metadata
import importlib.util
import platform
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from benchmarks.formats import duration, times
from benchmarks.timing import Timing
from nx_direach.runtime.settings import available_cores

_LIBRARIES = (
    *("nx-direach", "networkx", "numpy", "scipy", "numba", "python-graphblas"),
    *("suitesparse-graphblas", "igraph", "rustworkx", "pyreachability", "distributed"),
    *("duckdb", "pandas", "polars", "pyarrow"),
)


class Page:
    """A suite's tables, charts and verdicts."""

    def __init__(self, path: Path, description: str, command: str) -> None:
        self.path = path
        self.opening = [
            f"# {description.strip()}",
            f"From `python -m benchmarks {command}` ([method](../benchmarks.md#method)).",
        ]
        self.parts: list[str] = []
        self.has_failed = False
        self.verdicts: list[dict[str, str]] = []

    def note(self, text: str) -> None:
        self.parts.append(text)

    def has(self, package: str) -> bool:
        """Whether an optional package is installed. If not, the page says so."""
        found = importlib.util.find_spec(package) is not None
        if not found:
            self.note(f"What needs `{package}` was skipped: it is not installed.")
        return found

    def table(self, title: str, rows: Sequence[dict[str, Any]], note: str = "") -> None:
        if rows:
            self.parts += filter(None, [f"## {title}", note.strip(), markdown_table(rows)])

    def section(self, description: str, rows: Sequence[dict[str, Any]]) -> None:
        """A table under a module's docstring, whose first line is the title."""
        title, _, method = description.strip().partition("\n\n")
        self.table(title, rows, method)

    def chart(self, kind: str, caption: str, *data: Any, name: str = "") -> None:
        """Draw `data` with the function of `charts` that `kind` names, as `name` or the page."""
        if self.has("matplotlib"):
            from benchmarks import charts

            image = self.path.with_name(f"{name or self.path.stem}.png")
            getattr(charts, kind)(*data).savefig(image, dpi=100)
            self.note(f"![{caption}]({image.name})")

    def at_least(self, what: str, value: float, goal: float, show: Any = times) -> None:
        self._judge(what, show(value), f"at least {show(goal)}", value >= goal)

    def at_most(self, what: str, value: float, goal: float, show: Any = times) -> None:
        self._judge(what, show(value), f"at most {show(goal)}", value <= goal)

    def speedups(
        self, what: str, ratios: dict[str, float], each: float, mean: float | None = None
    ) -> None:
        """Judge the lowest of the graphs' ratios, and their geometric mean."""
        if ratios:
            worst = min(ratios, key=ratios.__getitem__)
            lowest = f"lowest of {len(ratios)}: " * (len(ratios) > 1)
            self.at_least(f"{what} ({lowest}{worst})", ratios[worst], each)
            if mean:
                self.at_least(f"{what} (geometric mean)", geometric_mean(ratios.values()), mean)

    def fail(self, error: Exception) -> None:
        self.has_failed = True
        self._judge("The suite runs to its end", type(error).__name__, "no error", False)

    def _judge(self, what: str, measured: str, goal: str, met: bool) -> None:
        verdict = "met" if met else "MISSED"
        self.verdicts.append({"what": what, "measured": measured, "target": goal, "": verdict})

    def score(self) -> str:
        met = sum(verdict[""] == "met" for verdict in self.verdicts)
        table = f"{markdown_table(self.verdicts)}\n" if self.verdicts else ""
        return f"{table}{met} of {len(self.verdicts)} targets met"

    def text(self) -> str:
        return "\n\n".join(self.opening + self.parts) + "\n"


def markdown_table(rows: Sequence[dict[str, Any]]) -> str:
    columns = list(dict.fromkeys(column for row in rows for column in row))
    cells = [[_cell(row.get(column, "")) for column in columns] for row in rows]
    rules = ["--:" if re.match(r"[~\d]|stopped", cell) else "---" for cell in cells[0]]
    return "\n".join(map(_row, [columns, rules, *cells]))


def _cell(value: Any) -> str:
    if isinstance(value, Timing):
        return duration(value)
    return f"{value:,}" if isinstance(value, int) else str(value)


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def machine() -> str:
    """The page that says where the figures come from."""
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    installed = {each.name.lower(): each.version for each in importlib.metadata.distributions()}
    versions = [f"{name} {installed[name]}" for name in _LIBRARIES if name in installed]
    return (
        "# The machine\n\n"
        f"{available_cores()} cores of {model[1] if model else platform.machine()} "
        f"with {platform.system()}, Python {platform.python_version()}, {', '.join(versions)}.\n"
    )
