//! Samplers whose parameters change from draw to draw. Each row has a draw's uniforms, then its parameters.

use super::beta;
use super::floats::Floats;
use super::gamma::UnitGamma;
use super::hat::Hat;
use super::rejection::Rejection;
use super::series::Series;

/// Rows end with a shape and a scale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gammas {
    /// No shape is below 1.
    Large,
    Any,
    /// The logarithms of samples with scale 1, which no shape is too small for.
    Logarithms,
}

impl Gammas {
    pub fn for_shapes(shapes: &[f64]) -> Self {
        if shapes.iter().fold(true, |all, &shape| all & (shape >= 1.0)) { Self::Large } else { Self::Any }
    }
}

impl Rejection<4, 1> for Gammas {
    const UNIFORMS: usize = 2;

    #[inline(always)]
    fn attempt<F: Floats>(&self, [u, v, shape, scale]: [F; 4]) -> [F; 1] {
        let unit = UnitGamma::of(shape);
        let (candidate, shrink) = unit.attempt(u, v);
        [match self {
            Self::Logarithms => candidate.accept(-candidate.neg_ln() - shrink),
            _ => unit.scaled((candidate, shrink), scale),
        }]
    }

    fn has_squeeze(&self) -> bool {
        *self == Self::Large
    }

    #[inline(always)]
    fn squeeze<F: Floats>(&self, [u, v, shape, scale]: [F; 4]) -> [F; 1] {
        [UnitGamma::of(shape).squeeze(u, v) * scale]
    }
}

/// Rows have four uniforms, two shapes, and two numbers that are not used.
pub struct Betas;

impl Rejection<8, 1> for Betas {
    const UNIFORMS: usize = 4;

    #[inline(always)]
    fn attempt<F: Floats>(&self, [u, v, s, t, a, b, ..]: [F; 8]) -> [F; 1] {
        [beta::attempt(UnitGamma::of(a), UnitGamma::of(b), [u, v, s, t])]
    }
}

/// Rows end with a binomial's trials and its p, at most ½, or with 1 and a Poisson's mean.
pub struct Counts {
    pub is_binomial: bool,
}

impl Counts {
    #[inline(always)]
    pub fn series<F: Floats>(&self, trials: F, p: F) -> Series<F> {
        if self.is_binomial { Series::binomial(trials, p) } else { Series::poisson(p) }
    }
}

impl Rejection<4, 1> for Counts {
    const UNIFORMS: usize = 2;

    #[inline(always)]
    fn attempt<F: Floats>(&self, [u, v, trials, p]: [F; 4]) -> [F; 1] {
        [if self.is_binomial { Hat::binomial(trials, p) } else { Hat::poisson(p) }.count(u, v)]
    }
}
