//! The least and the greatest value of a scrambling, which tell an integrand with steps from a smooth one.
//!
//! Scrambled points put nearly the same number on each side of a step, so all the scramblings can have the same
//! mean although it is wrong. They then also share their least and their greatest value, which those of a smooth
//! integrand do not.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ends {
    pub least: f64,
    pub greatest: f64,
}

impl Ends {
    pub fn merged(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), greatest: self.greatest.max(other.greatest) }
    }

    /// Bounds for a sum of one of these values and `weight` times one of the others.
    pub fn plus(self, weight: f64, other: Self) -> Self {
        let [first, second] = [other.least, other.greatest].map(|end| weight * end);
        Self { least: self.least + first.min(second), greatest: self.greatest + first.max(second) }
    }

    /// How far one of `count` values can move their mean.
    pub fn effect_of_one(self, count: u64) -> f64 {
        self.greatest / count as f64 - self.least / count as f64
    }
}

/// Whether the integrand is flat at both ends: a third of the scramblings, and at least two, share a value at each.
pub fn have_steps(scramblings: &[Ends]) -> bool {
    let is_shared = |end: fn(&Ends) -> f64| {
        let sharing = |own: &Ends| scramblings.iter().filter(|other| end(other) == end(own)).count();
        scramblings.iter().any(|own| sharing(own) >= scramblings.len().div_ceil(3).max(2))
    };
    is_shared(|ends| ends.least) && is_shared(|ends| ends.greatest)
}
