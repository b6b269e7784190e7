//! Writes samples in order: one thread writes a batch while the next is generated.

use std::io::{self, Write};
use std::sync::mpsc::{Receiver, Sender, channel};

use anyhow::{Context, Result};
use leapstream::Stream;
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

/// Returns the stream after the samples.
pub fn write<T: Printable>(job: &Job<'_>, sink: &mut Sink) -> Result<Stream> {
    let (send_full, full) = channel();
    let (send_empty, empty) = channel();
    for _ in 0..2 {
        send_empty.send(Batch::<T> { samples: Vec::new(), pieces: Vec::new() })?;
    }
    let (generated, written) = std::thread::scope(|scope| {
        let writer = scope.spawn(|| drain(job, full, send_empty, sink));
        let generated = produce(job, empty, send_full);
        (generated, writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    });
    written.with_context(|| format!("cannot write {sink}"))?;
    generated
}

/// Ends early, and without an error of its own, if the writer has stopped.
fn produce<T: Printable>(job: &Job<'_>, empty: Receiver<Batch<T>>, full: Sender<Batch<T>>) -> Result<Stream> {
    let capacity =
        if job.format == Format::Text { TEXT_BATCH_SAMPLES } else { BINARY_BATCH_BYTES / size_of::<T>() };
    let (mut stream, mut remaining) = (job.stream.clone(), job.shape.samples());
    let (width, mut done) = (job.shape.width(), 0u64);
    while remaining != Some(0) {
        let Ok(mut batch) = empty.recv() else { break };
        let length = remaining.map_or(capacity, |remaining| remaining.min(capacity as u64) as usize);
        remaining = remaining.map(|remaining| remaining - length as u64);
        batch.samples.resize(length, T::zeroed());
        stream.fill(job.distribution, &mut batch.samples)?;
        if job.format == Format::Text {
            batch.pieces.resize(length.div_ceil(SAMPLES_PER_TEXT_PIECE), Vec::new());
            let pieces = batch.pieces.par_iter_mut().zip(batch.samples.par_chunks(SAMPLES_PER_TEXT_PIECE));
            pieces.enumerate().for_each(|(index, (text, samples))| {
                text.clear();
                let mut column = (done + (index * SAMPLES_PER_TEXT_PIECE) as u64) % width;
                for sample in samples {
                    column = if column + 1 == width { 0 } else { column + 1 };
                    sample.append(text, if column == 0 { b'\n' } else { job.separator });
                }
            });
            done += length as u64;
        }
        if full.send(batch).is_err() {
            break;
        }
    }
    Ok(stream)
}

fn drain<T: Printable>(
    job: &Job<'_>,
    full: Receiver<Batch<T>>,
    empty: Sender<Batch<T>>,
    sink: &mut Sink,
) -> io::Result<()> {
    for batch in full {
        match job.format {
            Format::Text => batch.pieces.iter().try_for_each(|text| sink.write_all(text))?,
            Format::Raw | Format::Npy => sink.write_all(bytemuck::cast_slice(&batch.samples))?,
        }
        job.progress.advance(batch.samples.len());
        // The producer stops listening once it has made the last batch.
        let _ = empty.send(batch);
    }
    Ok(())
}
