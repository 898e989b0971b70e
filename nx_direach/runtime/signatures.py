"""The annotations by which a kernel declares its arguments, so that all its code is known ahead.

A parameter is an `int`, `float` or `bool`, an array annotated from here, or a NamedTuple of those.
A kernel is compiled for each combination of what its annotations allow.
"""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Annotated, Any, NamedTuple, get_type_hints

import numpy as np
from numba import from_dtype, types
from numpy.typing import NDArray

Signature = tuple[Any, ...]


class _Width(NamedTuple):
    lane: type
    lanes: int


def arrays(*dtypes: type, ndim: int = 1, layout: str = "C") -> tuple[Any, ...]:
    """For `Annotated`: an array of one of `dtypes`. It is contiguous, unless `layout` is "A"."""
    return tuple(types.Array(from_dtype(np.dtype(dtype)), ndim, layout) for dtype in dtypes)


def widths(lane: type, *row_bytes: int) -> tuple[_Width, ...]:
    """For `Annotated`: the shape (see `blocks.simd`) of a tile with rows of one of these sizes."""
    return tuple(_Width(lane, size // np.dtype(lane).itemsize) for size in row_bytes)


Bools = Annotated[NDArray[Any], arrays(np.bool_)]
Bytes = Annotated[NDArray[Any], arrays(np.uint8)]
Int32s = Annotated[NDArray[Any], arrays(np.int32)]
Int64s = Annotated[NDArray[Any], arrays(np.int64)]
UInt32s = Annotated[NDArray[Any], arrays(np.uint32)]
Words = Annotated[NDArray[Any], arrays(np.uint64)]
Int32Rows = Annotated[NDArray[Any], arrays(np.int32, ndim=2)]
Int64Rows = Annotated[NDArray[Any], arrays(np.int64, ndim=2)]
WordRows = Annotated[NDArray[Any], arrays(np.uint64, ndim=2)]
# Rows of whichever lanes the kernel's parameter `shape` stands for.
Tile = Annotated[NDArray[Any], "tile"]

_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}


def declared(function: Callable[..., Any]) -> list[Signature]:
    """Each signature that the annotations allow: none if one of them names no exact type."""
    hints = get_type_hints(function, include_extras=True)
    hints.pop("return", None)
    if len(hints) < function.__code__.co_argcount:
        return []
    shapes = getattr(hints.get("shape"), "__metadata__", [[None]])[0]
    return [each for width in shapes for each in _combinations(hints, width)]


def fits(given: Any, wanted: Any) -> bool:
    """Whether code for `wanted` serves `given`. That may be read-only: kernels only read input."""
    if isinstance(given, types.Array) and isinstance(wanted, types.Array):
        is_laid_out = wanted.layout in (given.layout, "A")
        return is_laid_out and (given.dtype, given.ndim) == (wanted.dtype, wanted.ndim)
    if isinstance(given, types.BaseTuple) and isinstance(wanted, types.BaseTuple):
        return len(given) == len(wanted) and all(map(fits, given, wanted))
    if isinstance(given, types.Integer | types.Boolean) and wanted in (types.int64, types.float64):
        return True
    return bool(given == wanted)


def _combinations(hints: dict[str, Any], width: Any) -> Iterator[Signature]:
    return product(*(_choices(hint, width) for hint in hints.values()))


def _choices(hint: Any, width: Any) -> tuple[Any, ...]:
    if hint in _SCALARS:
        return (_SCALARS[hint],)
    if hint == Tile:
        return arrays(width.lane, ndim=2)
    if hasattr(hint, "__metadata__"):
        choices = hint.__metadata__[0]
        return (types.UniTuple(types.int64, width.lanes),) if width in choices else choices
    if hasattr(hint, "_fields"):
        members = _combinations(get_type_hints(hint, include_extras=True), width)
        return tuple(types.BaseTuple.from_types(each, hint) for each in members)
    return ()
