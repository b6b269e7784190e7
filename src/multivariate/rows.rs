//! What the multivariate distributions share.

use crate::distribution::sample::Sample;
use crate::error::{Result, ensure};
use crate::generator::format::Format;
use crate::memory;
use crate::simd::elements::Lanes;
use crate::simd::machine::threads;
use crate::stream::Stream;
use crate::stream::backend::pieces::{Cutting, PIECE_DRAWS, Piece};

/// A distribution whose samples are rows of `T`. Only this crate implements it.
pub trait Multivariate<T: Sample>: RowMaker<T> {
    /// The numbers in a row.
    fn dimensions(&self) -> usize;
}

/// How rows are made. Other crates cannot name it.
pub trait RowMaker<T>: Sync {
    /// Some distributions put a row in each lane, so a piece has a multiple of this many.
    fn fewest_rows(&self) -> usize {
        64
    }

    fn uniforms_per_row(&self) -> usize;

    /// Refuses a generator that cannot feed it.
    fn check(&self, format: &Format) -> Result<()>;

    /// Makes the rows of a piece.
    fn make(&self, lanes: Lanes, piece: Piece<'_>, out: &mut [T]);
}

/// A piece has no more numbers than this, unless one row has.
const MOST_NUMBERS: usize = 1 << 20;
/// A piece's work takes up to this many numbers for each of its uniforms.
type Scratch = [f64; 5];

impl Stream {
    /// Fills `out`, whose length is a multiple of the distribution's dimensions, with one row after another.
    /// On an error the stream stays where it was. It needs a CPU backend.
    pub fn fill_rows<T: Sample>(&mut self, distribution: &impl Multivariate<T>, out: &mut [T]) -> Result<()> {
        let (lanes, dimensions, length) = (self.lanes("rows")?, distribution.dimensions(), out.len());
        ensure!(
            length.is_multiple_of(dimensions),
            InvalidParameter,
            "{length} numbers are not a whole number of rows of {dimensions}"
        );
        distribution.check(&self.format())?;
        // A quasi-random state's second word is the next coordinate.
        let is_inside_point = self.format().dimensions.is_some() && self.state()[1] != 0;
        ensure!(
            !is_inside_point,
            Unsupported,
            "the stream stands inside a point, so its rows would not be points"
        );
        let rows_per_piece = (PIECE_DRAWS / dimensions).max(1).next_multiple_of(distribution.fewest_rows());
        let elements_per_piece = rows_per_piece.min(MOST_NUMBERS.div_ceil(dimensions));
        let rows = length / dimensions;
        let threads = if length > MOST_NUMBERS { threads::available(self.most_threads()) } else { 1 };
        let uniforms_at_once = rows.min(threads * elements_per_piece) * distribution.uniforms_per_row();
        memory::expect::<Scratch>(uniforms_at_once, "the work on such long rows")?;
        let cutting = Cutting {
            lanes,
            element_bytes: dimensions * size_of::<T>(),
            elements_per_piece,
            uniforms_in: &|rows| rows.len() * distribution.uniforms_per_row(),
        };
        self.fill_in_pieces(cutting, bytemuck::cast_slice_mut(out), &|piece, out| {
            distribution.make(lanes, piece, bytemuck::cast_slice_mut(out));
        });
        Ok(())
    }
}

/// Quasi-random points must have a coordinate for each number of a row.
pub fn expect_matching_points(format: &Format, dimensions: usize) -> Result<()> {
    let own = format.dimensions.unwrap_or(dimensions);
    ensure!(
        own == dimensions,
        InvalidParameter,
        "the points have {own} dimensions, and the rows {dimensions}"
    );
    Ok(())
}

pub fn expect_row_lengths(dimensions: usize, normals: &[f64], out: &[f64]) -> Result<()> {
    let (given, wanted) = (normals.len(), out.len());
    ensure!(
        given == wanted && given.is_multiple_of(dimensions),
        InvalidParameter,
        "there are {given} normals for {wanted} results; both must be the same multiple of {dimensions}"
    );
    Ok(())
}
