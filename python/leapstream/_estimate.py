"""The mean of a vectorised function, with its error."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._families import doubles
from ._progress import Bar
from ._requests import whole_number
from ._rng import default_rng
from ._tabulated import Tabulated
from ._warnings import unmasked, warn

Reals = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Estimate:
    """The result of `estimate`. With several outputs, each number but `count` is an array.

    `count` is the number of points over all scramblings. Where `all_values_equal`, the standard
    error is 0 and says nothing. `covariance_of_means` serves ratios and control variates.
    """

    __module__ = "leapstream"

    mean: Any
    standard_error: Any
    variance: Any
    count: int
    all_values_equal: Any = field(repr=False)
    covariance_of_means: Reals = field(repr=False)


def _values(function: Callable[[Reals], Any], points: Reals) -> Reals:
    """The function's values, with a row for each point."""
    found = function(points)
    is_several = isinstance(found, tuple)
    values = np.stack([unmasked(own) for own in found], -1) if is_several else unmasked(found)
    if values.dtype.kind not in "fiub":
        raise TypeError(f"the function must return real numbers, not {values.dtype}")
    if values.ndim > 2 or values.shape[:1] != points.shape[:1]:
        raise ValueError(
            f"for points of shape {points.shape} the function must return a value or a row for "
            f"each, or a tuple of arrays, but its result has the shape {values.shape}"
        )
    return doubles(values)


def estimate(
    function: Callable[[Reals], Any],
    dimensions: int,
    points: int,
    rng: Any = None,
    distribution: str | Tabulated = "uniform",
    *,
    target_error: float | None = None,
    scramblings: int | None = None,
    progress: bool | Callable[[int, int], object] = False,
) -> Estimate:
    """The mean of `function` over random points, which are never all held at once.

    The function takes an array of shape (n, dimensions), and returns n values, n rows or a tuple
    of such arrays. It is first tried on a few points. `rng` is a generator, which moves past the
    points, or a seed. With a seeded sobol or halton generator, each of 16 `scramblings` has all
    the points. `distribution` is each coordinate's, and continuous: "normal" or "gamma:shape=2".

    With a `target_error` the run stops once the first output's standard error is that small, and
    warns if it runs out of points. `progress` shows a bar, or is called with done and total.
    """
    plan = SimpleNamespace(
        dimensions=whole_number("dimensions", dimensions, 25),
        points=whole_number("points", points, 64),
        scramblings=None if scramblings is None else whole_number("scramblings", scramblings, 32),
        target_error=target_error,
    )
    if not (plan.dimensions and plan.points):
        raise ValueError("dimensions and points must be at least 1")
    bar = Bar("points")
    report = progress if callable(progress) else bar if progress else lambda *_: None
    stream = default_rng(rng)._stream
    if isinstance(distribution, str):
        name, colon, parameters = distribution.partition(":")
        distribution = stream.name_for(name.strip().lower()) + colon + parameters

    def run(own: _native.Stream) -> Estimate:
        start = own.split(0)
        # The stream moves first, so that a function which draws from it gets numbers of its own.
        _native.skip(own, distribution, "f64", plan.points * plan.dimensions)
        trial = np.empty((min(plan.points, 3 if plan.dimensions == 2 else 2), plan.dimensions))
        _native.fill(start.split(0), distribution, trial)
        shape = _values(function, trial).shape[1:]

        def integrand(flat: Reals) -> Reals:
            values = _values(function, flat.reshape(-1, plan.dimensions))
            if values.shape[1:] != shape:
                raise ValueError("the function must always return the same number of outputs")
            return values.reshape(-1)

        width = shape[0] if shape else 1
        outputs, covariance = _native.estimate(start, distribution, plan, width, integrand, report)
        columns = [
            np.array(column) if shape else column[0] for column in zip(*outputs, strict=True)
        ]
        _, mean, variance, error, are_equal = columns
        return Estimate(mean, error, variance, outputs[0][0], are_equal, np.array(covariance))

    try:
        result = stream.as_one_call(run)
    finally:
        bar.end()
    error, are_equal = (
        np.ravel(own)[0] for own in (result.standard_error, result.all_values_equal)
    )
    if target_error is not None and (are_equal or not error <= target_error):
        found = "all the values were equal" if are_equal else f"the standard error is {error:.3g}"
        warn(f"the points ran out before the target error was reached: {found}")
    return result
