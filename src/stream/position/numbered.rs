//! Numbered streams: their tree, plain offsets among them, and substreams.

use num_bigint::BigUint;

use crate::error::{Error, Result, ensure};
use crate::generator::streams::Streams;
use crate::generator::tree::{Placement, Tree};
use crate::generator::{CANNOT_JUMP, Start, quasi};
use crate::stream::Stream;

impl Stream {
    /// This stream's child `k`, counted from 0: a stream that no other node of the tree overlaps.
    ///
    /// Give each rank a child, each of its threads a grandchild, and so on. A child starts at its own
    /// beginning, however far this stream has got, and is the generator that Python's `spawn` gives
    /// in that place. The manual says how large each generator's tree is; a child that does not fit
    /// is an error.
    ///
    /// ```
    /// use leapstream::{Generator, Stream};
    ///
    /// let root = Stream::new(Generator::PHILOX4X32, 42)?;
    /// let (rank, thread) = (3, 7);
    /// assert_ne!(root.child(rank)?.child(thread)?, root.child(thread)?.child(rank)?);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn child(&self, k: u64) -> Result<Self> {
        let named = |error: Error| Error::NoSuchStream(format!("{}: {error}", self.generator));
        if self.format().dimensions.is_some() {
            let tree = Tree { last: u64::MAX, placement: Placement::ByIndex };
            let mut state = self.scrambled_state()?;
            let number = tree.child(state[3], k).map_err(named)?;
            state[..2].fill(0);
            return Ok(Self { position: 0, ..self.scrambling(state, number)? });
        }
        let streams = self.streams()?;
        ensure!(
            streams.substream_stride.as_ref().is_none_or(|stride| *stride > self.position.into()),
            NoSuchStream,
            "the substreams of a stream would all have the same children; take the child first, then its substream"
        );
        let number =
            Tree { last: streams.last, placement: streams.placement }.child(self.number, k).map_err(named)?;
        let (there, here) = (&streams.stride * number, &streams.stride * self.number + self.position);
        // The way to an earlier place leads round the period.
        let laps =
            if there >= here { BigUint::ZERO } else { (&here / &streams.period + 1u8) * &streams.period };
        let mut child = Self { number, position: 0, spare: None, ..self.clone() };
        child.source.jump(&(there + laps - here));
        Ok(child)
    }

    /// A copy that is `streams` numbered streams further on: from a new stream, that stream number.
    ///
    /// Numbers add up, so `split(1)?.split(2)` and `split(2)?.split(1)` are both `split(3)`. For more
    /// than one level, use [`Stream::child`]. `split(0)` is a plain copy. A generator too short to
    /// hold the stream gives an error. For quasi-random points, streams are independent scramblings.
    ///
    /// ```
    /// use leapstream::{Generator, Stream, Uniform};
    ///
    /// let origin = Stream::from_state(Generator::MRG32K3A, &[12345; 6])?;
    /// let first: Vec<f64> = origin.split(1)?.take(Uniform::standard(), 1)?;
    /// assert_eq!(first, [0.7595818622487196]); // as after R's nextRNGStream
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn split(&self, streams: u64) -> Result<Self> {
        if streams == 0 {
            return Ok(self.clone());
        }
        if self.format().dimensions.is_some() {
            let state = self.scrambled_state()?;
            let number = state[3].checked_add(streams);
            let reason = || Error::NoSuchStream(format!("{} has only 2^64 scramblings", self.generator));
            return self.scrambling(state, number.ok_or_else(reason)?);
        }
        let Streams { stride, last, .. } = self.streams()?;
        let number = u128::from(self.number) + u128::from(streams);
        ensure!(
            number <= (*last).into(),
            NoSuchStream,
            "{} is too short to hold stream {number}: its last is {last}, with {stride} outputs each",
            self.generator
        );
        let mut other = Self { number: number as u64, spare: None, ..self.clone() };
        other.source.jump(&(stride * streams));
        Ok(other)
    }

    /// A copy that is `substreams` substreams further on. MRG32k3a has 2^51 in each stream, and going
    /// past the last is an error.
    pub fn substream(&self, substreams: u64) -> Result<Self> {
        let Streams { stride, substream_stride, .. } = self.streams()?;
        let step = substream_stride.as_ref().ok_or_else(|| {
            Error::NoSuchStream(format!("{} has no substreams; mrg32k3a has", self.generator))
        })?;
        let (count, number) = (stride / step, self.position / step + substreams);
        ensure!(number < count, NoSuchStream, "there is no substream {number}: a stream holds {count}");
        let mut other = self.clone();
        if substreams > 0 {
            other.advance(&(step * substreams))?;
        }
        Ok(other)
    }

    /// The number of this stream among those of its seed.
    pub fn number(&self) -> u64 {
        self.number
    }

    pub(crate) fn streams(&self) -> Result<&Streams> {
        let cause = if self.jump_cost() == CANNOT_JUMP {
            "it is sequential by nature, and cannot jump"
        } else {
            "its period is not the longest; `analyze` says why"
        };
        let reason = || Error::NoSuchStream(format!("{} has no numbered streams: {cause}", self.generator));
        self.extent.streams(&*self.source).ok_or_else(reason)
    }

    /// The point, the dimension, the seed and the scrambling's number.
    pub(crate) fn scrambled_state(&self) -> Result<[u64; 4]> {
        self.state().try_into().map_err(|_| {
            Error::NoSuchStream(format!(
                "the streams of {} are its scramblings, so it needs a seed",
                self.generator
            ))
        })
    }

    /// A copy at that state's point, under another of its seed's scramblings.
    pub(crate) fn scrambling(&self, [point, dimension, seed, _]: [u64; 4], number: u64) -> Result<Self> {
        let state = [point, dimension, quasi::seed_for(seed, number), number];
        Ok(Self { source: self.generator.build(Start::State(&state))?, number, spare: None, ..self.clone() })
    }
}
