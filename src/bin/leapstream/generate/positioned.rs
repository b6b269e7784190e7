//! Writes binary samples to a file in any order.
//!
//! Each thread jumps to a long stretch and writes it through a buffer that stays in its cache, so
//! some threads generate while another writes, and even costly jumps are rare.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result};
use leapstream::Sample;
use leapstream::internal::threads;
use rayon::prelude::*;

use super::Job;
use crate::sink::Sink;

const BUFFER_BYTES: usize = 256 << 10;
/// All threads' buffers together stay within this.
const MEMORY_BYTES: usize = 32 << 20;
/// The longest stretch bounds how far ahead of the written part a file can reach.
const STRETCH_SAMPLES: std::ops::RangeInclusive<u64> = 1 << 22..=1 << 28;

pub fn write<T: Sample>(job: &Job<'_>, count: u64, header_bytes: u64, sink: &mut Sink) -> Result<()> {
    let most = usize::try_from(count.div_ceil(*STRETCH_SAMPLES.start())).unwrap_or(usize::MAX);
    let threads = threads::available(most);
    let stretch = count.div_ceil(2 * threads as u64).clamp(*STRETCH_SAMPLES.start(), *STRETCH_SAMPLES.end());
    let stretches = count.div_ceil(stretch);
    let capacity = BUFFER_BYTES.min(MEMORY_BYTES / threads) / size_of::<T>();
    let (next_stretch, sink) = (AtomicU64::new(0), Mutex::new(sink));

    let work = || -> Result<()> {
        let (mut stream, mut reached) = (job.stream.clone().with_max_threads(1), 0);
        let mut storage = vec![T::zeroed(); capacity + 64];
        let to_cache_line = storage.as_ptr().align_offset(64).min(64);
        let buffer = &mut storage[to_cache_line..][..capacity];
        loop {
            let index = next_stretch.fetch_add(1, Ordering::Relaxed);
            if index >= stretches {
                return Ok(());
            }
            let start = index * stretch;
            stream.skip::<T>(job.distribution, (start - reached).into())?;
            reached = start + stretch.min(count - start);
            for first in (start..reached).step_by(capacity) {
                let samples = &mut buffer[..(reached - first).min(capacity as u64) as usize];
                stream.fill(job.distribution, samples)?;
                let offset = first.saturating_mul(size_of::<T>() as u64).saturating_add(header_bytes);
                let mut sink = sink.lock().unwrap_or_else(PoisonError::into_inner);
                sink.write_all_at(offset, bytemuck::cast_slice(samples))
                    .with_context(|| format!("cannot write {sink}"))?;
                job.progress.advance(samples.len());
            }
        }
    };
    let work = |_| work().inspect_err(|_| next_stretch.store(stretches, Ordering::Relaxed));
    threads::install(threads, || (0..threads).into_par_iter().with_max_len(1).try_for_each(work))
}
