"""Warns when a call asks for more than its stream has."""

import inspect
import warnings

from ._native import Stream
from ._requests import Request


def warn_of_overrun(stream: Stream, request: Request, samples: int) -> None:
    """Call this before drawing, so that a warning turned into an error moves nothing."""
    if samples and (reason := stream.overrun(request.distribution, request.native, samples)):
        frame, level = inspect.currentframe(), 1
        while frame and frame.f_globals.get("__package__") == __package__:
            frame, level = frame.f_back, level + 1
        warnings.warn(reason, RuntimeWarning, stacklevel=level)
