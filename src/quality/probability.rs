//! Tail probabilities of the tests' statistics.

use std::borrow::Borrow;
use std::f64::consts::PI;

use statrs::function::beta::beta_reg;
use statrs::function::erf::erfc;
use statrs::function::gamma::{gamma_lr, gamma_ur};

/// Cells are merged until each expects this many, so that the chi-square law holds far into its tails.
pub const LEAST_EXPECTED: f64 = 10.0;

/// A smaller p-value of Pearson's counts only as far as the likelihood ratio bears it out.
const PEARSON_TRUSTED: f64 = 1e-4;

/// A statistic, and how surprising it is.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    pub statistic: f64,
    /// Uniform for a good source; for a count, half of the tie is included.
    pub p_value: f64,
    /// The chance of a fit at least this bad.
    pub worse: f64,
    /// The chance of a fit at least this good, or 1 where none is too good.
    pub better: f64,
    /// A p-value that is small for any flaw but too close a fit, and holds far enough into its tail for
    /// the worst of thousands.
    far: f64,
    pub detail: String,
}

impl Outcome {
    /// For a continuous statistic that is large when the fit is bad.
    pub fn two_tailed(statistic: f64, upper_tail: f64) -> Self {
        Self { better: 1.0 - upper_tail, ..Self::one_tailed(statistic, upper_tail) }
    }

    pub fn one_tailed(statistic: f64, upper_tail: f64) -> Self {
        let p_value = if upper_tail.is_nan() { 0.0 } else { upper_tail.clamp(0.0, 1.0) };
        Self { statistic, p_value, worse: p_value, better: 1.0, far: p_value, detail: String::new() }
    }

    /// For a check that leaves nothing to chance.
    pub fn exact(statistic: f64, holds: bool) -> Self {
        Self::one_tailed(statistic, if holds { 1.0 } else { 0.0 })
    }

    /// For a standard normal statistic, where either sign is a failure.
    pub fn normal(z: f64) -> Self {
        Self::one_tailed(z, normal_both_tails(z))
    }

    pub fn poisson(count: u64, mean: f64) -> Self {
        let count = count as f64;
        let (at_least, at_most) =
            (if count == 0.0 { 1.0 } else { gamma_lr(count, mean) }, gamma_ur(count + 1.0, mean));
        let expected = if mean < 0.1 { format!("{mean:.1e}") } else { format!("{mean:.1}") };
        let p_value = (at_least + gamma_lr(count + 1.0, mean)) / 2.0;
        let fewer = if count == 0.0 { 0.0 } else { gamma_ur(count, mean) };
        Self {
            statistic: count,
            p_value,
            worse: at_least,
            better: at_most,
            far: (2.0 * p_value).min(at_most + fewer),
            detail: format!("{count} found, {expected} expected"),
        }
    }

    /// Pearson's test of counts against their probabilities.
    pub fn chi_square(counts: &[u64], probabilities: &[f64]) -> Self {
        let total = counts.iter().sum::<u64>() as f64;
        let mut cells = vec![(0.0, 0.0)];
        for (&count, probability) in counts.iter().zip(probabilities) {
            match cells.last_mut() {
                Some(last) if last.1 < LEAST_EXPECTED => {
                    *last = (last.0 + count as f64, last.1 + total * probability)
                }
                _ => cells.push((count as f64, total * probability)),
            }
        }
        if let [.., before, last] = &mut cells[..]
            && last.1 < LEAST_EXPECTED
        {
            *before = (before.0 + last.0, before.1 + last.1);
            cells.pop();
        }
        if cells.len() < 2 {
            // Tests run only on data that should fill several cells.
            return Self::one_tailed(total, 0.0).with_detail(format!("only {total} events, far too few"));
        }
        let statistic: f64 =
            cells.iter().map(|(count, expected)| (count - expected).powi(2) / expected).sum();
        let freedom = cells.len() - 1;
        // Counts are whole, so with few cells a perfect fit is not as rare as the continuous law says.
        let graininess: f64 = cells.iter().map(|(_, expected)| 0.25 / expected).sum();
        let allowance = if freedom < 16 { graininess } else { f64::MIN_POSITIVE };
        let better = gamma_lr(freedom as f64 / 2.0, (statistic + allowance) / 2.0);
        // Pearson's statistic has too heavy a far tail. The likelihood ratio, with Williams's (1976) correction, has not.
        let term =
            |&(count, expected): &(f64, f64)| count * (count.max(1.0) / expected).ln() - (count - expected);
        let correction = 1.0 + (4.0 * graininess - 1.0 / total) / (6.0 * freedom as f64);
        let far = chi_square_upper(2.0 * cells.iter().map(term).sum::<f64>() / correction, freedom as f64);
        let p_value = chi_square_upper(statistic, freedom as f64).max(far.min(PEARSON_TRUSTED));
        let outcome = Self::one_tailed(statistic, p_value);
        Self { better, far, ..outcome.with_detail(format!("{freedom} degrees of freedom")) }
    }

