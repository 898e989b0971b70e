"""The nodes of an answer's rows, or of its columns."""

from itertools import count
from typing import Any

import numpy as np

from nx_direach.graph.adjacency import Array
from nx_direach.graph.labels import MISSING, Labels


class Axis:
    """The nodes along one side of an answer: those with `ids`, or for None all.

    If `labels` has only a part of a graph's nodes, `whole` has them all, and gives their order.
    """

    def __init__(
        self, labels: Labels, ids: Array | None = None, whole: Labels | None = None
    ) -> None:
        self.labels, self.ids, self._whole = labels, ids, whole
        self._whole_ids: Array | None = None
        self._places: dict[int, int] | None = None

    def find(self, node: Any) -> int:
        """The place of `node`, or MISSING."""
        found = self.labels.find(node)
        if self.ids is None:
            return found
        if self._places is None:  # threads may each build it, which costs less than a lock
            self._places = dict(zip(self.ids.tolist(), count()))
        return self._places.get(found, MISSING)

    def places_of(self, other: "Axis") -> Array:
        """The place of each node of an axis with the same labels, or MISSING."""
        assert other.ids is not None
        if self.ids is None:
            return other.ids
        places = np.full(len(other), MISSING)
        _, there, here = np.intersect1d(other.ids, self.ids, return_indices=True)
        places[there] = here
        return places

    def in_order(self, places: Array) -> Array:
        """Ascending `places`, in the order in which a row lists their nodes."""
        if self._whole is None:
            return places
        if self._whole_ids is None:
            self._whole_ids = self._whole.find_all(self.all())
        return places[self._whole_ids[places].argsort()]

    def __len__(self) -> int:
        return self.labels.n if self.ids is None else len(self.ids)

    def take(self, places: Array) -> list[Any]:
        return self.labels.take(places if self.ids is None else self.ids[places])

    def all(self) -> list[Any]:
        return self.labels.all() if self.ids is None else self.labels.take(self.ids)
