//! A stream for each item of a simulation, as a plain value.
//!
//! The simple way to make a draw is to encipher its blocks and run the scalar transform, and that is the
//! definition. The standard distributions are instead read from a *window* of neighbouring draws, made in
//! lanes. Each thread keeps its last window of each, so that an item stays small.

use std::cell::Cell;
use std::convert::Infallible;

use rand_core::TryRng;

use super::sequence::Sequence;
use crate::distribution::bits::Bits;
use crate::distribution::sample::{Sample, from_bits};
use crate::distribution::{Standard, Transform};
use crate::error::{Error, Result};
use crate::generator::counter::{CipherName, FORMAT};
use crate::generator::item::{Item, LAP_BITS};
use crate::registry::distribution::Distribution;
use crate::simd::elements::Lanes;
use crate::simd::level::Target;
use crate::simd::window::{Contents, WINDOW_BLOCKS, Window};
use crate::stream::Stream;

/// The random numbers of one particle, path or agent. [`Stream::item`] makes one.
///
/// What it draws depends on its stream, its two numbers and its own earlier draws, never on the thread
/// or on other items. It is 64 bytes, and a copy repeats its draws. It also has `rand_core`'s traits.
///
/// ```
/// use leapstream::{Exponential, Generator, Stream, Uniform};
///
/// let stream = Stream::new(Generator::PHILOX4X32, 1)?;
/// let distance_of = |particle| -> leapstream::Result<f64> {
///     let (mut item, mut distance) = (stream.item(particle, 0)?, 0.0);
///     while item.sample::<f64>(Uniform::standard())? > 0.1 {
///         distance += item.sample::<f64>(Exponential::standard())?;
///     }
///     Ok(distance)
/// };
/// assert_eq!(distance_of(7)?, distance_of(7)?);
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct ItemStream {
    key: u64,
    number: u64,
    step: u32,
    cipher: CipherName,
    lanes: Lanes,
    /// The draws so far of each [`Standard`] distribution, and then of all others together.
    draws: [u64; Standard::COUNT + 1],
}

impl Stream {
    /// The stream of one item of a simulation, such as a particle at a time step. Use step 0 if an item
    /// keeps one stream for life. It needs `philox4x32` or `ars5`, and allocates nothing. Where many items take a
    /// step together, [`Stream::fill_items`] is far quicker.
    ///
    /// All 2^96 items of a stream are disjoint, and each can make 2^64 draws. They are the same however far
    /// this stream has got. The manual has the layout, and says how items stand to other streams.
    #[inline]
    pub fn item(&self, number: u64, step: u32) -> Result<ItemStream> {
        let (Item { cipher, key, .. }, lanes) = self.item_and_lanes(number, step)?;
        Ok(ItemStream { key, number, step, cipher, lanes, draws: [0; _] })
    }

    #[inline]
    pub(super) fn item_and_lanes(&self, number: u64, step: u32) -> Result<(Item, Lanes)> {
        Ok((self.any_item(number, step)?, self.lanes("an item's draws")?))
    }

    /// Whatever the backend.
    #[inline]
    pub(in crate::stream) fn any_item(&self, number: u64, step: u32) -> Result<Item> {
        let state = self.source.counter_state().ok_or_else(|| self.has_no_items())?;
        Ok(Item::new(state, self.position, number, step))
    }

    #[cold]
    fn has_no_items(&self) -> Error {
        Error::Unsupported(format!(
            "{} is not counter-based, so it has no stream for each item; use philox4x32 or ars5, or `child`",
            self.generator
        ))
    }
}

/// A window, and whose it is.
struct Kept {
    samples: Cell<Window>,
    /// An item's key, number, and step with its cipher; then the window's place among that item's.
    owner: Cell<[u64; 4]>,
}

thread_local! {
    /// One for each standard distribution and width. No item reaches the place that they start with.
    static KEPT: [[Kept; 2]; Standard::COUNT] =
        const { [const { [const { Kept { samples: Cell::new([0; _]), owner: Cell::new([u64::MAX; _]) } }; _] }; _] };
}

/// The thread's window for a standard distribution. Unlike `with`, `try_with` is sure to be inlined.
#[inline(always)]
fn with_kept<R>(standard: Standard, is_wide: bool, work: impl FnOnce(&Kept) -> R) -> R {
    KEPT.try_with(|kept| work(&kept[standard as usize][usize::from(is_wide)])).expect("it has no destructor")
}

