"""The graphs and queries. All are seeded, and node ids are shuffled."""

import functools
import gc
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse

Matrix = sparse.csr_array

# Each real graph, and the generated one that stands in when it is absent.
REAL = {
    "cit_hepph": "gen_shallow",
    "soc_slashdot0902": "gen_shallow",
    "web_cnr2000": "gen_shallow",
    "grail_arxiv": "gen_small",
    "commits_git": "gen_deep",
    "epfl_hyp": "gen_deep",
    "gene_ontology": "gen_sparse",
    "grail_citeseer": "gen_sparse",
}
GENERATED = {
    "gen_shallow": lambda: with_cycles(random_dag(30_000, degree=8, span=8_000), 300),
    "gen_small": lambda: random_dag(1_500, degree=8, span=400),
    "gen_deep": lambda: random_dag(32_768, degree=2, span=12),
    "gen_sparse": lambda: random_dag(30_000, degree=1, span=30_000),
    "gen_dense": lambda: layered_dag(4_000, 1_000_000, layers=4_000),
}
# Graphs by the number of nodes that a source reaches, on average.
BY_REACH = {
    f"gen_{kind}_{reach}": functools.partial(
        lambda *given: islands(*given), reach, kind == "skewed"
    )
    for kind in ("even", "skewed")
    for reach in (3, 30, 300, 3_000)
}
REVERSED = "_reversed"
DEEP = tuple(name for name in REAL if REAL[name] == "gen_deep")
SPARSE_ANSWER = tuple(name for name in REAL if REAL[name] == "gen_sparse")
DENSE_ANSWER = tuple(name for name in REAL if name not in SPARSE_ANSWER)


@dataclass(frozen=True)
class Workload:
    """The graphs that this run may use, and whether its jobs are cut down."""

    names: tuple[str, ...]
    quick: bool

    def pick(self, *real: str) -> list[str]:
        """Those of the real graphs that are in this run, or failing that their stand-ins."""
        stand_ins = dict.fromkeys(REAL[name] for name in real)
        return [name for name in real if name in self.names] or [
            name for name in stand_ins if name in self.names
        ]


def available() -> list[str]:
    return [name for name in REAL if _path(name)] + list(GENERATED)


def _path(name: str) -> Path | None:
    folder = os.environ.get("NX_DIREACH_GRAPHS")
    return path if folder and (path := Path(folder, f"{name}.npz")).exists() else None


def has_sparse_answers(name: str) -> bool:
    return REAL.get(name, name) == "gen_sparse"


@functools.cache
def load(name: str) -> Matrix:
    if name.endswith(REVERSED):
        return Matrix(load(name.removesuffix(REVERSED)).T)
    if make := (GENERATED | BY_REACH).get(name):
        return make()
    edges = sparse.load_npz(_path(name)).tocoo()
    return shuffled(edges.shape[0], edges.row, edges.col)


def shuffled(n: int, tails: np.ndarray, heads: np.ndarray) -> Matrix:
    ids = np.random.default_rng(0).permutation(n).astype(np.int32)
    return Matrix((np.ones(len(tails), bool), (ids[tails], ids[heads])), shape=(n, n))


def random_dag(n: int, degree: int, span: int) -> Matrix:
    """Each node draws `degree` successors from the next `span` nodes."""
    tails = np.arange(n - 1, dtype=np.int32).repeat(degree)
    room = np.minimum(n - 1 - tails, span)
    return shuffled(n, tails, tails + 1 + np.random.default_rng(1).integers(room, dtype=np.int32))


