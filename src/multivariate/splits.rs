//! Rows of counts in which each category in turn takes a random part of the trials that are left.

use crate::distribution::definition::Recipe;
use crate::distribution::formula::{List, first};
use crate::distribution::inputs::Places;
use crate::simd::elements::{Columns, Draws, Given, Lanes};
use crate::stream::backend::pieces::Piece;

/// The uniforms of a split, of which a count with a small mean uses only the first.
pub const SHARE: usize = 2;
/// With this many rows, starting each split's tapes and finishing its retries cost little.
pub const ROWS_AT_ONCE: usize = 512;
/// With so many rows, each has a lane. Fewer are made sooner one by one.
const FEWEST_IN_LANES: usize = 24;

/// How the trials that are left divide between a category and all later ones.
pub trait Split: Copy {
    /// The distribution of one side's count.
    fn recipe() -> &'static Recipe;

    /// Its parameters, among which are the trials that are left.
    fn parameters<'a>(self, left: Given<'a>) -> List<Given<'a>>;

    /// The category's own count, from that side's.
    fn own(self, _left: f64, count: f64) -> f64 {
        count
    }

    /// That side's count for one row, from the split's share and position. It is quicker than the recipe.
    fn one(self, left: f64, share: [f64; SHARE], position: u64) -> f64;
}

/// There is a split for each category but the last.
pub fn make<S: Split>(trials: u64, splits: &[S], lanes: Lanes, piece: Piece<'_>, out: &mut [u64]) {
    let (Piece { elements, uniforms, positions }, size) = (piece, splits.len() + 1);
    let (rows, stride) = (elements.len(), SHARE * splits.len());
    let (mut left, mut counts) = (vec![trials as f64; rows], vec![0.0; rows]);
    lanes.run(
        #[inline(always)]
        || {
            for (category, &split) in splits.iter().enumerate() {
                let (uniforms, positions) =
                    (&uniforms[SHARE * category..], positions.after((SHARE * category) as u64));
                if lanes.0.is_some() && rows < FEWEST_IN_LANES {
                    for ((count, &left), at) in counts.iter_mut().zip(&left).zip((0..).step_by(stride)) {
                        *count = split.one(left, first(&uniforms[at..]), positions.of(at as u64));
                    }
                } else {
                    let parameters = &Columns::new(rows, split.parameters(Given::Own(left[..].into())));
                    let (recipe, places) = (S::recipe(), Places::InOrder(positions));
                    lanes.attempt_all(
                        Draws { recipe, parameters, uniforms, stride: Some(stride), places },
                        &mut counts,
                    );
                }
                for ((&count, left), row) in counts.iter().zip(&mut left).zip((0..).step_by(size)) {
                    let own = split.own(*left, count);
                    (out[row + category], *left) = (own as i64 as u64, *left - own);
                }
            }
        },
    );
    out.chunks_mut(size).zip(left).for_each(|(row, left)| row[size - 1] = left as u64);
}
