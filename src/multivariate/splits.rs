//! Rows of counts in which each category in turn takes a random part of the trials that are left.

use crate::distribution::definition::Recipe;
use crate::distribution::formula::List;
use crate::distribution::inputs::Places;
use crate::distribution::sample::from_f64;
use crate::simd::elements::{Columns, Draws, Given, Lanes};
use crate::stream::backend::pieces::Piece;

/// The uniforms of a split, of which a count with a small mean uses only the first.
pub const SHARE: usize = 2;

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

    /// That count for one row, if it is quicker to find than by the recipe.
    fn quickly(self, _left: f64, _share: [f64; SHARE]) -> Option<f64> {
        None
    }
}

/// There is a split for each category but the last.
pub fn make<S: Split>(trials: u64, splits: &[S], lanes: Lanes, piece: Piece<'_>, out: &mut [u64]) {
    let (Piece { elements, uniforms, positions }, size) = (piece, splits.len() + 1);
    let stride = SHARE * splits.len();
    let draw = |split: S, left: Given<'_>, first: usize, counts: &mut [f64]| {
        let parameters = &Columns::new(counts.len(), split.parameters(left));
        let (uniforms, places) = (&uniforms[first..], Places::InOrder(positions.after(first as u64)));
        lanes.attempt_all(
            Draws { recipe: S::recipe(), parameters, uniforms, stride: Some(stride), places },
            counts,
        );
    };
    if lanes.0.is_some() && elements.len() < FEWEST_IN_LANES {
        return lanes.run(
            #[inline(always)]
            || {
                for (row, out) in out.chunks_mut(size).enumerate() {
                    let mut left = trials as f64;
                    for ((&split, slot), at) in
                        splits.iter().zip(&mut *out).zip((row * stride..).step_by(SHARE))
                    {
                        let mut count = [0.0];
                        match split.quickly(left, [uniforms[at], uniforms[at + 1]]) {
                            Some(quick) => count = [quick],
                            None => draw(split, Given::Same(left), at, &mut count),
                        }
                        let own = split.own(left, count[0]);
                        (*slot, left) = (own as i64 as u64, left - own);
                    }
                    out[size - 1] = left as u64;
                }
            },
        );
    }
    let (mut left, mut counts) = (vec![trials as f64; elements.len()], vec![0.0; elements.len()]);
    for (category, &split) in splits.iter().enumerate() {
        draw(split, Given::Own(left[..].into()), SHARE * category, &mut counts);
        for ((&count, left), row) in counts.iter().zip(&mut left).zip(out.chunks_mut(size)) {
            let own = split.own(*left, count);
            (row[category], *left) = (from_f64(own), *left - own);
        }
    }
    out.chunks_mut(size).zip(left).for_each(|(row, left)| row[size - 1] = from_f64(left));
}

/// With so many rows, each has a lane. Fewer are made sooner one by one.
const FEWEST_IN_LANES: usize = 32;
