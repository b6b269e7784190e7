"""A stream for each particle, in arrays and in numba."""

import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import leapstream.numba
import numba
import numpy as np
import pytest
from leapstream import Tabulated, default_rng
from leapstream._signatures import SIGNATURES

# The Rust tests hold `ItemStream` to this file too.
LINES = (Path(__file__).parents[2] / "tests/data/item_draws.txt").read_text().splitlines()
ROWS = [line.split(" | ") for line in LINES if not line.startswith("#")]
CALLS = [call for _, call, _ in ROWS]
NUMBERS = np.array([2**63 + 5, 7, 0], np.uint64)


def bits(samples):
    return np.asarray(samples).view(np.uint64)


def draws(items, calls=CALLS):
    return np.array([bits(eval(f"items.{call}", {"items": items})) for call in calls])


def test_every_method_gives_rusts_draws():
    assert {call.partition("(")[0] for call in CALLS} == set(SIGNATURES) - {"tabulated"}
    expected = [int(found, 16) for *_, found in ROWS]
    assert draws(default_rng(43).items(NUMBERS, 3))[:, 1].tolist() == expected
    assert draws(leapstream.numba.item_key(default_rng(43)).item(7, 3)).tolist() == expected


def compiled(calls):
    """A function that makes these calls in turn, for each item and many times."""
    scope = {"numba": numba}
    lines = [f"            out[number, turn, {at}] = item.{call}" for at, call in enumerate(calls)]
    source = """def run(key, out):
    for number in numba.prange(len(out)):
        item = key.item(number, step=3)
        for turn in range(out.shape[1]):\n"""
    exec(source + "\n".join(lines), scope)
    return numba.njit(parallel=True)(scope["run"])


# With few calls, each keeps a slot and is drawn ahead.
@pytest.mark.parametrize(
    "calls", [CALLS, ["poisson(3.0)", "lognormal(sigma=2)", "random()", "integers(5)", "gamma(2)"]]
)
def test_numba_gives_the_same_draws(calls):
    run, out = compiled(calls), np.empty((3, 300, len(calls)))
    for rng in (default_rng(43), default_rng(5, "ars5", stream=9)):
        run(leapstream.numba.item_key(rng), out)
        items = rng.items(range(3), 3)
        for turn in range(300):
            expected = [eval(f"items.{call}", {"items": items}) for call in calls]
            assert np.array_equal(out[:, turn].T, expected)


