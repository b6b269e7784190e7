//! Rows of counts in which each category in turn takes a random part of the trials that are left.

use crate::distribution::definition::Recipe;
use crate::distribution::formula::{List, first};
use crate::distribution::inputs::Places;
use crate::simd::elements::{Columns, Draws, Given, Lanes};
use crate::stream::backend::pieces::Piece;

/// The uniforms of a split, of which a count with a small mean uses only the first.
pub const SHARE: usize = 2;
/// With this many rows, starting each split's tapes and finishing its retries cost little.
pub const ROWS_AT_ONCE: usize = 1024;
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
    if lanes.0.is_some() && rows < FEWEST_IN_LANES {
        return lanes.run(
            #[inline(always)]
            || {
                for (row, start) in out.chunks_mut(size).zip((0..).map(|row| row * stride)) {
                    let mut left = trials as f64;
                    for ((count, &split), at) in row.iter_mut().zip(splits).zip((start..).step_by(SHARE)) {
                        let own =
                            split.own(left, split.one(left, first(&uniforms[at..]), positions.of(at as u64)));
                        (*count, left) = (own as i64 as u64, left - own);
                    }
                    row[size - 1] = left as u64;
                }
            },
        );
    }
    let (mut left, mut counts) = (vec![trials as f64; rows], vec![0.0; rows]);
    for (category, &split) in splits.iter().enumerate() {
        let (uniforms, places) =
            (&uniforms[SHARE * category..], Places::InOrder(positions.after((SHARE * category) as u64)));
        let parameters = Columns::new(rows, split.parameters(Given::Own(left[..].into())));
        let draws =
            Draws { recipe: S::recipe(), parameters: &parameters, uniforms, stride: Some(stride), places };
        lanes.attempt_all(draws, &mut counts);
        drop(parameters);
        for ((&count, left), row) in counts.iter().zip(&mut left).zip(out.chunks_exact_mut(size)) {
            let own = split.own(*left, count);
            (row[category], *left) = (own as i64 as u64, *left - own);
        }
    }
    out.chunks_mut(size).zip(left).for_each(|(row, left)| row[size - 1] = left as u64);
}
