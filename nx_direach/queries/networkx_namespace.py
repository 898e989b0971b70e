"""The two functions under ``nx.``: the paper's method unless another is named, or it can't run."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from nx_direach.blocks.options import Options
from nx_direach.live.cache import forget, record_of
from nx_direach.live.rows import is_readable
from nx_direach.queries.arguments import check_options, read_paths
from nx_direach.queries.nodes import read_nodes
from nx_direach.queries.path_reachability import answer_paths
from nx_direach.queries.reachability import answer_sources
from nx_direach.results.views import PathReachability, Reachability
from nx_direach.runtime import settings
from nx_direach.runtime.loading import GraphBLASLoadError, load_graphblas

Result = TypeVar("Result")

_DEFAULT = "the default in NetworkX's namespace"


def multi_source_reachability(
    G: Any, sources: Any = None, targets: Any = None, *, progress: bool = False, **given: Any
) -> Reachability:
    """The work of ``nx.multi_source_reachability``, which `backend.dispatchable` declares."""
    options = check_options(**given)
    if _names_a_method(given, options):
        return answer_sources(G, sources, targets, options, progress)
    # An iterator would be empty at a second attempt.
    sources = None if sources is None else read_nodes(G, sources, "source")
    targets = None if targets is None else read_nodes(G, targets, "target")
    return _first_that_runs(
        G, partial(answer_sources, G, sources, targets, progress=progress), options
    )


def path_reachability(G: Any, paths: Any, **given: Any) -> PathReachability:
    options = check_options(**given)
    answer = partial(answer_paths, G, read_paths(G, paths))
    if _names_a_method(given, options):
        return answer(options)
    return _first_that_runs(G, answer, options)


def _names_a_method(given: dict[str, Any], options: Options) -> bool:
    """Under a cutoff, a setting that names a method may leave `options` with "auto"."""
    return (
        given.get("method") is not None or options.method != "auto" or settings.method() != "auto"
    )


def _first_that_runs(G: Any, answer: Callable[[Options], Result], options: Options) -> Result:
    method = "shortcut" if options.cutoff is None else "products"
    # Whoever has not asked for a random method does not expect NumPy's generator to move.
    paper = replace(options, method=method, seed=options.seed or 0, note=_DEFAULT)
    try:
        load_graphblas()
        return answer(paper)
    except (GraphBLASLoadError, MemoryError) as error:
        note = f"the default, {method!r}, could not run ({str(error) or type(error).__name__})"
    try:
        return answer(replace(options, note=note))
    except MemoryError:
        if not is_readable(G) or record_of(G) is None:
            raise
    # `auto` takes to arrays once a graph is converted, as our first attempt may have left it.
    forget(G)
    return answer(replace(options, note=note))
