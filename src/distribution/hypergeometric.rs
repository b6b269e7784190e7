//! The hypergeometric distribution, by the binomial's two methods.
//!
//! Good or bad and drawn or left divide the items into four cells, and any one count fixes the others. The methods count the
//! cell with the least mean.

use super::counting::{self, CountTable, LEAST_HAT_MEAN, SeriesRoom};
use super::definition::{Declared, Definition, declare};
use super::formula::{Doubles, Floats, List};
use super::hat::{Hat, UrnHat};
use super::law::Law;
use super::resolution::Detail;
use super::series::{Series, UrnSeries};
use crate::error::{Result, ensure};

declare! {
    /// The good items among some that are drawn without replacement: by inversion for a small mean, and otherwise by
    /// transformed rejection. The work does not grow with the number of items.
    ///
    /// ```
    /// use leapstream::{Generator, Hypergeometric, Stream};
    ///
    /// let aces: Vec<u32> = Stream::new(Generator::PHILOX4X32, 1)?.take(Hypergeometric::new(4, 48, 13)?, 100_000)?;
    /// assert!(aces.iter().sum::<u32>().abs_diff(100_000) < 1500 && aces.iter().all(|&count| count <= 4));
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct Hypergeometric {
        good: u64 = Within(0.0, 1e15);
        bad: u64 = Within(0.0, 1e15);
        draws: u64 = Within(0.0, 2e15);
    }
    /// Up to 10^15 items of each kind, and no more draws than there are items.
    fn new;
    fn each;
    drawn by attempt UrnSeries, UrnHat;
}

/// The cell with the least mean is where two margins cross, each of at most half the items.
#[derive(Clone, Copy)]
pub struct Urn<F> {
    pub shorter: F,
    pub longer: F,
    /// The items, and at least 1.
    pub total: F,
    /// The sample is `offset` + `sign` · count.
    sign: F,
    offset: F,
}

impl<F: Doubles> Urn<F> {
    pub fn of([good, bad, draws]: [F; 3]) -> Self {
        let (zero, one, left) = (good.constant(0.0), good.constant(1.0), good + bad - draws);
        let (kind, side) = (good.at_most(bad), draws.at_most(left));
        // The good items on that side, and from them the good ones that are drawn.
        let (sign, offset) = (bad.if_below(good, -one, one), bad.if_below(good, side, zero));
        Self {
            shorter: kind.at_most(side),
            longer: kind.at_least(side),
            total: (good + bad).at_least(one),
            sign: left.if_below(draws, -sign, sign),
            offset: left.if_below(draws, good - offset, offset),
        }
    }

    pub fn mean(&self) -> F {
        self.shorter * self.longer / self.total
    }

    /// The items in neither margin when the count is 0.
    pub fn outside(&self) -> F {
        self.total - self.shorter - self.longer
    }

    pub fn variance(&self) -> F {
        let Self { shorter, longer, total, .. } = *self;
        self.mean() * ((total - shorter) / total) * ((total - longer) / (total - 1.0))
    }
}

impl Definition for Hypergeometric {
    const NAME: &'static str = "hypergeometric";
    const SUMMARY: &'static str = "the good items in some draws without replacement from good and bad ones";
    const EXAMPLES: &'static [&'static str] =
        &["hypergeometric:good=30,bad=12,draws=35", "hypergeometric:good=500,bad=300,draws=200"];

    fn regime<F: Doubles>(parameters: [F; 3]) -> F {
        Urn::of(parameters).mean().step(LEAST_HAT_MEAN, 0.0, 1.0)
    }

    fn prepare<F: Doubles>(parameters: [F; 3], regime: usize) -> List<F> {
        let urn = Urn::of(parameters);
        let mut constants =
            if regime == 0 { Series::urn(urn).constants() } else { Hat::urn(urn).constants() };
        constants.extend([urn.sign, urn.offset]);
        constants
    }

    fn reach(&self, _: f64) -> f64 {
        self.good.min(self.draws) as f64
    }

    fn check_together(&self) -> Result<()> {
        let (draws, items) = (self.draws, self.good + self.bad);
        ensure!(
            draws <= items,
            InvalidParameter,
            "hypergeometric: draws must be at most the {items} items, not {draws}"
        );
        Ok(())
    }

    fn fit<F: Floats>([good, bad, draws]: [F; 3]) -> F {
        (good + bad).if_below(draws, good.constant(f64::NAN), good.constant(0.0))
    }

    fn law(&self) -> Result<Law> {
        // Where the bad items cannot fill the draws, the count exceeds its least by the bad items that are left.
        let Self { good, bad, draws } = *self;
        let (least, cells) = if draws > bad {
            (draws - bad, [bad, good, good + bad - draws])
        } else {
            (0, [good, bad, draws])
        };
        let [good, bad, draws] = cells.map(|count| count as f64);
        let total = (good + bad).max(2.0);
        let (p, q, left) = (good / total, bad / total, total - draws);
        let variance = draws * p * q * left / (total - 1.0);
        let third_moment = variance * (q - p) * (left - draws) / (total - 2.0).max(1.0);
        let ratio_at = |k: f64| (good - k + 1.0) * (draws - k + 1.0) / (k * (bad - draws + k));
        let above_least =
            Law::counting(good * draws / total, variance, third_moment, good.min(draws), ratio_at);
        Ok(Law { origin: least as f64, ..above_least })
    }

    fn detail(&self) -> Detail {
        let urn = Urn::of(self.numbers());
        match urn.mean() {
            mean @ ..LEAST_HAT_MEAN => counting::detail_of_series(mean),
            _ => Detail::Counts(Hat::width_for(urn.variance().sqrt())),
        }
    }

    fn table<'a>(&'a self, room: &'a mut SeriesRoom) -> Option<CountTable<'a>> {
        let urn = Urn::of(self.numbers());
        (urn.mean() < LEAST_HAT_MEAN).then(|| CountTable {
            first: urn.offset as u64,
            is_falling: urn.sign < 0.0,
            ..CountTable::short(Series::urn(urn).thresholds(room))
        })
    }
}
