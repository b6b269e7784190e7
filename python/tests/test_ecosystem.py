"""The generator as other libraries see it."""

import copy
import pickle
import subprocess
import sys
import threading
import warnings
from pathlib import Path

import leapstream
import numba
import numpy as np
import pandas as pd
import pytest
from leapstream import BitGenerator, Generator, _native, default_rng
from leapstream._rng import _guard_inherited
from scipy import optimize, stats
from scipy.stats import qmc


def test_numpys_own_tests_pass():
    output = subprocess.check_output([sys.executable, Path(__file__).parent / "numpy_suite.py"])
    passed, total = map(int, output.decode().splitlines()[-1].split(" of "))
    assert total > 250 and passed >= 0.95 * total, output.decode()


def test_scipy_draws_our_samples():
    rng, same = default_rng(1), default_rng(1)
    assert np.array_equal(stats.norm.rvs(size=101, random_state=rng), same.standard_normal(101))
    assert np.array_equal(stats.gamma.rvs(2, size=9, random_state=rng), same.standard_gamma(2, 9))
    data = rng.normal(5, 1, 200)
    interval = stats.bootstrap([data], np.mean, n_resamples=500, rng=rng).confidence_interval
    assert interval.low < data.mean() < interval.high
    best = optimize.differential_evolution(lambda x: (x[0] - 2) ** 2, [(-5, 5)], rng=rng)
    assert best.x == pytest.approx([2])


def test_scipy_scrambles_differently_for_each_stream_and_alike_for_one():
    def family():
        return [default_rng(1), default_rng(1, stream=1), *default_rng(1).spawn(2)]

    firsts, again = ([qmc.Sobol(1, rng=r).random(1).item() for r in family()] for _ in range(2))
    assert firsts == again and len(set(firsts)) == 4


@pytest.mark.parametrize("wrap", [np.random.Generator, np.random.RandomState])
@pytest.mark.parametrize("clone", [copy.deepcopy, lambda rng: pickle.loads(pickle.dumps(rng))])
def test_numpys_generators_on_our_bit_generator_can_be_copied(wrap, clone):
    theirs = wrap(BitGenerator(1, "mt19937", stream=2))
    theirs.random(3)
    assert np.array_equal(clone(theirs).random(9), theirs.random(9))
    assert qmc.Sobol(2, seed=default_rng(1)).random(4).shape == (4, 2)


def test_pandas_samples_with_it_and_does_not_undo_a_permutation():
    frame = pd.DataFrame({"y": range(50)})
    chosen = frame.sample(5, random_state=default_rng(1))
    assert list(chosen["y"]) == list(default_rng(1).choice(50, 5, replace=False))
    frame["p"] = default_rng(1).permutation(frame["y"])
    assert list(frame["p"]) == list(default_rng(1).permutation(50)) != list(frame["y"])


def test_numba_shares_the_position():
    @numba.njit
    def uniforms(rng, count):
        return np.array([rng.random() for _ in range(count)])

    rng = default_rng(1)
    found = [*rng.random(3), *uniforms(rng, 1000), *rng.random(3)]
    assert found == list(default_rng(1).random(1006))


@pytest.mark.parametrize("generator", ["philox4x32", "pcg64", "mt19937", "mrg32k3a", "knuth-b"])
def test_numpys_draws_and_ours_share_one_position(generator):
    rng, same = default_rng(1, generator), default_rng(1, generator)
    theirs = np.random.Generator(rng.bit_generator)
    for count in [1, 7, 8, 9, 40, 41, 1000, 3]:
        assert np.array_equal(theirs.random(count), same.random(count))
        assert rng.gamma(2) == same.gamma(2)
        assert np.array_equal(theirs.random(count), same.random(count))
        if generator != "knuth-b":
            assert theirs.bytes(4 * count) == same.bytes(4 * count)
        assert rng.bit_generator.state == same.bit_generator.state


def test_numpys_algorithms_on_pcg64_give_numpys_values():
    ours, theirs = default_rng(1, "pcg64"), np.random.default_rng(1)
    assert np.array_equal(ours.bit_generator.random_raw(99), theirs.bit_generator.random_raw(99))
    on_our_bits = np.random.Generator(ours.bit_generator)
    assert np.array_equal(on_our_bits.wald(1, 2, 5000), theirs.wald(1, 2, 5000))
    assert ours.bytes(1001) == theirs.bytes(1001)


def test_no_method_is_numpys():
    names = [name for name in dir(np.random.Generator) if not name.startswith("_")]
    methods = [getattr(leapstream.Generator, name) for name in names if name != "bit_generator"]
    assert len(methods) > 40 and not [own for own in methods if hasattr(own, "__wrapped__")]
    assert all(own.__module__.startswith("leapstream") for own in methods)


