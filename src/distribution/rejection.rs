//! Rejection sampling with a fixed share of the stream.
//!
//! The first attempt uses the draw's share. Each later one uses Philox, with that share as the key
//! and the draw's position in the counter, so retries never move the stream.

use super::floats::Floats;
use super::inputs::{Input, Inputs, Share};
use crate::error::{Result, ensure};
use crate::generator::counter::Cipher;
use crate::generator::format::{Format, UNIT_53};
use crate::generator::philox::Philox;

/// One attempt, from `IN` uniforms to `OUT` samples. `IN` is a power of two, and is 1 only if none is rejected.
///
/// Where parameters differ from draw to draw, an attempt also gets its `OWN` ones.
pub trait Rejection<const IN: usize, const OUT: usize, const OWN: usize = 0> {
    const SHARE: Share = Share { input: Input::Uniforms, count: IN, samples: OUT };

    /// The first sample is NaN if the attempt is rejected.
    fn attempt<F: Floats>(&self, uniforms: [F; IN], own: [F; OWN]) -> [F; OUT];

    /// Whether [`Rejection::squeeze`] settles most draws.
    fn has_squeeze(&self) -> bool {
        false
    }

    /// The samples of `attempt` where a cheaper test proves that it accepts them, and otherwise NaN.
    /// Only lanes use it, so the reference checks it.
    #[inline(always)]
    fn squeeze<F: Floats>(&self, uniforms: [F; IN], _own: [F; OWN]) -> [F; OUT] {
        [uniforms[0].constant(f64::NAN); OUT]
    }

    /// The samples of the next draw, for a sampler whose draws have no parameters of their own.
    fn first_accepted(&self, inputs: &mut Inputs<'_>) -> [f64; OUT] {
        let position = inputs.position();
        self.accepted(std::array::from_fn(|_| inputs.uniform()), [f64::NAN; OWN], position)
    }

    /// The samples of a draw, from its share and its position.
    fn accepted(&self, share: [f64; IN], own: [f64; OWN], position: u64) -> [f64; OUT] {
        let (key, mut samples, mut retry) = (retry_key(&share), self.attempt(share, own), 0);
        while samples[0].is_nan() {
            (samples, retry) = (self.attempt(retry_uniforms(key, position, retry), own), retry + 1);
        }
        samples
    }
}

/// Four words for a draw's retry; `part` tells the blocks of one retry apart.
#[inline]
pub fn retry_words(key: u64, position: u64, retry: u32, part: u32) -> [u32; 4] {
    Philox::block(
        [key as u32, (key >> 32) as u32],
        u128::from(position) | u128::from(retry) << 64 | u128::from(part) << 96,
    )
}

#[inline]
pub fn retry_key(share: &[f64]) -> u64 {
    share.iter().fold(0, |key: u64, uniform| key.rotate_left(29) ^ uniform.to_bits())
}

#[inline]
pub fn retry_uniforms<const IN: usize>(key: u64, position: u64, retry: u32) -> [f64; IN] {
    let mut uniforms = [0.0; IN];
    for (part, pair) in (0..).zip(uniforms.as_chunks_mut::<2>().0) {
        *pair = bytemuck::cast::<_, [u64; 2]>(retry_words(key, position, retry, part))
            .map(|bits| (bits >> 11) as f64 * UNIT_53);
    }
    uniforms
}

/// Refuses quasi-random points, for a sampler that does not map each coordinate to one sample.
#[inline]
pub fn expect_pseudo_random(format: &Format, name: &str, method: &str) -> Result<()> {
    ensure!(
        format.dimensions.is_none(),
        Unsupported,
        "{name} uses {method}, which mixes coordinates and spoils the evenness of quasi-random points; \
         use a distribution made by inversion, such as normal-icdf, exponential or categorical"
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::distribution::hat::Hat;
    use crate::{Beta, Gamma};

    /// For first uniforms across the body and both tails, finds the least second one that the squeeze
    /// accepts, where it is closest to being wrong. Returns the share of all draws that it settles.
    fn check_squeeze<const IN: usize>(sampler: &impl Rejection<IN, 1>) -> f64 {
        assert!(sampler.has_squeeze());
        let least_accepted = |u: f64| {
            let uniforms =
                |v: u64| std::array::from_fn(|input| if input % 2 == 0 { u } else { v as f64 * UNIT_53 });
            let (mut low, mut high) = (0, 1 << 53);
            while low < high {
                let middle = (low + high) / 2;
                let [sample] = sampler.squeeze(uniforms(middle), []);
                if sample.is_nan() {
                    low = middle + 1;
                } else {
                    assert_eq!([sample], sampler.attempt(uniforms(middle), []), "at {u}, {middle}");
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
            assert!(check_squeeze(&Gamma::new(shape, 3.0).unwrap()) > 0.9, "{shape}");
            assert!(check_squeeze(&Beta::new(5.0, shape).unwrap()) > 0.9, "{shape}");
        }
        for mean in [10.0, 12.5, 100.0, 1e5, 2e9] {
            assert!(check_squeeze(&Hat::poisson(mean)) > 0.7, "{mean}");
            for p in [0.5, 0.03, 1e-8].into_iter().filter(|p| mean / p <= 4e9) {
                assert!(check_squeeze(&Hat::binomial((mean / p).ceil(), p)) > 0.7, "{mean} {p}");
            }
        }
    }
}
