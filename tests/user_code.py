"""Ordinary user code, which test_typing.py gives to the type checkers. It is not run.

They must complain of each line that ends in "refused", and of no other.
"""

import networkx as nx
import numpy as np

import nx_direach as nxd

G = nx.DiGraph([("a", "b"), ("b", "c")])
graph: nxd.ReachGraph = nxd.from_edges([("a", "b")])

names: list[str] = sorted(nxd.descendants(G, "a"))
above: set[str] = nxd.ancestors(graph, "b") | nxd.reachable_from(G, ["a"])
is_joined: bool = nxd.has_path(G, "a", "b") and nxd.has_paths(G, ["a"], ["b"]).all().item()
counts: dict[str, int] = nxd.descendant_counts(G)
counts = nxd.ancestor_counts(nxd.prepare(G))
largest: str = max(counts, key=counts.__getitem__)
totals: dict[str, float] = nxd.roll_up(G, {"a": 1.5}, "max")
above = nxd.lowest_among(G, names) | nxd.lowest_common_ancestors(G, names)
routes = [" > ".join(path) for path in nxd.find_paths(G, ["a"], ["c"]) if path]
extra: list[tuple[str, str]] = nxd.shortcut(G, 2)
chains: list[list[str]] = nxd.chain_cover(G, 1)
names = sorted(nxd.reachability_subgraph(G, names).successors("a"))

names = sorted(graph) + sorted(graph.nodes) + sorted(graph.nodes())
extra = sorted(graph.edges) + list(graph.edges("a"))
size: int = len(graph) + len(graph.nodes) + len(graph.edges) + graph.number_of_edges()
is_joined = "a" in graph and "a" in graph.nodes and ("a", "b") in graph.edges
attributes: dict[str, dict[str, int]] = graph.nodes
labels = [tail.upper() + head for tail, head in graph.edges] + [v.upper() for v in graph.adj["a"]]
cycle = nx.find_cycle(graph)
above = nx.descendants(graph, "a")
size = nx.DiGraph(graph).number_of_edges()

R: nxd.Reachability = nxd.multi_source_reachability(G, ["a", "b"], cutoff=2, method="bfs")
names = sorted(R["a"]) + sorted(R) + R.sources + R.targets
above = R["a"] & R["b"]
above = (R["a"] | {"z"}) - R["b"]
above = R["a"] - R["b"]
above = R["a"].union(R["b"])
counts = R.counts(include_source=False)
sets: dict[str, set[str]] = R.to_dict()
method: str = R.plan.method
R.to_pandas(categorical=False).groupby("source").size().sort_values().head()
R.to_pandas().merge(R.to_pandas(), on="target").to_parquet("pairs.parquet")
R.to_polars().group_by("source").len().sort("len")
size = R.to_arrow().num_rows + R.to_scipy().nnz + R.to_graphblas().nvals + R.to_numpy().shape[0]
for block in nxd.iter_reachability(graph, reverse=True):
    block.to_pandas().to_csv("pairs.csv")

D: nxd.Distances = nxd.multi_source_distances(G, longest=True)
size = D["a"]["b"] + max(D["a"].values()) + D["a"].get("z", 0)
tables: dict[str, dict[str, int]] = D.to_dict()
frames = [block.to_pandas().distance.max() for block in nxd.iter_distances(G)]
largest = nxd.path_reachability(G, [["a", "b"]])[0]["c"]

L: nxd.Levels = nxd.levels(nxd.without_edges(G, leaving=["b"], entering="a"), longest=True)
size = L["a"] + max(L.values()) + L.get("z", 0) + L.to_arrow().num_rows
counts, largest = L.to_dict(), L.nearest["b"].upper()
L.to_pandas().merge(L.to_polars().sort("level").to_pandas(), on="node")
graph = nxd.without_edges(graph)

S: nxd.Schedule = nxd.critical_path(G, {"a": 2}, lag="wait", reverse=True)
spare: float = S.length - S.start[S.path[-1]] + S.slack["a"] + S.to_arrow().num_rows
graph = nxd.dominator_tree(graph, ["a"])
size = nxd.roll_up(graph, {"a": 1}, quantity=1)["a"]

nxd.enable(patch=False)
with nxd.enable():
    is_joined = nx.has_path(G, "a", "b")

A = np.eye(3)
size = nxd.matrix.reachability(A, [0], cutoff=1).sum() + nxd.matrix.transitive_closure(A).shape[0]
exponent: float = nxd.theory.exponent(0.5)
counts = nxd.dask.descendant_counts(graph)
nxd.dask.pairs(graph, distances=True).to_parquet("pairs")
nxd.dask.reachability(graph).sum(axis=1).compute()
version: str = nxd.__version__

nxd.decendants(G, "a")  # refused
nxd.matrix.closure(A)  # refused
nxd.dask.pair(G)  # refused
nxd.multi_source_distances(G, cut_off=2)  # refused
L.nearest["a"] = "b"  # refused
S.slack["a"] = 0  # refused
largest = L["a"]  # refused
R.to_panda()  # refused
largest = nxd.descendant_counts(G)["a"]  # refused
