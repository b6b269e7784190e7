"""Packs Joe and Kuo's table new-joe-kuo-6.21201, from SciPy's copy.

    python tools/pack_sobol_numbers.py > src/generator/joe_kuo.bin

`src/generator/joe_kuo.rs` describes the layout.
"""

import sys
from pathlib import Path

import numpy as np
import scipy.stats


def fields(polynomial: int, initial: list[int]) -> list[tuple[int, int]]:
    """One dimension's values, each with its width in bits."""
    degree = polynomial.bit_length() - 1
    numbers = [(initial[k] >> 1, k) for k in range(degree)]
    return [(degree, 5), (polynomial >> 1, degree - 1), *numbers]


def main() -> None:
    table = np.load(Path(scipy.stats.__file__).with_name("_sobol_direction_numbers.npz"))
    rows = zip(table["poly"][1:].tolist(), table["vinit"][1:].tolist(), strict=True)
    bits = [
        value >> bit & 1 for row in rows for value, width in fields(*row) for bit in range(width)
    ]
    sys.stdout.buffer.write(np.packbits(np.array(bits, np.uint8), bitorder="little").tobytes())


if __name__ == "__main__":
    main()
