//! One block of a large array, made without the rest.
//!
//! In the array's order the block is a set of equal *runs*, with gaps between them. A long gap is jumped over,
//! and a short one is made and dropped. A counter-based generator needs neither for short runs, since its lanes can
//! take any counters.

use std::ops::Range;

use super::{Backend, Request, Stream};
use crate::distribution::sample::Sample;
use crate::error::{Error, Result, ensure};
use crate::generator::counter::CounterState;
use crate::registry::distribution::Distribution;
use crate::simd::Feed;
use crate::simd::machine::out::Out;
use crate::simd::runs::counters::Starts;
use crate::simd::runs::cut::cut_from_each;
use crate::simd::runs::{LONGEST_RUN, Runs};

/// The samples that are worked on at once.
const BATCH: usize = 1024;
/// From this length, a counter's jump to each run costs little beside it.
const LONG_RUN: usize = 256;
/// A counter's jump takes as long as this many outputs.
const COUNTER_JUMP_COST: u64 = 256;

impl Stream {
    /// Fills `out` with one block of the row-major array that a fill of this `shape` would give. `region` has
    /// the block's range on each axis. The stream does not move, so each worker can take a block from a copy.
    ///
    /// A block jumps once for each of its rows, so with a Mersenne Twister, keep the last axes whole.
    ///
    /// ```
    /// use leapstream::{Generator, Normal, Stream};
    ///
    /// let (mut stream, mut column) = (Stream::new(Generator::PHILOX4X32, 1)?, [0.0f64; 100]);
    /// stream.fill_region(Normal::standard(), &[100, 20], &[0..100, 7..8], &mut column)?;
    /// assert_eq!(column[3], stream.take::<f64>(Normal::standard(), 100 * 20)?[3 * 20 + 7]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn fill_region<T: Sample>(
        &self,
        distribution: impl Distribution<T>,
        shape: &[u64],
        region: &[Range<u64>],
        out: &mut [T],
    ) -> Result<()> {
        self.fill_runs(&distribution, Layout::new(shape, region, out.len())?, out)
    }

    fn fill_runs<T: Sample>(
        &self,
        distribution: &dyn Distribution<T>,
        mut runs: Layout,
        out: &mut [T],
    ) -> Result<()> {
        let (request, length) = (self.request(&distribution)?, runs.length);
        self.check_backend(request)?;
        if out.is_empty() {
            return Ok(());
        }
        let jump_cost = self.source.counter_state().map_or(self.jump_cost(), |_| COUNTER_JUMP_COST);
        let short_gap = jump_cost.min(1 << 24) / (request.group.outputs as u64 * request.sampler.effort());
        let mut walker =
            Walker { stream: self.clone(), distribution, reached: 0, short_gap, span: Vec::new() };
        // Only the first run can start with a kept sample, which no counter gives.
        let (first, rest) = out.split_at_mut(length);
        walker.fill(runs.next_starts(1), first)?;
        let (scattered, mut words) = (self.scattering_state(request, &runs), Vec::new());
        for batch in rest.chunks_mut(BATCH.next_multiple_of(length)) {
            let starts = self.vectorised(
                #[inline(always)]
                || runs.next_starts(batch.len() / length),
            );
            match scattered {
                Some(scattered) => self.fill_scattered(request, scattered, starts, &mut words, batch),
                None => walker.fill(starts, batch)?,
            }
        }
        Ok(())
    }

    /// A counter's state, if its lanes should make these runs.
    fn scattering_state<T>(&self, request: Request<'_, T>, runs: &Layout) -> Option<CounterState> {
        runs.total.checked_add(LONG_RUN as u64)?.checked_mul(request.group.outputs as u64)?;
        let has_lanes = matches!(self.backend, Backend::Auto | Backend::Simd(_));
        let is_short = runs.length < LONG_RUN && runs.length * request.group.outputs <= LONGEST_RUN;
        self.source.counter_state().filter(|_| has_lanes && is_short)
    }

    /// Runs the kernel on the words of just those draws that the runs touch.
    fn fill_scattered<T: Sample>(
        &self,
        request: Request<'_, T>,
        origin: CounterState,
        starts: &[u64],
        first_words: &mut Vec<u64>,
        out: &mut [T],
    ) {
        let (Request { sampler, group, position }, length) = (request, out.len() / starts.len());
        let (kept, halving) = (u64::from(self.spare_for(request).is_some()), group.samples - 1);
        let first_draw = |start: u64| (start - kept) >> halving;
        first_words.resize(starts.len(), 0);
        self.vectorised(
            #[inline(always)]
            || {
                let (offset, outputs) = (origin.offset as u64, u64::from(group.outputs as u32));
                first_words
                    .iter_mut()
                    .zip(starts)
                    .for_each(|(word, &start)| *word = offset + first_draw(start) * outputs)
            },
        );
        // A run of pairs can start or end inside one.
        let draws = if group.samples == 1 { length } else { length / 2 + 1 };
        let CounterState { cipher, key, counter, .. } = origin;
        let runs =
            Runs { cipher, key, starts: Starts::Words(counter, first_words), length: draws * group.outputs };
        let positions = sampler.share().positions(&self.format(), position);
        let position_of =
            |draw: usize| positions.of(first_draw(starts[draw / draws]) + (draw % draws) as u64);
        let fill = |out: &mut [T]| {
            runs.feed(self.target, &mut |words| {
                Feed::with(self.target, words, position, Some(&position_of), |feed| {
                    sampler.fill(feed, Out::prefetching(out))
                });
            });
        };
        if group.samples == 1 {
            return fill(out);
        }
        let mut pairs = vec![T::zeroed(); 2 * draws * starts.len()];
        fill(&mut pairs);
        cut_from_each(&pairs, starts.iter().map(|start| (start - kept) as usize % 2), out);
    }
}

