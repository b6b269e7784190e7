//! Rejection sampling with a fixed share of the stream.
//!
//! The first attempt uses the draw's share. Each later one uses Philox, with that share as the key
//! and the draw's position in the counter, so retries never move the stream.

use crate::generator::counter::Cipher;
use crate::generator::format::UNIT_53;
use crate::generator::philox::Philox;

/// Four words for a draw's retry; `part` tells the blocks of one retry apart.
#[inline]
pub fn words(key: u64, position: u64, retry: u32, part: u32) -> [u32; 4] {
    Philox::block(
        [key as u32, (key >> 32) as u32],
        u128::from(position) | u128::from(retry) << 64 | u128::from(part) << 96,
    )
}

#[inline]
pub fn key(share: &[f64]) -> u64 {
    share.iter().fold(0, |key: u64, uniform| key.rotate_left(29) ^ uniform.to_bits())
}

/// A block gives two uniforms.
#[inline]
pub fn write_uniforms(key: u64, position: u64, retry: u32, uniforms: &mut [f64]) {
    for (part, pair) in (0..).zip(uniforms.chunks_mut(2)) {
        let halves: [u64; 2] = bytemuck::cast(words(key, position, retry, part));
        pair.iter_mut().zip(halves).for_each(|(uniform, bits)| *uniform = (bits >> 11) as f64 * UNIT_53);
    }
}

/// The first result of some attempts that is not NaN, given the draw's share and position.
#[inline(always)]
pub fn first_accepted<const N: usize>(
    share: [f64; N],
    position: u64,
    mut attempt: impl FnMut([f64; N]) -> f64,
) -> f64 {
    let (mut uniforms, mut retry) = (share, 0);
    loop {
        let result = attempt(uniforms);
        if !result.is_nan() {
            return result;
        }
        write_uniforms(key(&share), position, retry, &mut uniforms);
        retry += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::distribution::definition::Definition;
    use crate::distribution::formula::{Squeeze, first};
    use crate::distribution::hat::{BinomialHat, PoissonHat};
    use crate::distribution::{beta, gamma, noncentral_chi_square, noncentral_f};
    use crate::{Beta, Binomial, Gamma, NoncentralChiSquare, NoncentralF, Poisson};

    /// For first uniforms across the body and both tails, finds the least second one that the squeeze
    /// accepts, where it is closest to being wrong. Returns the share of all draws that it settles.
    fn check_squeeze<X: Squeeze<C, IN>, const C: usize, const IN: usize>(
        distribution: impl Definition,
    ) -> f64 {
        let (method, constants) = (distribution.method(), distribution.constants());
        assert!(method.id() == std::any::TypeId::of::<X>() && X::can_squeeze(&constants));
        let least_accepted = |u: f64| {
            let uniforms =
                |v: u64| std::array::from_fn(|input| if input % 2 == 0 { u } else { v as f64 * UNIT_53 });
            let (mut low, mut high) = (0, 1 << 53);
            while low < high {
                let middle = (low + high) / 2;
                let [sample] = X::squeeze(first(&constants), uniforms(middle));
                if sample.is_nan() {
                    low = middle + 1;
                } else {
                    assert_eq!([sample], X::attempt(first(&constants), uniforms(middle)), "at {u}, {middle}");
                    high = middle;
                }
            }
            low as f64 * UNIT_53
        };
        for tail in (1..=53).map(|bits| 0.5f64.powi(bits)) {
            [tail, 1.0 - tail, 0.5 - tail, 0.5 + tail / 2.0].into_iter().for_each(|u| _ = least_accepted(u));
        }
        (0..2000).map(|step| 1.0 - least_accepted(f64::from(step) / 2000.0)).sum::<f64>() / 2000.0
    }

    #[test]
    fn a_squeeze_accepts_only_what_the_attempt_does() {
        for shape in [1.0, 1.01, 2.0, 30.0, 1e6, 1e12] {
            assert!(check_squeeze::<gamma::Large, _, _>(Gamma::new(shape, 3.0).unwrap()) > 0.9, "{shape}");
            assert!(check_squeeze::<beta::Large, _, _>(Beta::new(5.0, shape).unwrap()) > 0.9, "{shape}");
        }
        for df in [3.001, 40.0, 1e13, 1e100] {
            let (above, ratio) =
                (NoncentralChiSquare::new(df, 2.0).unwrap(), NoncentralF::new(4.0, df, 2.0).unwrap());
            assert!(check_squeeze::<noncentral_chi_square::ManyDegrees, _, _>(above) > 0.9, "{df}");
            assert!(check_squeeze::<noncentral_f::Large, _, _>(ratio) > 0.9, "{df}");
        }
        for mean in [10.0, 12.5, 100.0, 1e5, 2e9] {
            assert!(check_squeeze::<PoissonHat, _, _>(Poisson::new(mean).unwrap()) > 0.7, "{mean}");
            for p in [0.5, 0.03, 1e-8].into_iter().filter(|p| mean / p <= 4e9) {
                let binomial = Binomial::new((mean / p).ceil() as u64, p).unwrap();
                assert!(check_squeeze::<BinomialHat, _, _>(binomial) > 0.7, "{mean} {p}");
            }
        }
    }
}
