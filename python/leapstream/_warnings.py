"""Warnings for calls that are probably mistakes. They point at the caller's line."""

import inspect
import itertools
import operator
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._native import Stream


class NumpyAlgorithmWarning(RuntimeWarning):
    """A method that is new in NumPy has used NumPy's algorithm, whose values can change."""

    __module__ = "leapstream"


def warn(reason: str, category: type[Warning] = RuntimeWarning) -> None:
    """Give a warning from the first frame outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(reason, category, stacklevel=level)


def expect_points(stream: Stream, shape: tuple[int, ...]) -> None:
    """Warn unless the last axes of the next array hold one quasi-random point, or it is flat."""
    if len(shape) < 2 or 0 in shape or not (place := stream.place_in_point()):
        return
    dim, coordinate = place
    if dim not in itertools.accumulate(reversed(shape), operator.mul):
        fault = f"a point has dim={dim} values, so give the generator dim={shape[-1]}"
    elif coordinate:
        fault = f"earlier calls took only {coordinate} of a point's dim={dim} values"
    else:
        return
    warn(f"the rows of this array are not points, so their values depend on each other: {fault}")


def is_masked_array(value: Any) -> bool:
    """Whether it is one. NumPy imports its module of masked arrays only when asked."""
    is_subclass = type(value) is not np.ndarray and isinstance(value, np.ndarray)
    return is_subclass and isinstance(value, np.ma.MaskedArray)


def unmasked(value: Any) -> NDArray[Any]:
    """A plain array, with a warning if that uncovers masked values."""
    if is_masked_array(value) and np.ravel(np.ma.getmask(value)).view(bool).any():
        warn("an array's mask is ignored here, so the values under it count as data")
    return np.asarray(value)
