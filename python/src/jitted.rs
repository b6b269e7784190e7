//! An item inside numba's compiled code, which reads samples that were made ahead in lanes.
//!
//! Each kind of call has a *slot*, which tells `leapstream/numba.py` where its next samples lie. The standard uniform,
//! exponential and normal have a slot each. Other distributions take the remaining slots in turn, with their parameters.
//!
//! A thread uses the same [`Item`] again for the next particle. While their numbers rise in small steps, a slot makes the
//! first draws of the coming particles too, so that even a short life is served from full lanes. What is made ahead changes
//! only the speed.

use std::mem::offset_of;
use std::ops::Range;
use std::sync::atomic::AtomicBool;

use bytemuck::cast_slice_mut;
use leapstream::internal::{Argument, Entry, fill_successive_items};
use leapstream::{AnyDistribution, DType, Result};
use pyo3::prelude::*;

/// An item counts the draws of each standard distribution, and then of all others together.
const OTHERS: usize = 3;
const SLOTS: usize = OTHERS + 4;
/// The most samples that a slot makes at once. A lap is a multiple of it.
const MOST_AHEAD: u64 = 1024;
/// With longer steps between numbers, too few of the items made ahead would be asked for.
const LONGEST_GAP: u64 = 4;

/// A distribution's place in the catalogue, and the bits of its parameters.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Request {
    pub family: u64,
    pub parameters: [u64; 4],
}

/// The draws that compiled code can read: so many from the first, at this address.
#[repr(C)]
#[derive(Clone, Copy)]
struct Ready {
    first: u64,
    count: u64,
    address: u64,
}

impl Default for Ready {
    /// Threads that wrongly share an item can see this address with an older count, so even then it can be read.
    fn default() -> Self {
        static NOTHING: [u64; MOST_AHEAD as usize] = [u64::MAX; _];
        Self::of(0, &NOTHING[..0])
    }
}

impl Ready {
    fn of(first: u64, samples: &[u64]) -> Self {
        Self { first, count: samples.len() as u64, address: samples.as_ptr().expose_provenance() as u64 }
    }

    fn end(self) -> u64 {
        self.first + self.count
    }
}

#[repr(C)]
#[derive(Default)]
struct Slot {
    ready: Ready,
    request: Request,
    /// The first `width` draws of each of these items.
    firsts: Vec<u64>,
    numbers: Range<u64>,
    width: usize,
    /// Some further draws of the present item.
    later: Vec<u64>,
    recent: Recent,
}

/// The mean and the most draws that recent items have made, in 256ths.
#[derive(Default)]
struct Recent {
    mean: u64,
    most: u64,
}

impl Recent {
    #[inline]
    fn add(&mut self, draws: u64) {
        let draws = draws.min(MOST_AHEAD) * 256;
        (self.mean, self.most) = ((7 * self.mean + draws) / 8, draws.max(63 * self.most / 64));
    }

    /// How many draws are worth making ahead for an item.
    fn expected(&self) -> u64 {
        (self.most.min(2 * self.mean + 2 * 256) + 128) / 256
    }
}

#[repr(C)]
#[derive(Default)]
pub struct Item {
    draws: [u64; OTHERS + 1],
    slots: [Slot; SLOTS],
    /// Whether some thread is in [`Item::draw`].
    pub is_busy: AtomicBool,
    key: [u64; 2],
    step: u32,
    number: u64,
    /// How many items running have had a number just above the last.
    streak: u64,
}

impl Item {
    /// Whether what it has made ahead can serve items of this key and step.
    #[inline]
    pub fn is_of(&self, key: [u64; 2], step: u32) -> bool {
        self.key[0] == key[0] && self.key[1] == key[1] && self.step == step
    }

    /// Forgets what it has made ahead.
    pub fn move_to(&mut self, key: [u64; 2], step: u32) {
        (self.key, self.step, self.streak) = (key, step, 0);
        self.slots.iter_mut().for_each(|slot| slot.numbers = 0..0);
    }

    /// Makes it the item with this number, before its first draw.
    #[inline(always)]
    pub fn turn_to(&mut self, number: u64) {
        let is_next = (1..=LONGEST_GAP).contains(&number.wrapping_sub(self.number));
        (self.number, self.streak) = (number, if is_next { self.streak + 1 } else { 0 });
        for (index, slot) in self.slots.iter_mut().enumerate() {
            // Most slots hold no draws, and have nothing to turn.
            if slot.ready.count > 0 {
                slot.recent.add(self.draws[index.min(OTHERS)]);
                slot.turn_to(number);
            }
        }
        self.draws = [0; _];
    }

