"""From a DiGraph to a dict of sets

Each side runs [one of these lines](../../benchmarks/suites/main/headline_job.py) in a new process:

```python
{source: nx.descendants(G, source) | {source} for source in sources}  # with no backend installed
nxd.multi_source_reachability(G, sources).to_dict()
nx.multi_source_reachability(G, sources, backend="direach").to_dict()
```

Nodes are text. The *first* call includes importing nx-direach and NumPy, loading compiled code, and
any conversion of the graph. *Later* is the mean of the calls after it, each with new sources: ten
calls for 1,024 sources, and otherwise one. The loop is timed in full, for the same sources.
"""

import json
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import graphs
from benchmarks.formats import duration, median_and_mean, times
from benchmarks.reference import confirm
from benchmarks.report import Page
from benchmarks.suites.dropin.interpreters import run_job

# The graph, the sources of a call, and the number of calls.
JOBS = ("commits_git", 256, 2), ("cit_hepph", 256, 2), ("gene_ontology", 1024, 11)
TURNS = 3
# A loop that takes longer than this runs in the first turn only.
LONG_LOOP = 10


def run(workload: graphs.Workload, page: Page) -> None:
    rows = []
    for real, count, calls in JOBS:
        for name in workload.pick(real):
            sources = count // 8 if workload.quick else count
            seconds, sizes = measure(graphs.load(name), sources, calls)
            job = {
                "graph": name,
                "sources": sources,
                "median and mean reach": median_and_mean(sizes),
            }
            for call, part in ("first", slice(1)), ("later", slice(1, None)):
                loop, *ours = (seconds[mode][part].mean() for mode in ("bare", "nxd", "nx"))
                cells = [f"{duration(each)}, {times(loop / each)}" for each in ours]
                rows.append(job | {"call": call, "the loop": duration(loop)})
                rows[-1] |= dict(zip(("`nxd.`", "`nx.`"), cells, strict=True))
            bare, paper = seconds["bare"][1:], seconds["nx"][1:]
            page.at_least(f"`nx.` over the loop, later ({name})", bare.sum() / paper.sum(), 1)
            page.at_least(f"The same, in its worst call ({name})", (bare / paper).min(), 1)
    page.section(__doc__, rows)


def measure(A: graphs.Matrix, count: int, calls: int) -> tuple[dict[str, Any], list[int]]:
    """Each mode's best seconds for each call, and the sizes of all the sets."""
    seconds, sizes = {"bare": [], "nxd": [], "nx": []}, []
    with tempfile.TemporaryDirectory() as folder:
        path, script = Path(folder, "graph.json"), str(Path(__file__).with_name("headline_job.py"))
        path.write_text(json.dumps([A.shape[0], np.transpose(A.nonzero()).tolist()]))
        for mode in [*seconds] * TURNS:
            if mode != "bare" or np.sum(seconds[mode][:1]) < LONG_LOOP:
                report = run_job(mode, path, count, calls, script=script, timeout=900)
                sizes = sizes or report["sizes"]
                confirm(report["sizes"] == sizes, "sizes of the sets")
                seconds[mode].append(report["seconds"])
    return {mode: np.min(turns, axis=0) for mode, turns in seconds.items()}, sizes
