"""Algorithms 1 and 2 of Elkin and Trehan, in their letters. G is a DAG: the condensation.

Each call answers one batch of sources. The `builder` keeps a shortcut from one call to the next.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Dag
from nx_direach.paper.matrices import Operand
from nx_direach.paper.reach_matrix import NO_SOURCES, Rows, Sources
from nx_direach.paper.shortcuts.builder import Builder
from nx_direach.paper.shortcuts.edges import Edges
from nx_direach.paper.shortcuts.links import link_by_products


def direach(G: Dag, S: Sources, D: int, builder: Builder) -> Rows:
    """Algorithm 1, DiReach(G, S, D)."""
    G_and_H = builder.shortcut(G, D)  # line 1: a D-shortcut H
    A = Operand(G_and_H, S.reverse, levels_of=G)  # line 2: the adjacency matrix, plus I
    B = S.rows(A)  # line 3: a row for each source
    # Line 4 counts to D. We go on until nothing changes, since a sampled shortcut may miss its D.
    while B.is_changing:
        B.multiply(A)  # line 5: B <- B * A
    return B


def recur_direach(G: Dag, S: Sources, D: int, k: int, builder: Builder) -> Rows:
    """Algorithm 2, Recur-DiReach(G, S, D, k)."""
    if k == 0:
        return direach(G, S, D, builder)  # line 2

    def link(V: Array, P: Adjacency) -> Iterator[Edges]:  # line 4: the sampled V' and P'
        inner_D = builder.inner_diameter(G, P.n, k - 1)
        reach = partial(recur_direach, G, D=inner_D, k=k - 1, builder=builder.inner())  # line 5
        return link_by_products(V, P, reach)  # line 6: its output joins H

    return direach(G, S, D, replace(builder, link=link))  # line 7


def with_shortcut(G: Dag, D: int, k: int, builder: Builder) -> Dag:
    """G with the shortcut that Algorithm 2 builds. Without sources, that is all that it does."""
    recur_direach(G, NO_SOURCES, D, k, builder)
    return builder.shortcut(G, D)
