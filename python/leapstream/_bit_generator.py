"""A stream as one of NumPy's bit generators."""

from __future__ import annotations

import contextvars
import copyreg
import json
import threading
from typing import Any

import numpy as np
from numpy.random import Generator as NumpyGenerator

from . import _native, _seeds
from ._lineage import Lineage
from ._native import Stream
from ._requests import whole_number

_IS_NUMPY_1 = np.__version__.startswith("1.")
# A pickle has these parts of the lineage, each after an underscore. Older ones lack the last two.
_PICKLED = ("seed", "number", "root_number", "children", "family_hash", "children_elsewhere")
_OWN_USE = contextvars.ContextVar("_OWN_USE", default=False)


class BitGenerator(np.random.BitGenerator):
    """The position in a stream, which every generator that is built on it shares.

    It takes the arguments of `default_rng`. NumPy, numba and Cython draw from it through its
    `capsule`, `ctypes` and `cffi`, always on the CPU.
    """

    def __init__(
        self,
        seed: Any = None,
        generator: str = "philox4x32",
        stream: int = 0,
        backend: str = "auto",
        threads: int | None = None,
    ) -> None:
        self._expect_new()
        if threads is not None and whole_number("threads", threads, 32) == 0:
            raise ValueError("threads must be at least 1")
        number = whole_number("stream", stream, 64)
        root, seed = _seeds.start(generator, seed)
        self._generator, self._backend, self._threads = generator, backend, threads
        self._start(
            root.split(number), Lineage(root, _seeds.entropy_of(root), seed, number, number)
        )

    def _start(self, stream: Stream, lineage: Lineage, sequence: Any = None) -> None:
        self._lineage = lineage
        self._sequence = lineage.sequence() if sequence is None else sequence
        super().__init__(self._sequence)
        # A signal handler may draw during a call, and older NumPy's lock cannot be taken twice.
        lock: Any = super().lock
        reentrant = threading.RLock()
        self._lock = lock if type(lock) is type(reentrant) else reentrant
        self._stream = stream.on(self._backend, self._threads, self._lock)
        _native.attach(self._stream, self.capsule)

    def _expect_new(self) -> None:
        if "_stream" in self.__dict__:
            # NumPy's generators point into the old stream.
            raise TypeError("a bit generator cannot be started again; set its state instead")

    @property
    def lock(self) -> Any:  # type: ignore[override]
        """The lock that each call holds."""
        if not _OWN_USE.get():
            self._stream.share_lock()
        return self._lock

    def _serve(self, generator: NumpyGenerator) -> None:
        """Start one of our own generators, whose methods take the lock only through the stream."""
        token = _OWN_USE.set(True)
        try:
            NumpyGenerator.__init__(generator, self)
        finally:
            _OWN_USE.reset(token)

    @property
    def seed_seq(self) -> Any:
        """A sequence that no other stream has. Unlike NumPy's, it follows the state."""
        return self._sequence

    _seed_seq = seed_seq

    def __reduce__(self) -> tuple[Any, ...]:
        if _IS_NUMPY_1:
            # To copy its own generators, it wants a whole bit generator from one argument.
            return _restored, ((type(self), self.__getstate__()),), self.state
        return copyreg.__newobj__, (type(self),), self.__getstate__()  # type: ignore[attr-defined]

    def __getstate__(self) -> Any:
        fields = {**self.__dict__, "_stream": self._stream.to_json(), "version": 2}
        del fields["_lock"]
        lineage, fields["seed_seq"] = fields.pop("_lineage"), fields.pop("_sequence")
        fields.update({f"_{part}": getattr(lineage, part) for part in _PICKLED})
        return {**fields, "_root": lineage.root.to_json()}

    def __setstate__(self, state: Any) -> None:
        if "bit_generator" in state:
            self.state = state
            return
        self._expect_new()
        fields = dict(state)
        if (version := fields.pop("version", 1)) > 2:
            raise ValueError(f"this pickle is in version {version}, from a newer leapstream")
        stream, sequence = Stream.from_json(fields.pop("_stream")), fields.pop("seed_seq", None)
        if version == 1:
            root = Stream(fields["_generator"], fields["_seed"])
        else:
            root = Stream.from_json(fields.pop("_root"))
        parts = {part: fields.pop(f"_{part}") for part in _PICKLED if f"_{part}" in fields}
        lineage = Lineage(root, **{"family_hash": _seeds.entropy_of(root), **parts})
        self.__dict__.update(fields)
        if stream.number() != lineage.number:
            # In older releases the lineage stayed behind when the state was set.
            lineage = lineage.moved(self._generator, stream, lineage.data_for(stream))
            sequence = None
        self._start(stream, lineage, sequence)

    @property
    def state(self) -> Any:
        """The position, with the fields of a saved stream under "state".

        The seed and the count of children are under "family", and follow a state that is set.
        """
        saved = json.loads(self._stream.to_json())
        family = {**self._lineage.as_data(), "checksum": saved["checksum"]}
        return {"bit_generator": "leapstream", "state": saved, "family": family}

    @state.setter
    def state(self, value: Any) -> None:
        if not isinstance(value, dict):
            raise TypeError("state must be a dict")
        if value.get("bit_generator") != "leapstream" or "state" not in value:
            raise ValueError("state must be that of a leapstream bit generator")
        stream = Stream.from_json(json.dumps(value["state"]))
        if (given := stream.generator()) != (own := self._stream.generator()):
            raise ValueError(f"state is for {given}, but this generator is {own}")
        # A state can come without its family, or have been put in the place of another.
        family, old = value.get("family", {}), self._lineage
        if family.get("checksum") != value["state"]["checksum"]:
            family = old.data_for(stream)
        new = old.moved(self._generator, stream, family)
        backend = "auto" if self._stream.uses_gpu else self._backend
        self._stream.go_to(stream.on(backend, self._threads))
        self._lineage = new
        if (new.family_hash, new.number) != (old.family_hash, old.number):
            self._sequence = new.sequence()

    def advance(self, delta: int) -> BitGenerator:
        """Jump over `delta` outputs of the generator, and return self."""
        self._stream.jump(whole_number("delta", delta, 128))
        return self

    def jumped(self, jumps: int = 1) -> BitGenerator:
        """A bit generator at this one's place, that many numbered streams further on."""
        jumps = whole_number("jumps", jumps, 64)
        return self._relative(self._stream.split(jumps), self._lineage.root_number + jumps)

    def spawn(self, n_children: int) -> list[Any]:
        """Bit generators on streams that no relative has. This one does not move."""
        count, lineage = whole_number("n_children", n_children, 63), self._lineage
        root, first_child = lineage.root, lineage.root.child(0).number()
        if lineage.root_number >= first_child:
            raise ValueError(f"{root.generator()} can spawn only from streams below {first_child}")
        parent = self._stream if root.number() else root.split(lineage.number)
        with self._lock:
            numbers = range(lineage.children, lineage.children + count)
            if numbers:
                parent.child(numbers[-1])  # Raises at once if the tree is too small.
            lineage.children += count
        return [self._relative(parent.child(k), lineage.root_number) for k in numbers]

    def _relative(self, stream: Stream, root_number: int) -> BitGenerator:
        relative = type(self).__new__(type(self))
        relative.__dict__.update(self.__dict__)
        relative._start(stream, self._lineage.relative(stream.number(), root_number))
        return relative


def _restored(saved: tuple[type[BitGenerator], Any]) -> BitGenerator:
    """Pickles from NumPy 1 name this function."""
    bit_generator = saved[0].__new__(saved[0])
    bit_generator.__setstate__(saved[1])
    return bit_generator