    /// The slot that has this request, or else the one whose draws ran out first.
    #[inline(always)]
    fn slot_for(&self, request: Request) -> usize {
        let own = (OTHERS..SLOTS).find(|&slot| self.slots[slot].request.is(request));
        own.or_else(|| (OTHERS..SLOTS).min_by_key(|&slot| self.slots[slot].ready.end())).unwrap_or(OTHERS)
    }

    /// The bits of the next draw of this kind, which is not ready. It makes others ready too.
    #[inline]
    pub fn draw(&mut self, kind: usize, request: Request) -> Result<u64> {
        let index = if kind < OTHERS { kind } else { self.slot_for(request) };
        let Self { key, step, number, streak, .. } = *self;
        let (slot, next) = (&mut self.slots[index], self.draws[kind]);
        let expected = slot.recent.expected();
        let is_repeated = slot.request.is(request);
        slot.request = request;
        let is_unused = std::mem::take(&mut slot.ready).count == 0;
        let sample = if is_repeated && is_unused && next < expected {
            let width = if streak > 0 { expected.next_multiple_of(2) } else { expected };
            let items = (MOST_AHEAD / width).min(streak + 1).min(u64::MAX - number).max(1);
            (slot.numbers, slot.width) = (0..0, width as usize);
            slot.firsts.resize((items * width) as usize, 0);
            request.fill(key, (number, items as usize), (step, 0), &mut slot.firsts)?;
            slot.numbers = number..number.saturating_add(items);
            slot.ready = slot.firsts_of(number);
            slot.firsts[next as usize]
        } else {
            if !is_repeated {
                slot.numbers = 0..0;
            }
            // Parameters that are new may never come again.
            let wanted = if is_repeated { expected.saturating_sub(next).max(next).max(8) } else { 1 };
            slot.later.resize(wanted.min(MOST_AHEAD - next % MOST_AHEAD) as usize, 0);
            request.fill(key, (number, 1), (step, next), &mut slot.later)?;
            slot.ready = Ready::of(next, &slot.later);
            slot.later[0]
        };
        self.draws[kind] += 1;
        Ok(sample)
    }
}

impl Slot {
    #[inline(always)]
    fn turn_to(&mut self, number: u64) {
        if self.numbers.contains(&number) {
            self.ready = self.firsts_of(number);
        } else {
            (self.ready, self.numbers) = (Ready::default(), 0..0);
        }
    }

    #[inline]
    fn firsts_of(&self, number: u64) -> Ready {
        Ready::of(0, &self.firsts[(number - self.numbers.start) as usize * self.width..][..self.width])
    }
}

impl Request {
    /// A word at a time. The derived comparison loads vectors, which wait for the words that were just stored.
    #[inline(always)]
    fn is(&self, other: Self) -> bool {
        let ([a, b, c, d], [e, f, g, h]) = (self.parameters, other.parameters);
        (self.family, a, b, c, d) == (other.family, e, f, g, h)
    }

    /// As [`fill_successive_items`], with the bits of `f64` or `i64` samples.
    fn fill(self, key: [u64; 2], items: (u64, usize), place: (u32, u64), out: &mut [u64]) -> Result<()> {
        let entry = Entry(&AnyDistribution::catalogue()[self.family as usize]);
        let known = entry.parameters();
        let numbers: [_; 4] = std::array::from_fn(|at| match known.get(at) {
            Some(known) if known.is_whole => Argument::Whole((self.parameters[at] as i64).into()),
            _ => Argument::Real(f64::from_bits(self.parameters[at])),
        });
        let numbers = &numbers[..known.len()];
        match entry.0.dtypes[0] {
            DType::F64 => fill_successive_items::<f64>(
                key,
                entry.with_numbers(numbers)?,
                items,
                place,
                cast_slice_mut(out),
            ),
            _ => fill_successive_items::<i64>(
                key,
                entry.with_numbers(numbers)?,
                items,
                place,
                cast_slice_mut(out),
            ),
        }
    }
}

/// In bytes: where an item's slots start, and the size of one. Then the number of slots.
#[pyfunction]
pub fn item_layout() -> [usize; 3] {
    [offset_of!(Item, slots), size_of::<Slot>(), SLOTS]
}
