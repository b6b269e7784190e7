"""Warnings that point at the caller's line."""

import inspect
import warnings


def warn(reason: str) -> None:
    """Give a `RuntimeWarning` from the first frame outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(reason, RuntimeWarning, stacklevel=level)
