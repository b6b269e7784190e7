//! Sobol direction numbers, from Joe and Kuo's table new-joe-kuo-6.21201 ("Constructing Sobol sequences with
//! better two-dimensional projections", 2008). `LICENSE-JOE-KUO` has its terms.
//!
//! `tools/pack_sobol_numbers.py` packs it into fields, lowest bit first. Each dimension after the first has:
//!
//! - the degree s of its primitive polynomial, in 5 bits;
//! - the polynomial's s − 1 inner coefficients;
//! - s initial numbers. Number k is odd and below 2^(k+1), so it takes k bits.

static PACKED: &[u8] = include_bytes!("joe_kuo.bin");

/// The 32 direction numbers of each of the first `dimensions`, which are at most 21,201.
pub fn direction_numbers(dimensions: usize) -> impl Iterator<Item = [u32; 32]> {
    let mut position = 0;
    let mut read = move |width: usize| {
        let window =
            PACKED[position / 8..].iter().take(4).rev().fold(0, |high, &byte| high << 8 | u32::from(byte));
        let field = window >> (position % 8) & ((1 << width) - 1);
        position += width;
        field
    };
    let next_dimension = move || {
        let degree = read(5) as usize;
        let (inner, mut numbers) = (read(degree - 1), [0; 32]);
        for bit in 0..32 {
            numbers[bit] = if bit < degree {
                (2 * read(bit) + 1) << (31 - bit)
            } else {
                // The recurrence of the primitive polynomial.
                let (lags, oldest) =
                    ((1..degree).filter(|lag| inner >> (degree - 1 - lag) & 1 == 1), numbers[bit - degree]);
                lags.fold(oldest ^ oldest >> degree, |sum, lag| sum ^ numbers[bit - lag])
            };
        }
        numbers
    };
    let first = std::array::from_fn(|bit| 1 << (31 - bit));
    std::iter::once(first).chain(std::iter::repeat_with(next_dimension)).take(dimensions)
}
