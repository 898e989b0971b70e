"""The optional progress bar."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Advance = Callable[[int], None]


def silent(count: int) -> None:
    """Report progress to nobody."""


@contextmanager
def progress_bar(shown: bool, total: int) -> Iterator[Advance]:
    """Yield a function that any thread may call with its number of finished searches."""
    if not shown:
        yield silent
        return
    try:
        from tqdm.auto import tqdm
    except ImportError as error:
        raise ImportError(
            "progress=True needs tqdm: install it, or nx-direach[progress]"
        ) from error
    lock = threading.Lock()
    with tqdm(total=total, desc="reachability", unit="search") as bar:

        def advance(count: int) -> None:
            with lock:
                bar.update(count)

        yield advance