def islands(reach: int, skewed: bool, n: int = 200_000) -> Matrix:
    """Separate DAGs, in which a node reaches about `reach` others on average.

    If `skewed`, each doubling of the islands' size, from two nodes on, holds as many nodes.
    """
    sizes = np.array([round(2.5 * reach)])
    if skewed:
        ladders = (np.geomspace(2, top, top.bit_length()) for top in range(4, n, reach))
        sizes = next(ladder for ladder in ladders if ladder.mean() >= sizes[0]).astype(int)
    sizes = sizes.repeat(np.maximum(n // len(sizes) // sizes, 1))
    tails = np.arange(sizes.sum()).repeat(2)
    room = np.minimum(sizes.cumsum().repeat(sizes)[tails] - 1 - tails, 8)
    tails, room = tails[room > 0], room[room > 0]
    return shuffled(sizes.sum(), tails, tails + 1 + np.random.default_rng(1).integers(room))


def with_cycles(A: Matrix, count: int) -> Matrix:
    """`A` with the reverse of `count` of its edges."""
    tails, heads = A.nonzero()
    back = np.random.default_rng(1).choice(A.nnz, count)
    return shuffled(A.shape[0], np.append(tails, heads[back]), np.append(heads, tails[back]))


def layered_dag(n: int, m: int, layers: int) -> Matrix:
    """About `m` random edges, each to a later layer."""
    layer = np.arange(n) * layers // n
    return shuffled(n, *_thinned(layer[:, None] < layer, m).nonzero())


def banded_dag(n: int, m: int) -> Matrix:
    """A path through all nodes, and random edges that skip few of them: about `m` in all."""
    band = np.tri(n, k=2 * m // n + 1, dtype=bool) & ~np.tri(n, k=1, dtype=bool)
    return shuffled(n, *(_thinned(band, m - n) | np.eye(n, k=1, dtype=bool)).nonzero())


def _thinned(allowed: np.ndarray, m: int) -> np.ndarray:
    draws = np.random.default_rng(1).random(allowed.shape, np.float32)
    return allowed & (draws < m / np.count_nonzero(allowed))


def random_sources(A: Matrix, count: int = 1024) -> list[int]:
    n = A.shape[0]
    return np.random.default_rng(2).choice(n, min(count, n), replace=False).tolist()


def random_pairs(A: Matrix, count: int) -> np.ndarray:
    return np.random.default_rng(3).integers(A.shape[0], size=(count, 2), dtype=np.int32)


def random_walks(A: Matrix, count: int, length: int) -> np.ndarray:
    """A row of nodes for each walk. It takes at least one step, and waits at a dead end."""
    rng, degrees = np.random.default_rng(4), np.diff(A.indptr)
    walks = rng.choice(np.flatnonzero(degrees), (count, 1)).repeat(length, axis=1)
    for step in range(1, length):
        walks[:, step] = walks[:, step - 1]
        moving = np.flatnonzero(degrees[walks[:, step]])
        here = walks[moving, step]
        walks[moving, step] = A.indices[A.indptr[here] + rng.integers(degrees[here])]
    return walks.astype(np.int32)


def to_networkx(A: Matrix, as_text: bool = False) -> nx.DiGraph:
    # One object a node makes dict look-ups, and so NetworkX, as fast as they can be.
    nodes = np.arange(A.shape[0]).astype(object)
    if as_text:
        nodes = np.array([f"node {v}" for v in nodes], object)
    tails, heads = A.nonzero()
    G = nx.DiGraph()
    gc.disable()
    G.add_nodes_from(nodes)
    G.add_edges_from(zip(nodes[tails], nodes[heads], strict=True))
    gc.enable()
    gc.collect()  # or the first timed call would pay for it
    return G


def uncached(G: nx.DiGraph) -> nx.DiGraph:
    """`G`, with nothing left in it from earlier calls."""
    G.__networkx_cache__.clear()
    vars(G).pop("_direach_nodes", None)  # the list of nodes, which outlasts that cache
    return G


def to_rustworkx(A: Matrix) -> Any:
    import rustworkx

    graph = rustworkx.PyDiGraph()
    graph.add_nodes_from(range(A.shape[0]))
    graph.extend_from_edge_list(list(zip(*(ends.tolist() for ends in A.nonzero()), strict=True)))
    return graph
