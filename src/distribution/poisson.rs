//! The Poisson distribution.

use super::counting::{self, CountTable, LEAST_HAT_MEAN, SeriesRoom};
use super::definition::{Definition, declare};
use super::formula::{Doubles, List};
use super::hat::{Hat, PoissonHat};
use super::law::Law;
use super::resolution::Detail;
use super::series::{MOST_THRESHOLDS, PoissonSeries, Series};
use crate::error::Result;

declare! {
    /// The Poisson distribution: by inversion below a mean of 10, and from there by Hörmann's
    /// transformed rejection (1993).
    ///
    /// ```
    /// use leapstream::{Generator, Poisson, Stream};
    ///
    /// let counts: Vec<i64> = Stream::new(Generator::PHILOX4X32, 1)?.take(Poisson::new(9.0)?, 100_000)?;
    /// assert!(counts.iter().sum::<i64>().abs_diff(900_000) < 5000);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct Poisson {
        lambda: f64 = Within(0.0, 1e15);
    }
    /// A mean from 0 to 10^15, below which `f64` holds every count.
    fn new;
    fn each;
    drawn by attempt PoissonSeries, PoissonHat;
}

impl Poisson {
    fn hat(&self) -> Option<Hat<f64>> {
        (self.lambda >= LEAST_HAT_MEAN).then(|| Hat::poisson(self.lambda))
    }
}

impl Definition for Poisson {
    const NAME: &'static str = "poisson";
    const SUMMARY: &'static str = "with mean lambda, up to 1e15";
    const EXAMPLES: &'static [&'static str] =
        &["poisson:lambda=9", "poisson:lambda=12.5", "poisson:lambda=1e14"];

    fn regime<F: Doubles>([mean]: [F; 1]) -> F {
        mean.step(LEAST_HAT_MEAN, 0.0, 1.0)
    }

    fn prepare<F: Doubles>([mean]: [F; 1], regime: usize) -> List<F> {
        if regime == 0 { Series::poisson(mean).constants() } else { List::from_iter([mean]) }
    }

    fn reach(&self, _: f64) -> f64 {
        self.hat().map_or(MOST_THRESHOLDS as f64, |hat| hat.largest)
    }

    fn law(&self) -> Result<Law> {
        let mean = self.lambda;
        Ok(Law::counting(mean, mean, mean, f64::MAX, |count| mean / count))
    }

    fn detail(&self) -> Detail {
        self.hat().map_or(counting::detail_of_series(self.lambda), |hat| Detail::Counts(hat.width()))
    }

    fn table<'a>(&'a self, room: &'a mut SeriesRoom) -> Option<CountTable<'a>> {
        (self.lambda < LEAST_HAT_MEAN)
            .then(|| CountTable::short(Series::poisson(self.lambda).thresholds(room)))
    }

    fn fingerprint(&self) -> u64 {
        match self.table(&mut [0.0; _]) {
            Some(CountTable { thresholds, .. }) => {
                counting::fingerprint(Self::NAME, thresholds, thresholds.len() as f64, false)
            }
            None => counting::fingerprint(Self::NAME, &[self.lambda], self.reach(0.0), false),
        }
    }
}
