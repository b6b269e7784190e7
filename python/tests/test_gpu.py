"""The GPU backend, in a process of its own, since one that has opened a GPU cannot fork."""

import os
import subprocess
import sys

import pytest

SCRIPT = """
import numpy as np
from leapstream import default_rng

means = np.arange(500) % 23 + 0.5
calls = [
    lambda rng: rng.gamma(2.0, size=501),
    lambda rng: rng.poisson(means),
    lambda rng: rng.integers(means.astype(int) + 1),
]
for generator, chosen in [("pcg64", calls), ("knuth-b", [lambda rng: rng.weibull(means)])]:
    on_gpu, on_cpu = (default_rng(1, generator, backend=backend) for backend in ("gpu", "auto"))
    for call in chosen:
        assert np.array_equal(call(on_gpu), call(on_cpu))
"""


def test_attempts_and_array_parameters_give_the_cpus_values(monkeypatch):
    # Where several drivers are named, the first is enough.
    if drivers := os.environ.get("VK_ICD_FILENAMES"):
        monkeypatch.setenv("VK_ICD_FILENAMES", drivers.split(os.pathsep)[0])
    run = subprocess.run(
        [sys.executable, "-c", SCRIPT], capture_output=True, text=True, check=False
    )
    if "no GPU adapter" in run.stderr and "LEAPSTREAM_REQUIRE_ADAPTERS" not in os.environ:
        pytest.skip("there is no GPU adapter")
    assert run.returncode == 0, run.stderr