    /// The worst of several outcomes, judged by how many there are; `None` if there are none.
    pub fn worst<L>(
        outcomes: impl IntoIterator<Item = (L, impl Borrow<Self>)>,
        describe: impl FnOnce(L) -> String,
    ) -> Option<Self> {
        let mut count = 0;
        // P-values that underflow are told apart by their statistics.
        let rank = |outcome: &Self| (outcome.far, -outcome.statistic.abs());
        let (label, worst) = outcomes
            .into_iter()
            .inspect(|_| count += 1)
            .reduce(|a, b| if rank(b.1.borrow()) < rank(a.1.borrow()) { b } else { a })?;
        let Self { statistic, far, detail, .. } = worst.borrow();
        // One count is enough for the reader.
        let inner = detail.strip_prefix("worst of ").and_then(|rest| rest.split_once(": "));
        let among = if count > 1 { format!("worst of {count}: ") } else { String::new() };
        let detail = format!("{among}{}, {}", describe(label), inner.map_or(&detail[..], |(_, rest)| rest));
        Some(Self::one_tailed(*statistic, smallest_of(count, *far)).with_detail(detail))
    }

    pub fn with_detail(self, detail: String) -> Self {
        Self { detail, ..self }
    }
}

pub fn chi_square_upper(statistic: f64, freedom: f64) -> f64 {
    if statistic > 0.0 { gamma_ur(freedom / 2.0, statistic / 2.0) } else { 1.0 }
}

pub fn normal_both_tails(z: f64) -> f64 {
    erfc(z.abs() / std::f64::consts::SQRT_2)
}

/// For a standardised sum of products, where each term adds `excess` to the fourth cumulant. The normal's
/// tails are too thin for the worst of millions of short sums, so z is shrunk to match that cumulant.
pub fn products_both_tails(z: f64, terms: f64, excess: f64) -> f64 {
    let growth = excess.max(0.0) * z * z / (3.0 * terms);
    normal_both_tails(z * (2.0 / (1.0 + (1.0 + growth).sqrt())).sqrt())
}

pub fn student_both_tails(t: f64, freedom: f64) -> f64 {
    if t.is_finite() { beta_reg(freedom / 2.0, 0.5, freedom / (freedom + t * t)) } else { 0.0 }
}

/// The chance that the smallest of `count` independent p-values is at most `p`.
pub fn smallest_of(count: usize, p: f64) -> f64 {
    -(count as f64 * (-p).ln_1p()).exp_m1()
}

/// P(D ≥ distance) for n samples: Kolmogorov's law with Vrbik's (2018) correction for finite n.
pub fn kolmogorov_upper(distance: f64, n: f64) -> f64 {
    let x = distance * n.sqrt();
    let x = x + 1.0 / (6.0 * n.sqrt()) + (x - 1.0) / (4.0 * n);
    if x < 1.0 {
        let terms = (1..8).map(|k| (-(f64::from(2 * k - 1) * PI / x).powi(2) / 8.0).exp());
        1.0 - (2.0 * PI).sqrt() / x * terms.sum::<f64>()
    } else {
        2.0 * (1..8).map(|k| -(-1f64).powi(k) * (-2.0 * (f64::from(k) * x).powi(2)).exp()).sum::<f64>()
    }
}

/// The limiting P(W² ≥ x).
pub fn cramer_von_mises_upper(x: f64) -> f64 {
    if x < 0.003 { 1.0 } else { smirnov_upper(x, |k| (k * PI).powi(2), |y| y.sqrt().sin() / y.sqrt()) }
}

