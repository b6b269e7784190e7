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
    let range = |(&low, &high): (&u64, &u64)| (low as i64, high as i64);
    match [columns[0], columns[1]].map(|column| column.part(elements.clone())) {
        [Column::Same(low), Column::Same(high)] => vec![range((&low, &high)); elements.len()],
        [Column::Same(low), Column::Own(highs)] => highs.iter().map(|high| range((&low, high))).collect(),
        [Column::Own(lows), Column::Same(high)] => lows.iter().map(|low| range((low, &high))).collect(),
        [Column::Own(lows), Column::Own(highs)] => lows.iter().zip(highs).map(range).collect(),
        _ => unreachable!("the checks refuse a column on the device"),
    }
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

/// Writes samples to the start of `out`.
#[inline(always)]
pub fn put(samples: impl Iterator<Item = u64>, dtype: DType, out: &mut [u8]) {
    match dtype.size() {
        4 => cast_slice_mut(out).iter_mut().zip(samples).for_each(|(slot, sample)| *slot = sample as u32),
        _ => cast_slice_mut(out).iter_mut().zip(samples).for_each(|(slot, sample)| *slot = sample),
    }
}

/// The words that some ranges take. Where outputs are split, one range can have a sample `kept` for it.
fn words_for(ranges: &[(i64, i64)], is_split: bool, mut kept: Option<(i64, i64)>) -> usize {
    if !is_split {
        return ranges.len() + ranges.iter().filter(|&&range| takes_two(range)).count();
    }
    let takes_output = |&&range: &&(i64, i64)| {
        let is_served = kept == Some(range);
        kept = Some(range).filter(|_| !is_served && !takes_two(range));
        !is_served
    };
    2 * ranges.iter().filter(takes_output).count()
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
        for elements in pieces_of(0..count) {
            let ranges = ranges_of(columns, elements.clone());
            let needed = words_for(&ranges, is_split, kept.map(|(_, range)| range));
            let mut words = self.take::<u32>(Bits, needed)?.into_iter();
            let (mut word, mut samples) = (|| words.next().map_or(0, u64::from), vec![0; ranges.len()]);
            for (slot, range) in samples.iter_mut().zip(ranges) {
                *slot = match kept.take() {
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
            }
            put(samples.into_iter(), dtype, &mut out[elements.start * dtype.size()..]);
        }
        if let Some((bits, range)) = kept {
            let bits = bits & u64::MAX >> (64 - 8 * dtype.size());
            self.spare = Some(Spare { fingerprint: fingerprint(range)?, dtype, bits });
        }
        Ok(())
    }
}
