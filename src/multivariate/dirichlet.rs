//! The Dirichlet distribution.

use super::rows::{Multivariate, Rows};
use crate::distribution::gamma::{SHAPES, UnitGamma};
use crate::distribution::rejection::expect_pseudo_random;
use crate::distribution::varying::Gammas;
use crate::error::{Result, ensure};
use crate::generator::format::Format;
use crate::memory;
use crate::simd::varying::{InLanes, Lanes};
use crate::stream::pieces::Piece;

/// With a smaller shape a gamma can underflow, so the row is worked out in logarithms.
const LEAST_PLAIN_SHAPE: f64 = 0.1;

/// Shares that add up to 1: independent gamma samples, divided by their sum. A row takes two uniforms for each.
///
/// ```
/// use leapstream::multivariate::Dirichlet;
/// use leapstream::{Generator, Stream};
///
/// let mut shares = [0.0; 3];
/// Stream::new(Generator::PHILOX4X32, 1)?.fill_rows(&Dirichlet::new(&[1.0, 2.0, 7.0])?, &mut shares)?;
/// assert!((shares.iter().sum::<f64>() - 1.0).abs() < 1e-15);
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Dirichlet {
    alpha: Vec<f64>,
    gammas: Gammas,
}

impl Dirichlet {
    /// One or more shapes from 10^-100 to 10^12. The mean shares are in proportion to them.
    pub fn new(alpha: &[f64]) -> Result<Self> {
        ensure!(!alpha.is_empty(), InvalidParameter, "dirichlet: there must be at least one alpha");
        if let Some(index) = alpha.iter().position(|shape| !SHAPES.contains(shape)) {
            UnitGamma::new("dirichlet", &format!("alpha {index}"), alpha[index])?;
        }
        memory::expect::<f64>(alpha.len(), "the categories")?;
        let is_plain = alpha.iter().all(|&shape| shape >= LEAST_PLAIN_SHAPE);
        Ok(Self {
            alpha: alpha.into(),
            gammas: if is_plain { Gammas::for_shapes(alpha) } else { Gammas::Logarithms },
        })
    }
}

impl Multivariate<f64> for Dirichlet {
    fn dimensions(&self) -> usize {
        self.alpha.len()
    }
}

impl Rows<f64> for Dirichlet {
    fn uniforms_per_row(&self) -> usize {
        2 * self.alpha.len()
    }

    fn check(&self, format: &Format) -> Result<()> {
        expect_pseudo_random(format, "dirichlet", "rejection")
    }

    fn make(&self, lanes: Lanes, Piece { uniforms, positions, .. }: Piece<'_>, out: &mut [f64]) {
        let (shapes, scales) = (self.alpha.repeat(out.len() / self.alpha.len()), vec![1.0; out.len()]);
        out.copy_from_slice(&lanes.accepted(&self.gammas, uniforms, [&shapes, &scales], positions));
        if self.gammas == Gammas::Logarithms {
            for row in out.chunks_mut(self.alpha.len()) {
                let largest = row.iter().copied().fold(f64::MIN, f64::max);
                row.iter_mut().for_each(|log| *log -= largest);
            }
            f64::exp_of_all(lanes, out);
        }
        for row in out.chunks_mut(self.alpha.len()) {
            let sum: f64 = row.iter().sum();
            row.iter_mut().for_each(|gamma| *gamma /= sum);
        }
    }
}
