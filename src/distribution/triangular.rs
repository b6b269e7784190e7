//! The triangular distribution, by inversion.
//!
//! On each side of the mode, a sample lies the fraction √t of the way from the bound to the mode, where t is the part of
//! that side's chance that lies beyond it. The half of the way nearer the mode is measured back from there instead, as
//! 1 − √t = (1 − t) / (1 + √t). So a sample keeps its digits near both bounds, even where the mode is one of them.

use super::definition::{Definition, declare};
use super::formula::{Basis, Doubles, Floats, Formula, List};
use super::law::Law;
use super::sample::DType;
use crate::error::{Result, ensure};

declare! {
    /// The triangular distribution, whose density rises in a line from `low` to `mode`, and falls in a line to `high`.
    ///
    /// ```
    /// use leapstream::{Generator, Stream, Triangular};
    ///
    /// let samples: Vec<f64> = Stream::new(Generator::PHILOX4X32, 1)?.take(Triangular::new(1.0, 2.0, 5.0)?, 100_000)?;
    /// assert!(samples.iter().filter(|&&x| x < 2.0).count().abs_diff(25_000) < 800);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct Triangular {
        low: f64 = Finite;
        mode: f64 = Finite;
        high: f64 = Finite;
    }
    /// Finite values with `low <= mode <= high` and `low < high`.
    fn new;
    fn each;
    drawn by formula Triangular;
}

impl Formula<7, 3> for Triangular {
    const BASIS: Basis = Basis::Tails;

    #[inline(always)]
    fn sample<F: Floats>(
        [low, mode, high, left, right, per_left, per_right]: [F; 7],
        [u, rest, _]: [F; 3],
    ) -> F {
        let (zero, half) = (u.constant(0.0), u.constant(0.5));
        // The chance between the mode and the sample, from the smaller numbers.
        let gap = left.if_below(half, u - left, right - rest);
        let (bound, per_side) = (gap.if_below(zero, low, high), gap.if_below(zero, per_left, per_right));
        let (way, root) = (mode - bound, (gap.if_below(zero, u, rest) * per_side).sqrt());
        let from_mode = -(gap.abs() * per_side) / (root + 1.0);
        root.if_below(half, root, from_mode).mul_add(way, root.if_below(half, bound, mode))
    }
}

impl Definition for Triangular {
    const NAME: &'static str = "triangular";
    const SUMMARY: &'static str = "from low to high, with its peak at mode";
    const EXAMPLES: &'static [&'static str] = &["triangular:low=-1,mode=2,high=7"];

    /// After the parameters come the chances of the two sides, and their inverses. A side is too small for any uniform
    /// long before its inverse overflows.
    fn prepare<F: Doubles>([low, mode, high]: [F; 3], _: usize) -> List<F> {
        let (left, right) = ((mode - low) / (high - low), (high - mode) / (high - low));
        let per = |chance: F| chance.at_least(chance.constant(1e-20)).inverse();
        List::from_iter([low, mode, high, left, right, per(left), per(right)])
    }

    fn reach(&self, _: f64) -> f64 {
        (self.high - self.low).max(self.high).max(-self.low)
    }

    fn law(&self) -> Result<Law> {
        let (before, after) = (self.mode - self.low, self.high - self.mode);
        let beyond = move |distance: f64, side: f64| {
            if distance >= side {
                0.0
            } else {
                (side - distance) / side * ((side - distance) / (before + after))
            }
        };
        let cdf = move |d: f64| if d < 0.0 { beyond(-d, before) } else { 1.0 - beyond(d, after) };
        Ok(Law { origin: self.mode, ends: [self.low, self.high], ..Law::continuous(cdf) })
    }

    fn check_together(&self) -> Result<()> {
        let Self { low, mode, high } = *self;
        ensure!(low < high, InvalidParameter, "triangular: low ({low:?}) must be below high ({high:?})");
        ensure!(
            low <= mode && mode <= high,
            InvalidParameter,
            "triangular: mode ({mode:?}) must be from low ({low:?}) to high ({high:?})"
        );
        Ok(())
    }

    fn fit<F: Floats>([low, mode, high]: [F; 3]) -> F {
        let (width, unfit) = (high - low, low.constant(f64::NAN));
        mode.if_below(low, unfit, high.if_below(mode, unfit, width.accept(width)))
    }

    fn check_for(&self, dtype: DType) -> Result<()> {
        let is_distinct = dtype != DType::F32 || (self.low as f32) < (self.high as f32);
        ensure!(is_distinct, InvalidParameter, "triangular: low and high are the same number in {dtype}");
        Ok(())
    }
}
