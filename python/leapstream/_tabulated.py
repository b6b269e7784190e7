"""A law from the user's own numbers."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._families import real_array
from ._native import Table


class Tabulated:
    """A continuous law from your own numbers, for `rng.tabulated(law, size)`. Give one of these:

    - `data`: observations. The law's quantiles are those of `np.quantile(data, ...)`.
    - `weights` and `edges`: a histogram's counts and the edges of its bins.
    - `values` and `cdf`: rising values, and the chance at or below each, from 0 to 1.

    The density is constant between neighbouring values, and each list has up to 2**22 numbers.
    """

    __module__ = "leapstream"

    def __init__(
        self,
        data: ArrayLike | None = None,
        *,
        weights: ArrayLike | None = None,
        edges: ArrayLike | None = None,
        values: ArrayLike | None = None,
        cdf: ArrayLike | None = None,
    ) -> None:
        given = {"data": data, "edges": edges, "weights": weights, "values": values, "cdf": cdf}
        self.__setstate__({name: own for name, own in given.items() if own is not None})

    def __getstate__(self) -> dict[str, Any]:
        return self._lists

    def __setstate__(self, lists: dict[str, Any]) -> None:
        if list(lists) not in (["data"], ["edges", "weights"], ["values", "cdf"]):
            raise TypeError("give either data, or weights and edges, or values and cdf")
        self._lists = {name: real_array(own).astype(np.float64) for name, own in lists.items()}
        for name, own in self._lists.items():
            if own.ndim != 1:
                raise ValueError(f"{name} must be 1-dimensional, but has the shape {own.shape}")
        self._table = Table(list(lists)[-1], list(self._lists.values()))

    def __repr__(self) -> str:
        lists = (f"{name}=<{own.size} numbers>" for name, own in self._lists.items())
        return f"Tabulated({', '.join(lists)})"
