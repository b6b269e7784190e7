//! A stream as a `rand_core` generator.

use std::convert::Infallible;
use std::fmt;

use rand_core::{SeedableRng, TryRng};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::distribution::bits::Bits;
use crate::registry::named_generator::Generator;
use crate::stream::saving::mark::Mark;
use crate::stream::{Backend, Stream};

const BUFFERED_WORDS: usize = 1024;

/// Hands out a stream's [`Bits`] one by one, so that `rand` and `rand_distr` work on it.
///
/// A `u64` is two words, the low one first. Bytes are words in little-endian order, and the rest
/// of a partly used word is dropped. The buffer is refilled by the SIMD backend.
///
/// ```
/// use leapstream::{Generator, Stream, StreamRng};
/// use rand::RngExt;
///
/// let mut rng = StreamRng::new(Stream::new(Generator::MRG32K3A, 1)?.child(3)?);
/// assert!((1..=6).contains(&rng.random_range(1..=6)));
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone)]
pub struct StreamRng {
    /// It stands after the buffered words, and is never on a GPU.
    stream: Stream,
    /// Where it stood before them, and the backend that it came with.
    start: Option<Mark>,
    backend: Backend,
    words: Box<[u32; BUFFERED_WORDS]>,
    used: usize,
}

impl StreamRng {
    /// Starts at the stream's next unused output.
    pub fn new(stream: Stream) -> Self {
        Self::resuming(Stream { spare: None, ..stream })
    }

    /// Starts with the high half of an output, if the stream has kept one.
    fn resuming(mut stream: Stream) -> Self {
        let backend = std::mem::take(&mut stream.backend);
        Self { stream, start: None, backend, words: Box::new([0; _]), used: BUFFERED_WORDS }
    }

    /// The stream, where a fill of the words used so far would leave it.
    pub fn into_stream(mut self) -> Stream {
        if let Some(start) = self.start.take() {
            self.stream.go_back_to(start);
            self.fill(self.used);
        }
        Stream { backend: self.backend, ..self.stream }
    }

    fn fill(&mut self, words: usize) {
        self.stream.fill(Bits, &mut self.words[..words]).expect("every generator has bits");
    }

    #[inline]
    fn next_word(&mut self) -> u32 {
        if self.used >= BUFFERED_WORDS {
            self.refill();
        }
        self.used += 1;
        self.words[self.used - 1]
    }

    #[cold]
    fn refill(&mut self) {
        self.start = Some(self.stream.mark());
        self.fill(BUFFERED_WORDS);
        self.used = 0;
    }
}

impl TryRng for StreamRng {
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(self.next_word())
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(u64::from(self.next_word()) | u64::from(self.next_word()) << 32)
    }

    fn try_fill_bytes(&mut self, mut bytes: &mut [u8]) -> Result<(), Infallible> {
        while !bytes.is_empty() {
            if self.used >= BUFFERED_WORDS {
                self.refill();
            }
            let available: &[u8] = bytemuck::cast_slice(&self.words[self.used..]);
            let (run, rest) = bytes.split_at_mut(available.len().min(bytes.len()));
            run.copy_from_slice(&available[..run.len()]);
            self.used += run.len().div_ceil(4);
            bytes = rest;
        }
        Ok(())
    }
}

/// Seeds Philox, with the seed as its key.
impl SeedableRng for StreamRng {
    type Seed = [u8; 8];

    fn from_seed(seed: [u8; 8]) -> Self {
        Self::seed_from_u64(u64::from_le_bytes(seed))
    }

    fn seed_from_u64(seed: u64) -> Self {
        Self::new(Stream::new(Generator::PHILOX4X32, seed).expect("every 64-bit number is a Philox key"))
    }
}

/// Saves it in the form of its [`Stream`], after the words used so far.
impl Serialize for StreamRng {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.clone().into_stream().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for StreamRng {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Stream::deserialize(deserializer).map(Self::resuming)
    }
}

impl fmt::Debug for StreamRng {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StreamRng").field("generator", self.stream.generator()).finish_non_exhaustive()
    }
}
