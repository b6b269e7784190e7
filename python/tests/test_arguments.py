"""Element-wise methods take what NumPy's take, with scalars and arrays alike."""

import itertools
import os
import signal
import threading

import mpmath
import numpy as np
import pytest
from leapstream import default_rng

ONE = [
    "exponential",
    "standard_gamma",
    "chisquare",
    "standard_t",
    "weibull",
    "geometric",
    "poisson",
]
TWO = ["uniform", "normal", "lognormal", "gamma", "beta"]
VALUES = [-1.0, 0.0, 1e-200, 0.5, 3, 1e14, np.inf, np.nan]
CALLS = [(method, (value,)) for method in ONE for value in VALUES]
CALLS += [(method, pair) for method in TWO for pair in itertools.product(VALUES, VALUES)]
CALLS += [("binomial", pair) for pair in itertools.product([-1, 0, 30], VALUES)]
CALLS += [("integers", pair) for pair in itertools.product([-(2**63) - 1, 0, 5], [0, 5, 2**63])]

# NumPy gives 2**63 - 1 and NaN, which are wrong.
REFUSED = [("geometric", (1e-200,)), ("beta", (np.inf, np.inf))]


def outcome(rng, method, *arguments, **keywords):
    try:
        return getattr(rng, method)(*arguments, **keywords)
    except (ValueError, TypeError, OverflowError) as error:
        return error


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", [*ONE, *TWO, "binomial", "integers"])
def test_each_value_is_taken_or_refused_as_by_numpy(method):
    for arguments in (arguments for name, arguments in CALLS if name == method):
        for form, size in [(arguments, None), (arguments, 2), ([[x] * 2 for x in arguments], None)]:
            rng = default_rng(1)
            ours = outcome(rng, method, *form, size=size)
            with np.errstate(invalid="ignore"):
                numpys = np.random.default_rng(1), np.random.default_rng(2)
                theirs, other = (outcome(own, method, *form, size) for own in numpys)
            if (method, arguments) in REFUSED:
                theirs = ValueError()
            if isinstance(theirs, Exception):
                # NumPy's arrays overflow on an integer that its scalars call out of bounds.
                assert type(ours) is (ValueError if method == "integers" else type(theirs)), form
                assert rng.random() == default_rng(1).random()
                continue
            assert type(ours) is type(theirs) and np.shape(ours) == np.shape(theirs), form
            if np.array_equal(theirs, other, equal_nan=True) and {0, np.nan} & {*arguments[-1:]}:
                assert np.allclose(ours, theirs, rtol=1e-15, equal_nan=True), form


@pytest.mark.parametrize("dtype", [None, int, bool, np.bool_, np.int8, "u2", np.int32, np.uint64])
@pytest.mark.parametrize("size", [None, (), 0, 3, (2, 100)])
@pytest.mark.parametrize("high", [2, np.array(2)])
def test_integers_have_numpys_types(dtype, size, high):
    keywords = {} if dtype is None else {"dtype": dtype}
    ours = default_rng(1).integers(0, high, size, **keywords)
    theirs = np.random.default_rng(1).integers(0, high, size, **keywords)
    assert type(ours) is type(theirs) and np.asarray(ours).dtype == np.asarray(theirs).dtype
    assert np.array_equal(ours, default_rng(1).integers(0, 2, size))


def test_empty_ranges_and_methods_are_taken():
    rng, out = default_rng(1), np.empty(3)
    assert rng.integers(0, 0, size=0).shape == (0,)
    assert rng.standard_exponential(None, None, out) is out
    assert np.array_equal(out, default_rng(1).standard_exponential(3, method="inv"))
    assert np.array_equal(out, default_rng(1).standard_exponential(3, np.float64, "zig", None))


@pytest.mark.parametrize("generator", ["philox4x32", "pcg64"])
@pytest.mark.parametrize(
    ("method", "columns"),
    [
        ("gamma", [[0.3, 2.0, 50.0], [1.0, 2.0, 3.0]]),
        ("beta", [[0.3, 2.0, 50.0], [1.0, 0.2, 3.0]]),
        ("chisquare", [[0.3, 2.0, 50.0]]),
        ("standard_t", [[0.3, 2.0, 50.0]]),
        ("weibull", [[0.3, 2.0, 50.0]]),
        ("geometric", [[0.3, 1.0, 1e-9]]),
        ("poisson", [[0.0, 9.0, 1e6]]),
        ("binomial", [[0, 10, 1000], [0.5, 0.9, 0.3]]),
        ("integers", [[0, 0, -5], [7, 7, 2**40]]),
        ("integers", [[0, 0, -5], [7, 7, 2**63]]),
    ],
)
def test_an_array_of_parameters_gives_the_single_draws(generator, method, columns):
    single = default_rng(1, generator)
    rows = [
        [getattr(single, method)(*own) for own in zip(*columns, strict=True)] for _ in range(700)
    ]
    following = single.random()
    whole = [
        np.tile(np.array(column, object if 2**63 in column else None), (700, 1))
        for column in columns
    ]
    for arguments, size in [(columns, (700, 3)), (whole, None)]:
        rng = default_rng(1, generator)
        assert getattr(rng, method)(*arguments, size=size).tolist() == rows
        assert rng.random() == following


