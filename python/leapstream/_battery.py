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
from ._warnings import unmasked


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
    law: str = ""
    weak: bool = False

    def __bool__(self) -> bool:
        """Whether it passed."""
        return self.passed


def _names(names: str | Sequence[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def run_battery(
    source: Generator | str | os.PathLike[str] | ArrayLike,
    level: Literal["quick", "thorough"] = "quick",
    tests: Sequence[str] = (),
    samples: int | None = None,
    streams: int = 1,
    distribution: str | None = None,
    *,
    range: tuple[int, int] | None = None,
    columns: str | Sequence[str] = (),
) -> Report:
    """Test a generator, which does not move, or a file or array whose columns are parallel streams.

    `streams` takes that many numbered streams of a generator. `distribution`, such as
    "normal:sd=2", is drawn from a generator, or is the law that data should follow. `range` is
    the least and the greatest value that whole numbers can have. `columns` picks those of data, by
    name, or as text by number from 1, such as "3" or "2-5".
    """
    if level not in ("quick", "thorough"):
        raise ValueError(f"level must be 'quick' or 'thorough', not {level!r}")
    if streams != 1 and not isinstance(source, Generator):
        raise ValueError("streams is for a generator; the streams of data are its columns")
    if isinstance(source, Generator) and (range is not None or len(columns)):
        raise ValueError("range and columns are for data, not for a generator")
    if range is not None and distribution is not None:
        raise ValueError("give a range or a distribution, not both")
    most = None if samples is None else whole_number("samples", samples, 64)
    ends = None if range is None else (range[0], range[1])
    battery = Battery(level == "thorough", _names(tests), most, distribution, ends, _names(columns))
    if isinstance(source, Generator):
        text = battery.run_on_stream(source._stream, whole_number("streams", streams, 32))
    elif isinstance(source, str | os.PathLike):
        os.stat(source)  # Raises FileNotFoundError, as Python users expect.
        text = battery.run_on_file(source)
    else:
        npy = io.BytesIO()
        np.save(npy, np.ascontiguousarray(unmasked(source)), allow_pickle=False)
        text = battery.run_on_npy(npy.getvalue())
    report = json.loads(text)
    return Report(**{**report, "tests": [TestResult(**result) for result in report["tests"]]})
