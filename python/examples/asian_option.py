"""A call on the geometric average of a path, against its closed form (Kemna and Vorst, 1990).

With paths built by the bridge, Sobol points have a small part of Philox's error.
"""

from statistics import NormalDist
from typing import Any

import leapstream
import numpy as np

SPOT, STRIKE, RATE, VOLATILITY, STEPS, PATHS = 100.0, 100.0, 0.05, 0.2, 52, 2**18
TIMES = np.arange(1, STEPS + 1) / STEPS
DRIFT, DISCOUNT = (RATE - VOLATILITY**2 / 2) * TIMES.mean(), leapstream.exp(-RATE)


def payoff(normals: Any) -> Any:
    """The discounted payoff of each row of normals."""
    paths = leapstream.brownian_bridge(normals, TIMES)
    averages = SPOT * leapstream.exp(DRIFT + VOLATILITY * paths.mean(axis=1))
    return DISCOUNT * np.maximum(averages - STRIKE, 0)


philox = leapstream.estimate(payoff, STEPS, PATHS, leapstream.default_rng(1), "normal")
# Sobol points are taken in 16 scramblings, so both runs have as many paths.
points = leapstream.default_rng(1, f"sobol:dim={STEPS}")
sobol = leapstream.estimate(payoff, STEPS, PATHS // 16, points, "normal")

# The logarithm of the average is normal.
mean, cdf = np.log(SPOT / STRIKE) + DRIFT, NormalDist().cdf
sd = VOLATILITY * np.sqrt((STEPS + 1) * (2 * STEPS + 1) / 6) / STEPS
forward = SPOT * np.exp(DRIFT + sd**2 / 2)
exact = DISCOUNT * (forward * cdf(mean / sd + sd) - STRIKE * cdf(mean / sd))

print(f"exact  {exact:.6f}")
for name, price in [("Philox", philox), ("Sobol ", sobol)]:
    print(f"{name} {price.mean:.6f} ± {price.standard_error:.6f}")
    assert abs(price.mean - exact) < 4 * price.standard_error
assert sobol.standard_error < philox.standard_error / 10