@pytest.mark.parametrize(
    ("method", "arguments", "dtype", "expected", "following"),
    [
        (
            "normal",
            ([1.0, 2.0], 0.3),
            None,
            [1.4290083126051938, 2.256114205018143],
            0.7952840373401903,
        ),
        (
            "normal",
            np.float32([[1, 2], [0.3, 0.7]]),
            "f4",
            [1.0000874996185303, 1.7866071462631226],
            0.0856578653012815,
        ),
        (
            "uniform",
            ([1.0, 2.0], 7.3),
            None,
            [5.72595899924961, 2.453986686096792],
            0.7952840373401903,
        ),
        ("exponential", ([0.0, 0.3],), None, [0.0, 0.026865135230081043], 0.7952840373401903),
        (
            "gamma",
            ([0.5, 3.0], 2),
            None,
            [3.4510081601885227, 8.506519116938495],
            0.008453113028331405,
        ),
        ("poisson", ([3.0, 300.0],), None, [4, 271], 0.9578541904156558),
        ("binomial", ([10, 1000], 0.3), None, [4, 276], 0.9578541904156558),
        ("integers", ([7, 2**40],), None, [6, 125539336896], 0.4069604042651266),
    ],
)
def test_array_parameters_keep_their_released_values(method, arguments, dtype, expected, following):
    """Commit 152605e printed these. Lists and arrays take different ways to the kernels."""
    for form in (arguments, [np.array(x) if np.ndim(x) else x for x in arguments]):
        rng = default_rng(7)
        assert getattr(rng, method)(*form, dtype=dtype).tolist() == expected
        assert rng.random() == following


@pytest.mark.parametrize("method", ["normal", "uniform", "exponential"])
def test_scaled_samples_are_the_same_by_either_way(method):
    low = np.random.default_rng(1).uniform(0, 9, 10_001)
    arguments = [low, np.where(low < 1, np.nextafter(low, 9), low + 1)][
        : 1 + (method != "exponential")
    ]
    found = getattr(default_rng(1), method)(*arguments)
    assert np.array_equal(found, getattr(default_rng(1), method)(*arguments, size=low.size))


def test_an_unusual_element_takes_its_share_and_changes_no_other():
    usual, unusual = default_rng(1), default_rng(1)
    expected, found = usual.gamma([1, 2, 3, 4, 5]), unusual.gamma([0, 2, np.nan, 1e20, 5])
    assert found[0] == 0 and np.isnan(found[2]) and found[3] == pytest.approx(1e20, rel=1e-8)
    assert list(found[[1, 4]]) == list(expected[[1, 4]]) and usual.random() == unusual.random()
    assert len({unusual.gamma(1e20) for _ in range(9)}) == 9


def test_lognormal_arrays_use_our_exponential(monkeypatch):
    monkeypatch.setattr(np, "exp", np.zeros_like)
    expected = default_rng(1).lognormal(0.3, 2, 1001)
    assert np.array_equal(default_rng(1).lognormal([0.3] * 1001, 2), expected)
    assert np.array_equal(default_rng(1).lognormal(np.full(1001, 0.3), 2), expected)
    # These could overflow, so they take another way.
    wide, logarithms = default_rng(1).lognormal(0, [100] * 50), 100 * default_rng(1).normal(size=50)
    assert wide == pytest.approx([float(mpmath.exp(x)) for x in logarithms], rel=1e-15, abs=0)


@pytest.mark.parametrize("method", ["lognormal", "normal", "gamma"])
@pytest.mark.parametrize("size", [None, 20_000_000])
def test_ctrl_c_with_array_parameters_moves_nothing(method, size):
    rng, parameter = default_rng(1, backend="reference"), np.ones(20_000_000 if size is None else 1)
    threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        getattr(rng, method)(parameter, size=size)
    assert rng.random() == default_rng(1).random()


def test_a_bad_element_is_named_by_its_place_in_the_whole():
    means, out = np.ones(3_000_000), np.zeros(3_000_000, np.int64)
    means[-1] = 1e16
    with pytest.raises(ValueError, match=r"element 2999999: .*1e15"):
        default_rng(1).poisson(means, out=out)
    assert not out.any()


def test_out_can_be_a_parameter():
    means = np.arange(5.0)
    expected = default_rng(1).normal(means, 2)
    assert np.array_equal(default_rng(1).normal(means, 2, out=means), expected)


@pytest.mark.parametrize("method", ["normal", "uniform", "exponential", "gamma", "lognormal"])
def test_out_can_be_another_map_of_a_parameters_file(method, tmp_path):
    values = np.linspace(0.1, 0.9, 5000)
    values.tofile(tmp_path / "values")
    parameter, out = (np.memmap(tmp_path / "values", np.float64) for _ in range(2))
    getattr(default_rng(1), method)(parameter, out=out)
    assert np.array_equal(out, getattr(default_rng(1), method)(values))
