//! Which part of [0, 1] belongs to a value, under a distribution's law.

use crate::AnyDistribution;
pub use crate::distribution::law::Law;
use crate::error::Result;

/// A tail this thin holds no sample. The upper one ends where 1 − F rounds to zero.
const NEGLIGIBLE: f64 = 1.0 / (1u64 << 60) as f64;
/// In units of a sampler's error: the least spread of a law in which that error does not show, and the cells of the others.
const NARROWEST_PLAIN: f64 = 1.6e7;
const WIDE_CELL: f64 = 64.0;

/// The part of [0, 1] that belongs to a value.
pub struct Cell {
    pub start: f64,
    pub end: f64,
    pub is_possible: bool,
}

impl Law {
    /// P(X ≤ x).
    #[cfg(feature = "plot")]
    pub fn cdf(&self, x: f64) -> f64 {
        (self.from_origin)(x - self.origin)
    }

    /// A sampler that rounds more than once never gives some floats, and in a narrow law those would be missed. Such a
    /// law has wider cells, of this relative width. They must have random edges, so that the roundings cancel.
    pub fn wide_cell(&self, epsilon: f64) -> Option<f64> {
        let (error, spread) = self.roughness?;
        (spread < NARROWEST_PLAIN * error * epsilon).then_some(WIDE_CELL * error * epsilon)
    }

    /// Whether even wide cells cannot hide a sampler's rounding.
    pub fn is_within_rounding(&self, epsilon: f64) -> bool {
        self.roughness.is_some_and(|(error, spread)| spread < WIDE_CELL * error * epsilon)
    }

    /// The cell of the real numbers from `below` under x to `above` over it.
    pub fn cell(&self, x: f64, [below, above]: [f64; 2]) -> Cell {
        let (cdf, distance) = (&self.from_origin, x - self.origin);
        let is_in_reach = |start: f64, end: f64| end > NEGLIGIBLE && start < 1.0;
        if self.is_discrete {
            let (start, end) = (cdf(distance - 1.0), cdf(distance));
            let has_chance = start < end || !self.has_exact_steps;
            return Cell {
                start,
                end,
                is_possible: x.fract() == 0.0 && is_in_reach(start, end) && has_chance,
            };
        }
        let (start, end) = if (self.blurred_from..=self.ends[1]).contains(&x) {
            (cdf(self.blurred_from - self.origin - below).min(cdf(distance - below)), 1.0)
        } else if below.min(above) >= distance.abs().next_up() - distance.abs() {
            (cdf(distance - below), cdf(distance + above))
        } else {
            // The edges are not floats, so they are interpolated between the neighbours.
            let (before, after) = (cdf(distance.next_down()), cdf(distance.next_up()));
            (before + (after - before) / 4.0, after - (after - before) / 4.0)
        };
        let is_at_end = self.ends.iter().any(|end| (-below..=above).contains(&(end - x)));
        Cell { start, end, is_possible: is_in_reach(start, end) || is_at_end }
    }

    pub fn of(distribution: &AnyDistribution, is_single: bool) -> Result<Self> {
        let law = distribution.parsed().law(distribution.parameters())?;
        let below_end =
            if is_single { (law.ends[1] as f32).next_down().into() } else { law.ends[1].next_down() };
        Ok(Self { blurred_from: if law.avoids_end { below_end } else { law.blurred_from }, ..law })
    }
}
