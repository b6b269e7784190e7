"""The element-wise methods. Each only names its distribution.

Generators and items have them as they are. Those of Dask and numba, the names in errors and the
type hints in `_hints.pyi` are all derived from them.
"""

from __future__ import annotations

from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ._requests import Size
from ._tabulated import Tabulated


class Source(Protocol):
    """What the methods draw from."""

    def draw(
        self, name: str, parameters: tuple[Any, ...], size: Any, dtype: Any, out: Any, /
    ) -> Any:
        """The samples of the engine's distribution with this name."""


def _by(method: str, name: str) -> str:
    """The distribution that draws by this method."""
    if method != "ziggurat":
        raise ValueError(f"method must be 'ziggurat' or None, not {method!r}")
    return f"{name}-ziggurat"


class Methods:
    """NumPy's methods that draw each element on its own, and a few more."""

    _stream: Source

    def random(
        self,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """Uniform on [0, 1)."""
        return self._stream.draw("uniform", (0.0, 1.0), size, dtype, out)

    def uniform(
        self,
        low: ArrayLike = 0.0,
        high: ArrayLike = 1.0,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """Uniform on [low, high)."""
        return self._stream.draw("uniform", (low, high), size, dtype, out)

    def standard_normal(
        self,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
        *,
        method: str | None = None,
    ) -> Any:
        """Normal, with mean 0 and standard deviation 1. `method` can be "ziggurat"."""
        name = "normal" if method is None else _by(method, "normal")
        return self._stream.draw(name, (0.0, 1.0), size, dtype, out)

    def normal(
        self,
        loc: ArrayLike = 0.0,
        scale: ArrayLike = 1.0,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
        *,
        method: str | None = None,
    ) -> Any:
        """Normal, with mean `loc` and standard deviation `scale`. `method` can be "ziggurat"."""
        name = "normal" if method is None else _by(method, "normal")
        return self._stream.draw(name, (loc, scale), size, dtype, out)

    def exponential(
        self,
        scale: ArrayLike = 1.0,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
        *,
        method: str | None = None,
    ) -> Any:
        """Exponential, with mean `scale`. `method` can be "ziggurat"."""
        name = "exponential" if method is None else _by(method, "exponential")
        return self._stream.draw(name, (scale,), size, dtype, out)

    def lognormal(
        self,
        mean: ArrayLike = 0.0,
        sigma: ArrayLike = 1.0,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
        *,
        method: str | None = None,
    ) -> Any:
        """The exponential of `normal(mean, sigma)`. `method` can be "ziggurat"."""
        name = "lognormal" if method is None else _by(method, "lognormal")
        return self._stream.draw(name, (mean, sigma), size, dtype, out)

    def standard_gamma(
        self,
        shape: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """Gamma, with mean `shape`."""
        return self._stream.draw("gamma", (shape, 1.0), size, dtype, out)

    def gamma(
        self,
        shape: ArrayLike,
        scale: ArrayLike = 1.0,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """Gamma, with mean `shape * scale`."""
        return self._stream.draw("gamma", (shape, scale), size, dtype, out)

    def beta(
        self,
        a: ArrayLike,
        b: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """Beta, with mean `a / (a + b)`."""
        return self._stream.draw("beta", (a, b), size, dtype, out)

    def chisquare(
        self,
        df: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """Chi-square, with `df` degrees of freedom."""
        return self._stream.draw("chi-square", (df,), size, dtype, out)

    def standard_t(
        self,
        df: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """Student's t, with `df` degrees of freedom."""
        return self._stream.draw("student-t", (df,), size, dtype, out)

    def weibull(
        self,
        a: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """Weibull, with shape `a` and scale 1."""
        return self._stream.draw("weibull", (a, 1.0), size, dtype, out)

    def laplace(
        self,
        loc: ArrayLike = 0.0,
        scale: ArrayLike = 1.0,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """Laplace, or double exponential, about `loc`."""
        return self._stream.draw("laplace", (loc, scale), size, dtype, out)

    def logistic(
        self,
        loc: ArrayLike = 0.0,
        scale: ArrayLike = 1.0,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """Logistic, with mean `loc`."""
        return self._stream.draw("logistic", (loc, scale), size, dtype, out)

    def gumbel(
        self,
        loc: ArrayLike = 0.0,
        scale: ArrayLike = 1.0,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """Gumbel, the law of a maximum, with mode `loc`."""
        return self._stream.draw("gumbel", (loc, scale), size, dtype, out)

    def standard_cauchy(
        self,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """Cauchy, with median 0 and quartiles at -1 and 1."""
        return self._stream.draw("cauchy", (0.0, 1.0), size, dtype, out)

    def pareto(
        self,
        a: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """Lomax: a Pareto sample with shape `a` and scale 1, less 1."""
        return self._stream.draw("lomax", (a, 1.0), size, dtype, out)

    def power(
        self,
        a: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """On [0, 1], with the distribution function `x**a`."""
        return self._stream.draw("power", (a,), size, dtype, out)

    def rayleigh(
        self,
        scale: ArrayLike = 1.0,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """Rayleigh, with mode `scale`."""
        return self._stream.draw("rayleigh", (scale,), size, dtype, out)

    def triangular(
        self,
        left: ArrayLike,
        mode: ArrayLike,
        right: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """Triangular, from `left` to `right` with its peak at `mode`."""
        return self._stream.draw("triangular", (left, mode, right), size, dtype, out)

    def f(
        self,
        dfnum: ArrayLike,
        dfden: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """F: the ratio of two chi-squares, each divided by its degrees of freedom."""
        return self._stream.draw("f", (dfnum, dfden), size, dtype, out)

    def noncentral_chisquare(
        self,
        df: ArrayLike,
        nonc: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """Noncentral chi-square, with mean `df + nonc`."""
        return self._stream.draw("noncentral-chi-square", (df, nonc), size, dtype, out)

    def noncentral_f(
        self,
        dfnum: ArrayLike,
        dfden: ArrayLike,
        nonc: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """F, whose numerator has the noncentrality `nonc`."""
        return self._stream.draw("noncentral-f", (dfnum, dfden, nonc), size, dtype, out)

    def wald(
        self,
        mean: ArrayLike,
        scale: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """Wald, or inverse Gaussian, with variance `mean**3 / scale`."""
        return self._stream.draw("wald", (mean, scale), size, dtype, out)

    def vonmises(
        self,
        mu: ArrayLike,
        kappa: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """An angle from -pi to pi, about `mu` with concentration `kappa`."""
        return self._stream.draw("von-mises", (mu, kappa), size, dtype, out)

    def truncated_normal(
        self,
        loc: ArrayLike = 0.0,
        scale: ArrayLike = 1.0,
        low: ArrayLike = -np.inf,
        high: ArrayLike = np.inf,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """`normal(loc, scale)` from `low` to `high`. The bounds are in the samples' own units."""
        return self._stream.draw("truncated-normal", (loc, scale, low, high), size, dtype, out)

    def tabulated(
        self,
        law: Tabulated,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """Your own law, from a `leapstream.Tabulated`."""
        return self._stream.draw("tabulated", (law,), size, dtype, out)

    def geometric(
        self,
        p: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """The trials up to and including the first success, of probability `p`."""
        return self._stream.draw("geometric", (p,), size, dtype, out)

    def poisson(
        self,
        lam: ArrayLike = 1.0,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """Poisson, with mean `lam`."""
        return self._stream.draw("poisson", (lam,), size, dtype, out)

    def binomial(
        self,
        n: ArrayLike,
        p: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """The successes in `n` trials of probability `p`."""
        return self._stream.draw("binomial", (n, p), size, dtype, out)

    def negative_binomial(
        self,
        n: ArrayLike,
        p: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """The failures before the `n`th success, of probability `p`."""
        return self._stream.draw("negative-binomial", (n, p), size, dtype, out)

    def hypergeometric(
        self,
        ngood: ArrayLike,
        nbad: ArrayLike,
        nsample: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """The good items among `nsample` that are drawn without replacement."""
        return self._stream.draw("hypergeometric", (ngood, nbad, nsample), size, dtype, out)

    def zipf(
        self,
        a: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """A count k from 1 and below 2**63, with a chance in proportion to `k**-a`."""
        return self._stream.draw("zipf", (a,), size, dtype, out)

    def logseries(
        self,
        p: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
    ) -> Any:
        """A count k from 1, with a chance in proportion to `p**k / k`."""
        return self._stream.draw("log-series", (p,), size, dtype, out)

    def standard_exponential(
        self,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        method: Any = "zig",
        out: Any = None,
    ) -> Any:
        """Exponential, with mean 1, by inversion unless `method` is "ziggurat"."""
        name = "exponential"
        if not isinstance(method, str):
            out = method if out is None else out  # Releases have taken `out` in this place.
        elif method == "ziggurat":
            name = "exponential-ziggurat"
        return self._stream.draw(name, (1.0,), size, dtype, out)

    def integers(
        self,
        low: ArrayLike,
        high: ArrayLike | None = None,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        endpoint: bool = False,
        out: Any = None,
    ) -> Any:
        """Exactly uniform on [low, high), or on [0, low); `endpoint` includes the end."""
        if high is None:
            low, high = 0, low
        return self._stream.draw("closed-int" if endpoint else "int", (low, high), size, dtype, out)
