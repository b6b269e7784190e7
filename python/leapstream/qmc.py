"""Sobol and Halton points as SciPy's engines. Needs SciPy.

>>> import leapstream.qmc
>>> points = leapstream.qmc.Sobol(d=5, rng=1).random_base2(10)
"""

from __future__ import annotations

import copy
from typing import Any

import numpy as np
from numpy.typing import NDArray

try:
    from scipy.stats import qmc
except ImportError as error:
    raise ImportError("leapstream.qmc needs SciPy: pip install scipy") from error

from ._requests import whole_number
from ._rng import default_rng

__all__ = ["Halton", "Sobol"]


class _Engine(qmc.QMCEngine):  # type: ignore[misc]
    _NAME: str
    _SCRAMBLING = ""

    def __init__(
        self,
        d: int,
        *,
        scramble: bool = True,
        optimization: str | None = None,
        rng: Any = None,
        seed: Any = None,
    ) -> None:
        if rng is not None and seed is not None:
            raise TypeError("give rng or seed, not both")
        given = seed if rng is None else rng
        # SciPy has called its generator both `seed` and `rng`, and sets these fields from it.
        self._set_up(d, optimization, np.random.default_rng(given))
        if not isinstance(given, int | np.integer):
            given = int(self.rng.integers(2**63))
        self.scramble = scramble
        # `qmc_quad` makes more engines with these arguments.
        self._init_quad = {"d": d, "scramble": True, "optimization": optimization}
        generator = f"{self._NAME}:dim={whole_number('d', d, 63)},{self._SCRAMBLING * scramble}"
        self._start = default_rng(given if scramble else None, generator)
        self._points = copy.copy(self._start)

    def _set_up(self, d: int, optimization: str | None, rng: np.random.Generator) -> None:
        if hasattr(qmc.QMCEngine, "_initialize"):
            self._initialize(d, optimization=optimization, rng=rng)
        else:
            super().__init__(d, optimization=optimization, seed=rng)

    def _random(self, n: int = 1, *, workers: int = 1) -> NDArray[np.float64]:
        return self._points.random((n, self.d))

    def reset(self) -> Any:
        """Go back to the first point, and return self."""
        super().reset()
        self._points = copy.copy(self._start)
        return self

    def fast_forward(self, n: int) -> Any:
        """Jump over `n` points, and return self."""
        self._points.advance(whole_number("n", n, 64) * self.d)
        self.num_generated += n
        return self


class Sobol(_Engine):
    """Sobol points in `d` dimensions: SciPy's, unless they are scrambled.

    With an integer `rng` they equal `leapstream.sobol(d, n, rng)`. It can also be a generator.
    """

    _NAME = "sobol"

    def random_base2(self, m: int) -> NDArray[np.float64]:
        """The next 2**m points, which must bring the total to a power of two."""
        total = self.num_generated + 2 ** whole_number("m", m, 6)
        if total & (total - 1):
            raise ValueError(
                f"Sobol points are balanced only in powers of two, and these would make {total}; "
                "use random if you want them anyway"
            )
        points: NDArray[np.float64] = self.random(2**m)
        return points


class Halton(_Engine):
    """Halton points in `d` dimensions: SciPy's, unless they are scrambled, by permutations.

    `rng` is a seed or a generator.
    """

    _NAME, _SCRAMBLING = "halton", "scramble=permutation"
