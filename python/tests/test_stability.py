"""Hashes of the samples that Python's own rules decide. They prove nothing right; they show that
released samples never change. The file says which commit made each.
"""

import hashlib
from pathlib import Path

import numpy as np
import pytest
from leapstream import default_rng

COLUMN = np.arange(1.0, 8.0)[:, None] / 3
NAMES = {"np": np, "COLUMN": COLUMN, "TABLE": np.arange(60).reshape(4, 15)}
PINNED = (Path(__file__).parent / "data/stability.txt").read_text().splitlines()


def digest(call):
    """The call's samples from three generators, and the number after them."""
    found = hashlib.sha256()
    for generator in ("philox4x32", "pcg64", "ranlux24-base"):
        rng = default_rng(43, generator)
        found.update(np.asarray(eval(f"rng.{call}", {**NAMES, "rng": rng})).tobytes())
        found.update(rng.random(1).tobytes())
    return found.hexdigest()[:16]


@pytest.mark.parametrize("line", [line for line in PINNED if not line.startswith("#")])
def test_samples_never_change(line):
    expected, call = line.split(" ", 1)
    assert digest(call) == expected
