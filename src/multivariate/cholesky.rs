//! The square root of a covariance matrix, singular or not.
//!
//! Cholesky's method explains one variable at a time by a new standard normal, and takes that normal's part
//! out of the others. Taking the variable with the most variance left keeps it stable, and ends it once none
//! has any. It works on correlations, so that the variables' units do not matter.
//!
//! Higham, "Analysis of the Cholesky decomposition of a semi-definite matrix" (1990).

use crate::error::{Result, ensure};
use crate::memory;

/// A correlation may be this far from being symmetric, or from one that a distribution can have.
const TOLERANCE: f64 = 1e-8;

/// A variable, as a sum of the first few standard normals.
#[derive(Clone, Debug, PartialEq)]
pub struct Loadings {
    pub variable: usize,
    pub weights: Vec<f64>,
}

/// A square matrix of finite numbers.
pub struct Covariance<'a> {
    pub entries: &'a [f64],
    /// A negative variance has 0 here.
    pub sds: Vec<f64>,
}

impl<'a> Covariance<'a> {
    pub fn new(entries: &'a [f64], size: usize) -> Result<Self> {
        for (index, entry) in entries.iter().enumerate() {
            let (row, column) = (index / size, index % size);
            ensure!(
                entry.is_finite(),
                InvalidParameter,
                "the covariance at ({row}, {column}) must be finite, not {entry}"
            );
        }
        memory::expect::<[f64; 2]>(entries.len(), "the covariance's factor")?;
        let sd = |&variance: &f64| if variance < 0.0 { 0.0 } else { variance.sqrt() };
        Ok(Self { entries, sds: entries.iter().step_by(size + 1).map(sd).collect() })
    }

    pub fn correlation(&self, row: usize, column: usize) -> f64 {
        let entry = self.entries[row * self.sds.len() + column];
        if entry == 0.0 { 0.0 } else { entry / self.sds[row] / self.sds[column] }
    }

    /// The factor of a matrix that is a covariance to within rounding.
    pub fn factor(&self) -> Result<Vec<Loadings>> {
        let size = self.sds.len();
        for (row, variance) in self.entries.iter().step_by(size + 1).enumerate() {
            ensure!(
                *variance >= 0.0,
                InvalidParameter,
                "the variance at ({row}, {row}) is negative: {variance:?}"
            );
        }
        for (row, column) in (0..size).flat_map(|row| (0..row).map(move |column| (row, column))) {
            let (below, above) = (self.correlation(row, column), self.correlation(column, row));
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
        let lower = |a: usize, b: usize| self.correlation(a.max(b), a.min(b));
        let (rows, rank) = self.decompose(lower, None);
        for (a, b) in
            (rank..size).flat_map(|a| (rank..=a).map(move |b| (a, b))).map(|(a, b)| (&rows[a], &rows[b]))
        {
            ensure!(
                (lower(a.variable, b.variable) - dot(&a.weights, &b.weights)).abs() <= TOLERANCE,
                InvalidParameter,
                "the covariance is not positive semi-definite: the entry at ({}, {}) does not fit the others",
                a.variable,
                b.variable
            );
        }
        Ok(self.in_own_units(rows))
    }

    /// The variables' weights in the correlations, and how many normals they take.
    ///
    /// With an `importance` for each variable, the variances left are compared in those units. No weight may then exceed
    /// the pivot's own, which holds anyway for a true covariance, and keeps the errors of any other from growing.
    pub fn decompose(
        &self,
        correlation: impl Fn(usize, usize) -> f64,
        importance: Option<&[f64]>,
    ) -> (Vec<Loadings>, usize) {
        let size = self.sds.len();
        let mut rows: Vec<Loadings> =
            (0..size).map(|variable| Loadings { variable, weights: Vec::new() }).collect();
        let mut variances_left: Vec<f64> = self.sds.iter().map(|&sd| f64::from(sd > 0.0)).collect();
        let (mut rank, rounding) = (0, 4.0 * size as f64 * f64::EPSILON);
        loop {
            let left = |row: usize| variances_left[rows[row].variable];
            let weighed = |row: usize| {
                importance.map_or(left(row), |units| left(row).sqrt() * units[rows[row].variable])
            };
            let candidates = (rank..size).filter(|&row| left(row) > rounding);
            let Some(pivot) =
                candidates.reduce(|best, row| if weighed(row) > weighed(best) { row } else { best })
            else {
                return (rows, rank);
            };
            rows[rank..=pivot].rotate_right(1);
            let (done, rest) = rows.split_at_mut(rank + 1);
            let pivot = &mut done[rank];
            let root = variances_left[pivot.variable].sqrt();
            for Loadings { variable, weights } in rest {
                let most =
                    importance.map_or(f64::INFINITY, |units| root * units[pivot.variable] / units[*variable]);
                let weight = (correlation(*variable, pivot.variable) - dot(weights, &pivot.weights)) / root;
                // Unlike `clamp`, these pass over a bound that underflow has made 0 / 0.
                let weight = weight.max(-most).min(most);
                variances_left[*variable] -= weight * weight;
                weights.push(weight);
            }
            pivot.weights.push(root);
            rank += 1;
        }
    }

    pub fn in_own_units(&self, mut rows: Vec<Loadings>) -> Vec<Loadings> {
        for Loadings { variable, weights } in &mut rows {
            weights.iter_mut().for_each(|weight| *weight *= self.sds[*variable]);
        }
        rows
    }
}

/// Summed in interleaved runs, which is quick and has a fixed order.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        (0..8).for_each(|run| sums[run] += a[run] * b[run]);
    }
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).sum()
}
