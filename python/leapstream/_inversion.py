"""With quasi-random points, the laws that the engine draws by rejection come by inversion."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._families import Family, Parameters

_INVERTED = ("gamma", "chi-square", "student-t", "poisson", "binomial")


def serves(stream: _native.Stream, family: Family) -> bool:
    """Whether this family is inverted for this stream."""
    return stream.is_quasi_random and family.name in _INVERTED


def samples(
    family: Family, columns: Parameters, uniforms: NDArray[np.float64], dtype: np.dtype[Any]
) -> NDArray[Any]:
    """The quantile of each of some flat uniforms."""
    values = uniforms.copy()
    _native.invert(family.name, columns, values)
    if family.is_discrete and (most := values.max(initial=0)) > np.iinfo(dtype).max:
        raise ValueError(f"{family.name}: the count {most:.0f} does not fit {dtype}")
    with np.errstate(over="ignore"):
        return values.astype(dtype, copy=False)
