"""Numbers and text to and from Arrow, by their buffers.

PyArrow's own converters import pandas if it is installed, which takes a quarter of a second.
"""

import sys
from typing import Any

import numpy as np

from nx_direach.graph.adjacency import Array, offsets
from nx_direach.runtime.loading import load

# With so many strings, a faster way is worth the library or the kernel that it must load.
MANY_STRINGS = 200_000


def from_arrow(numbers: Any) -> Array:
    """A read-only view of an Arrow array. Where that has a null, the number is arbitrary."""
    pa = load("pyarrow")
    is_signed = pa.types.is_signed_integer(numbers.type)
    kind = "f" if pa.types.is_floating(numbers.type) else "i" if is_signed else "u"
    start, stop = numbers.offset, numbers.offset + len(numbers)
    return np.frombuffer(numbers.buffers()[1], f"{kind}{numbers.type.byte_width}", stop)[start:]


def empty_cells(column: Any) -> Array:
    return from_arrow(column.is_null().cast("uint8")).view(bool)


def as_arrow(numbers: Array) -> Any:
    pa = load("pyarrow")
    if numbers.dtype == bool:  # Arrow packs these
        return pa.array(numbers)
    buffers = [None, pa.py_buffer(np.ascontiguousarray(numbers))]
    return pa.Array.from_buffers(pa.from_numpy_dtype(numbers.dtype), len(numbers), buffers)


def text_buffers(texts: Any) -> tuple[Array, Array]:
    """Where each text starts and the last one ends, and the bytes in which they lie."""
    # A cast to large strings would do, but may make offsets for all that lies before a slice.
    kind = np.int32 if load("pyarrow").types.is_string(texts.type) else np.int64
    _, bounds, data = texts.buffers()
    starts = np.frombuffer(bounds, kind, texts.offset + len(texts) + 1)[texts.offset :]
    return starts.astype(np.int64, copy=False), np.frombuffer(data or b"", np.uint8)


def large_strings(starts: Array, data: Array | bytes) -> Any:
    """The reverse of `text_buffers`."""
    pa = load("pyarrow")
    buffers = [None, pa.py_buffer(starts), pa.py_buffer(data)]
    return pa.Array.from_buffers(pa.large_string(), len(starts) - 1, buffers)


def text_from_arrow(texts: Any) -> Array:
    """An array of Python's strings."""
    # An older PyArrow's to_pylist takes 2x as long as to_numpy, which imports pandas.
    if "pandas" in sys.modules or len(texts) > MANY_STRINGS:
        return texts.to_numpy(zero_copy_only=False)
    return np.fromiter(texts.to_pylist(), object, len(texts))


def joined_text(texts: Any, separator: str) -> str:
    """``separator.join(texts)``, for an array of large strings."""
    pa = load("pyarrow")
    whole = pa.LargeListArray.from_arrays(as_arrow(np.array([0, len(texts)], np.int64)), texts)
    between = text_as_arrow([separator])[0]
    return load("pyarrow.compute").binary_join(whole, between)[0].as_py()


def text_as_arrow(texts: list[str]) -> Any:
    joined = "".join(texts)
    # ASCII needs no encoding to be measured. With `lengths`, that halves a first export.
    sizes = map(len, texts if joined.isascii() else map(str.encode, texts))
    return large_strings(offsets(np.fromiter(sizes, np.int64, len(texts))), joined.encode())
