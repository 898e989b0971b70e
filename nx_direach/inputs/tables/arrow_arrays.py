"""Numbers and text to and from Arrow, by their buffers.

PyArrow's own converters import pandas if it is installed, which takes longer than most queries.
"""

from typing import Any

import numpy as np

from nx_direach.graph.adjacency import Array, offsets
from nx_direach.runtime.loading import load


def from_arrow(numbers: Any) -> Array:
    """A read-only view of an Arrow array that has no nulls."""
    pa = load("pyarrow")
    is_signed = pa.types.is_signed_integer(numbers.type)
    kind = "f" if pa.types.is_floating(numbers.type) else "i" if is_signed else "u"
    start, stop = numbers.offset, numbers.offset + len(numbers)
    return np.frombuffer(numbers.buffers()[1], f"{kind}{numbers.type.byte_width}", stop)[start:]


def as_arrow(numbers: Array) -> Any:
    pa = load("pyarrow")
    if numbers.dtype == bool:  # Arrow packs these
        return pa.array(numbers)
    buffers = [None, pa.py_buffer(np.ascontiguousarray(numbers))]
    return pa.Array.from_buffers(pa.from_numpy_dtype(numbers.dtype), len(numbers), buffers)


def text_as_arrow(texts: list[str]) -> Any:
    pa, joined = load("pyarrow"), "".join(texts)
    sizes = map(len, texts if joined.isascii() else map(str.encode, texts))
    starts = offsets(np.fromiter(sizes, np.int64, len(texts)))
    kind, width = (pa.string(), "i4") if starts[-1] < 2**31 else (pa.large_string(), "i8")
    buffers = [None, pa.py_buffer(starts.astype(width)), pa.py_buffer(joined.encode())]
    return pa.Array.from_buffers(kind, len(texts), buffers)