/// The limiting P(A² ≥ x).
pub fn anderson_darling_upper(x: f64) -> f64 {
    if x < 0.03 {
        1.0
    } else {
        smirnov_upper(x, |k| k * (k + 1.0), |y| (PI / 2.0 * (1.0 + 4.0 * y).sqrt()).cos() / (PI * y))
    }
}

/// Smirnov's formula for P(Σ z_k² / root(k) ≥ x): an alternating sum of integrals between pairs of
/// roots of the determinant. Chebyshev nodes absorb the singularity at each end.
fn smirnov_upper(x: f64, root: impl Fn(f64) -> f64, determinant: impl Fn(f64) -> f64) -> f64 {
    const NODES: u32 = 200;
    const NEGLIGIBLE_EXPONENT: f64 = 50.0;
    let integral = |pair: i32| {
        let (low, high) = (root(f64::from(2 * pair + 1)), root(f64::from(2 * pair + 2)));
        let at_node = |node: u32| {
            let angle = PI * (f64::from(node) + 0.5) / f64::from(NODES);
            let y = (low + high - (high - low) * angle.cos()) / 2.0;
            (-x * y / 2.0).exp() / (y * determinant(y).abs().sqrt()) * (high - low) / 2.0 * angle.sin()
        };
        (-1f64).powi(pair) * (0..NODES).map(at_node).sum::<f64>() / f64::from(NODES)
    };
    let matters = |pair: &i32| x * (root(f64::from(2 * pair + 1)) - root(1.0)) / 2.0 < NEGLIGIBLE_EXPONENT;
    (0..40).take_while(matters).map(integral).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_close(found: f64, expected: f64, tolerance: f64) {
        assert!((found / expected - 1.0).abs() < tolerance, "{found} is not {expected}");
    }

    /// From SciPy 1.17: chi2, poisson, norm, t and kstwobign.
    #[test]
    fn far_tails_equal_scipy() {
        assert_close(chi_square_upper(70000.0, 65535.0), 8.04366621259219e-34, 1e-6);
        assert_close(1.0 - chi_square_upper(64000.0, 65535.0), 9.70251638757668e-06, 1e-6);
        assert_close(Outcome::poisson(40, 16.0).worse, 3.2761306012522613e-07, 1e-8);
        assert_close(Outcome::poisson(3, 16.0).better, 9.314161294264013e-05, 1e-8);
        assert_close(normal_both_tails(-6.0), 1.973175290075389e-09, 1e-8);
        assert_close(student_both_tails(4.0, 19.0), 0.000766192337228645, 1e-8);
        assert_close(kolmogorov_upper(3e-10, 1e20), 3.045995948942526e-08, 1e-6);
        assert_close(1.0 - kolmogorov_upper(0.25e-10, 1e20), 2.6823810084829858e-08, 1e-6);
    }

    /// From SciPy 1.17: chisquare gives 1.1e-08, where the likelihood ratio (power_divergence) gives 6.5e-05.
    #[test]
    fn one_crowded_small_cell_is_not_overrated() {
        let counts = [33, 1246, 1246, 1246, 1246, 1246, 1246, 1246, 1245];
        let chances = [vec![0.001], vec![0.999 / 8.0; 8]].concat();
        assert_close(Outcome::chi_square(&counts, &chances).p_value, 6.5e-05, 0.1);
    }

    /// A sum of n products of normals is half the difference of two chi-squares. Integrated with SciPy 1.17.
    #[test]
    fn sums_of_products_have_their_heavier_tails() {
        assert_close(products_both_tails(7.0, 200.0, 6.0), 2.3871e-11, 0.3);
    }

    /// The 10%, 5% and 1% points of Anderson and Darling (1952, 1954), with the usual corrected 3.878.
    #[test]
    fn quadratic_statistics_equal_published_points() {
        for (p, cramer, anderson) in [(0.10, 0.34730, 1.933), (0.05, 0.46136, 2.492), (0.01, 0.74346, 3.878)]
        {
            assert_close(cramer_von_mises_upper(cramer), p, 1e-4);
            assert_close(anderson_darling_upper(anderson), p, 1e-3);
        }
        assert!(cramer_von_mises_upper(0.0031) > 1.0 - 1e-9 && anderson_darling_upper(0.031) > 1.0 - 1e-9);
    }
}
