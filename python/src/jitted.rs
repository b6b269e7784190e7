//! An item inside numba's compiled code, which reads samples that were made ahead in lanes.
//!
//! The item is an array of words: a header, and then a buffer for each slot. `leapstream/numba.py` reads it. The standard
//! uniform, exponential and normal have a slot each. Other distributions take the remaining slots in turn, together with
//! their parameters. How far ahead a slot is filled changes only the speed.

use std::cell::Cell;

use leapstream::internal::{Argument, Entry, fill_item};
use leapstream::{AnyDistribution, DType, Result, Sample};
use pyo3::prelude::*;

const STANDARDS: [&str; 3] = ["uniform", "exponential", "normal"];
pub const SLOTS: usize = STANDARDS.len() + 4;
/// Draw d lies at d modulo this in its buffer.
pub const LONGEST: usize = 256;
pub const BUFFERS: usize = size_of::<Header>() / 8;

/// A distribution's place in the catalogue, and the bits of its parameters.
#[repr(C)]
#[derive(Clone, Copy, PartialEq)]
pub struct Request {
    pub family: u64,
    pub parameters: [u64; 4],
}

#[repr(C)]
struct Slot {
    /// The first draw that it does not hold.
    end: u64,
    request: Request,
}

#[repr(C)]
pub struct Header {
    key: [u64; 2],
    number: u64,
    step: u64,
    /// The draws so far of each standard distribution, and then of all others together.
    draws: [u64; STANDARDS.len() + 1],
    slots: [Slot; SLOTS],
}

thread_local! {
    /// For each slot, its last request and how many draws an item is expected to make. Most items are like the one before,
    /// and then one refill serves. The count sinks slowly, and rises whenever it falls short.
    static EXPECTED: [Cell<(Request, u64)>; SLOTS] =
        const { [const { Cell::new((Request { family: 0, parameters: [0; 4] }, 0)) }; _] };
}

impl Header {
    /// Makes the next draw and some after it, hands them to `write` with their slot and place, and gives that slot.
    pub fn refill(&mut self, request: Request, write: impl Fn(usize, usize, &[u64])) -> Result<usize> {
        let entry = Entry(&AnyDistribution::catalogue()[request.family as usize]);
        let standard = STANDARDS.iter().position(|&name| name == entry.0.name);
        let by_need = |&slot: &usize| (self.slots[slot].request != request, self.slots[slot].end);
        let index = standard.or_else(|| (STANDARDS.len()..SLOTS).min_by_key(by_need)).unwrap_or_default();
        let (slot, next) = (&self.slots[index], self.draws[index.min(STANDARDS.len())]);
        let wanted = EXPECTED.with(|all| {
            let (earlier, draws) = all[index].get();
            let draws = match slot.request == request && slot.end > 0 {
                true => draws.max(next + (next / 2).max(4)),
                false if earlier == request => draws.saturating_sub(draws / 32).max(next + 1),
                false => next + 1,
            };
            all[index].set((request, draws));
            (draws - next).min(LONGEST as u64) as usize
        });
        let first = (next % LONGEST as u64) as usize;
        let (length, mut room) = (wanted.min(LONGEST - first), [0u64; LONGEST]);
        match entry.0.dtypes[0] {
            DType::F64 => self.draw::<f64>(entry, request, next, &mut room[..length]),
            _ => self.draw::<i64>(entry, request, next, &mut room[..length]),
        }?;
        write(index, first, &room[..length]);
        self.slots[index] = Slot { end: next + length as u64, request };
        Ok(index)
    }

    fn draw<T: Sample>(&self, entry: Entry, request: Request, first: u64, out: &mut [u64]) -> Result<()> {
        let known = entry.parameters();
        let numbers: [_; 4] = std::array::from_fn(|at| match known.get(at) {
            Some(known) if known.is_whole => Argument::Whole((request.parameters[at] as i64).into()),
            _ => Argument::Real(f64::from_bits(request.parameters[at])),
        });
        let (distribution, place) =
            (entry.with_numbers::<T>(&numbers[..known.len()])?, (self.number, self.step as u32, first));
        fill_item::<T>(self.key, distribution, place, bytemuck::cast_slice_mut(out))
    }
}

/// In words: where the counts of draws, the slots and the buffers start, and the size of a slot and of a buffer. Then the
/// number of slots, and the distributions that have one to themselves.
#[pyfunction]
pub fn item_layout() -> ([usize; 6], [&'static str; 3]) {
    let [draws, slots, slot] =
        [std::mem::offset_of!(Header, draws), std::mem::offset_of!(Header, slots), size_of::<Slot>()]
            .map(|bytes| bytes / 8);
    ([draws, slots, BUFFERS, slot, LONGEST, SLOTS], STANDARDS)
}
