"""Derive every polynomial and table of the sample transforms.

Prints src/distribution/math/coefficients.rs. Needs mpmath. The coefficients define the
samples, so a released one never changes; CI checks that the file equals this output.
"""

import struct
from collections.abc import Callable
from dataclasses import dataclass

import mpmath as mp

mp.mp.prec = 300

Function = Callable[[mp.mpf], mp.mpf]
SIGNIFICAND_BITS = {"f32": 24, "f64": 53}
GRID_POINTS = 600
EXCHANGE_ROUNDS = 6
ZIGGURAT_LAYERS = 1024


def rounded(value: mp.mpf, dtype: str) -> mp.mpf:
    """Round to the nearest value of the type."""
    with mp.workprec(SIGNIFICAND_BITS[dtype]):
        return +value


def alternating_peaks(errors: list[mp.mpf], count: int) -> list[int]:
    """Index the largest error of each run of one sign, keeping `count` runs."""
    peaks = [0]
    for index, error in enumerate(errors):
        if (error < 0) != (errors[peaks[-1]] < 0):
            peaks.append(index)
        elif abs(error) > abs(errors[peaks[-1]]):
            peaks[-1] = index
    while len(peaks) > count:
        peaks.pop(0 if abs(errors[peaks[0]]) < abs(errors[peaks[-1]]) else -1)
    return peaks


