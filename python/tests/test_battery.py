import copy
import dataclasses
import json
import os
import pickle
import signal
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import leapstream
import numpy as np
import pandas as pd
import pytest
from leapstream import default_rng, run_battery
from scipy import stats


def test_the_battery_takes_generators_arrays_and_files(tmp_path):
    assert run_battery(default_rng(1), samples=100_000, streams=4).passed
    assert not run_battery(default_rng(1, "randu"), samples=100_000).passed
    assert run_battery(default_rng(1).random(999))
    assert not run_battery(np.linspace(0, 1, 999))
    normals = np.random.default_rng(1).normal(size=(5000, 2))
    result = run_battery(normals[:, 0], tests=["ks"], distribution="normal").tests[0]
    assert result.p_value == pytest.approx(stats.kstest(normals[:, 0], "norm").pvalue, abs=1e-4)
    np.savetxt(tmp_path / "data.csv", normals, delimiter=",")
    assert run_battery(tmp_path / "data.csv", distribution="normal").streams == 2


def test_battery_takes_a_range_and_columns():
    rolls = np.random.default_rng(1).integers(1, 7, (5000, 3))
    rolls[100, 1] = 9
    report = run_battery(rolls, range=(1, 6), columns=["1", "3"])
    assert (report.passed, report.weak, report.streams) == (True, False, 2)
    assert report.law == "uniform whole numbers from 1 to 6"
    assert not run_battery(rolls, range=(1, 6), columns="2").passed
    assert run_battery(rolls[:60, 0]).weak
    with pytest.raises(ValueError, match="for data"):
        run_battery(default_rng(1), range=(1, 6))


def test_numpys_generators_are_tested_and_do_not_move():
    for source in (np.random.default_rng(1), np.random.Philox(1), np.random.RandomState(1)):
        before = pickle.dumps(source)
        report = run_battery(source, samples=100_000)
        assert report.passed and report.samples == 100_000 and "NumPy's" in report.source
        assert pickle.dumps(source) == before
    assert run_battery(np.random.default_rng(1), samples=100_000, streams=3).streams == 3
    with pytest.raises(ValueError, match="test them as an array"):
        run_battery(np.random.default_rng(1), distribution="normal")


def test_a_list_of_generators_is_parallel_streams():
    assert run_battery(default_rng(1).spawn(3), samples=100_000, distribution="normal").passed
    for first, twin in [
        (default_rng(1), default_rng(1).advance(100)),
        (np.random.default_rng(1), default_rng(1, "pcg64")),
    ]:
        report = run_battery([first, default_rng(2), twin], samples=100_000)
        assert not report.passed and set(report.worst_pair) == {"stream 0", "stream 2"}


def test_items_and_many_streams_are_tested():
    report = run_battery(default_rng(1), items=8, samples=100_000, distribution="normal")
    assert report.passed and "8 items of philox4x32" in report.source
    streams = default_rng(1).spawn(2000)
    streams[1500] = copy.deepcopy(streams[7]).advance(20)
    report = run_battery(streams, tests="overlap", samples=200_000)
    assert report.worst_pair == ["stream 1500", "stream 7"] and "power of two" in report.notes[-1]
    for source, options, cause in [
        (default_rng(1, "pcg64"), {"items": 8}, "philox4x32"),
        (np.random.default_rng(1), {"items": 8}, "philox4x32"),
        (default_rng(1), {"items": 8, "streams": 2}, "not both"),
        (default_rng(1), {"time_limit": -1}, "time_limit"),
    ]:
        with pytest.raises(ValueError, match=cause):
            run_battery(source, **options)


def test_an_endless_run_reports_until_it_is_interrupted():
    counts = []

    def watch(report):
        counts.append(report.samples)
        if len(counts) == 2:
            signal.raise_signal(signal.SIGINT)

    report = run_battery(default_rng(1), "endless", "tails", 2**30, progress=watch)
    assert report.passed and counts == [2**23, 2**24] and "The run was stopped." in report.notes
    with pytest.raises(ZeroDivisionError):
        run_battery(default_rng(1), "endless", "tails", progress=lambda _: 1 / 0)


def test_an_endless_run_shows_a_bar_and_ends_by_itself(capsys):
    report = run_battery(np.random.default_rng(1), "endless", "tails", 2**24, progress=True)
    shown = capsys.readouterr().err
    assert report.samples == 2**24 and "2^23.0 values: PASS" in shown and "of 16,777,216" in shown
    assert "time limit" in str(run_battery(default_rng(1), "endless", "tails", time_limit=0.01))
    assert not run_battery(default_rng(1, "randu"), "endless", "serial")


def test_a_dataframes_columns_are_named():
    values = default_rng(1).random((5000, 2))
    frame = pd.DataFrame(
        {"label": "a", "<b>": values[:, 0], "y": values[:, 1], "z": 1 - values[:, 0]}
    )
    report = run_battery(frame)
    assert not report.passed and report.worst_pair == ["<b>", "z"]
    assert "<b>" not in report._repr_html_() and "&lt;b&gt;" in report._repr_html_()
    assert (
        run_battery(frame, columns=["y", "z"]).passed and run_battery(frame, columns="2-3").passed
    )
    with pytest.raises(ValueError, match="no column 'w'"):
        run_battery(frame, columns="w")


def test_a_report_prints_as_the_commands_does(tmp_path):
    np.save(path := tmp_path / "values.npy", default_rng(1).random((3000, 2)))
    program = os.environ.get("LEAPSTREAM", Path(__file__).parents[2] / "target/debug/leapstream")
    report, command = run_battery(path), [program, "test", "--input", path]
    text, as_json = (
        subprocess.check_output(command + flags, text=True) for flags in ([], ["--json"])
    )
    assert f"{report}\n" == text and dataclasses.asdict(report) == json.loads(as_json)
    assert len(repr(report)) < 160 and "PASS" in repr(report)
    table = ElementTree.fromstring(f"<div>{report._repr_html_()}</div>").find("table")
    assert len(table) == len(report.tests) + 1
    loaded = pickle.loads(pickle.dumps(report))
    assert loaded == report and str(loaded) == str(report)


def test_a_report_has_the_commands_plots(tmp_path):
    report = run_battery(rng := default_rng(1, "randu"), samples=10_000)
    rng.random(5)
    assert "15 planes" in report.plot("lag3d")._repr_svg_()
    for source in (report, run_battery(np.random.default_rng(1), samples=50_000)):
        assert "Mine" in source.plot("heatmap", samples=500, title="Mine")._repr_svg_()
    figure = run_battery(rng.random(999)).plot(bins=5)
    figure.save(tmp_path / "plot.png")
    assert isinstance(figure, leapstream.Figure)
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(ValueError, match="histogram"):
        report.plot("histogramm")
