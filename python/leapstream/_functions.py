"""Functions of arrays that have the same bits on every machine, as NumPy's do not."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._families import doubles, real_array
from ._outputs import new_array


def _applied(name: str, x: ArrayLike) -> NDArray[Any]:
    given = real_array(x)
    result = new_array(given.shape, np.float64)
    _native.apply(name, doubles(given), result)
    if given.dtype == np.float32:
        with np.errstate(over="ignore"):
            result = result.astype(np.float32)
    return result[()]


def exp(x: ArrayLike) -> NDArray[Any]:
    """The exponential, within 2 ulp. The result is float64, or float32 if `x` is."""
    return _applied("exp", x)


def log(x: ArrayLike) -> NDArray[Any]:
    """The natural logarithm, within 2 ulp. The result is float64, or float32 if `x` is."""
    return _applied("log", x)


def normal_quantile(p: ArrayLike) -> NDArray[Any]:
    """The standard normal's quantile, within 5 ulp. As in SciPy, it is infinite at 0 and 1."""
    return _applied("normal_quantile", p)


def brownian_bridge(normals: ArrayLike, times: ArrayLike) -> NDArray[np.float64]:
    """Standard Brownian paths at rising `times` above 0, each from a row of standard normals.

    A row's first normal fixes the path's end, the second its middle, and so on. So the first few
    decide most of the path, and those are the coordinates in which Sobol points are best.
    """
    given, seen = doubles(real_array(normals)), doubles(real_array(times))
    if seen.ndim != 1 or given.shape[-1:] != seen.shape:
        raise ValueError(
            "times must be 1-dimensional, and the last axis of normals as long, "
            f"but their shapes are {seen.shape} and {given.shape}"
        )
    paths = new_array(given.shape, np.float64)
    _native.bridge(seen, given, paths)
    return paths
