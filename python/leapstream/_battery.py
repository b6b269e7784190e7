"""The battery of statistical tests."""

import io
import json
import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ._native import Battery
from ._requests import whole_number
from ._rng import Generator


@dataclass(frozen=True)
class TestResult:
    """One test. Its verdict is pass, suspect, fail, too_good or not_run."""

    __test__ = False  # Not one for pytest to collect.

    test: str
    variant: str
    statistic: float | None
    p_value: float | None
    verdict: str
    detail: str


@dataclass(frozen=True)
class Report:
    """The results of a run, as `leapstream test --json` gives them."""

    source: str
    samples: int
    streams: int
    resolution_bits: int
    passed: bool
    threshold: float
    worst_pair: list[str] | None
    overlap_distance: str | None
    notes: list[str]
    tests: list[TestResult]


def run_battery(
    source: Generator | str | os.PathLike[str] | ArrayLike,
    level: Literal["quick", "thorough"] = "quick",
    tests: Sequence[str] = (),
    samples: int | None = None,
    streams: int = 1,
    distribution: str | None = None,
) -> Report:
    """Test a generator, which does not move, or a file or array whose columns are parallel streams.

    `streams` takes that many numbered streams of a generator. `distribution`, such as
    "normal:sd=2", is drawn from a generator, or is the law that data should follow.
    """
    if level not in ("quick", "thorough"):
        raise ValueError(f"level must be 'quick' or 'thorough', not {level!r}")
    if streams != 1 and not isinstance(source, Generator):
        raise ValueError("streams is for a generator; the streams of data are its columns")
    most = None if samples is None else whole_number("samples", samples, 64)
    battery = Battery(
        level == "thorough", [tests] if isinstance(tests, str) else list(tests), most, distribution
    )
    if isinstance(source, Generator):
        text = battery.run_on_stream(source._stream, whole_number("streams", streams, 32))
    elif isinstance(source, str | os.PathLike):
        os.stat(source)  # Raises FileNotFoundError, as Python users expect.
        text = battery.run_on_file(source)
    else:
        npy = io.BytesIO()
        np.save(npy, np.ascontiguousarray(source), allow_pickle=False)
        text = battery.run_on_npy(npy.getvalue())
    report = json.loads(text)
    return Report(**{**report, "tests": [TestResult(**result) for result in report["tests"]]})
