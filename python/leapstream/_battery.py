"""The battery of statistical tests."""

from __future__ import annotations

import html
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from ._native import Battery, Figure
from ._progress import Bar
from ._requests import whole_number
from ._sources import items_of, source_of

_LEVELS = {"quick": 2**24, "thorough": 2**28, "endless": 2**44}
# As in the command, one generator gives these plots so many streams.
_STREAMS_OF_PLOTS = {"streams": 2, "heatmap": 16}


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


@dataclass(frozen=True, repr=False)
class Report:
    """The results of a run, with the fields of `leapstream test --json`. Print it to read it."""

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

    def __repr__(self) -> str:
        verdict = "FAIL" if not self.passed else "WEAK PASS" if self.weak else "PASS"
        ran = sum(result.verdict != "not_run" for result in self.tests)
        tested = f"{ran} tests of {self.samples} values of {self.source[:80]!r}"
        return f"<Report: {verdict}, {tested}>"

    def __str__(self) -> str:
        """What the command prints."""
        return str(vars(self).get("_text", repr(self)))

    def _repr_html_(self) -> str:
        def line(tag: str, cells: Sequence[str]) -> str:
            own = (f'<{tag} style="text-align: left">{html.escape(cell)}</{tag}>' for cell in cells)
            return f"<tr>{''.join(own)}</tr>"

        # The text's paragraphs are a summary, the table and a conclusion.
        summary, *rest = (f"<pre>{html.escape(part)}</pre>" for part in str(self).split("\n\n"))
        header = line("th", ["test", "variant", "statistic", "p-value", "verdict", "detail"])
        rows = "".join(line("td", row) for row in vars(self).get("_rows", ()))
        return f"{summary}<table>{header}{rows}</table>{''.join(rest[1:])}"

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_origin"}

    def plot(
        self,
        kind: str = "histogram",
        samples: int | None = None,
        bins: int | None = None,
        lag: int | None = None,
        title: str | None = None,
    ) -> Figure:
        """One of the command's plots of the same source, which is read again.

        The kinds are histogram, qq, pp, cdf-difference, autocorrelation, lag2d, lag3d, streams
        and heatmap. A notebook shows the figure, and its `save` writes an SVG or PNG file.
        """
        if "_origin" not in vars(self):
            raise ValueError("a copied or unpickled report has no source to plot")
        battery, source = vars(self)["_origin"]
        given = {"samples": samples, "bins": bins, "lag": lag}.items()
        counts = [None if own is None else whole_number(name, own, 32) for name, own in given]
        opened = source.open(_STREAMS_OF_PLOTS.get(kind, 1))
        figure: Figure = battery.plot(opened, kind, counts, title)
        return figure


def _names(names: str | Sequence[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def run_battery(
    source: Any,
    level: Literal["quick", "thorough", "endless"] = "quick",
    tests: Sequence[str] = (),
    samples: int | None = None,
    streams: int = 1,
    distribution: str | None = None,
    *,
    range: tuple[int, int] | None = None,
    columns: str | Sequence[str] = (),
    items: int | None = None,
    time_limit: float | None = None,
    progress: bool | Callable[[Report], object] = False,
) -> Report:
    """Test a generator, which does not move, or a list of them, or a file, array or DataFrame.

    The generators of a list and the columns of data are parallel streams. `streams` takes that
    many numbered streams of one generator, or children of one of NumPy's. `distribution`, such as
    "normal:sd=2", is drawn from our generators, or is the law that data should follow. `range` is
    the least and the greatest value that whole numbers can have. `columns` picks those of data, by
    name, or as text by number from 1, such as "3" or "2-5". `items` tests that many items.

    An endless run goes on until a test fails, the data ends, `time_limit` seconds pass or you
    interrupt it. `progress` shows a bar and each doubling's verdict, or is called with its report.
    """
    if level not in _LEVELS:
        raise ValueError(f"level must be 'quick', 'thorough' or 'endless', not {level!r}")
    if range is not None and distribution is not None:
        raise ValueError("give a range or a distribution, not both")
    if time_limit is not None and not time_limit > 0:
        raise ValueError(f"time_limit must be above 0 seconds, not {time_limit!r}")
    most = None if samples is None else whole_number("samples", samples, 64)
    count, words = whole_number("streams", streams, 32), most or _LEVELS[level]
    if items is None:
        values = source_of(source, count, _names(columns), words, distribution is not None)
    elif count == 1:
        values = items_of(source, whole_number("items", items, 32))
    else:
        raise ValueError("give streams or items, not both")
    if not values.is_data and (range is not None or len(columns)):
        raise ValueError("range and columns are for data, not for a generator")
    ends = None if range is None else (range[0], range[1])
    picked = list(values.columns)
    battery, bar = (
        Battery(level, _names(tests), most, distribution, ends, picked, time_limit),
        Bar("values"),
    )

    def report_of(as_json: str, text: str, _line: str, rows: list[list[str]]) -> Report:
        fields = json.loads(as_json)
        report = Report(**{**fields, "tests": [TestResult(**result) for result in fields["tests"]]})
        # These are not fields, so that `dataclasses.asdict` gives the command's JSON.
        vars(report).update(_text=text, _rows=rows, _origin=(battery, values))
        return report

    def watch(done: int, next_report: int, so_far: Any) -> None:
        if callable(progress):
            if so_far:
                progress(report_of(*so_far))
        elif progress:
            if so_far:
                bar.end(so_far[2])
            bar(done, next_report)

    try:
        return report_of(*battery.run(values.open(1), watch))
    finally:
        bar.end()
