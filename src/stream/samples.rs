//! Samples one at a time, from a buffer that fills run ahead into.

use super::{Spare, Stream};
use crate::distribution::sample::Sample;
use crate::error::Result;
use crate::registry::distribution::Distribution;
use crate::registry::source::Source;

/// The buffer starts short, for callers who want only a few, and grows while it stays well within L1.
const FIRST_LENGTH: usize = 16;
const MOST_BYTES: usize = 8 << 10;

/// A place that a stream can go back to.
#[derive(Clone)]
pub(super) struct Mark {
    source: Box<dyn Source>,
    position: u128,
    spare: Option<Spare>,
}

impl Stream {
    pub(super) fn mark(&self) -> Mark {
        Mark { source: self.source.clone(), position: self.position, spare: self.spare }
    }

    pub(super) fn go_back_to(&mut self, Mark { source, position, spare }: Mark) {
        (self.source, self.position, self.spare) = (source, position, spare);
    }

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
        Ok(Samples { stream: self, distribution, buffer: Vec::new(), used: 0, start: None })
    }
}

struct Samples<'a, T: Sample, D: Distribution<T>> {
    stream: &'a mut Stream,
    distribution: D,
    buffer: Vec<T>,
    used: usize,
    /// Where the stream was before it filled the buffer.
    start: Option<Mark>,
}

impl<T: Sample, D: Distribution<T>> Samples<'_, T, D> {
    #[cold]
    fn refill(&mut self) {
        self.start = Some(self.stream.mark());
        self.fill((4 * self.buffer.len()).clamp(FIRST_LENGTH, MOST_BYTES / size_of::<T>()));
    }

    fn fill(&mut self, length: usize) {
        self.buffer.resize(length, T::zeroed());
        self.stream.fill(&self.distribution, &mut self.buffer).expect("the request has been admitted");
    }
}

impl<T: Sample, D: Distribution<T>> Iterator for Samples<'_, T, D> {
    type Item = T;

    #[inline(always)]
    fn next(&mut self) -> Option<T> {
        let mut used = self.used;
        if used >= self.buffer.len() {
            self.refill();
            used = 0;
        }
        self.used = used + 1;
        Some(self.buffer[used])
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (usize::MAX, None)
    }
}

/// Repeats the used part of the last fill, which works for generators that cannot jump too.
impl<T: Sample, D: Distribution<T>> Drop for Samples<'_, T, D> {
    fn drop(&mut self) {
        if let Some(start) = self.start.take().filter(|_| self.used < self.buffer.len()) {
            self.stream.go_back_to(start);
            self.fill(self.used);
        }
    }
}
