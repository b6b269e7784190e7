//! The binomial distribution.

use super::counting::{self, CountTable, LEAST_HAT_MEAN, SeriesRoom};
use super::definition::{Definition, declare};
use super::formula::{Doubles, List};
use super::hat::{BinomialHat, Hat};
use super::law::Law;
use super::resolution::Detail;
use super::series::{BinomialSeries, Series};
use crate::error::Result;

declare! {
    /// The successes in n trials: by inversion while the rarer outcome's mean is below 10, and from there
    /// by Hörmann's transformed rejection (1993).
    ///
    /// ```
    /// use leapstream::{Binomial, Generator, Stream};
    ///
    /// let heads: Vec<u32> = Stream::new(Generator::PHILOX4X32, 1)?.take(Binomial::new(10, 0.5)?, 100)?;
    /// assert!(heads.iter().all(|&count| count <= 10));
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct Binomial {
        n: u64 = Within(0.0, 1e15);
        p: f64 = Within(0.0, 1.0);
    }
    /// Up to 10^15 trials, each a success with probability `p`.
    fn new;
    fn each;
    drawn by attempt BinomialSeries, BinomialHat;
}

/// The methods count the less likely outcome, which has this chance.
fn rarer<F: Doubles>(p: F) -> F {
    p.at_most(-p + 1.0)
}

impl Binomial {
    fn rarer_mean(&self) -> f64 {
        self.n as f64 * rarer(self.p)
    }
}

impl Definition for Binomial {
    const NAME: &'static str = "binomial";
    const SUMMARY: &'static str = "the successes in n trials, up to 1e15, of probability p";
    const EXAMPLES: &'static [&'static str] = &["binomial:n=10,p=0.6", "binomial:n=1000,p=0.97"];

    fn regime<F: Doubles>([trials, p]: [F; 2]) -> F {
        (trials * rarer(p)).step(LEAST_HAT_MEAN, 0.0, 1.0)
    }

    /// The last two take the count to the sample.
    fn prepare<F: Doubles>([trials, p]: [F; 2], regime: usize) -> List<F> {
        let mut constants = match regime {
            0 => Series::binomial(trials, rarer(p)).constants(),
            _ => Hat::binomial(trials, rarer(p)).constants(),
        };
        constants.extend([(-p).step(-0.5, -1.0, 1.0), p.constant(0.5).if_below(p, trials, p.constant(0.0))]);
        constants
    }

    fn reach(&self, _: f64) -> f64 {
        self.n as f64
    }

    fn law(&self) -> Result<Law> {
        let (n, p, q) = (self.n as f64, self.p, 1.0 - self.p);
        Ok(Law::counting(n * p, n * p * q, n * p * q * (q - p), n, |count| {
            (n - count + 1.0) / count * (p / q)
        }))
    }

    fn detail(&self) -> Detail {
        match self.rarer_mean() {
            mean @ ..LEAST_HAT_MEAN => counting::detail_of_series(mean),
            _ => Detail::Counts(Hat::width_for(Hat::binomial_sd(self.n as f64, rarer(self.p)))),
        }
    }

    fn table<'a>(&'a self, room: &'a mut SeriesRoom) -> Option<CountTable<'a>> {
        (self.rarer_mean() < LEAST_HAT_MEAN).then(|| {
            let series = Series::binomial(self.n as f64, rarer(self.p));
            let (is_falling, table) = (self.p > 0.5, CountTable::short(series.thresholds(room)));
            CountTable { first: if is_falling { self.n } else { 0 }, is_falling, ..table }
        })
    }

    fn fingerprint(&self) -> u64 {
        let (mut room, mean) = ([0.0; _], [self.rarer_mean()]);
        let shape = self.table(&mut room).map_or(&mean[..], |table| table.thresholds);
        counting::fingerprint(Self::NAME, shape, self.n as f64, self.p > 0.5)
    }
}
