"""One pass over a topological order, which carries a number along each edge in a semiring.

It finds the fixed point of x = x ⊕ xA, where A holds the edges' weights. In another order that
would take a product for each edge of a longest path. Here a vertex is final before it is read.
"""

from typing import Annotated, cast

import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.runtime.kernels import Kernel, compiled_pass, work_follows
from nx_direach.runtime.primitives import ONE, unsigned
from nx_direach.runtime.signatures import Int32s, Int64s, arrays

_Numbers = Annotated[Array, arrays(np.int64, np.float64)]

# The semirings: for longest paths, for shortest paths, and for quantities.
MAX_PLUS, MIN_PLUS, PLUS_TIMES = range(3)


def integer_type(most: float) -> type:
    """For exact integers that stay below `most` in size, which may be a rough figure."""
    return np.int64 if most < 2**62 else object


def propagate(
    edges: Adjacency,
    order: Array,
    semiring: int,
    values: Array,
    weights: Array | float,
    *,
    backwards: bool = False,
) -> Array:
    """The `values` after each tail's has gone into its heads', or `backwards` each head's.

    Every edge but a self-loop, which is skipped, must lead onwards in `order`. `weights` has one
    number for each edge, or one for all. They take the type of `values`: float64, or the
    `integer_type` that can't overflow. Python's integers take Python's time.
    """
    structure = edges.indptr, edges.indices, order, semiring, backwards
    weights = np.ascontiguousarray(weights, values.dtype)
    if values.dtype == object:
        integers = values.tolist()
        cast(Kernel, _propagate).run_as_python(*structure, weights.tolist(), integers)
        return np.array(integers, object)
    values = values.copy()
    _propagate(*structure, weights, values)
    return values


@work_follows("indptr", "indices")
@compiled_pass
def _propagate(
    indptr: Int64s,
    indices: Int32s,
    order: Int32s,
    semiring: int,
    backwards: bool,
    weights: _Numbers,
    values: _Numbers,
) -> None:
    stride = unsigned(len(weights) > 1)
    for place in range(len(order)):
        tail = unsigned(order[len(order) - 1 - place if backwards else place])
        for edge in range(unsigned(indptr[tail]), unsigned(indptr[tail + ONE])):
            head, weight = unsigned(indices[edge]), weights[edge * stride]
            if head == tail:
                continue
            giver, taker = (head, tail) if backwards else (tail, head)
            if semiring == MAX_PLUS:
                values[taker] = max(values[taker], values[giver] + weight)
            elif semiring == MIN_PLUS:
                values[taker] = min(values[taker], values[giver] + weight)
            else:
                values[taker] += values[giver] * weight
