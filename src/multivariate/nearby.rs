//! A covariance near a matrix that is not one, with the same variances.
//!
//! Errors that are alike in all the correlations, as those of f32 are, do least harm in the usual order of pivots.
//! Errors of one size in all the entries, as from cutting decimals, spoil the smallest variables, so those must then come
//! last. Large errors grow in any order, and there it is better to add a little to each variance first.

use super::cholesky::{Covariance, Loadings, dot};

/// Rounding to f32 changes correlations by less than this: the root of its epsilon.
const SLIGHT: f64 = 3.5e-4;
/// In units of the largest variance, what subtracting two covariances can leave of an entry that should be 0.
const RESIDUE: f64 = 1e-12;

struct Attempt {
    /// The weights in the correlations.
    rows: Vec<Loadings>,
    /// The most that a correlation has changed.
    change: f64,
    /// The most that an entry has changed, in units of the largest variance.
    absolute_change: f64,
}

/// The factor, and the most that a correlation has changed.
pub fn factor(covariance: &Covariance<'_>) -> (Vec<Loadings>, f64) {
    let largest = covariance.sds.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let sizes: Vec<f64> = covariance.sds.iter().map(|sd| sd / largest).collect();
    let attempt = |importance: &[f64], added: f64| {
        measured(covariance, largest, rows_with(covariance, importance, added))
    };
    let mut best = attempt(&vec![1.0; sizes.len()], 0.0);
    if best.change > SLIGHT {
        best = attempt(&sizes, 0.0);
    }
    if best.absolute_change > SLIGHT {
        let others = [0.25, 1.0, 4.0].map(|factor| factor * best.absolute_change.min(1.0));
        for other in others.into_iter().map(|added| attempt(&sizes, added)) {
            if other.absolute_change < best.absolute_change {
                best = other;
            }
        }
    }
    (covariance.in_own_units(best.rows), best.change)
}

/// Each variance, in the units of `importance`, first gets `added` to it.
fn rows_with(covariance: &Covariance<'_>, importance: &[f64], added: f64) -> Vec<Loadings> {
    let kept = |&size: &f64| if added > 0.0 { size / (size * size + added).sqrt() } else { 1.0 };
    let kept: Vec<f64> = importance.iter().map(kept).collect();
    let possible = |a: usize, b: usize| covariance.correlation(a, b).clamp(-1.0, 1.0);
    let mended = |a: usize, b: usize| match covariance.sds[a].min(covariance.sds[b]) {
        0.0 => 0.0,
        _ => (possible(a, b) + possible(b, a)) / 2.0 * kept[a] * kept[b],
    };
    let (mut rows, _) = covariance.decompose(mended, Some(importance));
    for Loadings { weights, .. } in &mut rows {
        let length = dot(weights, weights).sqrt().max(f64::MIN_POSITIVE);
        weights.iter_mut().for_each(|weight| *weight /= length);
    }
    rows
}

fn measured(covariance: &Covariance<'_>, largest_sd: f64, rows: Vec<Loadings>) -> Attempt {
    let Covariance { entries, sds } = covariance;
    // A variance that is not positive where its row is not zero shows that the matrix has residues, as the posterior
    // of a Gaussian process does at its data. Their correlations mean nothing.
    let is_spoilt = |(row, &sd): (&[f64], &f64)| sd == 0.0 && row.iter().any(|&entry| entry != 0.0);
    let least = if entries.chunks(sds.len()).zip(sds).any(is_spoilt) { RESIDUE } else { -1.0 };
    let (mut change, mut absolute_change) = (0f64, 0f64);
    for (first, second) in
        (0..rows.len()).flat_map(|a| (0..=a).map(move |b| (a, b))).map(|(a, b)| (&rows[a], &rows[b]))
    {
        let shared = first.weights.len().min(second.weights.len());
        let made = dot(&first.weights[..shared], &second.weights[..shared]);
        for (a, b) in [(first.variable, second.variable), (second.variable, first.variable)] {
            let absolute =
                (entries[a * sds.len() + b] - made * sds[a] * sds[b]).abs() / largest_sd / largest_sd;
            if absolute > least {
                (change, absolute_change) =
                    (change.max((covariance.correlation(a, b) - made).abs()), absolute_change.max(absolute));
            }
        }
    }
    Attempt { rows, change, absolute_change }
}
