"""examples/particles_in_slab.rs in numba, with the same bits on 1 and 2 threads and in Rust.

A particle flies an exponential distance forwards or backwards, and is then absorbed or scattered
either way. Run this in a checkout, where cargo can run the Rust example.
"""

import subprocess
from pathlib import Path
from typing import Any

import leapstream
import leapstream.numba
import numba
import numpy as np

PARTICLES, THICKNESS, ABSORPTION = 1_000_000, 3.0, 0.1


@numba.njit  # type: ignore[untyped-decorator]
def follow(particle: Any) -> float:
    """The length of the particle's track if it gets through, and otherwise 0."""
    depth, direction, track = 0.0, 1.0, 0.0
    while True:
        flight: float = particle.standard_exponential()
        depth, track = depth + direction * flight, track + flight
        if depth > THICKNESS:
            return track
        if depth < 0 or particle.random() < ABSORPTION:
            return 0.0
        direction = 1.0 if particle.random() < 0.5 else -1.0


@numba.njit(parallel=True)  # type: ignore[untyped-decorator]
def follow_all(key: leapstream.numba.ItemKey) -> Any:
    """Each particle has a stream of its own."""
    tracks = np.empty(PARTICLES)
    for number in numba.prange(PARTICLES):
        tracks[number] = follow(key.item(number))
    return tracks


def checksum(threads: int) -> str:
    """The sum of the tracks' bits."""
    numba.set_num_threads(threads)
    tracks = follow_all(leapstream.numba.item_key(leapstream.default_rng(1)))
    return f"checksum {tracks.view(np.uint64).sum():016x}"


command = ["cargo", "run", "--quiet", "--example", "particles_in_slab"]
in_rust = subprocess.check_output(command, cwd=Path(__file__).parents[2], text=True)
assert checksum(1) == checksum(2) and checksum(2) in in_rust
print(f"{checksum(2)}, on 1 and 2 threads and in Rust")
