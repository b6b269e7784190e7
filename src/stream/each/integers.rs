//! Whole numbers with a range for each element.
//!
//! They are those of single fills. So where an output is two words, a range that needs one leaves the other
//! to the next element if that has the same range, and otherwise drops it.

use std::ops::Range;

use bytemuck::cast_slice_mut;

use super::{StandIn, pieces_of};
use crate::distribution::bits::Bits;
use crate::distribution::definition::each::Column;
use crate::distribution::int::{Int, WIDEST_FOR_ONE_WORD};
use crate::distribution::sample::DType;
use crate::distribution::{Transform, resolution};
use crate::error::Result;
use crate::generator::format::Format;
use crate::simd::elements::Lanes;
use crate::stream::{Spare, Stream};

/// The bounds of some elements.
pub fn ranges_of(columns: &[Column<'_>], elements: Range<usize>) -> Vec<(i64, i64)> {
    let mut ranges = vec![(0, 0); elements.len()];
    columns[0].part(elements.clone()).write(&mut ranges, |range, low| range.0 = low as i64);
    columns[1].part(elements).write(&mut ranges, |range, high| range.1 = high as i64);
    ranges
}

pub fn takes_two((low, high): (i64, i64)) -> bool {
    high.abs_diff(low) > WIDEST_FOR_ONE_WORD
}

pub fn stand_in(columns: &[Column<'_>], count: usize, format: &Format) -> Option<StandIn> {
    let wide: usize = pieces_of(0..count)
        .map(|piece| ranges_of(columns, piece).into_iter().filter(|&range| takes_two(range)).count())
        .sum();
    let dtype = if wide == count { DType::U64 } else { DType::U32 };
    // Whether an output's second word is used depends on the next element's range.
    (wide == count || wide == 0 && !format.splits_outputs()).then_some(StandIn {
        distribution: "bits",
        dtype,
        samples: 1,
    })
}

/// Refuses the first of these elements' ranges that a fill would. Most are seen to be valid in lanes, with no early exit.
pub fn check(
    lanes: Lanes,
    columns: &[Column<'_>],
    piece: Range<usize>,
    dtype: DType,
    format: &Format,
) -> Result<()> {
    let ranges = ranges_of(columns, piece.clone());
    let (least, most) = (dtype.wholes().start as i64, dtype.wholes().end.min(i64::MAX.into()) as i64);
    let widest = resolution::widest_range(format);
    let is_usual = |&(low, high): &(i64, i64)| {
        (least <= low) & (low < high) & (high <= most) & (low.abs_diff(high) <= widest)
    };
    if format.dimensions.is_none()
        && lanes.run(
            #[inline(always)]
            || ranges.iter().fold(true, |all, range| all & is_usual(range)),
        )
    {
        return Ok(());
    }
    piece.zip(ranges).try_for_each(|(element, (low, high))| {
        let admitted = Int::new(low.into(), high.into()).and_then(|int| int.admit_as(dtype, format));
        admitted.map_err(|error| error.of_element(element))
    })
}

/// The sample, as the bits of an `i64`.
#[inline(always)]
pub fn sample((low, high): (i64, i64), share: u64, position: u64) -> u64 {
    Int::one_below(high.abs_diff(low), if takes_two((low, high)) { 64 } else { 32 }, share, position)
        .wrapping_add(low as u64)
}

#[inline(always)]
pub fn put(sample: u64, dtype: DType, out: &mut [u8], index: usize) {
    match dtype.size() {
        4 => cast_slice_mut(out)[index] = sample as u32,
        _ => cast_slice_mut(out)[index] = sample,
    }
}

fn fingerprint((low, high): (i64, i64)) -> Result<u64> {
    Ok(Transform::<i64>::fingerprint(&Int::new(low.into(), high.into())?))
}

impl Stream {
    pub(super) fn fill_integers(
        &mut self,
        columns: &[Column<'_>],
        dtype: DType,
        out: &mut [u8],
    ) -> Result<()> {
        let count = out.len() / dtype.size();
        if count == 0 {
            return Ok(());
        }
        let (is_split, mut position) =
            (self.format().splits_outputs(), (self.position as u64).wrapping_mul(2));
        let first = ranges_of(columns, 0..1)[0];
        let first_fingerprint = fingerprint(first)?;
        // The second sample of the last output, and its range.
        let spare =
            self.spare.take().filter(|spare| spare.dtype == dtype && spare.fingerprint == first_fingerprint);
        let mut kept = spare.map(|spare| (spare.bits, first));
        let mut words = self.samples::<u32>(Bits)?;
        let mut word = || words.next().map_or(0, u64::from);
        for elements in pieces_of(0..count) {
            for (index, range) in elements.clone().zip(ranges_of(columns, elements)) {
                let bits = match kept.take() {
                    Some((bits, own_range)) if own_range == range => bits,
                    _ => {
                        let (start, mut share) = (position, word());
                        let takes_two = takes_two(range);
                        position = position.wrapping_add(if takes_two && !is_split { 4 } else { 2 });
                        if takes_two {
                            share |= word() << 32;
                        } else if is_split {
                            kept = Some((sample(range, word(), start + 1), range));
                        }
                        sample(range, share, start)
                    }
                };
                put(bits, dtype, out, index);
            }
        }
        drop(words);
        if let Some((bits, range)) = kept {
            let bits = bits & u64::MAX >> (64 - 8 * dtype.size());
            self.spare = Some(Spare { fingerprint: fingerprint(range)?, dtype, bits });
        }
        Ok(())
    }
}
