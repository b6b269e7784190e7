//! Writes samples in order: one thread writes a batch while the next is generated.

use std::io::{self, Write};
use std::sync::mpsc::channel;

use anyhow::{Context, Result};
use leapstream::Stream;
use leapstream::internal::threads;
use rayon::prelude::*;

use super::Job;
use super::encode::{Format, Printable};
use crate::sink::Sink;

/// Two batches exist at a time.
const BINARY_BATCH_BYTES: usize = 4 << 20;
const TEXT_BATCH_SAMPLES: usize = 1 << 18;
const SAMPLES_PER_TEXT_PIECE: usize = 1 << 13;

struct Batch<T> {
    samples: Vec<T>,
    /// The samples as text, if that is the format.
    pieces: Vec<Vec<u8>>,
}

impl<T> Batch<T> {
    const EMPTY: Self = Self { samples: Vec::new(), pieces: Vec::new() };
}

/// Returns the stream after the samples.
pub fn write<T: Printable>(job: &Job<'_>, sink: &mut Sink) -> Result<Stream> {
    let context = format!("cannot write {sink}");
    if let Some((generated, written)) =
        threads::can_afford_one().then(|| with_writer::<T>(job, sink)).flatten()
    {
        return written.context(context).and(generated);
    }
    let mut written = Ok(());
    let generated = produce::<T>(job, |batch| {
        written = put(job, &batch, sink);
        written.is_ok().then_some(batch)
    });
    written.context(context).and(generated)
}

/// What came of generating and of writing, unless the writer's thread cannot start.
fn with_writer<T: Printable>(job: &Job<'_>, sink: &mut Sink) -> Option<(Result<Stream>, io::Result<()>)> {
    let ((send_full, full), (send_empty, empty)) = (channel::<Batch<T>>(), channel());
    send_empty.send(Batch::EMPTY).ok()?;
    let drain = move || {
        // The producer stops listening once it has made the last batch.
        full.into_iter().try_for_each(|batch| put(job, &batch, sink).map(|()| _ = send_empty.send(batch)))
    };
    std::thread::scope(|scope| {
        let writer = std::thread::Builder::new().spawn_scoped(scope, drain).ok()?;
        let generated =
            produce(job, move |batch| send_full.send(batch).ok().and_then(|()| empty.recv().ok()));
        Some((generated, writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))))
    })
}

/// Trades each full batch for one to fill. It ends early, and without an error of its own, if it gets none.
fn produce<T: Printable>(
    job: &Job<'_>,
    mut trade: impl FnMut(Batch<T>) -> Option<Batch<T>>,
) -> Result<Stream> {
    let capacity =
        if job.format == Format::Text { TEXT_BATCH_SAMPLES } else { BINARY_BATCH_BYTES / size_of::<T>() };
    let (mut stream, mut remaining) = (job.stream.clone(), job.shape.samples());
    let (width, mut done, mut next) = (job.shape.width(), 0u64, Some(Batch::EMPTY));
    while let Some(mut batch) = next.filter(|_| remaining != Some(0)) {
        let length = remaining.map_or(capacity, |remaining| remaining.min(capacity as u64) as usize);
        remaining = remaining.map(|remaining| remaining - length as u64);
        batch.samples.resize(length, T::zeroed());
        stream.fill(job.distribution, &mut batch.samples)?;
        if job.format == Format::Text {
            let count = length.div_ceil(SAMPLES_PER_TEXT_PIECE);
            batch.pieces.resize(count, Vec::new());
            let pieces = batch.pieces.par_iter_mut().zip(batch.samples.par_chunks(SAMPLES_PER_TEXT_PIECE));
            let print = |(index, (text, samples)): (usize, (&mut Vec<u8>, &[T]))| {
                text.clear();
                let mut column = (done + (index * SAMPLES_PER_TEXT_PIECE) as u64) % width;
                for sample in samples {
                    column = if column + 1 == width { 0 } else { column + 1 };
                    sample.append(text, if column == 0 { b'\n' } else { job.separator });
                }
            };
            threads::install(count, || pieces.enumerate().for_each(print));
            done += length as u64;
        }
        next = trade(batch);
    }
    Ok(stream)
}

fn put<T: Printable>(job: &Job<'_>, batch: &Batch<T>, sink: &mut Sink) -> io::Result<()> {
    match job.format {
        Format::Text => batch.pieces.iter().try_for_each(|text| sink.write_all(text))?,
        Format::Raw | Format::Npy => sink.write_all(bytemuck::cast_slice(&batch.samples))?,
    }
    job.progress.advance(batch.samples.len());
    Ok(())
}
