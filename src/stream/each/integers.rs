//! Whole numbers with a range for each element.
//!
//! They are those of single fills. So where an output is two words, a range that needs one leaves the other
//! to the next element if that has the same range, and otherwise drops it.

use bytemuck::cast_slice_mut;

use super::parameters::Table;
use super::pieces_of;
use crate::distribution::Transform;
use crate::distribution::bits::Bits;
use crate::distribution::int::{Int, WIDEST_FOR_ONE_WORD};
use crate::distribution::sample::DType;
use crate::error::Result;
use crate::stream::{Spare, Stream};

/// The sample, as the bits of an `i64`.
#[inline(always)]
fn sample((low, high): (i64, i64), share: u64, position: u64) -> u64 {
    let count = high.abs_diff(low);
    let bits = if count <= WIDEST_FOR_ONE_WORD { 32 } else { 64 };
    Int::one_below(count, bits, share, position).wrapping_add(low as u64)
}

fn fingerprint((low, high): (i64, i64)) -> Result<u64> {
    Ok(Transform::<i64>::fingerprint(&Int::new(low.into(), high.into())?))
}

impl Stream {
    pub(super) fn fill_integers(&mut self, table: &Table<'_>, dtype: DType, out: &mut [u8]) -> Result<()> {
        let count = out.len() / dtype.size();
        if count == 0 {
            return Ok(());
        }
        let (is_split, mut position) =
            (self.format().splits_outputs(), (self.position as u64).wrapping_mul(2));
        let (lows, highs) = table.part(0..1);
        let (first, first_fingerprint) = ((lows[0], highs[0]), fingerprint((lows[0], highs[0]))?);
        // The second sample of the last output, and its range.
        let spare =
            self.spare.take().filter(|spare| spare.dtype == dtype && spare.fingerprint == first_fingerprint);
        let mut kept = spare.map(|spare| (spare.bits, first));
        let mut words = self.samples::<u32>(Bits)?;
        let mut word = || words.next().map_or(0, u64::from);
        for elements in pieces_of(0..count) {
            let (lows, highs) = table.part::<i64, i64>(elements.clone());
            for (index, range) in elements.zip(lows.iter().copied().zip(highs.iter().copied())) {
                let bits = match kept.take() {
                    Some((bits, own_range)) if own_range == range => bits,
                    _ => {
                        let (start, mut share) = (position, word());
                        let takes_two = range.1.abs_diff(range.0) > WIDEST_FOR_ONE_WORD;
                        position = position.wrapping_add(if takes_two && !is_split { 4 } else { 2 });
                        if takes_two {
                            share |= word() << 32;
                        } else if is_split {
                            kept = Some((sample(range, word(), start + 1), range));
                        }
                        sample(range, share, start)
                    }
                };
                match dtype.size() {
                    4 => cast_slice_mut(out)[index] = bits as u32,
                    _ => cast_slice_mut(out)[index] = bits,
                }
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
