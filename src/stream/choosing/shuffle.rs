//! Shuffling.

use crate::Bits;
use crate::distribution::expect_pseudo_random;
use crate::distribution::inputs::{Input, Share};
use crate::distribution::int::Int;
use crate::distribution::resolution::{self, Detail};
use crate::error::Result;
use crate::stream::Stream;

/// Words are drawn for this many items at a time.
const BATCH: usize = 1 << 18;

impl Stream {
    /// Puts the items in an exactly uniform random order, by Fisher and Yates's method. Each item but
    /// the first takes two words.
    ///
    /// ```
    /// use leapstream::{Generator, Stream};
    ///
    /// let mut deck: Vec<u8> = (0..52).collect();
    /// Stream::new(Generator::PHILOX4X32, 1)?.shuffle(&mut deck)?;
    /// assert!(!deck.is_sorted());
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn shuffle<T>(&mut self, items: &mut [T]) -> Result<()> {
        shuffle_rows(self, items, items.len())
    }
}

/// Shuffles each row of so many items in turn.
pub fn shuffle_rows<T>(stream: &mut Stream, items: &mut [T], width: usize) -> Result<()> {
    let (format, swaps) = (stream.format(), items.len() - items.len() / width.max(1));
    expect_pseudo_random(&format, "shuffling", "rejection")?;
    resolution::check(Detail::Values(width as u128), Input::Words, &format)?;
    let (mut moved, mut row_start, mut place) = (stream.clone(), 0, 0);
    for done in (0..swaps).step_by(BATCH) {
        let positions = Share::single(Input::Words, 2).positions(&format, moved.position as u64);
        for (draw, share) in (0..).zip(moved.take::<u64>(Bits, BATCH.min(swaps - done))?) {
            (row_start, place) =
                if place + 1 == width { (row_start + width, 1) } else { (row_start, place + 1) };
            let other = Int::one_below(place as u64 + 1, 64, share, positions.of(draw));
            items.swap(row_start + place, row_start + other as usize);
        }
    }
    *stream = moved;
    Ok(())
}
