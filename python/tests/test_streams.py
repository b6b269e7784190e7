import json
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


def test_version_2_pickles_go_on_with_the_same_samples():
    """Commit 203cff1 made the file, with NumPy 1.26, and printed these values after it."""
    opened = pickle.loads((Path(__file__).parent / "data/generators_v2.pickle").read_bytes())
    expected = {
        "inside a pair": (-0.9443090840199394, 0.961437786723502, 2083483190),
        "child of a sequence": (-0.1991757095431679, 0.9629816741628049, 2711843982),
        "taken from numpy": (0.6438308781125098, 0.4874076433893888, 1013376870),
    }
    for name, values in expected.items():
        rng = opened[name]
        word = rng.bit_generator.seed_seq.generate_state(1)[0]
        assert (rng.standard_normal(2)[0], rng.spawn(1)[0].random(), word) == values
    assert opened["its bit generator"].random_raw() == 2453564932
    assert opened["inside a pair"].note == "mine"
    assert opened["dask"].random(2).compute().tolist() == [0.9587867103740684, 0.3347511825509636]
    assert opened["report"].tests[0].p_value == 0.5522143199931682
    moved = opened["moved to its child"]
    assert moved.standard_normal() == 0.3224082655160818
    assert moved.spawn(1)[0].random() == default_rng(9).spawn(1)[0].spawn(1)[0].random()
    rng = default_rng(5)
    rng.bit_generator.state = opened["state"]
    assert rng.seed == 5 and rng.random() == default_rng(5).advance(3).random()


def looks(rng):
    word = rng.bit_generator.seed_seq.generate_state(1)[0]
    return repr(rng), word, rng.spawn(1)[0].random(), rng.random()


@pytest.mark.parametrize("generator", ["philox4x32", "pcg64", "mrg32k3a", "sobol:dim=1"])
@pytest.mark.parametrize("seed", [1, 2, [3, 4], np.random.SeedSequence(5, spawn_key=(6,))])
def test_the_seed_and_the_family_follow_the_state(generator, seed):
    rng, other = default_rng(1, generator), default_rng(seed, generator).spawn(1)[0]
    rng.spawn(1)
    other.spawn(2)
    other.random(5)
    rng.bit_generator.state = json.loads(json.dumps(other.bit_generator.state))
    assert looks(pickle.loads(pickle.dumps(rng))) == looks(rng) == looks(other)


@pytest.mark.parametrize("generator", ["philox4x32", "pcg64", "mrg32k3a"])
def test_a_state_without_its_family_finds_what_it_can(generator):
    for seed, found in [(1, 1), (2, None)]:
        rng, other = default_rng(1, generator), default_rng(seed, generator).spawn(1)[0]
        other.random(5)
        rng.bit_generator.state = {
            **rng.bit_generator.state,
            "state": other.bit_generator.state["state"],
        }
        assert rng.seed == found and looks(rng)[2:] == looks(other)[2:]


def test_going_back_to_an_earlier_state_spawns_no_child_twice():
    rng = default_rng(1)
    start, children = rng.bit_generator.state, rng.spawn(2)
    for states in ([start], [children[0].bit_generator.state, start]):
        for state in states:
            rng.bit_generator.state = state
        children += rng.spawn(1)
    assert [repr(child) for child in children] == [repr(child) for child in default_rng(1).spawn(4)]
