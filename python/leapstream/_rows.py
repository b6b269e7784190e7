"""Distributions whose samples are rows.

Each function gives None, and leaves the stream alone, for arguments that the engine does not take.
NumPy's own method then serves them, or says what is wrong with them.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._native import Stream
from ._requests import Size, shape_of


def _reals(values: ArrayLike) -> NDArray[np.float64] | None:
    array = np.asarray(values)
    if array.dtype.kind not in "fiub" or not (array.ndim and array.size):
        return None
    is_ready = array.dtype == np.float64 and array.flags.c_contiguous and array.flags.aligned
    return array if is_ready else array.astype(np.float64, "C")


def multivariate_normal(
    stream: Stream, mean: ArrayLike, cov: ArrayLike, size: Size | None, method: str
) -> NDArray[np.float64] | None:
    """Correlated normals. As in NumPy, the method "cholesky" refuses a singular covariance."""
    means, covariance = _reals(mean), _reals(cov)
    if means is None or covariance is None or means.ndim > 1 or covariance.shape != means.shape * 2:
        return None
    if method == "cholesky":
        np.linalg.cholesky(covariance)
    rows = np.empty(shape_of(size) + means.shape)
    return rows if _native.fill_multivariate_normal(stream, means, covariance, rows) else None


def dirichlet(stream: Stream, alpha: ArrayLike, size: Size | None) -> NDArray[np.float64] | None:
    """Shares that add up to 1. A category whose alpha is 0 gets none."""
    shapes = _reals(alpha)
    if shapes is None or shapes.ndim > 1:
        return None
    rows = np.empty(shape_of(size) + shapes.shape)
    if _native.fill_dirichlet(stream, shapes, rows):
        return rows
    has_share = shapes != 0
    shares = None if has_share.all() else dirichlet(stream, shapes[has_share], size)
    if shares is None:
        return None
    rows[..., ~has_share], rows[..., has_share] = 0, shares
    return rows


def multinomial(
    stream: Stream, n: ArrayLike, pvals: ArrayLike, size: Size | None
) -> NDArray[np.int64] | None:
    """The count of each category. `n` broadcasts with all but the last axis of `pvals`."""
    counts, chances, shape = np.asarray(n), _reals(pvals), shape_of(size)
    if not counts.ndim and counts.dtype.kind == "f" and float(counts).is_integer():
        counts = np.asarray(int(counts))
    if chances is None or counts.dtype.kind not in "iub":
        return None
    trials: list[Any] = counts.ravel().tolist()
    if max(trials, default=0) > 10**15:
        raise ValueError("multinomial: n must be from 0 to 1e15")
    if counts.ndim or chances.ndim > 1:
        given = np.broadcast_shapes(counts.shape, chances.shape[:-1])
        shape = given if size is None else shape
        if np.broadcast_shapes(given, shape) != shape:
            return None
        trials = np.broadcast_to(counts, shape).ravel().tolist()
        chances = np.ascontiguousarray(np.broadcast_to(chances, shape + chances.shape[-1:]))
    rows = np.empty(shape + chances.shape[-1:], np.int64)
    return rows if _native.fill_multinomial(stream, trials, chances, rows) else None
