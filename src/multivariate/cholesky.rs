//! The square root of a covariance matrix, singular or not.
//!
//! Cholesky's method explains one variable at a time by a new standard normal, and takes that normal's part
//! out of the others. Taking the variable with the most variance left keeps it stable, and ends it once none
//! has any. It works on correlations, so that the variables' units do not matter.
//!
//! Higham, "Analysis of the Cholesky decomposition of a semi-definite matrix" (1990).

use crate::error::{Result, ensure};

/// A correlation may be this far from being symmetric, or from one that a distribution can have.
const TOLERANCE: f64 = 1e-8;

/// A variable, as a sum of the first few standard normals.
#[derive(Clone, Debug, PartialEq)]
pub struct Loadings {
    pub variable: usize,
    pub weights: Vec<f64>,
}

/// `covariance` has `size` rows of `size`.
pub fn factorise(covariance: &[f64], size: usize) -> Result<Vec<Loadings>> {
    let sds = standard_deviations(covariance, size)?;
    let correlation = |row: usize, column: usize| {
        let entry = covariance[row * size + column];
        if entry == 0.0 { 0.0 } else { entry / sds[row] / sds[column] }
    };
    for (row, column) in (0..size).flat_map(|row| (0..row).map(move |column| (row, column))) {
        let (below, above) = (correlation(row, column), correlation(column, row));
        ensure!(
            below.abs().max(above.abs()) <= 1.0 + TOLERANCE,
            InvalidParameter,
            "the covariance at ({row}, {column}) is larger than the two variances allow"
        );
        let is_symmetric = (below - above).abs() <= TOLERANCE;
        ensure!(
            is_symmetric,
            InvalidParameter,
            "the covariance at ({row}, {column}) differs from that at ({column}, {row})"
        );
    }
    let unexplained = |a: &Loadings, b: &Loadings| {
        correlation(a.variable.max(b.variable), a.variable.min(b.variable)) - dot(&a.weights, &b.weights)
    };

    let mut rows: Vec<Loadings> =
        (0..size).map(|variable| Loadings { variable, weights: Vec::new() }).collect();
    let mut variances_left: Vec<f64> = sds.iter().map(|&sd| f64::from(sd > 0.0)).collect();
    let (mut rank, rounding) = (0, 4.0 * size as f64 * f64::EPSILON);
    while let Some(pivot) =
        (rank..size).filter(|&row| variances_left[rows[row].variable] > rounding).reduce(|best, row| {
            if variances_left[rows[row].variable] > variances_left[rows[best].variable] { row } else { best }
        })
    {
        rows[rank..=pivot].rotate_right(1);
        let (done, rest) = rows.split_at_mut(rank + 1);
        let root = variances_left[done[rank].variable].sqrt();
        for row in rest {
            let weight = unexplained(row, &done[rank]) / root;
            variances_left[row.variable] -= weight * weight;
            row.weights.push(weight);
        }
        done[rank].weights.push(root);
        rank += 1;
    }
    for (a, b) in (rank..size).flat_map(|a| (rank..=a).map(move |b| (a, b))) {
        ensure!(
            unexplained(&rows[a], &rows[b]).abs() <= TOLERANCE,
            InvalidParameter,
            "the covariance is not positive semi-definite: the entry at ({}, {}) does not fit the others",
            rows[a].variable,
            rows[b].variable
        );
    }
    for Loadings { variable, weights } in &mut rows {
        weights.iter_mut().for_each(|weight| *weight *= sds[*variable]);
    }
    Ok(rows)
}

fn standard_deviations(covariance: &[f64], size: usize) -> Result<Vec<f64>> {
    for (index, entry) in covariance.iter().enumerate() {
        let (row, column) = (index / size, index % size);
        ensure!(
            entry.is_finite(),
            InvalidParameter,
            "the covariance at ({row}, {column}) must be finite, not {entry}"
        );
        ensure!(
            row != column || *entry >= 0.0,
            InvalidParameter,
            "the variance at ({row}, {row}) is negative: {entry:?}"
        );
    }
    Ok(covariance.iter().step_by(size + 1).map(|variance| variance.sqrt()).collect())
}

/// Summed in interleaved runs, which is quick and has a fixed order.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        (0..8).for_each(|run| sums[run] += a[run] * b[run]);
    }
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).sum()
}
