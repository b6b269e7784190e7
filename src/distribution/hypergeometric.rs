//! The hypergeometric distribution, by the binomial's two methods.
//!
//! Good or bad and drawn or left divide the items into four cells, and any one count fixes the others. The methods count the
//! cell with the least mean. For rejection, the hat has the shape of a binomial's with the same variance. The chances are
//! in proportion to a product of four Poisson chances, one for each cell, so the hat's height needs no factorial.

use super::counting::{self, CountTable, LEAST_HAT_MEAN, SeriesRoom};
use super::definition::{Declared, Definition, declare};
use super::formula::{Attempt, Doubles, Floats, List, retries};
use super::hat::{Hat, stirling_error};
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

impl Urn<f64> {
    /// One sample, from its share and position.
    #[inline(always)]
    pub fn one(self, share: [f64; 2], position: u64) -> f64 {
        if self.mean() < LEAST_HAT_MEAN {
            return Series::urn(self).count(share[0]) * self.sign + self.offset;
        }
        let [mean, shorter, longer, outside, sd, p] = UrnHat::constants(self);
        let constants = [mean, shorter, longer, outside, sd, p, self.sign, self.offset];
        retries::first_accepted(
            share,
            position,
            #[inline(always)]
            |uniforms| UrnHat::attempt(constants, uniforms)[0],
        )
    }
}

/// The hat was fitted to binomials. A test finds that it covers these chances too, but only just.
const HEADROOM: f64 = 1.02;

/// The last two constants take the count to the sample.
pub struct UrnHat;

impl UrnHat {
    fn constants<F: Doubles>(urn: Urn<F>) -> [F; 6] {
        let (mean, variance) = (urn.mean(), urn.variance());
        let p = (-(variance / mean) + 1.0).at_most(mean.constant(0.5));
        [mean, urn.shorter, urn.longer, urn.outside(), variance.sqrt(), p]
    }

    /// A count, a number that is positive if it can occur, and −ln of its chance over this share of the hat's height.
    #[inline(always)]
    fn propose<F: Doubles>([mean, shorter, longer, outside, sd, p]: [F; 6], u: F, share: F) -> [F; 3] {
        let hat = Hat::bounded(mean, shorter, sd, p);
        let (count, slope, is_possible) = hat.propose(u);
        let level = share * (sd.constant(5.1) / hat.width() + 2.83) * (sd * HEADROOM) / slope;
        let (rise, fall) = (count - mean + 1.0, mean - count + 1.0);
        let cells = cell(count, mean, rise)
            + cell(shorter - count, shorter - mean, fall)
            + cell(longer - count, longer - mean, fall)
            + cell(outside + count, outside + mean, rise);
        [count, is_possible, cells - 4.0 - level.neg_ln()]
    }
}

/// −ln of a Poisson chance, less ½ ln(2π mean), plus the `excess` of count + 1 over the mean. Those add up to 4. Rounding
/// moves it by a few epsilons of the excess, which is at most 10^-7.
#[inline(always)]
fn cell<F: Doubles>(count: F, mean: F, excess: F) -> F {
    let part = excess * mean.inverse();
    stirling_error(count + 1.0) - (count + 0.5) * (part + 1.0).neg_ln_given(-part)
}

impl Attempt<8, 2> for UrnHat {
    const MIXING: Option<&str> = Some("rejection from a mean of 10");

    #[inline(always)]
    fn attempt<F: Doubles>([hat @ .., sign, offset]: [F; 8], [u, v]: [F; 2]) -> [F; 1] {
        let [count, is_possible, cost] = Self::propose(hat, u, -v + 1.0);
        [is_possible.accept(-cost).accept(count).loose_mul_add(sign, offset)]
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
            if regime == 0 { Series::urn(urn).constants() } else { List::from_iter(UrnHat::constants(urn)) };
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_hat_covers_the_chances_closely() {
        let sizes =
            || (20..50).map(f64::from).chain((0..24).map(|power| (50.0 * 3.3f64.powi(power)).floor()));
        let all = sizes()
            .flat_map(|good| sizes().flat_map(move |bad| sizes().map(move |draws| [good, bad, draws])));
        let urns = all.filter(|[good, bad, draws]| good <= bad && 2.0 * draws <= good + bad).map(Urn::of);
        let margins = urns.filter(|urn| urn.mean() >= LEAST_HAT_MEAN).flat_map(|urn| {
            let proposals = (1..1000)
                .map(move |step| UrnHat::propose(UrnHat::constants(urn), f64::from(step) / 1e3, 1.0));
            proposals.filter(|&[_, is_possible, _]| is_possible > 0.0).map(|[.., margin]| margin)
        });
        let least = margins.fold(f64::INFINITY, f64::min);
        assert!((0.005..0.03).contains(&least), "{least}");
    }
}
