"""A whole script about a DAG

[The script](../../benchmarks/suites/dropin/dag_script.py) builds a graph from a pandas table of
text ids, checks it for cycles and sorts it. It finds the ancestors of 1,000 nodes, and the
transitive reduction. For each of 100 targets, it finds a build order and a path. "Unchanged" only
adds `enable()`. "From a table" also has `from_edges` in place of `nx.from_pandas_edgelist`.
Each runs in a new process, and the clock covers importing the backend and loading compiled code.
"""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks import graphs
from benchmarks.formats import duration, times
from benchmarks.reference import confirm
from benchmarks.report import Page
from benchmarks.suites.dropin.interpreters import run_job

GOAL = 3
MODES = {"on": "unchanged", "table": "from a table"}


def run(workload: graphs.Workload, page: Page) -> None:
    if not (page.has("pandas") and page.has("pyarrow")):
        return
    rows = []
    # NetworkX's reduction of the deep graphs would not fit in memory.
    for name in workload.pick("gene_ontology", "grail_arxiv", "grail_citeseer"):
        seconds = compare(name, workload.quick)
        rows.append({"graph": name, "no backend": duration(seconds["bare"])})
        for mode, label in MODES.items():
            rows[-1][label] = times(gain := seconds["bare"] / seconds[mode])
            page.at_least(f"The whole script, {label} ({name})", gain, GOAL)
    page.section(__doc__, rows)


def edge_table(A: graphs.Matrix) -> Any:
    import pandas as pd

    tails, heads = ([f"node {v}" for v in ends.tolist()] for ends in A.nonzero())
    return pd.DataFrame({"source": tails, "target": heads})


def compare(name: str, quick: bool) -> dict[str, float]:
    """The best of three turns in each mode."""
    reports: dict[str, list[Any]] = {mode: [] for mode in ("bare", *MODES)}
    with TemporaryDirectory() as folder:
        edge_table(graphs.load(name)).to_parquet(file := Path(folder, "edges.parquet"))
        for mode in list(reports) * (1 if quick else 3):
            report = run_job(
                mode, file, 100 if quick else 1_000, script="dag_script.py", timeout=300
            )
            reports[mode].append(report)
            confirm(report["answer"] == reports["bare"][0]["answer"], f"script on {name} ({mode})")
    return {mode: min(each["seconds"] for each in runs) for mode, runs in reports.items()}
