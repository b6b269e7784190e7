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
        expect_pseudo_random(&self.format(), "shuffling", "rejection")?;
        resolution::check(Detail::Values(items.len() as u128), Input::Words, &self.format())?;
        let mut moved = self.clone();
        for start in (1..items.len()).step_by(BATCH) {
            let positions = Share::single(Input::Words, 2).positions(&self.format(), moved.position as u64);
            for (index, share) in
                moved.take::<u64>(Bits, BATCH.min(items.len() - start))?.into_iter().enumerate()
            {
                let other = Int::one_below((start + index + 1) as u64, 64, share, positions.of(index as u64));
                items.swap(start + index, other as usize);
            }
        }
        *self = moved;
        Ok(())
    }
}
