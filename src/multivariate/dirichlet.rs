//! The Dirichlet distribution.

use std::marker::PhantomData;

use super::rows::{Multivariate, RowMaker};
use crate::distribution::definition::{Declared, Recipe};
use crate::distribution::expect_pseudo_random;
use crate::distribution::formula::{Attempt, Doubles, Method};
use crate::distribution::gamma::{Gamma, SHAPES, UnitGamma};
use crate::distribution::inputs::Places;
use crate::error::{Result, ensure};
use crate::generator::format::Format;
use crate::memory;
use crate::simd::elements::{Columns, Draws, Given, Lanes};
use crate::stream::backend::pieces::Piece;

/// With a smaller shape a gamma can underflow, so the row is worked out in logarithms.
const LEAST_PLAIN_SHAPE: f64 = 0.1;

/// The logarithms of gamma samples with scale 1, which no shape is too small for.
struct Logarithms;

impl Attempt<4, 2> for Logarithms {
    #[inline(always)]
    fn attempt<F: Doubles>([d, c, _, shrinkage]: [F; 4], [u, v]: [F; 2]) -> [F; 1] {
        let (candidate, shrink) = UnitGamma { d, c, shrinkage }.attempt(u, v);
        [candidate.accept(-candidate.neg_ln() - shrink)]
    }
}

/// Gamma's first regime has the constants for any shape.
static LOGARITHMS: Recipe = Recipe::of::<Gamma>(&METHODS);
static METHODS: [Method; 1] = [Method::attempt(PhantomData::<Logarithms>)];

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
    is_plain: bool,
}

impl Dirichlet {
    /// One or more shapes from 10^-100 to 10^12. The mean shares are in proportion to them.
    pub fn new(alpha: &[f64]) -> Result<Self> {
        ensure!(!alpha.is_empty(), InvalidParameter, "dirichlet: there must be at least one alpha");
        if let Some(index) = alpha.iter().position(|&shape| SHAPES.check("", "", shape).is_err()) {
            SHAPES.check("dirichlet", &format!("alpha {index}"), alpha[index])?;
        }
        memory::expect::<f64>(alpha.len(), "the categories")?;
        Ok(Self { alpha: alpha.into(), is_plain: alpha.iter().all(|&shape| shape >= LEAST_PLAIN_SHAPE) })
    }
}

impl Multivariate<f64> for Dirichlet {
    fn dimensions(&self) -> usize {
        self.alpha.len()
    }
}

impl RowMaker<f64> for Dirichlet {
    fn uniforms_per_row(&self) -> usize {
        2 * self.alpha.len()
    }

    fn check(&self, format: &Format) -> Result<()> {
        expect_pseudo_random(format, "dirichlet", "rejection")
    }

    fn make(&self, lanes: Lanes, Piece { uniforms, positions, .. }: Piece<'_>, out: &mut [f64]) {
        let shapes = Given::Own(self.alpha.repeat(out.len() / self.alpha.len()).into());
        let parameters = &Columns::new(out.len(), [shapes, Given::Same(1.0)]);
        let recipe = if self.is_plain { Gamma::recipe() } else { &LOGARITHMS };
        lanes.attempt_all(
            Draws { recipe, parameters, uniforms, stride: None, places: Places::InOrder(positions) },
            out,
        );
        if !self.is_plain {
            for row in out.chunks_mut(self.alpha.len()) {
                let largest = row.iter().copied().fold(f64::MIN, f64::max);
                row.iter_mut().for_each(|log| *log -= largest);
            }
            lanes.exp_of_all(out);
        }
        for row in out.chunks_mut(self.alpha.len()) {
            let sum: f64 = row.iter().sum();
            row.iter_mut().for_each(|gamma| *gamma /= sum);
        }
    }
}
