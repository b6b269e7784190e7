"""Quasi-random points."""

from __future__ import annotations

from typing import Any, Literal

from numpy.typing import DTypeLike, NDArray

from ._requests import whole_number
from ._rng import default_rng


def _points(
    prefix: str, d: int, n: int, seed: int | None, skip: int, dtype: DTypeLike | None
) -> NDArray[Any]:
    rng = default_rng(seed, f"{prefix}dim={whole_number('d', d, 63)}")
    points: NDArray[Any] = rng.advance(whole_number("skip", skip, 64) * int(d)).random(
        (n, d), dtype
    )
    return points


def sobol(
    d: int, n: int, seed: int | None = None, skip: int = 0, dtype: DTypeLike | None = None
) -> NDArray[Any]:
    """`n` Sobol points in `d` dimensions, after `skip`: SciPy's, unless a seed scrambles them."""
    return _points("sobol:", d, n, seed, skip, dtype)


def halton(
    d: int,
    n: int,
    seed: int | None = None,
    skip: int = 0,
    dtype: DTypeLike | None = None,
    scramble: Literal["affine", "permutation"] = "affine",
) -> NDArray[Any]:
    """`n` Halton points in `d` dimensions, after `skip`: SciPy's, unless a seed scrambles them.

    With a seed, prefer `scramble="permutation"`: "affine" leaves some high dimensions correlated.
    """
    return _points(f"halton:scramble={scramble},", d, n, seed, skip, dtype)