impl ItemStream {
    /// The next sample of any distribution. An error, for parameters that `T` cannot hold, draws nothing.
    ///
    /// Bits, uniforms, exponentials and normals are the quick ones, and are quickest when one item makes
    /// many draws before the thread turns to the next.
    #[inline(always)]
    pub fn sample<T: Sample>(&mut self, distribution: impl Distribution<T>) -> Result<T> {
        let transform = distribution.transform()?;
        transform.check(&FORMAT)?;
        Ok(match (transform.standard(), self.lanes.0) {
            (Some(standard), Some(target)) => transform.rescale(self.by_window(target, standard, transform)),
            (standard, _) => {
                let draw = self.count_draw(standard);
                by_definition(self.item(), distribution.sampler()?, draw)
            }
        })
    }

    #[inline(always)]
    fn item(&self) -> Item {
        Item { cipher: self.cipher, key: self.key, number: self.number, step: self.step }
    }

    /// The index of this draw among those of its kind.
    #[inline(always)]
    fn count_draw(&mut self, standard: Option<Standard>) -> u64 {
        let draws = &mut self.draws[standard.map_or(Standard::COUNT, |standard| standard as usize)];
        std::mem::replace(draws, *draws + 1)
    }

    #[inline(always)]
    fn by_window<T: Sample>(
        &mut self,
        target: Target,
        standard: Standard,
        transform: &dyn Transform<T>,
    ) -> T {
        let (is_wide, length) = (size_of::<T>() == 8, (size_of::<Window>() / size_of::<T>()) as u64);
        let (item, draw) = (self.item(), self.count_draw(Some(standard)));
        let owner = [item.key, item.number, u64::from(item.step) << 1 | item.cipher as u64, draw / length];
        let known = with_kept(standard, is_wide, |kept| kept.owner.get());
        if known[3] != owner[3] || known[1] != owner[1] || known[2] != owner[2] || known[0] != owner[0] {
            let key = item.key_for(transform.tag(), transform.share().words(), draw >> LAP_BITS);
            let counter = item.counter((draw % (1 << LAP_BITS) / length) as u32 * WINDOW_BLOCKS as u32);
            with_kept(standard, is_wide, |kept| kept.owner.set(owner));
            refill(target, &Contents { standard, is_wide, cipher: item.cipher, key, counter });
        }
        let byte = (draw % length) as usize * size_of::<T>();
        let bits = with_kept(standard, is_wide, |kept| {
            (&kept.samples as &Cell<[u64]>).as_slice_of_cells()[byte / 8].get()
        });
        from_bits(bits >> (8 * (byte % 8)))
    }
}

#[inline(never)]
fn refill(target: Target, contents: &Contents) {
    with_kept(contents.standard, contents.is_wide, |kept| contents.write(target, &kept.samples));
}

/// The sample at this index of the item's sequence for the distribution.
pub fn by_definition<T: Sample>(item: Item, transform: &dyn Transform<T>, index: u64) -> T {
    let (sequence, mut drawn) = (Sequence::of(transform), [T::zeroed(); 2]);
    sequence.start(item, index).draw(item, transform, &mut drawn[..sequence.share.samples]);
    drawn[index as usize & (sequence.share.samples - 1)]
}

/// Each `u32` or `u64` is a sample of [`Bits`]. Bytes are such `u64`s in little-endian order.
impl TryRng for ItemStream {
    type Error = Infallible;

    #[inline(always)]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(self.sample(Bits).expect("every generator has bits"))
    }

    #[inline(always)]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.sample(Bits).expect("every generator has bits"))
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        for chunk in bytes.chunks_mut(8) {
            chunk.copy_from_slice(&self.try_next_u64()?.to_le_bytes()[..chunk.len()]);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Beta, Generator, Normal};

    /// No test can make so many draws, so this one sets the counts.
    #[test]
    fn draws_go_on_past_a_lap_without_meeting_the_next_step() {
        let stream = Stream::new(Generator::PHILOX4X32, 43).unwrap();
        let draws = |mut item: ItemStream, first: u64| -> Vec<f64> {
            item.draws = [first; _];
            let pair = |_| [item.sample(Normal::standard()), item.sample(Beta::new(2.0, 3.0).unwrap())];
            (0..40).flat_map(pair).map(Result::unwrap).collect()
        };
        let (item, next_step) = (stream.item(5, 0).unwrap(), stream.item(5, 1).unwrap());
        let early = [draws(item, 0), draws(next_step, 0)].concat();
        for end in [1 << 31, 1 << 32, 1 << 33, 1 << 63] {
            let late = draws(item, end - 20);
            assert_eq!(late, draws(ItemStream { lanes: Lanes(None), ..item }, end - 20));
            assert!(late.iter().all(|sample| !early.contains(sample)), "at {end}");
        }
    }
}
