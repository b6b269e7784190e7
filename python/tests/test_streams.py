import os
import pickle
import subprocess
import warnings
from pathlib import Path

import leapstream
import leapstream.dask
import numpy as np
import pytest
from leapstream import default_rng

PROGRAM = os.environ.get("LEAPSTREAM", Path(__file__).parents[2] / "target/debug/leapstream")


@pytest.mark.parametrize("generator", ["philox4x32", "pcg64", "mt19937", "sobol:dim=2"])
def test_spawned_generators_are_the_commands_stream_paths(generator):
    rng = default_rng(43, generator, stream=2)
    rng.random(5)
    rng.spawn(3)
    grandchild = rng.spawn(1)[0].spawn(8)[7]
    options = f"gen -g {generator} --seed 43 --stream 2/3/7 -n 9 --format raw".split()
    assert grandchild.random(9).tobytes() == subprocess.check_output([PROGRAM, *options])


def test_pcg64_grandchildren_are_not_a_power_of_two_apart():
    child = default_rng(1, "pcg64").spawn(1)[0]
    for siblings in (child.spawn(64), child.spawn(1)[0].spawn(64)):
        numbers = [int(repr(sibling).split("stream=")[1][:-1]) for sibling in siblings]
        assert len({number % 2**20 for number in numbers}) == 64


def test_a_full_tree_is_an_error_that_spawns_nothing():
    rng = default_rng(1, "minstd")
    with pytest.raises(ValueError, match="127 children"):
        rng.spawn(2**62)
    assert len(rng.spawn(127)) == 127
    with pytest.raises(ValueError, match="streams below"):
        default_rng(1, stream=2**20).spawn(1)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: leapstream.sobol(1, 4, seed=1, skip=2**32), "period"),
        (lambda: default_rng(1, "minstd").random(1_296_112), "next stream"),
        (lambda: default_rng(1, "minstd").advance(1_296_111).random(), "next stream"),
        (lambda: default_rng(1, "minstd").permutation(700_000), "next stream"),
        (lambda: default_rng(1, "minstd").normal(np.zeros(1_300_000)), "next stream"),
        (lambda: leapstream.dask.default_rng(1, "randu").random(2**30), "period"),
        (lambda: default_rng(1, "ranlux24-base").integers(10**7, size=1000), "resolution"),
    ],
)
def test_asking_for_more_than_a_stream_has_warns_at_the_callers_line(call, cause):
    with pytest.warns(RuntimeWarning, match=cause) as caught:
        call()
    assert caught[0].filename == __file__


def test_a_stream_can_be_used_to_its_end_and_a_raised_warning_moves_nothing():
    rng = default_rng(1, "minstd")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(RuntimeWarning):
            rng.random(1_296_112)
        assert rng.random(1_296_111)[0] == default_rng(1, "minstd").random()
    with pytest.raises(ValueError, match="resolution"):
        default_rng(1, "ranlux24-base").integers(2**25)


def test_permuted_halton_points_are_uncorrelated():
    points = leapstream.halton(100, 1024, seed=1, scramble="permutation")
    assert np.abs(np.corrcoef(points.T) - np.eye(100)).max() < 0.17


def test_version_1_pickles_go_on_with_the_same_samples():
    """Commit 152605e made the file, and printed these values after it."""
    rngs = pickle.loads((Path(__file__).parent / "data/generators_v1.pickle").read_bytes())
    twister, grandchild = rngs["inside a pair"], rngs["pcg64 grandchild"]
    assert twister.standard_normal(2).tolist() == [1.0452995509695255, -1.522636977964664]
    assert twister.spawn(1)[0].random() == 0.12297817168540703
    assert grandchild.standard_normal(2).tolist() == [-1.1885363272066778, 0.027289405328441648]
    assert len({child.random() for child in grandchild.spawn(3)}) == 3


def test_version_1_pickles_in_the_oldest_protocol_open_too():
    """Commit 152605e made the file, and printed these values after it."""
    path = Path(__file__).parent / "data/generators_v1_protocol_0.pickle"
    opened = pickle.loads(path.read_bytes())
    for rng in (pickle.loads(pickle.dumps(opened["rng"])), opened["rng"]):
        assert isinstance(rng, leapstream.Generator) and (rng.seed, rng.note) == (7, "mine")
        assert rng.standard_normal(2).tolist() == [-0.35109078830089735, -2.7690384123448544]
        assert rng.spawn(1)[0].random() == 0.8311803193961984
    assert opened["dask"].random(2).compute().tolist() == [0.8486805352865846, 0.25012847394454263]
