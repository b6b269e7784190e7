"""A stream as one of NumPy's bit generators."""

import copyreg
import json
from typing import Any

import numpy as np
from numpy.random import SeedSequence

from . import _native, _seeds
from ._native import Stream
from ._requests import whole_number

# In a spawn key, this says that a stream's number follows.
_STREAM_MARK = 2**32 - 1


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
        if threads is not None and whole_number("threads", threads, 32) == 0:
            raise ValueError("threads must be at least 1")
        number = whole_number("stream", stream, 64)
        root, seed = _seeds.start(generator, seed)
        self._start(
            root.split(number),
            {
                "_root": root,
                "_seed": seed,
                "_generator": generator,
                "_backend": backend,
                "_threads": threads,
                "_number": number,
                "_root_number": number,
                "_children": 0,
            },
        )

    _root: Stream
    _seed: Any
    _generator: str
    _backend: str
    _threads: int | None
    _number: int
    _root_number: int
    _children: int

    def _start(self, stream: Stream, fields: dict[str, Any], sequence: Any = None) -> None:
        if "_stream" in self.__dict__:
            # NumPy's generators point into the old stream.
            raise TypeError("a bit generator cannot be started again; set its state instead")
        self.__dict__.update(fields)
        super().__init__(self._own_sequence() if sequence is None else sequence)
        self._stream = stream.on(self._backend, self._threads, self.lock)
        _native.attach(self._stream, self.capsule)

    def _own_sequence(self) -> Any:
        """SciPy seeds generators of its own from this, so no two streams may have the same."""
        if self._seed is not None and not self._number:
            return _seeds.sequence_of(self._seed)
        entropy = _seeds.entropy_of(self._root)
        return SeedSequence(entropy, spawn_key=(_STREAM_MARK, *divmod(self._number, 2**32)))

    def __reduce__(self) -> tuple[Any, ...]:
        return copyreg.__newobj__, (type(self),), self.__getstate__()  # type: ignore[attr-defined]

    def __getstate__(self) -> Any:
        saved = {"_root": self._root.to_json(), "_stream": self._stream.to_json()}
        return {**self.__dict__, **saved, "version": 2, "seed_seq": self.seed_seq}

    def __setstate__(self, state: Any) -> None:
        fields = dict(state)
        if (version := fields.pop("version", 1)) > 2:
            raise ValueError(f"this pickle is in version {version}, from a newer leapstream")
        stream, sequence = Stream.from_json(fields.pop("_stream")), fields.pop("seed_seq", None)
        if version == 1:
            root = Stream(fields["_generator"], fields["_seed"])
        else:
            root = Stream.from_json(fields["_root"])
        self._start(stream, {**fields, "_root": root}, sequence)

    @property
    def state(self) -> Any:
        """The position, with the fields of a saved stream under "state"."""
        return {"bit_generator": "leapstream", "state": json.loads(self._stream.to_json())}

    @state.setter
    def state(self, value: Any) -> None:
        if not isinstance(value, dict):
            raise TypeError("state must be a dict")
        if value.get("bit_generator") != "leapstream" or "state" not in value:
            raise ValueError("state must be that of a leapstream bit generator")
        stream = Stream.from_json(json.dumps(value["state"]))
        if (given := stream.generator()) != (own := self._stream.generator()):
            raise ValueError(f"state is for {given}, but this generator is {own}")
        self._stream.go_to(
            stream.on("auto" if self._stream.uses_gpu else self._backend, self._threads)
        )

    def advance(self, delta: int) -> "BitGenerator":
        """Jump over `delta` outputs of the generator, and return self."""
        self._stream.jump(whole_number("delta", delta, 128))
        return self

    def jumped(self, jumps: int = 1) -> "BitGenerator":
        """A bit generator at this one's place, that many numbered streams further on."""
        jumps = whole_number("jumps", jumps, 64)
        return self._relative(self._stream.split(jumps), self._root_number + jumps)

    def spawn(self, n_children: int) -> list[Any]:
        """Bit generators on streams that no relative has. This one does not move."""
        count = whole_number("n_children", n_children, 63)
        first_child = self._root.child(0).number()
        if self._root_number >= first_child:
            raise ValueError(
                f"{self._root.generator()} can spawn only from streams below {first_child}"
            )
        parent = self._root.split(self._number)
        with self.lock:
            numbers = range(self._children, self._children + count)
            if numbers:
                parent.child(numbers[-1])  # Raises at once if the tree is too small.
            self._children += count
        return [self._relative(parent.child(k), self._root_number) for k in numbers]

    def _relative(self, stream: Stream, root_number: int) -> "BitGenerator":
        relative = type(self).__new__(type(self))
        fields = {key: value for key, value in self.__dict__.items() if key != "_stream"}
        fields.update(_number=stream.number(), _root_number=root_number, _children=0)
        relative._start(stream, fields)
        return relative