class LaterNumpy(np.random.Generator):
    def novel(self, size=None):
        return np.random.Generator.wald(self, 1, 1, size)


class Later(leapstream.Generator, LaterNumpy):
    pass


_guard_inherited(Later, LaterNumpy)


def test_a_later_numpys_method_warns_and_gets_whole_words_or_is_refused():
    """These outputs have 24 bits, and the ziggurat picks its layer by the low byte."""
    coarse = Later(1, "ranlux24-base")
    with pytest.warns(leapstream.NumpyAlgorithmWarning, match="novel uses NumPy's algorithm"):
        assert stats.kstest(coarse.novel(50_000), "wald").pvalue > 1e-4
    assert len(set(coarse.bytes(40_000)[::4])) == 256
    for generator in ["sobol:dim=2", "lcg:a=5,c=1,m=16"]:
        with pytest.raises(ValueError, match="pseudo-random words"):
            Later(1, generator).novel()
    with warnings.catch_warnings():
        warnings.simplefilter("error", leapstream.NumpyAlgorithmWarning)
        with pytest.raises(leapstream.NumpyAlgorithmWarning):
            (rng := Later(1)).novel()
    assert rng.random() == default_rng(1).random()


def test_a_scalar_call_waits_for_the_lock_that_a_user_holds():
    rng, drawn = default_rng(1), []
    with rng.bit_generator.lock:
        (other := threading.Thread(target=lambda: drawn.append(rng.random()))).start()
        other.join(0.2)
        drawn.append(rng.random())
        assert other.is_alive()
    other.join()
    assert drawn == default_rng(1).random(2).tolist()


def test_the_state_restores_even_inside_a_pair():
    rng = default_rng(1, "mt19937")
    rng.standard_normal()
    state, wrapper = rng.bit_generator.state, np.random.Generator(rng.bit_generator)
    expected = rng.standard_normal(), wrapper.random(50).tolist()
    rng.bit_generator.state = state
    assert (rng.standard_normal(), wrapper.random(50).tolist()) == expected
    damaged = {**state, "state": {**state["state"], "position": "9"}}
    others = np.random.PCG64(1).state, default_rng(1).bit_generator.state
    for bad, cause in zip([damaged, *others], ["damaged", "leapstream", "philox"], strict=True):
        with pytest.raises(ValueError, match=cause):
            rng.bit_generator.state = bad


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_a_pickle_keeps_the_sharing_of_a_position(protocol):
    rng = default_rng([1, 2], stream=3)
    rng.spawn(2)
    first, second = pickle.loads(pickle.dumps((rng, Generator(rng)), protocol))
    assert [first.random(), second.random()] == copy.copy(rng).random(2).tolist()
    assert first.spawn(1)[0].random() == rng.spawn(1)[0].random()
    assert rng.random() == default_rng([1, 2], stream=3).random()


def test_the_capsule_keeps_its_stream_for_as_long_as_it_lives():
    bit_generator = BitGenerator(1)
    theirs, stream = np.random.Generator(bit_generator), vars(bit_generator).pop("_stream")
    with pytest.raises(TypeError, match="in use"):
        _native.attach(stream, np.random.PCG64(1).capsule)
    held = sys.getrefcount(stream)
    assert theirs.random() == default_rng(1).random()
    del theirs, bit_generator
    assert sys.getrefcount(stream) == held - 1


def test_calls_wait_for_the_lock():
    rng, drawn = default_rng(1), []
    calls = [rng.random, lambda: rng.normal([1, 2]), lambda: rng.permutation(9)]
    threads = [threading.Thread(target=lambda call=call: drawn.append(call())) for call in calls]
    with rng.bit_generator.lock:
        for thread in threads:
            thread.start()
            thread.join(0.05)
        assert not drawn
    for thread in threads:
        thread.join()
    assert len(drawn) == 3


def test_threads_that_share_a_generator_get_each_sample_once():
    rng, drawn = default_rng(1), []
    theirs = np.random.Generator(rng.bit_generator)

    def work(source, size):
        drawn.extend([source.random(size) for _ in range(20)])

    jobs = [(rng, 10), (rng, 20_000), (theirs, 5000)]
    threads = [threading.Thread(target=work, args=job) for job in jobs]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert np.array_equal(np.sort(np.concatenate(drawn)), np.sort(default_rng(1).random(500_200)))


def test_jumped_is_numpys_for_pcg64():
    ours, theirs = BitGenerator(1, "pcg64").advance(5), np.random.PCG64(1).advance(5)
    assert ours.jumped(3).random_raw() == theirs.jumped(3).random_raw()
