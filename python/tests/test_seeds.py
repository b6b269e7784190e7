import leapstream.dask
import numpy as np
import pytest
from leapstream import Generator, default_rng
from numpy.random import SeedSequence

GENERATORS = [
    "philox4x32",
    "ars5",
    "mt19937",
    "mt19937-64",
    "mt19937-python",
    "mrg32k3a",
    "pcg32",
    "pcg64",
    "lfsr113",
    "ecuyer1988",
    "minstd",
    "randu",
    "java",
    "r250",
    "tt800",
    "ranlux24-base",
    "knuth-b",
    "fibonacci:p=55,q=24,op=add",
    "sobol:dim=2",
]


def seeds():
    wide = [0, 2**64 + 5, 2**127 + 5, 2**200 + 5]
    return [*wide, [1, 2], np.array([2, 1]), SeedSequence(9).spawn(1)[0], np.random.default_rng(3)]


@pytest.mark.parametrize("generator", GENERATORS)
def test_each_kind_of_seed_gives_its_own_stream_and_repeats(generator):
    rngs = [default_rng(seed, generator) for seed in seeds()]
    firsts = [tuple(rng.random(3)) for rng in rngs]
    assert len(set(firsts)) == len(firsts)
    assert firsts == [tuple(default_rng(seed, generator).random(3)) for seed in seeds()]
    for rng, first in zip(rngs[:-1], firsts, strict=False):
        assert tuple(default_rng(rng.seed, generator).random(3)) == first


@pytest.mark.parametrize("generator", [*GENERATORS, "halton:dim=2", "midsquare:digits=8"])
def test_raw_outputs_are_the_same_one_by_one(generator):
    single = default_rng(1234567, generator).bit_generator
    whole = default_rng(1234567, generator).bit_generator.random_raw(50)
    assert [(single.random_raw(), single.state)[0] for _ in range(50)] == whole.tolist()


def test_pcg64_gives_numpys_stream_for_each_kind_of_seed():
    for ours, theirs in zip(seeds(), seeds(), strict=True):
        expected = np.random.default_rng(theirs).random(5)
        assert np.array_equal(default_rng(ours, "pcg64").random(5), expected)


def test_mt19937_takes_a_sequence_as_numpys_does():
    expected = np.random.Generator(np.random.MT19937([1, 2])).random(700)
    assert np.array_equal(default_rng([1, 2], "mt19937").random(700), expected)


@pytest.mark.parametrize("generator", ["pcg64", "philox4x32"])
@pytest.mark.parametrize("kind", [np.random.default_rng, np.random.RandomState])
def test_a_numpy_generator_that_seeds_ours_shares_no_numbers_with_them(generator, kind):
    source = kind(1)
    rngs = [default_rng(source, generator), default_rng(source, generator), source]
    assert len({value for rng in rngs for value in rng.random(1000)}) == 3000


def test_one_of_ours_is_passed_through_unless_another_kind_is_asked_for():
    rng = default_rng(1, "mt19937", stream=2)
    assert default_rng(rng) is rng is np.random.default_rng(rng) is default_rng(rng, "mt19937")
    shared = [Generator(rng.bit_generator).random(), leapstream.dask.default_rng(rng).random()]
    assert [float(x) for x in shared] == default_rng(1, "mt19937", stream=2).random(2).tolist()
    assert "pcg64" in repr(default_rng(rng, "pcg64"))


def test_an_unseeded_twister_has_128_bits_of_entropy():
    rngs = [default_rng(generator="mt19937") for _ in range(4)]
    assert max(rng.seed for rng in rngs) > 2**120
    low_bits_only = default_rng(rngs[0].seed % 2**32, "mt19937")
    assert (
        default_rng(rngs[0].seed, "mt19937").random() == rngs[0].random() != low_bits_only.random()
    )


@pytest.mark.parametrize(
    ("seed", "error"), [([1, -2], ValueError), ([1.5], TypeError), ("7", TypeError)]
)
def test_bad_seeds_are_named(seed, error):
    with pytest.raises(error, match="seed"):
        default_rng(seed)