@dataclass
class Fit:
    """A polynomial that minimises the largest of weight(x) * |function(x) - p(x)|."""

    name: str
    dtype: str
    doc: str
    function: Function
    interval: tuple[mp.mpf, mp.mpf]
    terms: int
    weight: Function = lambda _: mp.mpf(1)

    def remez(self) -> tuple[list[mp.mpf], mp.mpf]:
        """Return the rounded coefficients, lowest first, and their largest error."""
        low, high = self.interval
        angles = (mp.pi * (i + 0.5) / GRID_POINTS for i in range(GRID_POINTS))
        grid = [low + (high - low) * (1 - mp.cos(angle)) / 2 for angle in angles]
        values = [self.function(x) for x in grid]
        weights = [self.weight(x) for x in grid]

        def errors(coefficients: list[mp.mpf]) -> list[mp.mpf]:
            return [
                weight * (value - sum(c * x**k for k, c in enumerate(coefficients)))
                for x, value, weight in zip(grid, values, weights, strict=True)
            ]

        nodes = [(2 * i + 1) * GRID_POINTS // (2 * self.terms + 2) for i in range(self.terms + 1)]
        for _ in range(EXCHANGE_ROUNDS):
            rows = [
                [grid[node] ** k for k in range(self.terms)] + [(-1) ** i / weights[node]]
                for i, node in enumerate(nodes)
            ]
            exact = list(mp.lu_solve(rows, [values[node] for node in nodes]))[:-1]
            nodes = alternating_peaks(errors(exact), self.terms + 1)
        coefficients = [rounded(c, self.dtype) for c in exact]
        return coefficients, max(abs(error) for error in errors(coefficients))

    def rust(self) -> str:
        """The polynomial as a Rust constant."""
        coefficients, error = self.remez()
        doc = f"{self.doc} Error {float(error):.1e}."
        return rust_array(self.name, self.dtype, doc, coefficients)


def rust_array(name: str, dtype: str, doc: str, values: list[mp.mpf], columns: int = 1) -> str:
    """A documented Rust array, with digits enough to read back exactly."""
    digits = 8 if dtype == "f32" else 16
    cells = [f" {float(value):.{digits}e}," for value in values]
    starts = range(0, len(cells), columns)
    rows = "".join(f"   {''.join(cells[start : start + columns])}\n" for start in starts)
    return f"/// {doc}\npub const {name}: [{dtype}; {len(values)}] = [\n{rows}];\n"


def log_remainder(g: mp.mpf) -> mp.mpf:
    """P such that -ln(1 - g) = g + g^2 P(g)."""
    return (-mp.log(1 - g) - g) / g**2


def log_weight(g: mp.mpf) -> mp.mpf:
    """Turn an error in P into a relative error in the logarithm."""
    return abs(g**2 / mp.log(1 - g)) + mp.mpf(2) ** -12 * abs(g)


def log_tables() -> list[str]:
    """Reciprocals of 16 points spaced evenly in bit patterns, the tenth being 1."""
    patterns = (0x3FF0_0000_0000_0000 + (i - 9) * 2**48 for i in range(16))
    centres = [struct.unpack("<d", struct.pack("<Q", bits))[0] for bits in patterns]
    inverses = [rounded(1 / mp.mpf(centre), "f64") for centre in centres]
    logs = [rounded(mp.log(inverse), "f64") for inverse in inverses]
    return [
        rust_array("LOG_INVERSE_F64", "f64", "1/c for the centre c of each interval.", inverses),
        rust_array("LOG_OF_INVERSE_F64", "f64", "The logarithm of each rounded 1/c.", logs),
    ]


def quantile_ratio(w: mp.mpf) -> mp.mpf:
    """The normal quantile of (1 + q)/2, over q, where w = -ln(1 - q^2)."""
    q = mp.sqrt(-mp.expm1(-w))
    return mp.sqrt(2) * mp.erfinv(q) / q


def quantile_fits(dtype: str, split: float, last: float, terms: tuple[int, int]) -> list[Fit]:
    """The body in w, and the tail in its root, each about a point near its middle."""
    suffix, body_centre = dtype.upper(), mp.mpf(split) / 2
    ratio = "The normal quantile of (1 + q)/2 is q P"
    return [
        Fit(
            f"QUANTILE_BODY_{suffix}",
            dtype,
            f"{ratio}(w − {split / 2}), for w = −ln(1 − q²) up to {split}.",
            lambda x: quantile_ratio(x + body_centre),
            (-body_centre, body_centre),
            terms[0],
            lambda x: 1 / quantile_ratio(x + body_centre),
        ),
        Fit(
            f"QUANTILE_TAIL_{suffix}",
            dtype,
            f"{ratio}(√w − 3.5), for w from {split} to {last}.",
            lambda x: quantile_ratio((x + 3.5) ** 2),
            (mp.sqrt(split) - 3.5, mp.sqrt(last) - 3.5),
            terms[1],
            lambda x: 1 / (x + 3.5),
        ),
    ]


def exp_fit(dtype: str, terms: int) -> Fit:
    """The exponential near zero."""
    doc = "e^r = 1 + r P(r), for |r| up to 0.35."
    reach = mp.mpf("0.35")
    return Fit(
        f"EXP_{dtype.upper()}", dtype, doc, lambda r: mp.expm1(r) / r, (-reach, reach), terms
    )


def quarter_wave_fit(dtype: str, terms: int) -> Fit:
    """The sine up to its peak, with a small relative error."""
    return Fit(
        f"QUARTER_WAVE_{dtype.upper()}",
        dtype,
        "sin(πx/2) = x P(x²), for |x| up to 1.",
        lambda s: mp.sin(mp.pi / 2 * mp.sqrt(s)) / mp.sqrt(s),
        (mp.mpf(0), mp.mpf(1)),
        terms,
    )


def stirling_table() -> str:
    """What Stirling's formula leaves out of ln Gamma, where its series is too short."""
    errors = [
        mp.loggamma(y) - (y - mp.mpf(0.5)) * mp.log(y) + y - mp.log(2 * mp.pi) / 2
        for y in (16, *range(1, 16))
    ]
    doc = "ln Γ(y) − (y − ½) ln y + y − ½ ln 2π for y from 1 to 16, at index y mod 16."
    return rust_array("STIRLING_ERROR", "f64", doc, errors)


def ziggurat(name: str, density: Function, inverse: Function, tail_rate: Function) -> list[str]:
    """Layers of equal area that reach exactly to the density's peak, which is 1.

    The base is a rectangle that ends at r, with an exponential of this rate over the tail.
    """

    def stack(r: mp.mpf) -> tuple[list[mp.mpf], mp.mpf]:
        edges, height = [r + 1 / tail_rate(r), r], density(r)
        area = edges[0] * height
        while (height := height + area / edges[-1]) < 1 and len(edges) < ZIGGURAT_LAYERS:
            edges.append(inverse(height))
        return edges, area

    low, high = mp.mpf(3), mp.mpf(12)
    for _ in range(100):
        edges, area = stack(middle := (low + high) / 2)
        is_too_tall = density(edges[-1]) + area / edges[-1] >= 1
        low, high = (middle, high) if is_too_tall else (low, middle)
    edges, area = stack(high)
    doc = f"The width of each layer of the {name}'s ziggurat from its base up, and then 0."
    return [
        f"/// The area of each layer of the {name}'s ziggurat.\n"
        f"pub const {name.upper()}_LAYER_AREA: f64 = {float(area):.16e};\n",
        rust_array(f"{name.upper()}_EDGES", "f64", doc, [*edges, mp.mpf(0)], columns=4),
    ]


def ziggurats() -> list[str]:
    """Those of the half normal and the exponential."""
    return [
        *ziggurat(
            "normal", lambda x: mp.exp(-x * x / 2), lambda y: mp.sqrt(-2 * mp.log(y)), lambda r: r
        ),
        *ziggurat("exponential", lambda x: mp.exp(-x), lambda y: -mp.log(y), lambda _: mp.mpf(1)),
    ]


def fits() -> list[Fit]:
    """Every polynomial, in the order of the Rust file."""
    root2, eighth_turn, zero, one = mp.sqrt(2), mp.pi / 4, mp.mpf(0), mp.mpf(1)
    return [
        Fit(
            "LOG_F32",
            "f32",
            "−ln(1 − g) = g + g² P(g), for 1 − g from √½ to √2.",
            log_remainder,
            (1 - root2, 1 - 1 / root2),
            8,
            log_weight,
        ),
        Fit(
            "LOG_F64",
            "f64",
            "−ln(1 − g) = g + g² P(g), for |g| up to 1/32.",
            log_remainder,
            (-one / 32, one / 32),
            8,
            log_weight,
        ),
        Fit(
            "COS_F32",
            "f32",
            "cos(πx/4)/√2 = P(x²), for |x| up to 1.",
            lambda s: mp.cos(eighth_turn * mp.sqrt(s)) / root2,
            (zero, one),
            4,
        ),
        Fit(
            "SIN_F32",
            "f32",
            "sin(πx/4)/√2 = x P(x²), for |x| up to 1.",
            lambda s: mp.sin(eighth_turn * mp.sqrt(s)) / mp.sqrt(2 * s),
            (zero, one),
            4,
            mp.sqrt,
        ),
        Fit(
            "COS_F64",
            "f64",
            "cos(πx/2) = P(x²), for |x| up to ½.",
            lambda s: mp.cos(mp.pi / 2 * mp.sqrt(s)),
            (zero, one / 4),
            8,
        ),
        Fit(
            "SIN_F64",
            "f64",
            "sin(πx/2) = x P(x²), for |x| up to ½.",
            lambda s: mp.sin(mp.pi / 2 * mp.sqrt(s)) / mp.sqrt(s),
            (zero, one / 4),
            7,
            mp.sqrt,
        ),
        quarter_wave_fit("f32", 5),
        quarter_wave_fit("f64", 9),
        exp_fit("f32", 6),
        exp_fit("f64", 12),
        *quantile_fits("f32", 5, 21.6, (10, 13)),
        *quantile_fits("f64", 6.25, 36.1, (25, 35)),
    ]


HEADER = """\
//! Minimax polynomials, lowest power first, and tables. Written by `tools/derive_coefficients.py`.

#![allow(clippy::excessive_precision, clippy::approx_constant)]
"""


def main() -> None:
    """Print the Rust file."""
    parts = [HEADER, *(fit.rust() for fit in fits()), *log_tables(), stirling_table(), *ziggurats()]
    print("\n".join(parts), end="")


if __name__ == "__main__":
    main()
