//! The exponential distribution, by inversion.

use super::Standard;
use super::definition::parameter::Rule;
use super::definition::{Declared, Definition, declare};
use super::formula::{Basis, Floats, Formula};
use super::law::Law;
use super::sample::Real;
use crate::error::{Result, ensure};
use crate::syntax::Parameters;

declare! {
    /// The exponential distribution: −ln u within 4 ulp, times the scale. Never −0.0.
    ///
    /// For `f32`, u is (word + ½) / 2^32 rounded to `f32`. For `f64`, it is 1 minus a uniform.
    ///
    /// ```
    /// use leapstream::{Exponential, Generator, Stream};
    ///
    /// let mut waits = [0.0f64; 100];
    /// Stream::new(Generator::MRG32K3A, 1)?.fill(Exponential::with_rate(4.0)?, &mut waits)?;
    /// assert!(waits.iter().all(|&wait| wait >= 0.0));
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct Exponential {
        scale or rate or lambda: f64 = Positive, default 1.0;
    }
    /// Mean `scale`, which is positive and finite.
    fn with_scale;
    fn each;
    drawn by formula Exponential;
}

impl Exponential {
    /// Mean 1.
    pub const fn standard() -> Self {
        Self { scale: 1.0 }
    }

    /// Mean 1 / `rate`.
    #[inline]
    pub fn with_rate(rate: f64) -> Result<Self> {
        Self::with_scale(scale_of_rate(Self::NAME, rate)?)
    }
}

#[inline]
pub fn scale_of_rate(owner: &'static str, rate: f64) -> Result<f64> {
    Rule::Positive.check(owner, "rate", rate).map(|()| 1.0 / rate)
}

pub fn read_scale(owner: &'static str, given: &Parameters) -> Result<f64> {
    let count = Exponential::KEYS.iter().filter(|key| given.has(key)).count();
    ensure!(count < 2, InvalidParameter, "{owner}: give one of scale, rate and lambda");
    match given.one_of(Exponential::KEYS)? {
        "scale" => given.real_or("scale", 1.0),
        rate => scale_of_rate(owner, given.real(rate)?),
    }
}

impl Formula<1> for Exponential {
    const BASIS: Basis = Basis::Exponential;

    #[inline(always)]
    fn sample<F: Floats>([scale]: [F; 1], [standard]: [F; 1]) -> F {
        standard * scale
    }
}

impl Definition for Exponential {
    const NAME: &'static str = "exponential";
    const SUMMARY: &'static str = "with mean scale (1), or 1/rate; lambda is another name for rate";
    const EXAMPLES: &'static [&'static str] = &["exponential", "exponential:rate=3"];
    const STANDARD: Option<Standard> = Some(Standard::Exponential);

    #[inline]
    fn reach(&self, depth: f64) -> f64 {
        self.scale * depth
    }

    fn law(&self) -> Result<Law> {
        let scale = self.scale;
        Ok(Law::positive(move |x| -(-x.max(0.0) / scale).exp_m1()))
    }

    #[inline]
    fn is_plain(&self) -> bool {
        *self == Self::standard()
    }

    #[inline]
    fn rescale<T: Real>(&self, standard: T) -> T {
        standard * T::from_f64(self.scale)
    }

    fn parse(given: &Parameters) -> Result<Self> {
        Self::with_scale(read_scale(Self::NAME, given)?)
    }
}
