"""Run benchmark suites, write a Markdown page for each, and print which targets are met.

Real graphs are read from the folder that NX_DIREACH_GRAPHS names. Needs Linux or macOS.
"""

import argparse
import gc
import importlib
import sys
import traceback
from pathlib import Path
from time import perf_counter

import networkx as nx

from benchmarks import graphs
from benchmarks.report import Page, machine
from benchmarks.timing import warm_up

PUBLISHED = ("main", "small", "dropin", "tables", "questions", "paper", "large")
# This one guards the choice of method, and has no page in the manual.
SUITES = (*PUBLISHED, "auto")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"any of {', '.join(SUITES)}; by default all")
    parser.add_argument("--quick", action="store_true", help="generated graphs and small jobs")
    parser.add_argument("--graphs", help=f"some of {','.join(graphs.available())}")
    parser.add_argument("--out", type=Path, default=Path("docs/benchmarks"), help="%(default)s")
    arguments = parser.parse_args()
    names = arguments.graphs.split(",") if arguments.graphs else []
    for given, known in (arguments.suites, SUITES), (names, graphs.available()):
        if unknown := [name for name in given if name not in known]:
            parser.error(f"unknown: {', '.join(unknown)}; choose from {', '.join(known)}")
    default = graphs.GENERATED if arguments.quick else graphs.available()
    arguments.workload = graphs.Workload(tuple(names or default), arguments.quick)
    return arguments


def main() -> int:
    arguments = parse_arguments()
    arguments.out.mkdir(parents=True, exist_ok=True)
    (arguments.out / "machine.md").write_text(machine(), "utf-8")
    flags = " --quick" * arguments.quick
    flags += f" --graphs {arguments.graphs}" if arguments.graphs else ""
    nx.config.backend_priority.algos = []
    nx.config.backend_priority.generators = []
    warm_up()
    failures = 0
    for name in arguments.suites or SUITES:
        started = perf_counter()
        suite = importlib.import_module(f"benchmarks.suites.{name}")
        page = Page(arguments.out / f"{name}.md", suite.__doc__, name + flags)
        try:
            suite.run(arguments.workload, page)
        except Exception as error:  # the other suites still run, and the verdicts show the failure
            traceback.print_exc()
            page.fail(error)
            failures += 1
        if name not in PUBLISHED:
            print(page.text())
        elif not page.has_failed:
            page.path.write_text(page.text(), "utf-8")
        gc.collect()
        print(f"\n# {name}\n\n{page.score()}, in {perf_counter() - started:.0f} s", flush=True)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
