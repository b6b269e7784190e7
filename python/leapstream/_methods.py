"""The generator's element-wise methods. Each only names its distribution."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._native import Stream, draw
from ._requests import Size


class ElementwiseMethods(np.random.Generator):
    """NumPy's methods that draw each element on its own, served by the engine."""

    _stream: Stream

    def random(
        self,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Uniform on [0, 1)."""
        return draw(self._stream, "uniform", (0.0, 1.0), size, dtype, out)

    def uniform(
        self,
        low: ArrayLike = 0.0,
        high: ArrayLike = 1.0,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Uniform on [low, high)."""
        return draw(self._stream, "uniform", (low, high), size, dtype, out)

    def standard_normal(
        self,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Normal, with mean 0 and standard deviation 1."""
        return draw(self._stream, "normal", (0.0, 1.0), size, dtype, out)

    def normal(
        self,
        loc: ArrayLike = 0.0,
        scale: ArrayLike = 1.0,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Normal, with mean `loc` and standard deviation `scale`."""
        return draw(self._stream, "normal", (loc, scale), size, dtype, out)

    def exponential(
        self,
        scale: ArrayLike = 1.0,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Exponential, with mean `scale`."""
        return draw(self._stream, "exponential", (scale,), size, dtype, out)

    def lognormal(
        self,
        mean: ArrayLike = 0.0,
        sigma: ArrayLike = 1.0,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """The exponential of a normal with this mean and standard deviation."""
        return draw(self._stream, "lognormal", (mean, sigma), size, dtype, out)

    def standard_gamma(
        self,
        shape: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Gamma, with mean `shape`."""
        return draw(self._stream, "gamma", (shape, 1.0), size, dtype, out)

    def gamma(
        self,
        shape: ArrayLike,
        scale: ArrayLike = 1.0,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Gamma, with mean `shape * scale`."""
        return draw(self._stream, "gamma", (shape, scale), size, dtype, out)

    def beta(
        self,
        a: ArrayLike,
        b: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Beta, with mean `a / (a + b)`."""
        return draw(self._stream, "beta", (a, b), size, dtype, out)

    def chisquare(
        self,
        df: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Chi-square, with `df` degrees of freedom."""
        return draw(self._stream, "chi-square", (df,), size, dtype, out)

    def standard_t(
        self,
        df: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Student's t, with `df` degrees of freedom."""
        return draw(self._stream, "student-t", (df,), size, dtype, out)

    def weibull(
        self,
        a: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Weibull, with shape `a` and scale 1."""
        return draw(self._stream, "weibull", (a, 1.0), size, dtype, out)

    def laplace(
        self,
        loc: ArrayLike = 0.0,
        scale: ArrayLike = 1.0,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Laplace, or double exponential, about `loc`."""
        return draw(self._stream, "laplace", (loc, scale), size, dtype, out)

    def logistic(
        self,
        loc: ArrayLike = 0.0,
        scale: ArrayLike = 1.0,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Logistic, with mean `loc`."""
        return draw(self._stream, "logistic", (loc, scale), size, dtype, out)

    def gumbel(
        self,
        loc: ArrayLike = 0.0,
        scale: ArrayLike = 1.0,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Gumbel, the law of a maximum, with mode `loc`."""
        return draw(self._stream, "gumbel", (loc, scale), size, dtype, out)

    def standard_cauchy(
        self,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Cauchy, with median 0 and quartiles at -1 and 1."""
        return draw(self._stream, "cauchy", (0.0, 1.0), size, dtype, out)

    def pareto(
        self,
        a: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Lomax: a Pareto sample with shape `a` and scale 1, less 1."""
        return draw(self._stream, "lomax", (a, 1.0), size, dtype, out)

    def power(
        self,
        a: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """On [0, 1], with the distribution function `x**a`."""
        return draw(self._stream, "power", (a,), size, dtype, out)

    def rayleigh(
        self,
        scale: ArrayLike = 1.0,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Rayleigh, with mode `scale`."""
        return draw(self._stream, "rayleigh", (scale,), size, dtype, out)

    def triangular(
        self,
        left: ArrayLike,
        mode: ArrayLike,
        right: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Triangular, from `left` to `right` with its peak at `mode`."""
        return draw(self._stream, "triangular", (left, mode, right), size, dtype, out)

    def geometric(
        self,
        p: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """The trials up to and including the first success, of probability `p`."""
        return draw(self._stream, "geometric", (p,), size, dtype, out)

    def poisson(
        self,
        lam: ArrayLike = 1.0,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Poisson, with mean `lam`."""
        return draw(self._stream, "poisson", (lam,), size, dtype, out)

    def binomial(
        self,
        n: ArrayLike,
        p: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """The successes in `n` trials of probability `p`."""
        return draw(self._stream, "binomial", (n, p), size, dtype, out)

    def standard_exponential(
        self,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        method: str | NDArray[Any] | None = "zig",
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Exponential, with mean 1, by inversion whatever the `method`. `out` can come third."""
        if not isinstance(method, str) and out is None:
            out = method
        return draw(self._stream, "exponential", (1.0,), size, dtype, out)

    def integers(
        self,
        low: ArrayLike,
        high: ArrayLike | None = None,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        endpoint: bool = False,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Exactly uniform on [low, high), or on [0, low); `endpoint` includes the end."""
        if high is None:
            low, high = 0, low
        return draw(
            self._stream, "closed-int" if endpoint else "int", (low, high), size, dtype, out
        )
