"""A `numpy.random.Generator` that the engine serves."""

from __future__ import annotations

import builtins
import copy
import copyreg
import functools
import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar, overload

import numpy as np
from numpy.random import Generator as NumpyGenerator
from numpy.typing import ArrayLike, NDArray

from . import _native, _orders, _rows
from ._bit_generator import BitGenerator
from ._items import Items
from ._requests import Size, whole_number
from ._warnings import NumpyAlgorithmWarning, warn

if TYPE_CHECKING:
    from ._hints import GeneratorMethods as Methods
else:
    from ._methods import Methods

_Item = TypeVar("_Item", bound=np.generic)

_DEFAULTS = ("philox4x32", 0, "auto", None)
# What a pickle of version 1 holds beside a user's own attributes.
_VERSION_1_FIELDS = (
    "_seed",
    "_generator",
    "_backend",
    "_threads",
    "_number",
    "_root_number",
    "_children",
    "_stream",
)


class Generator(Methods, NumpyGenerator):  # type: ignore[misc]
    """A `numpy.random.Generator` that draws from one stream. Make one with `default_rng`.

    Element-wise methods return a scalar, or an array of shape `size`, or fill `out` in place: a
    contiguous array, buffer or CPU tensor. Parameters can be arrays, which broadcast. Long fills
    release the GIL and use all cores. Ctrl-C ends one, and leaves the stream where it was.

    A `RuntimeWarning` says when a call repeats numbers, runs into another stream, or is long enough
    to show the generator's resolution.
    """

    __module__ = "leapstream"
    # Finding it in the dictionary would be an eighth of a scalar call.
    __slots__ = ("_stream",)
    bit_generator: BitGenerator
    _bit_generator: BitGenerator
    _stream: _native.Stream

    def __init__(
        self,
        seed: Any = None,
        generator: str = "philox4x32",
        stream: int = 0,
        backend: str = "auto",
        threads: int | None = None,
    ) -> None:
        options = (generator, stream, backend, threads)
        shared: Any = seed.bit_generator if isinstance(seed, NumpyGenerator) else seed
        is_shared = isinstance(shared, BitGenerator) and _asks_nothing_new(shared, options)
        self._wrap(shared if is_shared else BitGenerator(seed, *options))

    def _wrap(self, bit_generator: BitGenerator) -> None:
        bit_generator._serve(self)
        self._stream = bit_generator._stream

    def _with(self, bit_generator: BitGenerator) -> Generator:
        other = type(self).__new__(type(self))
        other.__dict__.update(self.__dict__)
        other._wrap(bit_generator)
        return other

    @property
    def seed(self) -> Any:
        """The seed that repeats this run. With none given, it came from the operating system."""
        return self._bit_generator._lineage.seed

    def __repr__(self) -> str:
        name, number = self._bit_generator._generator, self._stream.number()
        return f"Generator(seed={self.seed}, generator={name!r}, stream={number})"

    __str__ = __repr__

    def __reduce__(self) -> tuple[Any, ...]:
        return copyreg.__newobj__, (type(self),), self.__getstate__()  # type: ignore[attr-defined]

    def __getstate__(self) -> Any:
        return {**self.__dict__, "_stream": self._bit_generator}

    def __setstate__(self, state: Any) -> None:
        fields = dict(state)
        if isinstance(fields["_stream"], str):
            bit_generator = BitGenerator.__new__(BitGenerator)
            bit_generator.__setstate__({key: fields.pop(key) for key in _VERSION_1_FIELDS})
            del fields["_lock"], fields["_is_quasi_random"]
        else:
            bit_generator = fields.pop("_stream")
        self.__dict__.update(fields)
        self._wrap(bit_generator)

    def __copy__(self) -> Generator:
        return self._with(copy.deepcopy(self._bit_generator))

    def advance(self, delta: int) -> Generator:
        """Jump over `delta` outputs of the generator, and return self."""
        self._bit_generator.advance(delta)
        return self

    def spawn(self, n_children: int) -> list[Generator]:  # type: ignore[override]
        """Generators on streams that no relative has. This one does not move.

        The k-th child that a generator spawns, from 0, is Rust's `child(k)`.
        """
        return [self._with(child) for child in self._bit_generator.spawn(n_children)]

    def items(self, numbers: ArrayLike, step: int = 0) -> Items:
        """The streams of the particles with these numbers, at one step. This one does not move.

        A particle's draws depend on its number and the step alone. It needs philox4x32 or ars5.
        """
        return Items(self._stream, numbers, step)

    def bytes(self, length: int) -> bytes:
        """Random bytes: the stream's words, in little-endian order."""
        length = whole_number("length", length, 63)

        def draw(own: _native.Stream) -> builtins.bytes:
            if own.word_bits < 32:
                samples = own.draw("int", (0, 256), length, np.uint8, None)
            else:
                samples = np.empty(-(-length // 4), np.uint32)
                _native.fill(own, "bits", samples)
            return bytes(samples.view(np.uint8)[:length].data)

        return self._stream.as_one_call(draw)

    @overload
    def choice(
        self,
        a: int,
        size: None = ...,
        replace: bool = ...,
        p: ArrayLike | None = ...,
        axis: int = ...,
        shuffle: bool = ...,
    ) -> int: ...
    @overload
    def choice(
        self,
        a: int,
        size: Size,
        replace: bool = ...,
        p: ArrayLike | None = ...,
        axis: int = ...,
        shuffle: bool = ...,
    ) -> NDArray[np.int64]: ...
    @overload
    def choice(
        self,
        a: NDArray[_Item],
        size: Size,
        replace: bool = ...,
        p: ArrayLike | None = ...,
        axis: int = ...,
        shuffle: bool = ...,
    ) -> NDArray[_Item]: ...
    @overload
    def choice(
        self,
        a: ArrayLike,
        size: Size | None = ...,
        replace: bool = ...,
        p: ArrayLike | None = ...,
        axis: int = ...,
        shuffle: bool = ...,
    ) -> Any: ...
    def choice(
        self,
        a: ArrayLike,
        size: Size | None = None,
        replace: bool = True,
        p: ArrayLike | None = None,
        axis: int = 0,
        shuffle: bool = True,
    ) -> Any:
        """Items of `a` along an axis, or numbers below `a`, with chances `p` or equal ones.

        They come in random order, whatever `shuffle` is.
        """
        return _orders.choice(self._stream, a, size, replace, p, axis)

    def shuffle(self, x: Any, axis: int = 0) -> None:
        """Shuffle an array along an axis, or a list, in place."""
        if isinstance(x, np.ndarray):
            _orders.shuffle_array(self._stream, x, axis)
        elif operator.index(axis):
            raise NotImplementedError("Axis argument is only supported on ndarray objects")
        else:
            _orders.shuffle_sequence(self._stream, x)

    def permutation(self, x: ArrayLike, axis: int = 0) -> NDArray[Any]:
        """A shuffled `arange(x)` for an integer, or a copy of an array shuffled along an axis."""
        if type(x) is int:
            return _orders.random_order(self._stream, x)
        items = np.asanyarray(x)
        if not items.ndim and items.dtype.kind in "iub":
            return _orders.random_order(self._stream, int(items))
        axis = _orders.axis_index(axis, items.ndim)
        order = _orders.random_order(self._stream, items.shape[axis])
        permuted: NDArray[Any] = _orders.take(items, order, axis)
        return permuted

    def permuted(
        self, x: ArrayLike, *, axis: int | None = None, out: NDArray[Any] | None = None
    ) -> NDArray[Any]:
        """Shuffle each slice along `axis` on its own, or with no axis all the elements."""
        return _orders.permuted(self._stream, x, axis, out)

    def multivariate_normal(
        self,
        mean: ArrayLike,
        cov: ArrayLike,
        size: Size | None = None,
        check_valid: str = "warn",
        tol: float = 1e-8,
        *,
        method: str = "svd",
    ) -> NDArray[np.float64]:
        """Rows of correlated normals. The covariance can be singular, and `method` has no say in
        the samples. One that is not positive semi-definite is replaced by one nearby, and
        `check_valid` says what happens if that changes a correlation by more than `tol`.
        """
        return _rows.multivariate_normal(self._stream, mean, cov, size, check_valid, tol, method)

    def dirichlet(self, alpha: ArrayLike, size: Size | None = None) -> NDArray[np.float64]:
        """Rows of shares that add up to 1, with means in proportion to `alpha`."""
        return _rows.dirichlet(self._stream, alpha, size)

    def multinomial(
        self, n: ArrayLike, pvals: ArrayLike, size: Size | None = None
    ) -> NDArray[np.int64]:
        """Rows with the count of each category in `n` trials. The last has the chance left."""
        return _rows.multinomial(self._stream, n, pvals, size)

    def multivariate_hypergeometric(
        self, colors: ArrayLike, nsample: int, size: Size | None = None, method: str = "marginals"
    ) -> NDArray[np.int64]:
        """Rows with the count of each colour among `nsample` items, drawn without replacement."""
        return _rows.multivariate_hypergeometric(self._stream, colors, nsample, size, method)


def _by_numpy(name: str, method: Callable[..., Any]) -> Callable[..., Any]:
    """NumPy's own method, for streams that can feed it, and with our warnings."""

    @functools.wraps(method)
    def call(self: Generator, /, *arguments: Any, **keywords: Any) -> Any:
        if not self._stream.word_bits:
            raise ValueError(
                f"{name} uses NumPy's algorithm here, which needs pseudo-random words of 16 bits "
                f"or more; {self._stream.generator()} has none"
            )
        reason = (
            f"{name} uses NumPy's algorithm, whose values can change with NumPy and the machine"
        )
        warn(reason, NumpyAlgorithmWarning)
        self._stream.share_lock()
        result = method(self, *arguments, **keywords)
        self._stream.warn_if_overrun()
        return result

    return call


def _guard_inherited(own: type, base: type) -> None:
    """Make each method that a later NumPy adds say that it is NumPy's."""
    for name in dir(base):
        inherited = getattr(base, name)
        if not name.startswith("_") and callable(inherited) and getattr(own, name) is inherited:
            setattr(own, name, _by_numpy(name, inherited))


_guard_inherited(Generator, NumpyGenerator)


def _asks_nothing_new(bit_generator: BitGenerator, options: tuple[Any, ...]) -> bool:
    own = (bit_generator._generator, 0, bit_generator._backend, bit_generator._threads)
    return all(option in pair for option, *pair in zip(options, _DEFAULTS, own, strict=True))


def default_rng(
    seed: Any = None,
    generator: str = "philox4x32",
    stream: int = 0,
    backend: str = "auto",
    threads: int | None = None,
) -> Generator:
    """A generator at the start of a numbered stream.

    An integer `seed` means what it means to the library that `generator` equals. Any other that
    NumPy takes goes through a `SeedSequence`, and with None it comes from the operating system.
    One of our own generators is returned as it is.

    `backend` is auto, reference, simd, gpu or a SIMD level, and `threads` caps the threads. Neither
    changes the samples. By default, the MPI or Slurm ranks on a node divide its cores.
    """
    options = (generator, stream, backend, threads)
    if isinstance(seed, Generator) and _asks_nothing_new(seed._bit_generator, options):
        return seed
    return Generator(seed, *options)
