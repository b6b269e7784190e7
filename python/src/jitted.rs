//! An item inside numba's compiled code, which reads samples that were made ahead in lanes.
//!
//! Each kind of call has a *slot*, which tells `leapstream/numba.py` where its next samples lie. The standard uniform,
//! exponential and normal have a slot each. Other distributions take the remaining slots in turn, with their parameters.
//!
//! A thread uses the same [`Item`] again for the next particle. While their numbers rise in small steps, a slot makes the
//! first draws of the coming particles too, so that even a short life is served from full lanes. What is made ahead changes
//! only the speed.

use std::cell::RefCell;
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
/// A loop can make its items from a few keys or steps in turn, and each has an idle item of its own.
const MOST_IDLE: usize = 4;

/// A distribution's place in the catalogue, and the bits of its parameters.
#[repr(C)]
#[derive(Clone, Copy, Default, PartialEq)]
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
    /// The mean and the most draws of each kind that recent items have made.
    mean: [f32; OTHERS + 1],
    most: [f32; OTHERS + 1],
}

thread_local! {
    /// The most recent is last. Compiled code holds an item's address, so each is boxed.
    #[allow(clippy::vec_box)]
    static IDLE: RefCell<Vec<Box<Item>>> = const { RefCell::new(Vec::new()) };
}

impl Item {
    #[inline]
    pub fn new(key: [u64; 2], number: u64, step: u32) -> Box<Self> {
        let is_alike = |item: &Self| (item.key, item.step) == (key, step);
        let mut item = IDLE.with_borrow_mut(|idle| match idle.iter().rposition(|item| is_alike(item)) {
            Some(last) if last + 1 == idle.len() => idle.swap_remove(last),
            None if idle.len() < MOST_IDLE => Box::default(),
            other => idle.remove(other.unwrap_or(0)),
        });
        if !is_alike(&item) {
            (item.key, item.step, item.streak) = (key, step, 0);
            item.slots.iter_mut().for_each(|slot| slot.numbers = 0..0);
        }
        item.turn_to(number);
        item
    }

    /// Keeps it for the thread's next item.
    #[inline]
    pub fn retire(self: Box<Self>) {
        // A thread that is ending keeps nothing.
        _ = IDLE.try_with(|idle| {
            let mut idle = idle.borrow_mut();
            if idle.len() < MOST_IDLE {
                idle.push(self);
            }
        });
    }

    #[inline]
    fn turn_to(&mut self, number: u64) {
        let draws = std::mem::take(&mut self.draws).map(|draws| draws.min(MOST_AHEAD) as i32 as f32);
        for ((mean, most), draws) in self.mean.iter_mut().zip(&mut self.most).zip(draws) {
            // The floor keeps both from sinking to subnormal numbers, which are slow.
            let draws = draws + 1e-3;
            (*mean, *most) =
                (*mean * 0.875 + draws * 0.125, if draws > *most * 0.98 { draws } else { *most * 0.98 });
        }
        let is_next = (1..=LONGEST_GAP).contains(&number.wrapping_sub(self.number));
        (self.number, self.streak) = (number, if is_next { self.streak + 1 } else { 0 });
        self.slots.iter_mut().for_each(|slot| slot.turn_to(number));
    }

    /// The slot that has this request, or else the one whose draws ran out first.
    #[inline(always)]
    fn slot_for(&self, request: Request) -> usize {
        let own = (OTHERS..SLOTS).find(|&slot| self.slots[slot].request == request);
        own.or_else(|| (OTHERS..SLOTS).min_by_key(|&slot| self.slots[slot].ready.end())).unwrap_or(OTHERS)
    }

    /// The bits of the next draw of this kind, which is not ready. It makes others ready too.
    #[inline]
    pub fn draw(&mut self, kind: usize, request: Request) -> Result<u64> {
        let index = if kind < OTHERS { kind } else { self.slot_for(request) };
        let Self { key, step, number, streak, .. } = *self;
        let (slot, next) = (&mut self.slots[index], self.draws[kind]);
        let expected = (self.most[kind].min(2.0 * self.mean[kind] + 2.0) + 0.5) as u64;
        let is_repeated = std::mem::replace(&mut slot.request, request) == request;
        let is_unused = std::mem::take(&mut slot.ready).count == 0;
        let sample = if is_repeated && is_unused && next < expected {
            let width = if streak > 0 { expected.next_multiple_of(2) } else { expected };
            let items = (MOST_AHEAD / width).min(streak + 1).min(u64::MAX - number).max(1);
            (slot.numbers, slot.width) = (0..0, width as usize);
            slot.firsts.resize((items * width) as usize, 0);
            request.fill(key, (number, items as usize), (step, 0), &mut slot.firsts)?;
            (slot.numbers, slot.ready) =
                (number..number.saturating_add(items), Ready::of(0, &slot.firsts[..slot.width]));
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
    #[inline]
    fn turn_to(&mut self, number: u64) {
        self.ready = match self.numbers.contains(&number) {
            true => Ready::of(
                0,
                &self.firsts[(number - self.numbers.start) as usize * self.width..][..self.width],
            ),
            false => Ready::default(),
        };
    }
}

impl Request {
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
