"""The loop of Algorithm 1, compiled: B <- B * (A + I), for a tile B.

Only the vertices that have changed since they were last multiplied can change others. They wait
in a list for each band. A product takes those of the first band that has any, and its result is
merged into B, which is the identity's share. When none wait, B is the fixed point. With a single
band, k products leave exactly what is reached within k hops.
"""

import numpy as np

from nx_direach.blocks.simd import differ, join, load, store, zeros
from nx_direach.graph.adjacency import Array
from nx_direach.paper.calls import array_at, call, call_for_address, call_for_status
from nx_direach.runtime.compiler import compiled, prefetch

_BANDS_AHEAD = 8

# The columns of `lists`: a band's first link, its waiting vertices, and its products so far.
_FIRST, _SIZE, PRODUCTS = range(3)
# A vertex's link is one of these, or the id of the next in its list plus _ID.
_NOT_WAITING, _END, _ID = range(3)
# The entries of `progress`: no vertex waits before that band, and so many have been reached.
FIRST_BAND, REACHED = range(2)
# The entries of `cells`, which GraphBLAS reads and writes by reference.
_VERTICES, _VALUES, _VERTEX_BYTES, _VALUE_BYTES, _COUNT, _IS_JUMBLED, CELLS = range(7)
# No status of GraphBLAS's own is this.
NO_MEMORY = 1 << 30


def empty_lists(bands: int) -> Array:
    lists = np.zeros((bands, 3), np.int32)
    lists[:, _FIRST] = _END
    return lists


@compiled
def start(
    seeds: Array, places: Array, shift: int, lists: Array, links: Array, reached: Array
) -> int:
    """Let the seeds wait, and list each once in `reached`. Return their number."""
    count = 0
    for vertex in seeds:
        if links[vertex] == _NOT_WAITING:
            band = places[vertex] >> shift
            links[vertex], lists[band, _FIRST] = lists[band, _FIRST], vertex + _ID
            lists[band, _SIZE] += 1
            reached[count] = vertex
            count += 1
    return count


@compiled
def multiply(
    addresses: tuple[int, ...],
    cells: Array,
    places: Array,
    shift: int,
    lists: Array,
    links: Array,
    tile: Array,
    shape: tuple[int, ...],
    reached: Array,
    progress: Array,
    least: int,
    cutoff: int,
    entries: int,
) -> int:
    """Multiply until the products have had so many `entries`. Return GraphBLAS's status.

    A product of fewer than `least` vertices takes those of the next few bands too.
    """
    malloc, free = addresses[:2]
    status, row_bytes = 0, len(shape) * tile.itemsize
    while status == 0 and entries > 0 and progress[FIRST_BAND] < len(lists):
        first = last = progress[FIRST_BAND]
        size = np.int64(lists[first, _SIZE])
        if size == 0:
            progress[FIRST_BAND] += 1
            continue
        while size < least and last + 1 < min(first + _BANDS_AHEAD, len(lists)):
            last += 1
            size += lists[last, _SIZE]

        cells[_COUNT], cells[_VERTEX_BYTES], cells[_VALUE_BYTES] = size, size * 8, size * row_bytes
        cells[_VERTICES] = call_for_address(malloc, (cells[_VERTEX_BYTES],))
        cells[_VALUES] = call_for_address(malloc, (cells[_VALUE_BYTES],))
        if cells[_VERTICES] == 0 or cells[_VALUES] == 0:
            status = NO_MEMORY
        else:
            _take(first, last, lists, links, tile, shape, cells)
            if lists[first, PRODUCTS] > cutoff:
                lists[first, PRODUCTS] = cutoff
            else:
                status = _product(addresses, cells)
                if status == 0:
                    _merge(cells, places, shift, lists, links, tile, shape, reached, progress)
        entries -= size + cells[_COUNT]
        for cell in _VERTICES, _VALUES:
            if cells[cell] != 0:
                call(free, (cells[cell],))
    return status


@compiled
def _take(
    first: int,
    last: int,
    lists: Array,
    links: Array,
    tile: Array,
    shape: tuple[int, ...],
    cells: Array,
) -> None:
    """Empty these bands' lists into the arrays of a sparse vector."""
    vertices, values, entry = array_at(cells[_VERTICES], cells), array_at(cells[_VALUES], tile), 0
    for band in range(first, last + 1):
        link = lists[band, _FIRST]
        lists[band, PRODUCTS] += link != _END
        lists[band, _FIRST], lists[band, _SIZE] = _END, 0
        while link != _END:
            vertex = np.uint32(link - _ID)  # unsigned: no test for a negative index
            link, links[vertex] = links[vertex], _NOT_WAITING
            vertices[entry] = vertex
            store(values, entry, load(tile, vertex, shape))
            entry += 1


@compiled
def _product(addresses: tuple[int, ...], cells: Array) -> int:
    """Hand GraphBLAS the arrays of a vector, and take those of its product with the matrix."""
    _, _, pack, vxm, unpack, vector, product, semiring, matrix = addresses
    at, null, is_iso, is_jumbled = np.int64(cells.ctypes.data), 0, False, True
    arrays = at + 8 * _VERTICES, at + 8 * _VALUES
    operand, result = (vector,), (product,)
    given = cells[_VERTEX_BYTES], cells[_VALUE_BYTES], is_iso, cells[_COUNT], is_jumbled, null
    status = call_for_status(pack, operand + arrays + given)
    if status == 0:
        status = call_for_status(vxm, (product, null, null, semiring, vector, matrix, null))
    if status == 0:
        # With nowhere to say that it is iso, the product has a value for each entry.
        sizes = at + 8 * _VERTEX_BYTES, at + 8 * _VALUE_BYTES
        rest = null, at + 8 * _COUNT, at + 8 * _IS_JUMBLED, null
        status = call_for_status(unpack, result + arrays + sizes + rest)
    return status


@compiled
def _merge(
    cells: Array,
    places: Array,
    shift: int,
    lists: Array,
    links: Array,
    tile: Array,
    shape: tuple[int, ...],
    reached: Array,
    progress: Array,
) -> None:
    """Join a product into the tile, and let each vertex that it changes wait."""
    vertices, values = array_at(cells[_VERTICES], cells), array_at(cells[_VALUES], tile)
    count, size = cells[_COUNT], progress[REACHED]
    rows, row_bytes = np.int64(tile.ctypes.data), len(shape) * tile.itemsize
    for entry in range(min(count, 16)):
        prefetch(rows + vertices[entry] * row_bytes)
    for entry in range(count):
        prefetch(rows + vertices[min(entry + 16, count - 1)] * row_bytes)
        vertex = np.uint32(vertices[entry])
        old = load(tile, vertex, shape)
        new = join(old, load(values, entry, shape))
        if differ(old, new):
            store(tile, vertex, new)
            if not differ(old, zeros(tile, shape)):
                reached[size] = vertex
                size += 1
            if links[vertex] == _NOT_WAITING:
                band = np.uint32(places[vertex] >> shift)
                links[vertex], lists[band, _FIRST] = lists[band, _FIRST], vertex + _ID
                lists[band, _SIZE] += 1
    progress[REACHED] = size
