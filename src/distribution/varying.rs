//! Samplers whose parameters change from draw to draw.

use super::counting::LEAST_HAT_MEAN;
use super::floats::Floats;
use super::gamma::UnitGamma;
use super::hat::Hat;
use super::rejection::Rejection;
use super::series::Series;
use super::{beta, geometric, student_t};

/// Each draw has a shape and a scale.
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

impl Rejection<2, 1, 2> for Gammas {
    #[inline(always)]
    fn attempt<F: Floats>(&self, [u, v]: [F; 2], [shape, scale]: [F; 2]) -> [F; 1] {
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
    fn squeeze<F: Floats>(&self, [u, v]: [F; 2], [shape, scale]: [F; 2]) -> [F; 1] {
        [UnitGamma::of(shape).squeeze(u, v) * scale]
    }
}

/// Each draw has two shapes.
pub struct Betas;

impl Rejection<4, 1, 2> for Betas {
    #[inline(always)]
    fn attempt<F: Floats>(&self, uniforms: [F; 4], [a, b]: [F; 2]) -> [F; 1] {
        [beta::attempt(UnitGamma::of(a), UnitGamma::of(b), uniforms)]
    }
}

/// Each draw has its degrees of freedom, twice. Every attempt is accepted.
pub struct StudentTs;

impl Rejection<2, 1, 2> for StudentTs {
    #[inline(always)]
    fn attempt<F: Floats>(&self, uniforms: [F; 2], [df, _]: [F; 2]) -> [F; 1] {
        [student_t::sample(uniforms, df)]
    }
}

/// Each draw has its chance of success, twice. Every attempt is accepted.
pub struct Geometrics;

impl Rejection<1, 1, 2> for Geometrics {
    #[inline(always)]
    fn attempt<F: Floats>(&self, [u]: [F; 1], [p, _]: [F; 2]) -> [F; 1] {
        [geometric::trials(u, geometric::scale_for(p))]
    }
}

/// Each draw has a binomial's trials and its p, at most ½, or any number and a Poisson's mean.
pub struct Counts {
    pub is_binomial: bool,
}

impl Counts {
    #[inline(always)]
    pub fn is_by_hat(&self, trials: f64, p: f64) -> bool {
        (if self.is_binomial { trials * p } else { p }) >= LEAST_HAT_MEAN
    }

    #[inline(always)]
    pub fn series<F: Floats>(&self, trials: F, p: F) -> Series<F> {
        if self.is_binomial { Series::binomial(trials, p) } else { Series::poisson(p) }
    }
}

impl Rejection<2, 1, 2> for Counts {
    #[inline(always)]
    fn attempt<F: Floats>(&self, [u, v]: [F; 2], [trials, p]: [F; 2]) -> [F; 1] {
        [if self.is_binomial { Hat::binomial(trials, p) } else { Hat::poisson(p) }.count(u, v)]
    }
}
