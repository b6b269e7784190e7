//! `rand` at its best, for the benchmarks.
//!
//! Its samplers are several times faster when they are inlined into the loop, which takes one codegen
//! unit and one call site. This crate has the first, and a generator type for each loop gives the second.

use std::convert::Infallible;

use rand::rngs::SmallRng;
use rand::{Rng, RngExt, SeedableRng, TryRng};
use rand_distr::{Binomial, Exp1, Gamma, Poisson, StandardNormal};

pub type Filler<T> = Box<dyn FnMut(&mut [T])>;

#[derive(Clone)]
struct Own<const LINE: u32>(SmallRng);

impl<const LINE: u32> TryRng for Own<LINE> {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(self.0.next_u32())
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.0.next_u64())
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.0.try_fill_bytes(bytes)
    }
}

/// Runs the body on a local copy of the generator, which can live in registers as in a user's loop.
macro_rules! filler {
    (|$rng:ident, $out:ident| $body:expr) => {
        filler!(Own::<{ line!() }>(SmallRng::seed_from_u64(43)), |$rng, $out| $body)
    };
    ($seeded:expr, |$rng:ident, $out:ident| $body:expr) => {{
        let mut kept = $seeded;
        Box::new(move |$out| {
            let mut $rng = kept.clone();
            $body;
            kept = $rng;
        })
    }};
}

pub fn words() -> Filler<u32> {
    filler!(|rng, out| rng.fill(out))
}

pub fn uniform_f32() -> Filler<f32> {
    filler!(|rng, out| out.fill_with(|| rng.random()))
}

pub fn uniform_f64() -> Filler<f64> {
    filler!(|rng, out| out.fill_with(|| rng.random()))
}

pub fn pcg64_uniform_f64() -> Filler<f64> {
    filler!(rand_pcg::Pcg64::seed_from_u64(43), |rng, out| out.fill_with(|| rng.random()))
}

pub fn normal_f32() -> Filler<f32> {
    filler!(|rng, out| out.fill_with(|| rng.sample(StandardNormal)))
}

pub fn normal_f64() -> Filler<f64> {
    filler!(|rng, out| out.fill_with(|| rng.sample(StandardNormal)))
}

pub fn exponential_f32() -> Filler<f32> {
    filler!(|rng, out| out.fill_with(|| rng.sample(Exp1)))
}

pub fn gamma(shape: f64) -> Filler<f64> {
    let gamma = Gamma::new(shape, 1.0).unwrap();
    filler!(|rng, out| out.fill_with(|| rng.sample(gamma)))
}

pub fn poisson(lambda: f64) -> Filler<i32> {
    let poisson = Poisson::new(lambda).unwrap();
    filler!(|rng, out| out.fill_with(|| rng.sample::<f64, _>(poisson) as i32))
}

pub fn binomial(n: u64, p: f64) -> Filler<i32> {
    let binomial = Binomial::new(n, p).unwrap();
    filler!(|rng, out| out.fill_with(|| rng.sample(binomial) as i32))
}

/// Each element is the sum of so many normals.
pub fn sums_of_normals(terms: usize) -> Filler<f64> {
    filler!(|rng, out| out.fill_with(|| (0..terms).map(|_| rng.sample::<f64, _>(StandardNormal)).sum()))
}

/// Each element is where a particle was absorbed. One generator serves them all, which is rand's quickest way.
pub fn particles(absorption: f64) -> Filler<f64> {
    filler!(|rng, out| out.fill_with(|| {
        let (mut place, mut heading) = (0.0, 1.0);
        loop {
            place += heading * rng.sample::<f64, _>(Exp1);
            if rng.random::<f64>() < absorption {
                break place;
            }
            heading += rng.sample::<f64, _>(StandardNormal);
        }
    }))
}

pub fn poisson_each(means: Vec<f64>) -> Filler<f64> {
    filler!(|rng, out| out
        .iter_mut()
        .zip(&means)
        .for_each(|(count, &mean)| *count = rng.sample(Poisson::new(mean).unwrap())))
}

pub fn gamma_each(shapes: Vec<f64>) -> Filler<f64> {
    filler!(|rng, out| out
        .iter_mut()
        .zip(&shapes)
        .for_each(|(x, &shape)| *x = rng.sample(Gamma::new(shape, 1.0).unwrap())))
}
