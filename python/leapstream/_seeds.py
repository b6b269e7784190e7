"""Turns the seeds that NumPy takes into the start of a generator's sequence."""

import json
import operator
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.random import Generator as NumpyGenerator
from numpy.random import SeedSequence

from ._native import Stream, describe

# The generators whose own seeds are narrower than 128 bits and than their states. For each, the
# words of the state, their bits, and the numbers that follow them.
_STATES = {
    "mrg32k3a": (6, 32, []),
    "mt19937-64": (312, 64, []),
    "lfsr113": (4, 32, []),
    "ecuyer1988": (2, 31, []),
    "r250": (250, 32, []),
    "tt800": (25, 32, [25]),
    "ranlux24-base": (24, 24, [0]),
}
_ATTEMPTS = 8


def start(generator: str, seed: Any) -> tuple[Stream, Any]:
    """Stream 0, and the seed that will repeat it. A NumPy generator given as the seed moves on."""
    name, is_quasi_random = describe(generator)
    if isinstance(seed, NumpyGenerator):
        seed = seed.bit_generator
    elif isinstance(seed, np.random.RandomState):
        seed = seed._bit_generator
    if isinstance(seed, np.random.PCG64) and name == "pcg64":
        # We take over its sequence, so it has to leave that.
        with seed.lock:
            state, jumped = seed.state, seed.jumped()
        seed.state = jumped.state
        return _from_pcg64(state), None
    if isinstance(seed, np.random.BitGenerator):
        seed = int.from_bytes(NumpyGenerator(seed).bytes(16), "little")
    if seed is None:
        if is_quasi_random:
            return Stream(generator, None), None
        seed = SeedSequence().entropy
    if not isinstance(seed, np.random.bit_generator.ISeedSequence):
        seed = _checked(seed)
    if isinstance(seed, int) and seed < 2**128:
        try:
            return Stream(generator, seed), seed
        except ValueError:
            pass
    return _from_sequence(generator, name, sequence_of(seed)), seed


def _checked(seed: Any) -> int | list[Any]:
    """An integer, or a copy of a sequence of them."""
    if np.iterable(seed) and not isinstance(seed, str | bytes):
        return [_checked(part) for part in seed]
    try:
        number = operator.index(seed)
    except TypeError:
        raise TypeError(
            "seed must be an integer, a sequence of them, a SeedSequence or a generator, "
            f"not {type(seed).__name__}"
        ) from None
    if number < 0:
        raise ValueError(f"seed must not be negative, but is {number}")
    return number


def sequence_of(seed: Any) -> Any:
    """The `SeedSequence` of a checked seed."""
    return seed if isinstance(seed, np.random.bit_generator.ISeedSequence) else SeedSequence(seed)


def as_data(seed: Any) -> Any:
    """A checked seed as numbers, lists and dicts. Other libraries' sequences have no such form."""
    if isinstance(seed, SeedSequence):
        parts = {"entropy": seed.entropy, "spawn_key": seed.spawn_key, "pool_size": seed.pool_size}
        return {key: _checked(part) for key, part in parts.items()}
    return _checked(seed) if isinstance(seed, int | list) else None


def from_data(data: Any) -> Any:
    """The seed that `as_data` was given."""
    return SeedSequence(**data) if isinstance(data, dict) else data


def entropy_of(stream: Stream) -> int:
    """A 64-bit hash of the stream's state, to seed something else."""
    return int(json.loads(stream.to_json())["checksum"], 16)


def _from_pcg64(state: Any) -> Stream:
    words = [*divmod(state["state"]["state"], 2**64), *divmod(state["state"]["inc"], 2**64)]
    return Stream.from_state("pcg64", words)


def _from_sequence(generator: str, name: str, sequence: Any) -> Stream:
    if name == "pcg64":
        return _from_pcg64(np.random.PCG64(sequence).state)
    if name in ("mt19937", "mt19937-python"):
        state = np.random.MT19937(sequence).state["state"]
        return Stream.from_state(generator, [*state["key"].tolist(), state["pos"]])
    if name in ("philox4x32", "ars5"):
        # The key, and the half of the counter that numbers the streams.
        words = sequence.generate_state(4).tolist()
        return Stream.from_state(generator, [*words[:2], 0, 0, *words[2:]])
    for candidate in _candidates(name, sequence):
        try:
            if isinstance(candidate, int):
                return Stream(generator, candidate)
            return Stream.from_state(generator, candidate)
        except ValueError:
            continue
    raise ValueError(f"found no seed that {generator} accepts; choose one")


def _candidates(name: str, sequence: Any) -> Iterator[int | list[int]]:
    """Whole states, or else seeds of fewer and fewer bits, for the generator to accept one."""
    if name in _STATES:
        count, bits, rest = _STATES[name]
        words = sequence.generate_state(_ATTEMPTS * count, np.uint64) >> np.uint64(64 - bits)
        yield from (state + rest for state in words.reshape(_ATTEMPTS, count).tolist())
    else:
        words = sequence.generate_state(_ATTEMPTS * 64, np.uint64).tolist()
        yield from (word >> index // _ATTEMPTS for index, word in enumerate(words))