/// Where the runs of a block start, in order.
struct Layout {
    length: usize,
    /// The samples of the whole array.
    total: u64,
    next: u64,
    /// The axes along which runs follow each other, the innermost first.
    axes: Vec<Axis>,
    starts: Vec<u64>,
}

struct Axis {
    index: u64,
    count: u64,
    stride: u64,
}

impl Layout {
    fn new(shape: &[u64], region: &[Range<u64>], samples: usize) -> Result<Self> {
        let is_inside = |(range, &size): (&Range<u64>, _)| range.start <= range.end && range.end <= size;
        let fits = shape.len() == region.len() && region.iter().zip(shape).all(is_inside);
        ensure!(fits, InvalidParameter, "the region {region:?} does not lie in an array of shape {shape:?}");
        let mut runs = Self { length: 0, total: 1, next: 0, axes: Vec::new(), starts: Vec::new() };
        let (mut length, mut in_block) = (1, 1);
        for (range, &size) in region.iter().zip(shape).rev() {
            let (count, stride) = (range.end - range.start, runs.total);
            let too_large =
                || Error::InvalidParameter(format!("the shape {shape:?} has 2^64 samples or more"));
            runs.total = stride.checked_mul(size).ok_or_else(too_large)?;
            (runs.next, in_block) = (runs.next.wrapping_add(range.start * stride), in_block * count);
            // A run takes in the whole axes at the end, and the first that is cut.
            if length == stride {
                length *= count;
            } else if count > 1 {
                runs.axes.push(Axis { index: 0, count, stride });
            }
        }
        ensure!(
            in_block == samples as u64,
            InvalidParameter,
            "the region has {in_block} samples, not {samples}"
        );
        // One more axis, which never ends, takes the carry.
        runs.axes.push(Axis { index: 0, count: u64::MAX, stride: 0 });
        Ok(Self { length: length as usize, ..runs })
    }

    #[inline(always)]
    fn next_starts(&mut self, count: usize) -> &[u64] {
        self.starts.clear();
        while self.starts.len() < count {
            let (first, Axis { index, count: end, stride }) = (self.next, &self.axes[0]);
            let mut steps = (end - index).min((count - self.starts.len()) as u64);
            // A running sum, since few processors multiply 64-bit lanes.
            let (mut start, stride) = (first.wrapping_sub(*stride), *stride);
            self.starts.extend((0..steps).map(|_| {
                start = start.wrapping_add(stride);
                start
            }));
            for axis in &mut self.axes {
                (axis.index, self.next) = (axis.index + steps, self.next.wrapping_add(steps * axis.stride));
                if axis.index < axis.count {
                    break;
                }
                (axis.index, self.next, steps) = (0, self.next.wrapping_sub(axis.count * axis.stride), 1);
            }
        }
        &self.starts
    }
}

/// A stream that goes from run to run.
struct Walker<'a, T> {
    stream: Stream,
    distribution: &'a dyn Distribution<T>,
    reached: u64,
    /// Making this many samples is quicker than a jump.
    short_gap: u64,
    span: Vec<T>,
}

impl<T: Sample> Walker<'_, T> {
    /// Runs that lie close together are cut from one fill.
    fn fill(&mut self, mut starts: &[u64], out: &mut [T]) -> Result<()> {
        let length = out.len() / starts.len();
        let (mut runs, near) = (out.chunks_mut(length), self.short_gap.saturating_add(length as u64));
        while let Some(&first) = starts.first() {
            self.pass_to(first)?;
            let is_close = |pair: &&[u64]| pair[1] - pair[0] <= near && pair[1] - first <= 4 * BATCH as u64;
            let close =
                starts.split_off(..=starts.windows(2).take_while(is_close).count()).unwrap_or_default();
            if close.len() == 1 {
                self.stream.fill(self.distribution, runs.next().unwrap_or_default())?;
                self.reached += length as u64;
                continue;
            }
            self.make((close[close.len() - 1] - first) as usize + length)?;
            for (start, run) in close.iter().zip(&mut runs) {
                run.copy_from_slice(&self.span[(start - first) as usize..][..length]);
            }
        }
        Ok(())
    }

    fn pass_to(&mut self, sample: u64) -> Result<()> {
        if sample - self.reached > self.short_gap {
            self.stream.skip(self.distribution, (sample - self.reached).into())?;
            self.reached = sample;
        }
        while self.reached < sample {
            self.make((sample - self.reached).min(4 * BATCH as u64) as usize)?;
        }
        Ok(())
    }

    /// Puts the next samples at the start of the span.
    fn make(&mut self, samples: usize) -> Result<()> {
        self.span.resize(self.span.len().max(samples), T::zeroed());
        self.reached += samples as u64;
        self.stream.fill(self.distribution, &mut self.span[..samples])
    }
}
