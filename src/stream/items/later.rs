//! Any stretch of items' draws, for callers that count the draws themselves.

use super::one::by_definition;
use super::sequence::Sequence;
use super::tile::Tile;
use crate::distribution::inputs::Share;
use crate::distribution::sample::{DType, Sample};
use crate::error::Result;
use crate::generator::counter::{CipherName, FORMAT};
use crate::generator::item::Item;
use crate::memory;
use crate::registry::distribution::{Distribution, Drawn, ForItems};
use crate::simd::elements::Lanes;
use crate::simd::level::Target;
use crate::simd::runs::counters::Numbers;
use crate::stream::Stream;

/// Every lap is a multiple of this many draws.
const STRETCH: u64 = 1 << 20;

/// [`Stream::fill_items`] for items that have each made so many draws of the distribution's kind.
pub fn fill_items_after<T: Sample>(
    stream: &Stream,
    distribution: impl ForItems<T>,
    (numbers, step, draws_before): (&[u64], u32, u64),
    out: &mut [T],
) -> Result<()> {
    let fill = |first: u64, out: &mut [T]| {
        stream.fill_numbered(distribution.for_items()?, Numbers::Listed(numbers), step, first, out)
    };
    // Tiles start at a block, and stay within a lap.
    let (each, spacing) = (out.len() / numbers.len().max(1), block_spacing(&distribution.for_items()?));
    let end = draws_before + each as u64;
    let is_one_stretch = draws_before.is_multiple_of(spacing) && draws_before / STRETCH == end / STRETCH;
    if draws_before == 0 || each == 0 || is_one_stretch {
        return fill(draws_before, out);
    }
    let mut next = draws_before;
    while next < end {
        let (first, last) = (next - next % spacing, end.min((next + 1).next_multiple_of(STRETCH)));
        let (width, spare, done) =
            ((last - first) as usize, (next - first) as usize, (next - draws_before) as usize);
        let mut rows = memory::zeroed::<T>(numbers.len() * width, "the items' draws")?;
        fill(first, &mut rows)?;
        for (row, drawn) in out.chunks_mut(each).zip(rows.chunks(width)) {
            row[done..].iter_mut().zip(&drawn[spare..]).for_each(|(slot, &sample)| *slot = sample);
        }
        next = last;
    }
    Ok(())
}

/// A number of samples that takes whole blocks.
fn block_spacing<T: Sample>(drawn: &Drawn<'_, T>) -> u64 {
    let of = |share: Share| (share.samples << (2 - share.words().trailing_zeros().min(2))) as u64;
    match drawn {
        Drawn::Same(kernel) => of(kernel.share()),
        Drawn::Own(None, _) => 4,
        Drawn::Own(Some(recipe), _) => {
            recipe.methods.iter().map(|method| of(method.share(T::DTYPE == DType::F32))).fold(1, u64::max)
        }
    }
}

/// What all the items of a stream share, as plain numbers: a key, and 1 for `ars5`.
pub fn key_of_items(stream: &Stream) -> Result<[u64; 2]> {
    stream.any_item(0, 0).map(|item| [item.key, item.cipher as u64])
}

/// Fills a row of `out` for each of so many items from this number on, with its draws from the `first` of their kind. They must
/// lie within one lap. With several items they must be whole pairs from the very first.
pub fn fill_successive_items<T: Sample>(
    [key, cipher]: [u64; 2],
    distribution: impl Distribution<T>,
    (number, count): (u64, usize),
    (step, first): (u32, u64),
    out: &mut [T],
) -> Result<()> {
    let (kernel, cipher) =
        (distribution.sampler()?, [CipherName::Philox, CipherName::Ars5][cipher as usize & 1]);
    kernel.check(&FORMAT)?;
    let item = Item { cipher, key, number, step };
    // Lanes are too slow for one sample, and start with a whole draw.
    if let [only] = out {
        *only = by_definition(item, kernel, first);
        return Ok(());
    }
    let sequence = Sequence::of(kernel);
    let (head, rest) = out.split_at_mut(first as usize & (sequence.share.samples - 1));
    head.fill_with(|| by_definition(item, kernel, first));
    let (lanes, numbers) = (Lanes(Some(Target::best())), Numbers::Successive { first: number, count });
    Tile { lanes, item, numbers, items_before: 0, samples_before: first + head.len() as u64 }
        .fill(sequence, kernel, rest);
    Ok(())
}
