"""Text ids that stay in Arrow, so that a job from table to table makes no Python strings."""

from typing import Any

from nx_direach.graph.adjacency import Array
from nx_direach.graph.labels import HashedLabels
from nx_direach.inputs.tables.arrow_arrays import text_from_arrow
from nx_direach.runtime.caching import cached_attribute


class TextLabels(HashedLabels):
    """An Arrow array of large strings. Python's objects for them are made when first needed."""

    def __init__(self, texts: Any) -> None:
        self.n, self.texts = len(texts), texts

    @cached_attribute
    def _nodes(self) -> Array:
        return text_from_arrow(self.texts)

    def types(self) -> set[type]:
        return {str}

    def __reduce__(self) -> tuple[Any, ...]:
        """As plain labels, which load where PyArrow is missing."""
        return HashedLabels, (self.all(),), {"column_types": self.column_types}
