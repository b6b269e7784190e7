//! Shares a stretch of one sequence among threads, each of which jumps to its part.

use std::sync::{Mutex, PoisonError};

use crate::registry::generator::Source;
use crate::simd::machine::helpers::with_helpers;

/// Outputs that one thread makes in about the time that it takes to wake another and join it.
const WAKE_COST: u64 = 1 << 20;
/// More parts than threads even out a slow thread, as long as jumps stay a small share of the work.
const MOST_PARTS_PER_THREAD: u64 = 16;
const LEAST_WORK_PER_JUMP: u64 = 32;

/// A piece of work, and the outputs that it uses.
pub struct Part<W> {
    pub outputs: u64,
    pub work: W,
}

#[derive(Clone, Copy, Debug)]
pub struct Plan {
    threads: usize,
    pub parts: usize,
}

impl Plan {
    /// How to split work that takes as long as this many bare outputs, unless one thread would be as fast.
    pub fn new(source: &dyn Source, work: u64, max_threads: usize) -> Option<Self> {
        if max_threads < 2 || work < 2 * WAKE_COST {
            return None;
        }
        let jump_cost = source.jump_cost();
        let worthwhile = work / jump_cost.saturating_mul(2).saturating_add(WAKE_COST);
        if worthwhile < 2 {
            return None;
        }
        let threads = worthwhile.min(max_threads.min(rayon::current_num_threads()) as u64);
        let parts_per_thread =
            (work / threads / (LEAST_WORK_PER_JUMP * jump_cost)).clamp(1, MOST_PARTS_PER_THREAD);
        (threads > 1)
            .then_some(Self { threads: threads as usize, parts: (threads * parts_per_thread) as usize })
    }

    /// Does every part with the source at that part's start, and leaves `source` after the last.
    ///
    /// The calling thread works too. A thread that gets neighbouring parts does not jump.
    pub fn run<W: Send>(
        self,
        source: &mut Box<dyn Source>,
        parts: impl Iterator<Item = Part<W>> + Send,
        work: impl Fn(&mut dyn Source, W) + Sync,
    ) {
        let placed = parts.scan(0, |start: &mut u128, part| {
            let range = *start..*start + u128::from(part.outputs);
            *start = range.end;
            Some((range, part.work))
        });
        let queue = Mutex::new(placed);
        let next_part = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let furthest = Mutex::new((0, source.clone()));
        let worker = || {
            let (mut reached, mut own) = (0, source.clone());
            while let Some((range, part)) = next_part() {
                if range.start > reached {
                    own.jump(&(range.start - reached).into());
                }
                work(&mut *own, part);
                reached = range.end;
            }
            let mut furthest = furthest.lock().unwrap_or_else(PoisonError::into_inner);
            if reached > furthest.0 {
                *furthest = (reached, own);
            }
        };
        with_helpers(self.threads - 1, &worker);
        *source = furthest.into_inner().unwrap_or_else(PoisonError::into_inner).1;
    }
}
