//! The first draws of many items at once, in lanes across the items.

use std::ops::Range;

use bytemuck::cast_slice_mut;

use super::own_parameters;
use super::sequence::Sequence;
use super::tile::Tile;
use crate::distribution::sample::Sample;
use crate::error::{Result, ensure};
use crate::generator::counter::FORMAT;
use crate::registry::distribution::{Drawn, ForItems};
use crate::simd::BLOCK_BYTES;
use crate::simd::runs::counters::Numbers;
use crate::stream::backend::parallel::map_tasks;
use crate::stream::{Stream, each};

/// Threads share the samples in parts of this many, which take longer than waking a thread does.
const PART: usize = 1 << 18;
/// With this many draws, the last retries of a tile cost little.
const TILE: usize = 1 << 13;

/// The numbers of some items, for [`Stream::fill_items`]. It is made by `into` from a range of `u64`, or from a slice,
/// array or vector of them in any order.
#[derive(Clone, Copy, Debug)]
pub struct ItemNumbers<'a>(Numbers<'a>);

impl From<Range<u64>> for ItemNumbers<'_> {
    fn from(range: Range<u64>) -> Self {
        let count = range.end.saturating_sub(range.start).try_into().unwrap_or(usize::MAX);
        Self(Numbers::Successive { first: range.start, count })
    }
}

impl<'a, S: AsRef<[u64]> + ?Sized> From<&'a S> for ItemNumbers<'a> {
    fn from(numbers: &'a S) -> Self {
        Self(Numbers::Listed(numbers.as_ref()))
    }
}

impl Stream {
    /// Fills `out` with the first draws of many items at one step: an equal row for each item, in the order of `numbers`.
    /// They are the samples that a new [`Stream::item`] gives, many times faster.
    ///
    /// The stream does not move. So a second call with the same step and kind of distribution reuses the same random
    /// numbers, even with other parameters. For independent ones, take a longer row or another step.
    ///
    /// The distribution can also be an [`Each`](crate::Each), with parameters for each item. After an error, `out` is
    /// unchanged. It needs `philox4x32` or `ars5`, and a CPU backend.
    ///
    /// ```
    /// use leapstream::{Generator, Normal, Poisson, Stream};
    ///
    /// let (stream, step) = (Stream::new(Generator::ARS5, 1)?, 12);
    /// let mut kicks = vec![0.0f64; 3 * 1000];
    /// stream.fill_items(Normal::standard(), 0..1000, step, &mut kicks)?;
    /// assert_eq!(kicks[3 * 7], stream.item(7, step)?.sample(Normal::standard())?);
    ///
    /// let (alive, means, mut decays) = ([7, 500, 9], [0.1, 4.0, 60.0], [0u32; 3]);
    /// stream.fill_items(Poisson::each(&means), &alive, step, &mut decays)?;
    /// assert_eq!(decays[1], stream.item(500, step)?.sample(Poisson::new(4.0)?)?);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn fill_items<'a, T: Sample>(
        &self,
        distribution: impl ForItems<T>,
        numbers: impl Into<ItemNumbers<'a>>,
        step: u32,
        out: &mut [T],
    ) -> Result<()> {
        self.fill_numbered(distribution.for_items()?, numbers.into().0, step, 0, out)
    }

    pub(super) fn fill_numbered<T: Sample>(
        &self,
        drawn: Drawn<'_, T>,
        numbers: Numbers<'_>,
        step: u32,
        samples_before: u64,
        out: &mut [T],
    ) -> Result<()> {
        let ((item, lanes), count, samples) = (self.item_and_lanes(0, step)?, numbers.count(), out.len());
        ensure!(
            samples.is_multiple_of(count),
            InvalidParameter,
            "{samples} samples cannot be shared equally among {count} items"
        );
        let tile = Tile { lanes, item, numbers, items_before: 0, samples_before };
        match drawn {
            Drawn::Same(kernel) => {
                kernel.check(&FORMAT)?;
                let (sequence, each) = (Sequence::of(kernel), samples / count.max(1));
                let most = if each.is_multiple_of(sequence.share.samples) {
                    TILE
                } else {
                    BLOCK_BYTES / size_of::<T>()
                };
                self.fill_tiles(tile, most, out, &|tile, out| tile.fill(sequence, kernel, out));
            }
            Drawn::Own(recipe, columns) => {
                each::check(lanes, recipe, columns, count, T::DTYPE, &FORMAT)?;
                self.fill_tiles(tile, own_parameters::TILE, out, &|tile, out| {
                    own_parameters::fill(tile, recipe, columns, T::DTYPE, cast_slice_mut(out));
                });
            }
        }
        Ok(())
    }

    /// Hands `fill` tiles of at most so many samples, on threads where that pays.
    fn fill_tiles<T: Sample>(
        &self,
        all: Tile<'_>,
        most: usize,
        out: &mut [T],
        fill: &(dyn Fn(Tile<'_>, &mut [T]) + Sync),
    ) {
        let fill_part =
            |(part, out): (Tile<'_>, &mut [T])| part.cut(out, most).for_each(|(tile, out)| fill(tile, out));
        if out.len() >= 2 * PART && all.lanes.0.is_some() {
            map_tasks(self.threads().min(out.len() / PART), all.cut(out, PART), fill_part);
        } else if !out.is_empty() {
            fill_part((all, out));
        }
    }
}
