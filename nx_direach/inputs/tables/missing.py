"""What marks an empty cell. It loads no numba."""

import sys
from typing import Any


def is_missing(value: Any) -> bool:
    """None, pandas's NA, and NaN or NaT of whichever type."""
    same = value == value  # an array gives an array, which has no truth value
    if same is True:
        return value is None
    false = getattr(sys.modules.get("numpy"), "False_", False)
    return same is False or same is false or value is getattr(sys.modules.get("pandas"), "NA", None)