@numba.njit
def lives(key, other_key, numbers, lengths):
    """Some items outlive the next few, whose kinds of draw and whose keys take turns."""
    out, held = np.zeros((len(numbers), lengths.max(), 4)), [key.item(0, 7)]
    for at, number in enumerate(numbers):
        item, twin = key.item(number, 7), other_key.item(number, 7)
        for turn in range(lengths[at]):
            out[at, turn, :3] = item.normal(), twin.random(), item.gamma(2.0 + at // 500)
        if at % 100 == 0:
            held.append(item)
    for index, item in enumerate(held[1:]):
        out[100 * index, 0, 3] = item.normal()
    return out


@pytest.mark.parametrize("first, gap", [(0, 1), (5, 3), (9, 1000), (2**64 - 1000, 1)])
def test_what_numba_makes_ahead_for_later_items_never_shows(first, gap):
    rng, other = default_rng(43), default_rng(43, "ars5")
    numbers = np.array([first + gap * at for at in range(1000)], np.uint64)
    lengths = np.where(np.arange(1000) < 300, 3, np.random.default_rng(1).geometric(0.15, 1000))
    lengths[[400, 401]] = 1500
    out = lives(*map(leapstream.numba.item_key, (rng, other)), numbers, lengths)
    items, shapes = rng.items(numbers, 7), 2.0 + np.arange(1000) // 500
    normals, is_drawn = items.normal(size=1501), np.arange(1500) < lengths[:, None]
    expected = normals[:, :-1], other.items(numbers, 7).random(1500), items.gamma(shapes, size=1500)
    assert np.array_equal(out[is_drawn, :3], np.stack(expected, -1)[is_drawn])
    assert np.array_equal(out[::100, 0, 3], normals[np.arange(1000), lengths][::100])


def test_numba_serves_items_that_other_threads_made():
    @numba.njit(parallel=True)
    def run(key, out):
        items = numba.typed.List([key.item(number) for number in range(len(out))])
        for turn in range(out.shape[1]):
            for number in numba.prange(len(out)):
                out[number, turn] = items[np.int64(number)].normal()

    rng, out = default_rng(1), np.empty((50, 20))
    run(leapstream.numba.item_key(rng), out)
    assert np.array_equal(out, rng.items(range(50)).normal(size=20))


def test_numba_items_outlive_the_thread_that_made_them():
    @numba.njit(nogil=True)
    def make(key, step):
        return numba.typed.List([key.item(number, step) for number in range(3)])

    @numba.njit
    def draw(items):
        return [item.normal() for item in items]

    rng, held = default_rng(1), []
    for step in range(20):
        with ThreadPoolExecutor(1) as thread:
            held.append(thread.submit(make, leapstream.numba.item_key(rng), step).result())
    for step, items in enumerate(held):
        assert draw(items) == rng.items(range(3), step).normal().tolist()


def test_numba_keeps_a_uniform_below_its_upper_bound():
    @numba.njit
    def run(key, low, high):
        item = key.item(1)
        return np.array([item.uniform(low, high) for _ in range(100)])

    rng, largest = default_rng(1), np.finfo(float).max
    narrow = [
        (np.nextafter(high, -np.inf), high) for high in (1.0, -1.0, 0.0, -0.0, 5e-324, largest)
    ]
    for low, high in [*narrow, (-largest, largest)]:
        samples = run(leapstream.numba.item_key(rng), low, high)
        assert samples.max() < high
        assert np.array_equal(bits(samples), bits(rng.items(1).uniform(low, high, 100)))


def test_numba_warns_of_an_item_that_threads_share():
    @numba.njit(parallel=True)
    def run(items, out):
        for index in numba.prange(len(out)):
            out[index] = items[0].gamma(1.0 + index)

    @numba.njit
    def shared(key, out):
        run(numba.typed.List([key.item(0)]), out)

    out = np.empty(10**6)
    with pytest.warns(RuntimeWarning, match="two threads used one item"):
        shared(leapstream.numba.item_key(default_rng(1)), out)
        time.sleep(0.01)
    assert np.isnan(out).any()


def test_numba_warns_of_bad_parameters_and_draws_nothing_for_them():
    @numba.njit
    def run(key, bad):
        item = key.item(1)
        refused = item.normal(0, bad), item.exponential(bad), item.uniform(0, bad), item.gamma(bad)
        return refused, item.poisson(bad), item.normal(), item.poisson(9)

    key, items = leapstream.numba.item_key(default_rng(1)), default_rng(1).items(1)
    with pytest.warns(RuntimeWarning, match="normal: scale must not be negative"):
        reals, count, *later = run(key, -1.0)
        time.sleep(0.01)
    assert np.isnan(reals).all() and count == -1 and later == [items.normal(), items.poisson(9)]
    with pytest.raises(numba.TypingError):
        numba.njit(lambda key: key.item(1).binomial(2.5, 0.5))(key)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_the_sizes_of_calls_never_show(dtype):
    rng, scales, law = default_rng(1), np.array([1.0, 2.0, 30.0]), Tabulated([1, 2, 5])
    for call in [
        lambda items, size: items.normal(size=size, dtype=dtype),
        lambda items, size: items.normal(1, scales, size, dtype),
        lambda items, size: items.laplace(0, scales, size, dtype),
        lambda items, size: items.gamma(scales / 2, size=size, dtype=dtype),
        lambda items, size: items.exponential(size=size, dtype=dtype, method="ziggurat"),
        lambda items, size: items.tabulated(law, size, dtype),
        lambda items, size: items.poisson(scales, size),
        lambda items, size: items.integers([2, 9, 2**40], size=size),
        lambda items, size: items.integers(9, size=size, dtype=np.int8, endpoint=True),
    ]:
        items = rng.items(NUMBERS)
        parts = [call(items, size) for size in (1, 0, 2, 1, 3, 9000, 5)]
        assert np.array_equal(np.hstack(parts), call(rng.items(NUMBERS), 9012))
    assert rng.random() == default_rng(1).random()


def test_a_particles_draws_do_not_depend_on_the_others():
    rng, means = default_rng(1), np.arange(12.0).reshape(3, 4) * 3
    grid = rng.items(np.arange(12).reshape(3, 4), 5).poisson(means, (2, 5))
    assert grid.shape == (3, 4, 2, 5)
    assert np.array_equal(grid[2, 1], rng.items(9, 5).poisson(27.0, (2, 5)))
    out = np.empty((2, 3), order="F")
    assert rng.items([4, 9]).random(out=out) is out and out[1, 0] == rng.items(9).random()
    assert rng.items([]).normal(size=3).shape == (0, 3)
    long = rng.items([1, 2])
    parts = [long.random(2**20 - 3), long.random(7)]
    assert np.array_equal(np.hstack(parts), rng.items([1, 2]).random(2**20 + 4))


def test_mistakes_are_named_and_draw_nothing():
    items = default_rng(1).items([1, 2])
    for call, cause in [
        (lambda: items.normal(0, [1, -1]), "element 1: normal: scale must"),
        (lambda: items.normal(0, [1, 1, 1], 3), "must broadcast to that of the numbers"),
        (lambda: items.normal(out=np.empty(3)), "must start with"),
        (lambda: default_rng(1).items([-1]), "numbers must be from 0"),
        (lambda: default_rng(1).items([1.5]), "whole number"),
        (lambda: default_rng(1).items([True]), "flatnonzero"),
        (lambda: default_rng(1).items(1, 2**32), "step must be"),
        (lambda: default_rng(1, "pcg64").items(1), "philox4x32 or ars5"),
    ]:
        with pytest.raises((ValueError, TypeError), match=cause):
            call()
    assert np.array_equal(items.normal(), default_rng(1).items([1, 2]).normal())
