//! The multivariate normal distribution.

use super::cholesky::{Covariance, Loadings};
use super::nearby;
use super::rows::{Multivariate, RowMaker, expect_matching_points, expect_row_lengths};
use crate::error::{Result, ensure};
use crate::generator::format::Format;
use crate::simd::elements::Lanes;
use crate::stream::backend::pieces::Piece;

const MOST_DIMENSIONS: usize = 1 << 15;
/// Rows that are worked on together, one in each lane.
const TILE: usize = 32;

/// Correlated normals: the mean, plus a square root of the covariance times standard normals.
///
/// A row takes a uniform for each dimension, and makes its normals by inversion, so it suits quasi-random points.
#[derive(Clone, Debug, PartialEq)]
pub struct MultivariateNormal {
    mean: Vec<f64>,
    loadings: Vec<Loadings>,
}

impl MultivariateNormal {
    /// Up to 32,768 means, and their covariance row after row. It must be symmetric and positive
    /// semi-definite, to within 10^-8 in its correlations, and can be singular.
    pub fn new(mean: &[f64], covariance: &[f64]) -> Result<Self> {
        Ok(Self { loadings: Self::checked(mean, covariance)?.factor()?, mean: mean.into() })
    }

    /// The same for a matrix that rounding has kept from being a covariance. It is replaced by one nearby with the same
    /// variances, and the most that a correlation has changed comes with it, for you to judge. That is 0 where
    /// [`MultivariateNormal::new`] takes the matrix, and infinite for a variance that is negative by more than rounding.
    ///
    /// ```
    /// use leapstream::multivariate::MultivariateNormal;
    ///
    /// let rounded = [1.0, 0.666667, 0.666667, 0.444444];
    /// assert!(MultivariateNormal::new(&[0.0; 2], &rounded).is_err());
    /// let (_normal, change) = MultivariateNormal::nearby(&[0.0; 2], &rounded)?;
    /// assert!(change < 1e-5);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn nearby(mean: &[f64], covariance: &[f64]) -> Result<(Self, f64)> {
        let covariance = Self::checked(mean, covariance)?;
        let (loadings, change) =
            covariance.factor().map_or_else(|_| nearby::factor(&covariance), |exact| (exact, 0.0));
        Ok((Self { mean: mean.into(), loadings }, change))
    }

    fn checked<'a>(mean: &[f64], covariance: &'a [f64]) -> Result<Covariance<'a>> {
        let (size, entries) = (mean.len(), covariance.len());
        ensure!(
            (1..=MOST_DIMENSIONS).contains(&size),
            InvalidParameter,
            "there must be from 1 to 32768 means, not {size}"
        );
        ensure!(
            entries == size * size,
            InvalidParameter,
            "{size} means need a covariance of {size} × {size} numbers, not {entries}"
        );
        for (index, value) in mean.iter().enumerate() {
            ensure!(value.is_finite(), InvalidParameter, "mean {index} must be finite, not {value}");
        }
        Covariance::new(covariance, size)
    }

    /// Turns one or more rows of standard normals into as many of this distribution.
    pub fn transform(&self, normals: &[f64], out: &mut [f64]) -> Result<()> {
        let size = self.mean.len();
        expect_row_lengths(size, normals, out)?;
        for (normals, out) in normals.chunks(size).zip(out.chunks_mut(size)) {
            self.combine::<1>(normals.as_chunks().0, out);
        }
        Ok(())
    }

    /// Makes N rows, from the column of each of their normals.
    #[inline(always)]
    fn combine<const N: usize>(&self, columns: &[[f64; N]], out: &mut [f64]) {
        for &Loadings { variable, ref weights } in &self.loadings {
            let mut sums = [0.0; N];
            for (weight, column) in weights.iter().zip(columns) {
                for row in 0..N {
                    sums[row] += weight * column[row];
                }
            }
            let mean = self.mean[variable];
            for (row, sum) in out.chunks_exact_mut(self.mean.len()).zip(&sums) {
                row[variable] = mean + sum;
            }
        }
    }
}

impl Multivariate<f64> for MultivariateNormal {
    fn dimensions(&self) -> usize {
        self.mean.len()
    }
}

impl RowMaker<f64> for MultivariateNormal {
    fn uniforms_per_row(&self) -> usize {
        self.mean.len()
    }

    fn check(&self, format: &Format) -> Result<()> {
        expect_matching_points(format, self.mean.len())
    }

    fn make(&self, lanes: Lanes, piece: Piece<'_>, out: &mut [f64]) {
        let (size, normals) = (self.mean.len(), lanes.normals(piece.uniforms));
        let mut columns = vec![[0.0; TILE]; if normals.len() < TILE * size { 0 } else { size }];
        for (normals, out) in normals.chunks(TILE * size).zip(out.chunks_mut(TILE * size)) {
            if normals.len() < TILE * size {
                return self.transform(normals, out).expect("a piece has whole rows");
            }
            for (row, normals) in normals.chunks_exact(size).enumerate().take(TILE) {
                columns.iter_mut().zip(normals).for_each(|(column, &normal)| column[row] = normal);
            }
            lanes.run(
                #[inline(always)]
                || self.combine::<TILE>(&columns, out),
            );
        }
    }
}
