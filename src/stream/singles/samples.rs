//! Samples one at a time, from a buffer that fills run ahead into.

use crate::distribution::sample::Sample;
use crate::error::Result;
use crate::registry::distribution::Distribution;
use crate::stream::Stream;
use crate::stream::saving::mark::Mark;

/// Fills start short, for callers who want only a few, and grow to a buffer that lies well within L1.
const FIRST_LENGTH: usize = 16;
const LENGTH: usize = 1024;

impl Stream {
    /// The samples of a fill, one at a time and without end. Once the iterator is dropped, the stream is
    /// where a fill of that many would leave it.
    ///
    /// It needs a CPU backend. To draw several distributions in turn, see [`Stream::item`].
    ///
    /// ```
    /// use leapstream::{Exponential, Generator, Stream};
    ///
    /// // The arrivals of a Poisson process, up to time 10.
    /// let (mut stream, mut time) = (Stream::new(Generator::PHILOX4X32, 1)?, 0.0);
    /// let waits = stream.samples::<f64>(Exponential::standard())?;
    /// let arrivals = waits.take_while(|wait| { time += wait; time < 10.0 }).count();
    /// assert_eq!(stream.position(), 2 * (arrivals as u128 + 1)); // two outputs for each f64
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn samples<T: Sample>(
        &mut self,
        distribution: impl Distribution<T>,
    ) -> Result<impl Iterator<Item = T>> {
        self.lanes("single draws")?;
        self.request(&distribution)?;
        let buffer =
            Buffer { stream: self, distribution, samples: [T::zeroed(); _], first: LENGTH, start: None };
        Ok(Samples { buffer: Box::new(buffer), next: LENGTH })
    }
}

/// Only the buffer is lent to calls, so in the caller's loop `next` can stay in a register.
struct Samples<'a, T: Sample, D: Distribution<T>> {
    buffer: Box<Buffer<'a, T, D>>,
    next: usize,
}

struct Buffer<'a, T, D> {
    stream: &'a mut Stream,
    distribution: D,
    /// The last fill lies from `first` to the end.
    samples: [T; LENGTH],
    first: usize,
    /// Where the stream was before that fill.
    start: Option<Mark>,
}

impl<T: Sample, D: Distribution<T>> Buffer<'_, T, D> {
    /// Returns the place of the first new sample.
    #[cold]
    fn refill(&mut self) -> usize {
        self.start = Some(self.stream.mark());
        self.first = LENGTH - (4 * (LENGTH - self.first)).clamp(FIRST_LENGTH, LENGTH);
        self.fill_to(LENGTH);
        self.first
    }

    fn fill_to(&mut self, end: usize) {
        let out = &mut self.samples[self.first..end];
        self.stream.fill(&self.distribution, out).expect("the request has been admitted");
    }

    /// Repeats the used part of the last fill, which works for generators that cannot jump too.
    fn give_back_from(&mut self, unused: usize) {
        if let Some(start) = self.start.take().filter(|_| unused < LENGTH) {
            self.stream.go_back_to(start);
            self.fill_to(unused);
        }
    }
}

impl<T: Sample, D: Distribution<T>> Iterator for Samples<'_, T, D> {
    type Item = T;

    #[inline(always)]
    fn next(&mut self) -> Option<T> {
        let place = if self.next < LENGTH { self.next } else { self.buffer.refill() };
        self.next = place + 1;
        Some(self.buffer.samples[place])
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (usize::MAX, None)
    }
}

impl<T: Sample, D: Distribution<T>> Drop for Samples<'_, T, D> {
    #[inline(always)]
    fn drop(&mut self) {
        self.buffer.give_back_from(self.next);
    }
}
