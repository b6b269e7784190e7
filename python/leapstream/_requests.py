"""Checks NumPy's arguments, and puts scalar parameters in the command line's form."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, SupportsIndex

import numpy as np

from ._families import Family
from ._tabulated import Tabulated

Size = SupportsIndex | Sequence[SupportsIndex]


def whole_number(name: str, value: Any, bits: int) -> int:
    """Check an argument that must be from 0 to 2**bits - 1."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None
    if not 0 <= number < 2**bits:
        raise ValueError(f"{name} must be from 0 to 2**{bits} - 1, not {number}")
    return number


def shape_of(size: Size | None) -> tuple[int, ...]:
    """The shape that a `size` argument means."""
    if size is None:
        return ()
    lengths: Any = size if np.iterable(size) else (size,)
    return tuple([whole_number("size", length, 63) for length in lengths])


def native_dtype(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """The type that the engine fills; narrow integers are cast from it."""
    return dtype if dtype.itemsize >= 4 else np.dtype(np.int32)


@dataclass(frozen=True)
class Request:
    """A table or a distribution in the command line's form, and the dtype of the result."""

    distribution: str | Tabulated
    dtype: np.dtype[Any]
    # As a stand-in, how many of its samples take what one element does.
    each: int = 1

    @classmethod
    def of(cls, family: Family, dtype: np.dtype[Any], parameters: Sequence[Any]) -> "Request":
        """The request for these scalar parameters, which the engine checks."""
        if family.name == "tabulated":
            return cls(parameters[0][()], dtype)
        pairs = zip(family.parameters, parameters, strict=True)
        text = ",".join(
            f"{known.key}={(int if known.is_whole else float)(value)!r}" for known, value in pairs
        )
        return cls(f"{family.name}:{text}", dtype)
