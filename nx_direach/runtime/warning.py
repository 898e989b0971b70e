"""Warnings about input that may not mean what it is read as."""

import sys
import warnings
from types import FrameType

_OURS = ("nx_direach", "networkx")


def warn(message: str) -> None:
    """Warn at the caller's own line, however many of our frames and NetworkX's lie between."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _OURS:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UserWarning, stacklevel=level)
