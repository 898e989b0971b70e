"""Warnings about input that may not mean what it is read as."""

import sys
import warnings
from types import FrameType

_OURS = ("nx_direach", "networkx")


def warn(message: str) -> None:
    """Warn at the caller's own line, however many of our frames and NetworkX's lie between."""
    warnings.warn(message, UserWarning, stacklevel=1 + callers_frame(sys._getframe())[1])


def callers_frame(frame: FrameType) -> tuple[FrameType, int]:
    """The first frame from here that is neither ours nor NetworkX's, and how far up it is."""
    level = 0
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _OURS:
        frame, level = frame.f_back, level + 1
    return frame, level
