//! Moving without generating: jumps and skips.

use num_bigint::BigUint;

use crate::distribution::sample::Sample;
use crate::error::{Result, ensure};
use crate::generator::CANNOT_JUMP;
use crate::registry::distribution::Distribution;
use crate::stream::Stream;

/// A generator that cannot jump steps this far in several seconds.
const MOST_STEPS: u64 = 1_000_000_000;

impl Stream {
    /// Passes over `outputs` outputs of the generator, in logarithmic time. A generator that is
    /// sequential by nature steps instead, and refuses more than 10^9.
    ///
    /// ```
    /// use leapstream::{Generator, Raw, Stream};
    ///
    /// let mut stream = Stream::new(Generator::MT19937, 43)?;
    /// stream.jump(1_000_000_000_000_000)?;
    /// assert_eq!(stream.take::<u32>(Raw, 1)?, [4291731690]); // as after Boost's discard
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn jump(&mut self, outputs: u128) -> Result<()> {
        if outputs > 0 {
            self.advance(&outputs.into())?;
        }
        Ok(())
    }

    /// Passes over `samples` samples, leaving the stream exactly where filling them would.
    ///
    /// ```
    /// use leapstream::{Generator, Normal, Stream};
    ///
    /// let mut stream = Stream::new(Generator::PHILOX4X32, 1)?;
    /// let all: Vec<f32> = stream.clone().take(Normal::standard(), 10)?;
    /// stream.skip::<f32>(Normal::standard(), 7)?;
    /// assert_eq!(stream.take::<f32>(Normal::standard(), 3)?, all[7..]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn skip<T: Sample>(&mut self, distribution: impl Distribution<T>, samples: u128) -> Result<()> {
        let request = self.request(&distribution)?;
        if samples == 0 {
            return Ok(());
        }
        let fresh = samples - u128::from(self.spare_for(request).is_some());
        let per_group = request.group.samples as u128;
        self.advance(&(BigUint::from(fresh / per_group) * request.group.outputs))?;
        if !fresh.is_multiple_of(per_group) {
            self.open_pair(request);
        }
        Ok(())
    }

    pub(in crate::stream) fn advance(&mut self, outputs: &BigUint) -> Result<()> {
        let is_in_reach = self.jump_cost() != CANNOT_JUMP || *outputs <= MOST_STEPS.into();
        ensure!(
            is_in_reach,
            Unsupported,
            "{} is sequential by nature, so it skips by stepping, at most 10^9 outputs at a time",
            self.generator
        );
        if outputs.bits() > 0 {
            self.source.jump(outputs);
        }
        self.position = self.position.wrapping_add(low_bits(outputs));
        self.spare = None;
        Ok(())
    }
}

fn low_bits(value: &BigUint) -> u128 {
    value.iter_u64_digits().zip([0, 64]).map(|(digit, shift)| u128::from(digit) << shift).sum()
}
