//! The options that choose a stream.

use std::str::FromStr;

use anyhow::Result;
use leapstream::{Generator, Raw, Stream};

use crate::options::{any_seed, count};
use crate::report::{note, refuse};

/// Which sequence to draw from.
#[derive(clap::Args)]
#[command(next_help_heading = "Stream")]
pub struct StreamOptions {
    /// The generator, such as mt19937 or lcg:a=5,c=1,m=16; `list` shows all [default: philox4x32]
    #[arg(short, long, value_name = "GEN")]
    pub generator: Option<Generator>,

    /// The seed, as the generator's own library reads it [default: from the operating system; sobol and halton are then unscrambled]
    #[arg(long, value_name = "S", value_parser = count::<u128>, allow_negative_numbers = true)]
    pub seed: Option<u128>,

    /// The generator's state words, separated by commas, in place of a seed; 32-bit words can be signed, as R prints them
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = state_word, allow_hyphen_values = true, conflicts_with = "seed")]
    pub state: Option<Vec<StateWord>>,

    /// The number of the stream, or a path such as 0/3/7: stream 0, its child 3, and that one's child 7 [default: 0]
    #[arg(long, value_name = "K[/K...]", allow_negative_numbers = true)]
    pub stream: Option<StreamPath>,

    /// The number of the substream within it (mrg32k3a)
    #[arg(long, value_name = "J", value_parser = count::<u64>, allow_negative_numbers = true)]
    pub substream: Option<u64>,
}

impl StreamOptions {
    /// Opens the stream, and returns its seed too. One from the operating system is printed, so
    /// that the run can be repeated.
    pub fn open(&self) -> Result<(Stream, Option<u64>)> {
        let generator = self.generator.clone().unwrap_or_default();
        let (origin, seed) = match (&self.state, self.seed) {
            (Some(state), _) => (from_state_words(generator, state)?, None),
            (None, Some(seed)) => (Stream::with_wide_seed(generator, seed)?, seed.try_into().ok()),
            (None, None) if generator.dimensions().is_some() => (Stream::unscrambled(generator)?, None),
            (None, None) => {
                let seed = generator.random_seed()?;
                note!("seed: {seed}");
                (Stream::new(generator, seed)?, Some(seed))
            }
        };
        let stream = self.stream.clone().unwrap_or_default().follow(&origin)?;
        Ok((self.substream.map_or(Ok(stream.clone()), |substream| stream.substream(substream))?, seed))
    }
}

/// A numbered stream, and the children to go down by from there.
#[derive(Clone, Default)]
pub struct StreamPath {
    root: u64,
    children: Vec<u64>,
}

impl FromStr for StreamPath {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut children = text.split('/').map(count).collect::<Result<Vec<u64>, _>>()?;
        Ok(Self { root: children.remove(0), children })
    }
}

impl StreamPath {
    pub fn follow(&self, origin: &Stream) -> leapstream::Result<Stream> {
        self.children.iter().try_fold(origin.split(self.root)?, |parent, &k| parent.child(k))
    }
}

#[derive(Clone, Copy)]
pub struct StateWord {
    bits: u64,
    is_negative: bool,
}

/// R prints -2^31 as NA.
fn state_word(text: &str) -> Result<StateWord, String> {
    let size = match text.trim() {
        "NA" => 1 << 31,
        text if text.starts_with('-') => count::<u64>(&text[1..])?,
        text => return Ok(StateWord { bits: count(text)?, is_negative: false }),
    };
    if size > 1 << 31 {
        return Err(format!("'{text}' is below -2^31, the least signed 32-bit word"));
    }
    Ok(StateWord { bits: (size as u32).wrapping_neg().into(), is_negative: true })
}

fn from_state_words(generator: Generator, words: &[StateWord]) -> Result<Stream> {
    if words.iter().any(|word| word.is_negative) && !has_32_bit_state(&generator)? {
        refuse!("the state words of {generator} can have more than 32 bits, so write them without a sign");
    }
    Ok(Stream::from_state(generator, &words.iter().map(|word| word.bits).collect::<Vec<_>>())?)
}

/// A wider word shows its width within a few steps, except the seed and the index of quasi-random points.
fn has_32_bit_state(generator: &Generator) -> Result<bool> {
    let mut stream = any_seed(generator, 43)?;
    let mut is_narrow = generator.dimensions().is_none();
    for _ in 0..64 {
        stream.take::<u64>(Raw, 1)?;
        is_narrow &= stream.state().iter().all(|&word| word <= u32::MAX.into());
    }
    Ok(is_narrow)
}
