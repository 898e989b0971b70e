"""The annotations by which a kernel declares its arguments, so that all its code is known ahead.

A parameter is an `int`, `float` or `bool`, an array annotated from here, or a NamedTuple of those.
A kernel is compiled for each combination of what its annotations allow.
"""

from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class ArrayType(NamedTuple):
    dtype: type
    ndim: int
    layout: str


class Width(NamedTuple):
    lane: type
    lanes: int


def arrays(*dtypes: type, ndim: int = 1, layout: str = "C") -> tuple[ArrayType, ...]:
    """For `Annotated`: an array of one of `dtypes`. It is contiguous, unless `layout` is "A"."""
    return tuple(ArrayType(dtype, ndim, layout) for dtype in dtypes)


def widths(lane: type, *row_bytes: int) -> tuple[Width, ...]:
    """For `Annotated`: the shape (see `primitives`) of a tile with rows of one of these sizes."""
    return tuple(Width(lane, size // np.dtype(lane).itemsize) for size in row_bytes)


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
