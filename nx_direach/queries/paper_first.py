"""The two functions under ``nx.``: the paper's method unless another is named, or it can't run."""

import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from nx_direach.blocks.options import Options
from nx_direach.queries.arguments import check_options, read_paths
from nx_direach.queries.nodes import read_nodes
from nx_direach.queries.paths import answer_paths
from nx_direach.queries.reachability import answer_sources
from nx_direach.queries.unconverted import reachability_without_kernels
from nx_direach.results.views import PathReachability, Reachability
from nx_direach.runtime import settings
from nx_direach.runtime.loading import KernelError, load
from nx_direach.runtime.memory import has_room_for

Result = TypeVar("Result")

_OBSTACLES = KernelError, MemoryError
_DEFAULT = "the default in NetworkX's namespace"
_PRODUCTS = "nx_direach.paper.wide"
# The address space that GraphBLAS and the compiler map. Short of it, LLVM ends the process.
_LOADING_BYTES = 1 << 29


def multi_source_reachability(
    G: Any, sources: Any = None, targets: Any = None, *, progress: bool = False, **given: Any
) -> Reachability:
    options = check_options(**given)
    if _names_a_method(given, options):
        return answer_sources(G, sources, targets, options, progress)
    # An iterator would be empty at a second attempt.
    sources = None if sources is None else read_nodes(G, sources, "source")
    targets = None if targets is None else read_nodes(G, targets, "target")
    answer = partial(answer_sources, G, sources, targets, progress=progress)

    def by_auto(options: Options) -> Reachability:
        try:
            return answer(options)
        except _OBSTACLES:
            # `auto` takes to its kernels once a graph is converted, as ours may have left it.
            if (result := reachability_without_kernels(G, sources, targets, options)) is None:
                raise
            return result

    return _first_that_runs(answer, by_auto, options)


def path_reachability(G: Any, paths: Any, **given: Any) -> PathReachability:
    options = check_options(**given)
    answer = partial(answer_paths, G, read_paths(G, paths))
    if _names_a_method(given, options):
        return answer(options)
    return _first_that_runs(answer, answer, options)


def _names_a_method(given: dict[str, Any], options: Options) -> bool:
    """Under a cutoff, a setting that names a method may leave `options` with "auto"."""
    return (
        given.get("method") is not None or options.method != "auto" or settings.method() != "auto"
    )


def _first_that_runs(
    by_paper: Callable[[Options], Result], by_auto: Callable[[Options], Result], options: Options
) -> Result:
    method = "shortcut" if options.cutoff is None else "products"
    # Whoever has not asked for a random method does not expect NumPy's generator to move.
    paper = replace(options, method=method, seed=options.seed or 0, note=_DEFAULT)
    try:
        _load_products()
        return by_paper(paper)
    except _OBSTACLES as error:
        note = f"the default, {method!r}, could not run ({str(error) or type(error).__name__})"
    return by_auto(replace(options, note=note))


def _load_products() -> None:
    if _PRODUCTS not in sys.modules and not has_room_for(_LOADING_BYTES):
        raise MemoryError("the memory limit of this process leaves too little to load GraphBLAS")
    load(_PRODUCTS)
