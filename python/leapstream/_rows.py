"""Distributions whose samples are rows, with NumPy's rules for their arguments."""

import math
import operator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _extremes, _native
from ._elementwise import check_shapes
from ._families import coarse_epsilon, doubles, real_array, whole_array
from ._native import Stream
from ._outputs import new_array
from ._requests import Size, shape_of
from ._warnings import unmasked, warn

# Chances in float64 may add up to this much more or less than 1, as in NumPy.
_ROUNDING = 1e-12


def multivariate_normal(
    stream: Stream,
    mean: ArrayLike,
    cov: ArrayLike,
    size: Size | None,
    check_valid: str,
    tol: float,
    method: str,
) -> NDArray[np.float64]:
    """Correlated normals. As in NumPy, the method "cholesky" refuses a singular covariance."""
    if method not in ("svd", "eigh", "cholesky"):
        raise ValueError("method must be one of {'eigh', 'svd', 'cholesky'}")
    if check_valid not in ("warn", "raise", "ignore"):
        raise ValueError("check_valid must equal 'warn', 'raise', or 'ignore'")
    means, given = doubles(real_array(mean)), real_array(cov)
    if means.ndim != 1 or given.shape != means.shape * 2:
        raise ValueError(
            "mean must be 1 dimensional, and cov square and of the same length, "
            f"but their shapes are {means.shape} and {given.shape}"
        )
    covariance = doubles(given)
    if method == "cholesky":
        np.linalg.cholesky(covariance)

    def judge(change: float) -> None:
        if change <= max(tol, math.sqrt(coarse_epsilon(given))) or check_valid == "ignore":
            return
        fault = "covariance is not symmetric positive-semidefinite."
        if check_valid == "raise":
            raise ValueError(
                f"{fault} To be so, a correlation would have to change by {change:.2g}."
            )
        warn(f"{fault} The samples have one whose correlations differ by up to {change:.2g}.")

    rows = new_array(shape_of(size) + means.shape, np.float64)
    try:
        _native.fill_multivariate_normal(stream, means, covariance, judge, rows)
    except ValueError:
        if not (is_unbounded := ~np.isfinite(means)).any():
            raise
        finite = np.where(is_unbounded, 0, means)
        _native.fill_multivariate_normal(stream, finite, covariance, judge, rows)
        rows[..., is_unbounded] = means[is_unbounded]
    return rows


def dirichlet(stream: Stream, alpha: ArrayLike, size: Size | None) -> NDArray[np.float64]:
    """Shares that add up to 1. A category whose alpha is 0 gets none."""
    shapes = doubles(real_array(alpha))
    if shapes.ndim != 1:
        raise ValueError(f"alpha must be 1-dimensional, but has the shape {shapes.shape}")
    rows = new_array(shape_of(size) + shapes.shape, np.float64)
    try:
        _native.fill_dirichlet(stream, shapes, rows)
    except ValueError:
        if not _fill_extreme_dirichlet(stream, shapes, rows):
            raise
    return rows


def _fill_extreme_dirichlet(
    stream: Stream, shapes: NDArray[np.float64], rows: NDArray[np.float64]
) -> bool:
    """Serve the shapes that the engine does not take, and tell whether there were any."""
    least, most = shapes.min(initial=np.inf), shapes.max(initial=0)
    if not (least >= 0 and most < np.inf):
        raise ValueError("alpha must be finite and not negative")
    if least < _extremes.LEAST_SHAPE or not most:
        # One of several tiny shapes takes all, with a chance in proportion to it, at any scale.
        shapes = shapes / most * 1e-50 if 0 < most < 1e-80 else shapes
        has_share = shapes >= _extremes.LEAST_SHAPE
        rows[...] = 0
        if has_share.any():
            rows[..., has_share] = dirichlet(stream, shapes[has_share], rows.shape[:-1])
    elif most > _extremes.MOST_SHAPE:
        stream.draw("gamma", (shapes, 1.0), None, None, rows)
        rows /= most
        # A running sum has a fixed order.
        rows /= rows.cumsum(axis=-1)[..., -1:]
    else:
        return False
    return True


def multinomial(
    stream: Stream, n: ArrayLike, pvals: ArrayLike, size: Size | None
) -> NDArray[np.int64]:
    """The count of each category. `n` broadcasts with all but the last axis of `pvals`."""
    if (plain := _native.plain_multinomial(stream, n, pvals, size, _ROUNDING)) is not None:
        return plain
    trials, given, shape = whole_array(n), real_array(pvals), shape_of(size)
    if not (given.ndim and given.shape[-1]):
        raise ValueError(
            "pvals must have at least 1 dimension and the last dimension of pvals must be "
            "greater than 0."
        )
    if trials.dtype == object:
        raise ValueError("multinomial: n must be from 0 to 1e15")
    epsilon, categories = coarse_epsilon(given), given.shape[-1:]
    # Each chance has been rounded a few times, and a sum that they were divided by once for each.
    rounding = min((32 + categories[0]) * epsilon, math.sqrt(epsilon)) or _ROUNDING
    if trials.ndim or given.ndim > 1:
        own = np.broadcast_shapes(trials.shape, given.shape[:-1])
        shape = own if size is None else shape
        check_shapes([np.broadcast_to(0, own)], shape)
        trials, given = np.broadcast_to(trials, shape), np.broadcast_to(given, shape + categories)
    rows = new_array(shape + categories, np.int64)
    _native.fill_multinomial(stream, trials.flatten(), doubles(given), rounding, rows)
    return rows


def multivariate_hypergeometric(
    stream: Stream, colors: ArrayLike, nsample: int, size: Size | None, method: str
) -> NDArray[np.int64]:
    """The count of each kind. The errors are those that NumPy gives."""
    if method not in ("count", "marginals"):
        raise ValueError('method must be "count" or "marginals".')
    if not hasattr(nsample, "__index__") or nsample < 0:
        raise ValueError(f"nsample must be an integer that is not negative, not {nsample!r}")
    items = unmasked(colors)
    if items.ndim != 1 or (items.dtype.kind not in "iu" and items.size):
        raise ValueError("colors must be a one-dimensional sequence of integers")
    rows = new_array(shape_of(size) + items.shape, np.int64)
    try:
        if items.size or nsample:
            draws = min(operator.index(nsample), 2**63)
            _native.fill_multivariate_hypergeometric(stream, items.astype(np.int64), draws, rows)
    except ValueError as error:
        reason = str(error).replace(": draws", ": nsample").replace(": items", ": colors")
        raise ValueError(reason) from None
    return rows
