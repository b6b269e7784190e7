"""Lazy arrays that equal the single-machine array for any chunking. Needs `leapstream[dask]`.

>>> import leapstream.dask
>>> x = leapstream.dask.default_rng(1).standard_normal((100_000, 100_000), chunks=5000)
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

try:
    from . import _lazy
except ImportError as error:
    raise ImportError("leapstream.dask needs Dask: pip install 'leapstream[dask]'") from error

from . import _rng
from ._bit_generator import BitGenerator
from ._families import FAMILIES
from ._requests import Size, shape_of
from ._warnings import expect_points

__all__ = ["Generator", "default_rng"]

# Dask has two classes of array, and `array.query-planning` picks one.
Array: TypeAlias = Any
# The name by which lazy arrays in pickles of version 1 know it.
_block = _lazy.block_of_fill


class Generator:
    """Like `leapstream.Generator`, with lazy results and the arguments of `dask.array.random`.

    Each call moves the stream on at once, so a series of calls equals the same series there.
    Parameters can be numbers, NumPy arrays or Dask arrays.
    """

    def __init__(self, rng: _rng.Generator) -> None:
        self._rng = rng

    @property
    def seed(self) -> Any:
        """The seed, which came from the operating system if none was given."""
        return self._rng.seed

    def _lazy(
        self,
        name: str,
        values: Sequence[Any],
        size: Size | None,
        chunks: Any,
        dtype: DTypeLike | None,
        endpoint: bool = False,
    ) -> Array:
        source = self._rng.bit_generator
        name = source._stream.name_for(name)
        # With query planning, `np.shape` refuses a Dask array.
        shapes = [value.shape if hasattr(value, "shape") else np.shape(value) for value in values]
        shape = np.broadcast_shapes(*shapes) if size is None else shape_of(size)
        resolved = FAMILIES[name].dtype(dtype)
        expect_points(source._stream, shape)
        draw = _lazy.Draw(name, resolved, shape, endpoint, source._backend, source._threads)
        return _lazy.drawn(source, draw, values, chunks)

    def random(self, size: Size | None = None, *rest: Any, **named: Any) -> Array:
        """Uniform on [0, 1). After `size` come `dtype, out, chunks`, or `chunks, dtype`."""
        options = _options(rest, named, ("dtype", "out", "chunks"), ("chunks", "dtype"))
        if options.get("out") is not None:
            raise TypeError("a lazy array cannot be written to out")
        return self._lazy("uniform", [0.0, 1.0], size, options["chunks"], options.get("dtype"))

    def integers(
        self,
        low: ArrayLike,
        high: ArrayLike | None = None,
        size: Size | None = None,
        *rest: Any,
        **named: Any,
    ) -> Array:
        """Exactly uniform on [low, high), or on [0, low); `endpoint` includes the end.

        After `size` come `dtype, endpoint, chunks`, or `chunks, dtype, endpoint`.
        """
        orders = ("dtype", "endpoint", "chunks"), ("chunks", "dtype", "endpoint")
        options, bounds = _options(rest, named, *orders), [0, low] if high is None else [low, high]
        endpoint = bool(options.get("endpoint"))
        return self._lazy("int", bounds, size, options["chunks"], options.get("dtype"), endpoint)

    def standard_exponential(
        self,
        size: Size | None = None,
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
        method: str = "zig",
    ) -> Array:
        """Exponential, with mean 1, by inversion whatever the `method`."""
        return self._lazy("exponential", [1.0], size, chunks, dtype)

    def uniform(
        self,
        low: ArrayLike = 0.0,
        high: ArrayLike = 1.0,
        size: Size | None = None,
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """Uniform on [low, high)."""
        return self._lazy("uniform", [low, high], size, chunks, dtype)

    def standard_normal(
        self,
        size: Size | None = None,
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """Normal, with mean 0 and standard deviation 1."""
        return self._lazy("normal", [0.0, 1.0], size, chunks, dtype)

    def normal(
        self,
        loc: ArrayLike = 0.0,
        scale: ArrayLike = 1.0,
        size: Size | None = None,
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """Normal, with mean `loc` and standard deviation `scale`."""
        return self._lazy("normal", [loc, scale], size, chunks, dtype)

    def exponential(
        self,
        scale: ArrayLike = 1.0,
        size: Size | None = None,
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """Exponential, with mean `scale`."""
        return self._lazy("exponential", [scale], size, chunks, dtype)

    def lognormal(
        self,
        mean: ArrayLike = 0.0,
        sigma: ArrayLike = 1.0,
        size: Size | None = None,
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """The exponential of a normal with this mean and standard deviation."""
        return self._lazy("lognormal", [mean, sigma], size, chunks, dtype)

    def standard_gamma(
        self,
        shape: ArrayLike,
        size: Size | None = None,
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """Gamma, with mean `shape`."""
        return self._lazy("gamma", [shape, 1.0], size, chunks, dtype)

    def gamma(
        self,
        shape: ArrayLike,
        scale: ArrayLike = 1.0,
        size: Size | None = None,
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """Gamma, with mean `shape * scale`."""
        return self._lazy("gamma", [shape, scale], size, chunks, dtype)

    def beta(
        self,
        a: ArrayLike,
        b: ArrayLike,
        size: Size | None = None,
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """Beta, with mean `a / (a + b)`."""
        return self._lazy("beta", [a, b], size, chunks, dtype)

    def chisquare(
        self,
        df: ArrayLike,
        size: Size | None = None,
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """Chi-square, with `df` degrees of freedom."""
        return self._lazy("chi-square", [df], size, chunks, dtype)

    def standard_t(
        self,
        df: ArrayLike,
        size: Size | None = None,
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """Student's t, with `df` degrees of freedom."""
        return self._lazy("student-t", [df], size, chunks, dtype)

    def weibull(
        self,
        a: ArrayLike,
        size: Size | None = None,
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """Weibull, with shape `a` and scale 1."""
        return self._lazy("weibull", [a, 1.0], size, chunks, dtype)

    def laplace(
        self,
        loc: ArrayLike = 0.0,
        scale: ArrayLike = 1.0,
        size: Size | None = None,
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """Laplace, or double exponential, about `loc`."""
        return self._lazy("laplace", [loc, scale], size, chunks, dtype)

    def logistic(
        self,
        loc: ArrayLike = 0.0,
        scale: ArrayLike = 1.0,
        size: Size | None = None,
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """Logistic, with mean `loc`."""
        return self._lazy("logistic", [loc, scale], size, chunks, dtype)

    def gumbel(
        self,
        loc: ArrayLike = 0.0,
        scale: ArrayLike = 1.0,
        size: Size | None = None,
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """Gumbel, the law of a maximum, with mode `loc`."""
        return self._lazy("gumbel", [loc, scale], size, chunks, dtype)

    def standard_cauchy(
        self,
        size: Size | None = None,
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """Cauchy, with median 0 and quartiles at -1 and 1."""
        return self._lazy("cauchy", [0.0, 1.0], size, chunks, dtype)

    def pareto(
        self,
        a: ArrayLike,
        size: Size | None = None,
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """Lomax: a Pareto sample with shape `a` and scale 1, less 1."""
        return self._lazy("lomax", [a, 1.0], size, chunks, dtype)

    def power(
        self,
        a: ArrayLike,
        size: Size | None = None,
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """On [0, 1], with the distribution function `x**a`."""
        return self._lazy("power", [a], size, chunks, dtype)

    def rayleigh(
        self,
        scale: ArrayLike = 1.0,
        size: Size | None = None,
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """Rayleigh, with mode `scale`."""
        return self._lazy("rayleigh", [scale], size, chunks, dtype)

    def triangular(
        self,
        left: ArrayLike,
        mode: ArrayLike,
        right: ArrayLike,
        size: Size | None = None,
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """Triangular, from `left` to `right` with its peak at `mode`."""
        return self._lazy("triangular", [left, mode, right], size, chunks, dtype)

    def geometric(
        self,
        p: ArrayLike,
        size: Size | None = None,
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """The trials up to and including the first success, of probability `p`."""
        return self._lazy("geometric", [p], size, chunks, dtype)

    def poisson(
        self,
        lam: ArrayLike = 1.0,
        size: Size | None = None,
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """Poisson, with mean `lam`."""
        return self._lazy("poisson", [lam], size, chunks, dtype)

    def binomial(
        self,
        n: ArrayLike,
        p: ArrayLike,
        size: Size | None = None,
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """The successes in `n` trials of probability `p`."""
        return self._lazy("binomial", [n, p], size, chunks, dtype)


def _options(
    rest: Sequence[Any],
    named: dict[str, Any],
    dtype_first: Sequence[str],
    chunks_first: Sequence[str],
) -> dict[str, Any]:
    """Name the arguments, in Dask's order or in the one that begins with chunks."""
    first = rest[0] if rest else None
    is_dtype_name = isinstance(first, str) and first != "auto" and not first[:1].isdigit()
    is_dtype = first is None or is_dtype_name or isinstance(first, type | np.dtype)
    order = dtype_first if is_dtype else chunks_first
    if len(rest) > len(order):
        raise TypeError(f"too many arguments: after size come only {', '.join(order)}")
    options = dict(zip(order, rest, strict=False))
    for name in named:
        if name in options or name not in dtype_first:
            raise TypeError(f"the argument {name!r} is unknown, or was given twice")
    return {"chunks": "auto", **options, **named}


def default_rng(
    seed: Any = None,
    generator: str = "philox4x32",
    stream: int = 0,
    backend: str = "auto",
    threads: int | None = 1,
) -> Generator:
    """Like `leapstream.default_rng`, with one thread for each chunk, as Dask runs several."""
    if isinstance(seed, Generator):
        seed = seed._rng
    if isinstance(seed, _rng.Generator | BitGenerator) and threads == 1:
        threads = None  # One of our own keeps its threads.
    return Generator(_rng.default_rng(seed, generator, stream, backend, threads))
