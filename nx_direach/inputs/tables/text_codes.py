"""Integer codes for a long Arrow column of text, from a hash table with linear probing.

Arrow's own table waits for memory at every row once it has left the cache. This one hashes the
rows first, so it can fetch ahead: with a million distinct ids it takes a quarter of the time.
"""

from typing import Any

import numpy as np

from nx_direach.graph.adjacency import Array
from nx_direach.inputs.tables.arrow_arrays import empty_cells, large_strings, text_buffers
from nx_direach.runtime.kernels import compiled_helper, compiled_pass
from nx_direach.runtime.loading import load
from nx_direach.runtime.primitives import prefetch, unsigned
from nx_direach.runtime.signatures import Bools, Bytes, Int32s, Int64s

_AHEAD = 8
# Shorter chunks take longer to hand to the kernels than to join.
_SHORT_CHUNK = 4096
# 2**64 over the golden ratio. To multiply by it mixes every bit of a number into the top ones.
_GOLDEN = 0x9E37_79B9_7F4A_7C15


def encode_text(rows: Any) -> tuple[Array, Any]:
    """Each row's place among the distinct texts, or -1 for a null; and those, as large strings."""
    if len(rows) < _SHORT_CHUNK * rows.num_chunks:
        # Unlike a column, a table joins text of over 2 GB too, into as few chunks as it can.
        rows = load("pyarrow").table({"rows": rows}).combine_chunks()["rows"]
    chunks = [(*text_buffers(array), empty_cells(array)) for array in rows.chunks if len(array)]
    bits = (len(rows) * 3 // 2).bit_length()  # at least a third of the slots stay free
    slots, codes = np.full(1 << bits, -1, np.int32), np.full(len(rows), -1, np.int32)
    # There is room for every row to be new. What is never written takes no memory.
    known_starts = np.zeros(len(rows) + 1, np.int64)
    known = np.empty(sum(starts[-1] - starts[0] for starts, _, _ in chunks), np.uint8)
    count = done = 0
    for starts, data, is_empty in chunks:
        hashes = np.empty(len(is_empty), np.int64)
        _hash(starts, data, bits, hashes)
        count = _look_up(
            starts, data, is_empty, hashes, slots, known_starts, known, count, codes[done:]
        )
        done += len(hashes)
    return codes, large_strings(known_starts[: count + 1], known[: known_starts[count]])


@compiled_pass
def _hash(starts: Int64s, data: Bytes, bits: int, hashes: Int64s) -> None:
    for row in range(len(hashes)):
        mixed = unsigned(_GOLDEN)
        for place in range(unsigned(starts[row]), unsigned(starts[row + 1])):
            mixed = unsigned((mixed ^ data[place]) * unsigned(_GOLDEN))
        hashes[row] = mixed >> unsigned(64 - bits)


@compiled_pass
def _look_up(
    starts: Int64s,
    data: Bytes,
    is_empty: Bools,
    hashes: Int64s,
    slots: Int32s,
    known_starts: Int64s,
    known: Bytes,
    count: int,
    codes: Int32s,
) -> int:
    """Find each row among the `count` known texts, or append it to them; return the new count.

    A slot holds the code of a known text, or -1.
    """
    for row in range(len(hashes)):
        if row + 3 * _AHEAD < len(hashes):
            # Each of these reads what the line above fetched some rows ago.
            prefetch(slots, hashes[row + 3 * _AHEAD])
            prefetch(known_starts, slots[hashes[row + 2 * _AHEAD]])
            prefetch(known, known_starts[max(slots[hashes[row + _AHEAD]], 0)])
        if is_empty[row]:
            continue
        text, slot = data[starts[row] : starts[row + 1]], hashes[row]
        code = slots[slot]
        while code >= 0 and not _equal(text, known[known_starts[code] : known_starts[code + 1]]):
            slot = (slot + 1) & (len(slots) - 1)
            code = slots[slot]
        if code < 0:
            end = known_starts[count]
            for place in range(len(text)):
                known[unsigned(end + place)] = text[place]
            known_starts[count + 1] = end + len(text)
            slots[slot] = count
            count += 1
        codes[row] = slots[slot]
    return count


@compiled_helper
def _equal(first: Array, second: Array) -> bool:
    if len(first) != len(second):
        return False
    difference = 0
    for place in range(len(first)):
        difference |= first[place] ^ second[place]
    return difference == 0
