//! How a fill stores its samples, which depends on how far from the core they will end up.
//!
//! Far past the cache, streaming stores can be twice as fast as prefetching ones, or slower. It
//! depends on the processor, the number of threads, and whether the pages are new, since the system
//! clears those through the cache. So a large fill times both as it goes.

use std::sync::{Mutex, PoisonError};

use bytemuck::Pod;

use crate::clock::Stopwatch;
use crate::simd::machine::out::{CACHE_LINE_BYTES, Out};
use crate::simd::machine::pages::HUGE_PAGE_BYTES;

/// A smaller fill may well be in L1.
const LEAST_PREFETCHED_BYTES: usize = 48 << 10;
/// A smaller fill may stay in the last cache, where its reader would rather find it.
const LEAST_RACED_BYTES: usize = 32 << 20;
/// Each timed stretch of a new array then takes one page fault.
const STRETCH_BYTES: usize = HUGE_PAGE_BYTES;

pub enum Stores {
    Plain,
    Prefetching,
    Raced(Mutex<Race>),
}

impl Stores {
    pub fn for_fill_of(bytes: usize) -> Self {
        match bytes {
            ..LEAST_PREFETCHED_BYTES => Self::Plain,
            LEAST_PREFETCHED_BYTES..LEAST_RACED_BYTES => Self::Prefetching,
            _ => Self::Raced(Mutex::default()),
        }
    }

    /// Hands `fill` the successive pieces of `out`, each a whole number of groups of `group` samples.
    #[inline(always)]
    pub fn write<T: Pod>(&self, out: &mut [T], group: usize, mut fill: impl FnMut(Out<'_, T>)) {
        match self {
            Self::Plain => fill(Out::plain(out)),
            _ => self.write_lines(out, group, fill),
        }
    }

    /// A short first piece lets the others start on a cache line.
    fn write_lines<T: Pod>(&self, out: &mut [T], group: usize, mut fill: impl FnMut(Out<'_, T>)) {
        let to_line = out.as_ptr().align_offset(CACHE_LINE_BYTES).next_multiple_of(group);
        let (head, lines) = out.split_at_mut(to_line.min(out.len()));
        if !head.is_empty() {
            fill(Out::plain(head));
        }
        let Self::Raced(race) = self else { return fill(Out::prefetching(lines)) };
        let race = || race.lock().unwrap_or_else(PoisonError::into_inner);
        for stretch in lines.chunks_mut(STRETCH_BYTES / size_of::<T>()) {
            let (kind, start) = (race().choose(), Stopwatch::start());
            match kind {
                Kind::Streaming => Out::streaming(stretch, &mut fill),
                Kind::Prefetching => fill(Out::prefetching(stretch)),
            }
            if size_of_val(stretch) == STRETCH_BYTES {
                race().record(kind, start.elapsed().as_secs_f64());
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Streaming,
    Prefetching,
}

/// The time that a stretch takes with each kind of store.
#[derive(Default)]
pub struct Race {
    seconds: [Option<f64>; 2],
    stretches: usize,
}

impl Race {
    /// One stretch in this many goes to the slower kind, in case things have changed.
    const RETRY_PERIOD: usize = 128;
    /// A time falls at once but rises by at most this factor, so that one interruption decides nothing.
    const STEEPEST_RISE: f64 = 1.1;

    /// The first stretch is slowed by cold code, so streaming has a second before the times count.
    fn choose(&mut self) -> Kind {
        self.stretches += 1;
        let is_retry = self.stretches.is_multiple_of(Self::RETRY_PERIOD);
        match (self.stretches, self.seconds) {
            (3, _) => Kind::Prefetching,
            (_, [Some(streaming), Some(prefetching)]) if (prefetching < streaming) != is_retry => {
                Kind::Prefetching
            }
            (_, [_, None]) if is_retry => Kind::Prefetching,
            _ => Kind::Streaming,
        }
    }

    fn record(&mut self, kind: Kind, seconds: f64) {
        let known = &mut self.seconds[kind as usize];
        *known = Some(known.map_or(seconds, |known| seconds.min(known * Self::STEEPEST_RISE)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many of 1,000 stretches stream, given what each kind takes at each stretch.
    fn streamed(seconds: impl Fn(usize) -> [f64; 2]) -> usize {
        let mut race = Race::default();
        let streams = |&stretch: &usize| {
            let kind = race.choose();
            race.record(kind, seconds(stretch)[kind as usize]);
            kind == Kind::Streaming
        };
        (0..1000).filter(streams).count()
    }

    #[test]
    fn the_faster_kind_of_store_gets_nearly_every_stretch() {
        assert!(streamed(|_| [1.0, 2.0]) >= 990);
        assert!(streamed(|_| [1.3, 1.0]) <= 10);
    }

    #[test]
    fn an_interruption_changes_nothing_but_a_lasting_change_does() {
        assert!(streamed(|stretch| [if stretch % 50 == 0 { 100.0 } else { 1.0 }, 1.5]) >= 990);
        assert!((490..=520).contains(&streamed(|stretch| [if stretch < 500 { 1.0 } else { 3.0 }, 1.5])));
    }
}
