"""Draws during a long call, and processes that are short of threads or memory."""

import os
import pickle
import signal
import subprocess
import sys
import textwrap
import threading

import numba
import numpy as np
import pytest
from leapstream import default_rng

COUNT = 6_000_000
FILLS = [
    lambda rng: rng.random(COUNT),
    lambda rng: rng.uniform(np.zeros(COUNT)),
    lambda rng: rng.uniform(np.zeros(COUNT // 2), size=(2, COUNT // 2)),
]


@pytest.fixture
def every_millisecond():
    def start(handler):
        signal.signal(signal.SIGALRM, lambda *_: handler())
        signal.setitimer(signal.ITIMER_REAL, 1e-3, 1e-3)

    yield start
    stop()


def stop():
    signal.setitimer(signal.ITIMER_REAL, 0)
    signal.signal(signal.SIGALRM, signal.SIG_IGN)


def is_each_sample_once(rng, *parts):
    drawn = np.concatenate([*map(np.ravel, parts), rng.random(9)])
    return np.array_equal(np.sort(drawn), np.sort(default_rng(1).random(drawn.size)))


@pytest.mark.parametrize("fill", FILLS)
def test_a_signal_handler_shares_no_number_with_a_long_fill(fill, every_millisecond):
    rng, drawn = default_rng(1, backend="reference"), []
    every_millisecond(lambda: drawn.append(rng.random()))
    samples = fill(rng)
    stop()
    assert len(drawn) > 1 and is_each_sample_once(rng, samples, drawn)


def test_a_state_saved_during_a_fill_is_that_before_it(every_millisecond):
    rng, out, saved = default_rng(1, backend="reference"), np.zeros(COUNT), []
    every_millisecond(lambda: out[0] and not out[-1] and saved.append(pickle.dumps(rng)))
    rng.random(out=out)
    stop()
    assert {pickle.loads(state).random() for state in saved} == {out[0]}


def test_a_failed_fill_is_not_undone_once_others_have_drawn(every_millisecond):
    rng, out, drawn = default_rng(1, backend="reference"), np.zeros(COUNT), []

    def draw_and_raise():
        if out[0] and not drawn:
            drawn.append(rng.random())
            raise TimeoutError

    every_millisecond(draw_and_raise)
    with pytest.raises(TimeoutError):
        rng.random(out=out)
    assert drawn[0] not in rng.random(COUNT)


@pytest.mark.parametrize("nogil", [False, True])
def test_numba_on_another_thread_shares_no_number_with_a_long_fill(nogil):
    uniform = numba.njit(lambda rng: rng.random(), nogil=nogil)
    rng, is_done = default_rng(1, backend="reference"), threading.Event()
    drawn = [uniform(rng)]

    def keep_drawing():
        while not is_done.wait(1e-3):
            drawn.append(uniform(rng))

    thread = threading.Thread(target=keep_drawing)
    thread.start()
    samples = rng.random(COUNT)
    is_done.set()
    thread.join()
    assert len(drawn) > 1 and is_each_sample_once(rng, samples, drawn)


def output_of(script, **environment):
    start = "import os, resource, numpy\nfrom leapstream import default_rng, run_battery\n"
    command = [sys.executable, "-c", start + textwrap.dedent(script)]
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1", **environment}
    return subprocess.check_output(command, env=environment, text=True, timeout=120).split()


def test_no_more_threads_start_than_were_asked_for():
    script = """
        def count():
            for threads in (1, 3):
                default_rng(1, threads=threads).standard_normal(20_000_000)
                print(len(os.listdir("/proc/self/task")), flush=True)
        count()
        if os.fork():
            os.wait()
        else:
            count()
    """
    assert output_of(script, RAYON_NUM_THREADS="16") == ["1", "3", "1", "3"]


@pytest.mark.parametrize("limit", [{"RAYON_NUM_THREADS": "256"}, {"RUST_MIN_STACK": str(2**50)}])
def test_work_gets_done_where_threads_cannot_start(limit):
    script = """
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + 2**28, -1))
        rng = default_rng(1)
        print(*(rng.random(3_000_000)[-1] for _ in range(2)), run_battery(rng, samples=9999).passed)
    """
    expected = default_rng(1).random((2, 3_000_000))[:, -1].tolist()
    assert output_of(script, **limit) == [*map(str, expected), "True"]


def test_a_request_past_the_memory_is_a_memory_error_that_moves_nothing():
    script = """
        resource.setrlimit(resource.RLIMIT_AS, (3 * 2**30, -1))
        rng = default_rng(1)
        for call in (
            lambda: rng.bytes(10**10),
            lambda: rng.choice(10**9, 2 * 10**8, replace=False),
            lambda: rng.choice(10**12, 2 * 10**8, replace=False),
            lambda: rng.multinomial([1] * 10**4, [1], size=(10**5, 10**4)),
            lambda: rng.dirichlet(numpy.ones(10**8)),
        ):
            try:
                call()
            except MemoryError:
                print("short")
        print(rng.random())
    """
    assert output_of(script) == ["short"] * 5 + [str(default_rng(1).random())]
