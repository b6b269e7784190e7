//! Compares a backend with the reference, bit for bit.

use crate::distribution::sample::{Sample, to_bits};
use crate::error::Result;
use crate::registry::distribution::Distribution;
use crate::stream::{Backend, Stream};

/// Samples are compared at most this many at a time.
const CHUNK: u64 = (1 << 22) + 1;
/// Fills from this length on are split among threads, whether that pays or not.
const LEAST_SPLIT: usize = 64;
const THREADS: usize = 3;

/// The first sample at which a backend leaves the reference.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Mismatch {
    /// The sample's index, counted from the stream's position.
    pub index: u64,
    /// The reference's sample, with its bits.
    pub expected: String,
    /// The backend's sample, with its bits.
    pub found: String,
}

impl Mismatch {
    /// The first among samples that have `before` others before them.
    pub(crate) fn first<T: Sample>(expected: &[T], found: &[T], before: u64) -> Option<Self> {
        let describe = |sample: T| format!("{sample:?} ({:#x})", to_bits(sample));
        let at = expected.iter().zip(found).position(|(&a, &b)| to_bits(a) != to_bits(b))?;
        Some(Self { index: before + at as u64, expected: describe(expected[at]), found: describe(found[at]) })
    }
}

impl Stream {
    /// Compares the next `count` samples of each backend with the reference's, without moving this
    /// stream. The result has an entry for each backend: `None` if all its bits agree.
    ///
    /// The backends fill in calls of odd and growing lengths, so that they start and end inside
    /// vectors, blocks and pairs. Where the generator can jump, a SIMD backend's calls are split among
    /// three threads, unless [`Stream::with_max_threads`] allows fewer.
    ///
    /// ```
    /// use leapstream::{Backend, Generator, Normal, Stream};
    ///
    /// let stream = Stream::new(Generator::MT19937, 1)?;
    /// assert_eq!(stream.verify::<f32>(Normal::standard(), 10_000, &[Backend::Auto])?, [None]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn verify<T: Sample>(
        &self,
        distribution: impl Distribution<T>,
        count: u64,
        backends: &[Backend],
    ) -> Result<Vec<Option<Mismatch>>> {
        let candidates = backends.iter().map(|backend| self.clone().with_backend(backend.clone()));
        compare(
            self.clone().with_backend(Backend::Reference)?,
            candidates.collect::<Result<_>>()?,
            distribution,
            count,
        )
    }

    /// [`Stream::take`] with a split forced wherever a longer fill could have one.
    fn take_split<T: Sample>(
        &mut self,
        distribution: impl Distribution<T>,
        count: usize,
        threads: usize,
    ) -> Result<Vec<T>> {
        let threads =
            Some(threads.min(self.most_threads())).filter(|&threads| threads > 1 && count >= LEAST_SPLIT);
        (self.forced_threads, self.threads_used) = (threads, 1);
        let samples = self.take(distribution, count)?;
        assert_eq!(self.threads_used, threads.unwrap_or(1), "the fill was not split as it should be");
        Ok(samples)
    }
}

fn compare<T: Sample>(
    mut reference: Stream,
    mut candidates: Vec<Stream>,
    distribution: impl Distribution<T>,
    count: u64,
) -> Result<Vec<Option<Mismatch>>> {
    let mut mismatches = vec![None; candidates.len()];
    let (mut done, mut length) = (0, 3);
    while done < count {
        let expected = reference.take(&distribution, length.min(count - done) as usize)?;
        for (candidate, mismatch) in
            candidates.iter_mut().zip(&mut mismatches).filter(|(_, found)| found.is_none())
        {
            let found = candidate.take_split(&distribution, expected.len(), THREADS)?;
            *mismatch = Mismatch::first(&expected, &found, done);
        }
        done += expected.len() as u64;
        length = (length * 171).min(CHUNK);
    }
    Ok(mismatches)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{AnyDistribution, Generator, Raw, with_sample_type};

    #[test]
    fn the_thread_count_never_shows() {
        let generators = Generator::catalogue().iter().flat_map(|info| info.examples());
        for generator in generators.filter(Generator::can_jump) {
            let origin = Stream::new(generator.clone(), 43).unwrap();
            for name in ["bits", "uniform", "normal", "normal-icdf", "gamma:shape=1"] {
                let distribution: AnyDistribution = name.parse().unwrap();
                let count = if name == "uniform" { 200_000 } else { 20_001 };
                for dtype in distribution.dtypes(&generator).unwrap_or_default() {
                    with_sample_type!(dtype, T => {
                        let mut plain = origin.clone().with_backend(Backend::Reference).unwrap();
                        let expected = plain.take::<T>(&distribution, 1 + count).unwrap();
                        for threads in [1, 2, 3, 7] {
                            let mut stream = origin.clone();
                            stream.take::<T>(&distribution, 1).unwrap();
                            let samples = stream.take_split::<T>(&distribution, count, threads).unwrap();
                            assert_eq!(stream.threads_used, threads);
                            assert!(samples == expected[1..] && stream == plain, "{generator} {name} {dtype} {threads}");
                        }
                    });
                }
            }
        }
    }

    #[test]
    fn the_first_differing_sample_is_reported() {
        // A twister whose sixth word is changed agrees for exactly five outputs.
        let good = Stream::new(Generator::MT19937, 43).unwrap();
        let mut state = good.state();
        state[5] ^= 1;
        let bad = Stream::from_state(Generator::MT19937, &state).unwrap();
        let mismatches = compare::<u32>(good.clone(), vec![good, bad], Raw, 1000).unwrap();
        assert_eq!(mismatches[0], None);
        assert_eq!(mismatches[1].as_ref().unwrap().index, 5);
    }
}
