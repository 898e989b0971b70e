"""What a call asks for, and the report on how it ran."""

from dataclasses import dataclass, field, replace

from nx_direach.runtime.caching import Caching
from nx_direach.runtime.seeds import Seed

NAMED = "named by an argument or a setting"


@dataclass(slots=True)
class Options:
    """Checked arguments and settings."""

    cutoff: int | None
    reverse: bool
    method: str
    diameter: int | None
    depth: int
    cover: str
    seed: Seed
    threads: int
    max_memory: int
    # What the blocks of a stream need not each build again.
    shared: Caching = field(default_factory=Caching)
    # How `method` came about, if the caller did not name it.
    note: str = ""

    def explained(self, plan: "Plan") -> "Plan":
        """`plan`, with the note in its reason."""
        if not self.note:
            return plan
        rest = plan.reason.removeprefix(NAMED).removeprefix("; ")
        return replace(plan, reason=f"{self.note}; {rest}" if rest else self.note)


@dataclass(frozen=True)
class Plan:
    """How an answer was computed.

    Attributes
    ----------
    method : str
        The method that ran; never ``"auto"``.
    reason : str
        Why that one, in words meant for people.
    diameter : int or None
        The D of the shortcut, if the method was ``"shortcut"``.
    shortcut_edges : int
        The number of edges that the shortcut added to the condensation.
    products : int
        The rounds of matrix products: the most that any part of the matrix took part in, for any
        batch of sources. It is 0 for ``"sweep"`` and ``"bfs"``.
    """

    method: str
    reason: str
    diameter: int | None = None
    shortcut_edges: int = 0
    products: int = 0
