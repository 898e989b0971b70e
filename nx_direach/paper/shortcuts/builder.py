"""The choice of D, and the shortcuts that are kept for later batches and later queries."""

import math
from dataclasses import dataclass, field, replace
from typing import Self

from nx_direach import theory
from nx_direach.blocks.options import Options
from nx_direach.graph.digraph import Dag
from nx_direach.paper.shortcuts.construction import Recipe, add_shortcut
from nx_direach.runtime.caching import Caching, cached_function

_MOST_CACHED = 4
# Fewer rounds than this cost less than any shortcut.
_LEAST_DEFAULT = 32
# Between these, the default D follows the number of sources.
_FEW_SOURCES, _MANY_SOURCES = 64, 32_768


class _Shortcuts(Caching):
    """One DAG with a shortcut added, for each D."""

    def __init__(self) -> None:
        self.by_diameter: dict[int, Dag] = {}


@dataclass(frozen=True)
class Builder(Recipe):
    """Builds each shortcut of one DAG once. Algorithm 2's inner ones get the paper's D' or ours."""

    built: _Shortcuts = field(default_factory=_Shortcuts)

    @classmethod
    def of(cls, options: Options, verify: bool = False) -> Self:
        is_given = options.diameter is not None
        return cls(options.cover, options.seed, options.max_memory, verify, follows_paper=is_given)

    @classmethod
    def cached_by(cls, dag: Dag, options: Options) -> Self:
        """A DAG keeps the few shortcuts that were used last. A seed of None is one more seed.

        To build it again would make a query nearly three times as long.
        """
        key, kept = (options.diameter, options.depth, options.cover, options.seed), _recent(dag)
        with dag.lock(_recent):
            built = kept[key] = kept.pop(key, _Shortcuts())
            while len(kept) > _MOST_CACHED:
                del kept[next(iter(kept))]
        return replace(cls.of(options), built=built)

    def shortcut(self, dag: Dag, diameter: int) -> Dag:
        """`dag` with a shortcut's edges after its own in each row."""
        if dag.depth <= diameter:
            return dag
        with self.built.lock(diameter):
            if diameter not in self.built.by_diameter:
                self.built.by_diameter[diameter] = add_shortcut(dag, diameter, self)
            return self.built.by_diameter[diameter]

    def diameter_for(self, dag: Dag, sources: int) -> int:
        """The default D, or a smaller one whose shortcut is already built."""
        return min([default_diameter(dag, sources), *self.built.by_diameter])

    def inner(self) -> Self:
        """The builder for a recursive call. Its shortcut is not checked, and is dropped with it."""
        return replace(self, verify=False, link=None, built=_Shortcuts())

    def inner_diameter(self, dag: Dag, paths: int, depth: int) -> int:
        """D' for a recursive call at `depth` on that many paths.

        The recurrence is the one for general graphs. That for sparse graphs still prices a
        product at n^omega, so it would ask for D' near 1: the whole closure.
        """
        if not self.follows_paper:
            return default_diameter(dag)
        exponent = theory.diameter_exponent(math.log(paths, dag.n), depth=depth)
        return max(1, round(dag.n**exponent))


@cached_function
def _recent(dag: Dag) -> dict[tuple[object, ...], _Shortcuts]:
    return {}


def default_diameter(dag: Dag, sources: int = _MANY_SOURCES) -> int:
    """4 sqrt(n) for many sources, and as in the paper twice that for an eighth as many.

    Measured, the products take about as long over all that range, but the cover takes longer for a
    smaller D. However few the sources are, a graph that is deeper than the least D gets a shortcut.
    """
    least = max(4 * math.isqrt(dag.n), _LEAST_DEFAULT)
    doublings = round(math.log(_MANY_SOURCES / max(sources, _FEW_SOURCES), 8))
    return max(least, min(least << max(doublings, 0), dag.depth // 2))
