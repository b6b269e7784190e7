//! Shares work among threads, and a stretch of one sequence among threads that each jump to their part.

use std::sync::{Mutex, PoisonError};

use crate::registry::source::Source;
use crate::simd::machine::helpers::with_helpers;
use crate::simd::machine::threads;

/// Outputs that one thread makes in about the time that it takes to wake another and join it.
const WAKE_COST: u64 = 1 << 20;
/// More parts than threads even out a slow thread, as long as jumps stay a small share of the work.
const MOST_PARTS_PER_THREAD: u64 = 16;
const LEAST_WORK_PER_JUMP: u64 = 32;

/// Maps the tasks on this thread, helped by those of `threads - 1` others that are free. The results are
/// in the tasks' order.
pub fn map_tasks<T: Send, R: Send>(
    threads: usize,
    tasks: impl Iterator<Item = T> + Send,
    map: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let (queue, results) = (Mutex::new(tasks.enumerate()), Mutex::new(Vec::new()));
    with_helpers(threads - 1, &|| {
        while let Some((index, task)) = next_of(&queue) {
            let result = map(task);
            results.lock().unwrap_or_else(PoisonError::into_inner).push((index, result));
        }
    });
    let mut results = results.into_inner().unwrap_or_else(PoisonError::into_inner);
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

fn next_of<T>(queue: &Mutex<impl Iterator<Item = T>>) -> Option<T> {
    queue.lock().unwrap_or_else(PoisonError::into_inner).next()
}

/// A piece of work, and the outputs that it uses.
pub struct Part<W> {
    pub outputs: u64,
    pub work: W,
}

#[derive(Clone, Copy, Debug)]
pub struct ThreadPlan {
    threads: usize,
    pub parts: usize,
    /// Whether each part is taken apart from the others, on a new thread if one can start, so that a check of the split is sure to make one.
    is_forced: bool,
}

impl ThreadPlan {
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
        let threads = threads::available(worthwhile.min(max_threads as u64) as usize) as u64;
        let parts_per_thread =
            (work / threads / (LEAST_WORK_PER_JUMP * jump_cost)).clamp(1, MOST_PARTS_PER_THREAD);
        let (threads, parts) = (threads as usize, (threads * parts_per_thread) as usize);
        (threads > 1).then_some(Self { threads, parts, is_forced: false })
    }

    pub fn forced(threads: usize) -> Self {
        Self { threads, parts: threads, is_forced: true }
    }

    /// Does every part with the source at that part's start, and leaves `source` after the last.
    /// Returns how many threads did a part.
    ///
    /// The calling thread works too. A thread that gets neighbouring parts does not jump.
    pub fn run<W: Send>(
        self,
        source: &mut Box<dyn Source>,
        parts: impl Iterator<Item = Part<W>> + Send,
        work: impl Fn(&mut dyn Source, W) + Sync,
    ) -> usize {
        let placed = parts.scan(0, |start: &mut u128, part| {
            let range = *start..*start + u128::from(part.outputs);
            *start = range.end;
            Some((range, part.work))
        });
        let (queue, ends) = (Mutex::new(placed), Mutex::new(Vec::new()));
        let worker = |most_parts: usize| {
            let (mut reached, mut own) = (0, source.clone());
            for (range, part) in std::iter::from_fn(|| next_of(&queue)).take(most_parts) {
                if range.start > reached {
                    own.jump(&(range.start - reached).into());
                }
                work(&mut *own, part);
                reached = range.end;
            }
            if reached > 0 {
                ends.lock().unwrap_or_else(PoisonError::into_inner).push((reached, own));
            }
        };
        if self.is_forced {
            std::thread::scope(|scope| {
                for _ in 0..self.threads {
                    if !threads::can_afford_one()
                        || std::thread::Builder::new().spawn_scoped(scope, || worker(1)).is_err()
                    {
                        worker(1);
                    }
                }
            });
        } else {
            with_helpers(self.threads - 1, &|| worker(usize::MAX));
        }
        let ends = ends.into_inner().unwrap_or_else(PoisonError::into_inner);
        let threads = ends.len();
        if let Some((_, furthest)) = ends.into_iter().max_by_key(|&(reached, _)| reached) {
            *source = furthest;
        }
        threads
    }
}
