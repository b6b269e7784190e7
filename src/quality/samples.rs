//! What a battery tests: one stream or several, from a generator, a file or memory.

use std::sync::Arc;

use rayon::prelude::*;

use super::laws::Law;
use super::scale::{Number, Scale};
use super::spacing::{Spacing, least_distance};
use crate::distribution::sample::DType;
use crate::error::{Error, Result, ensure};
use crate::generator::hashed_word;
use crate::registry::any_distribution::AnyDistribution;
use crate::stream::Stream;
use crate::{Bits, Raw, with_sample_type};

pub const MOST_STREAMS: usize = 1024;
/// Values are converted this many at a time.
const BATCH: usize = 1 << 16;
const DITHER_SEED: u64 = 0x6C65_6170_7374_726D;
const ADJACENT_SEEDS: usize = 1000;
const OUTPUTS_PER_SEED: usize = 8;

/// Rows of values, one from each stream.
pub trait Rows: Send {
    /// Appends up to `rows` rows, fewer only at the end.
    fn read(&mut self, rows: usize, out: &mut Vec<Number>) -> Result<()>;

    /// Where a value of the last `read` came from, for an error.
    fn place(&self, _row: usize, _column: usize) -> String {
        "the stream".into()
    }

    /// The streams, if the rows are drawn from a generator.
    fn streams(&self) -> Option<&[Stream]> {
        None
    }

    /// Remarks once reading is over; `is_cut` says that the battery wanted no more.
    fn notes(&mut self, _count: u64, _is_cut: bool) -> Vec<String> {
        Vec::new()
    }
}

pub(super) enum Feed {
    /// Streams whose words are uniform as they are.
    Words(Vec<Stream>),
    /// Values, with a scale for each stream.
    Values(Box<dyn Rows>, Vec<Scale>),
}

/// Values to test or plot. Nothing is drawn or read beyond a first look until they are used.
pub struct Samples {
    pub(crate) description: String,
    pub(crate) names: Vec<String>,
    pub(super) bits: u32,
    pub(super) has_low_bits: bool,
    pub(super) spacing: Option<Spacing>,
    /// The first words of adjacent seeds, interleaved, and how many seeds.
    pub(super) adjacent_seeds: Option<(Vec<u32>, usize)>,
    feed: Feed,
    dithered: u64,
}

struct Drawn {
    streams: Vec<Stream>,
    distribution: Option<(AnyDistribution, DType)>,
}

fn interleaved<T: Copy>(columns: &[Vec<T>]) -> impl Iterator<Item = T> {
    (0..columns[0].len()).flat_map(move |row| columns.iter().map(move |column| column[row]))
}

impl Rows for Drawn {
    fn streams(&self) -> Option<&[Stream]> {
        Some(&self.streams)
    }

    fn read(&mut self, rows: usize, out: &mut Vec<Number>) -> Result<()> {
        let draw = |stream: &mut Stream| -> Result<Vec<Number>> {
            Ok(match &self.distribution {
                None => stream.take::<u64>(Raw, rows)?.into_iter().map(Number::from).collect(),
                Some((distribution, dtype)) => {
                    with_sample_type!(dtype, T => stream.take::<T>(distribution, rows)?.into_iter().map(Number::from).collect())
                }
            })
        };
        out.extend(interleaved(&self.streams.iter_mut().map(draw).collect::<Result<Vec<_>>>()?));
        Ok(())
    }
}

impl Samples {
    pub(super) fn new(description: String, names: Vec<String>, feed: Feed) -> Self {
        let scales = if let Feed::Values(_, scales) = &feed { &scales[..] } else { &[] };
        let bits = scales.iter().map(Scale::bits).min().unwrap_or(32);
        let has_low_bits = !scales.iter().any(|scale| matches!(scale, Scale::Law { .. }));
        Self {
            description,
            names,
            bits,
            has_low_bits,
            spacing: None,
            adjacent_seeds: None,
            feed,
            dithered: 0,
        }
    }

    fn of_copies(streams: Vec<Stream>, description: String) -> Self {
        let names = (0..streams.len()).map(|index| format!("stream {index}")).collect();
        let feed = match streams[0].format().modulus {
            0x1_0000_0000 | 0x1_0000_0000_0000_0000 => Feed::Words(streams),
            _ if streams[0].format().dimensions.is_some() => Feed::Words(streams),
            count => {
                let scales = vec![Scale::Integers { low: 0, count }; streams.len()];
                Feed::Values(Box::new(Drawn { streams, distribution: None }), scales)
            }
        };
        Self::new(description, names, feed)
    }

    /// A stream's words from its position on, with only the bits that its generator has.
    pub fn of_stream(stream: &Stream) -> Self {
        Self::of_copies(vec![stream.clone()], stream.generator().to_string())
    }

    /// The words of `count` streams, from 2 to 1,024: the numbered streams from this one on, or
    /// with a `stride`, copies that many outputs apart.
    pub fn of_streams(first: &Stream, count: usize, stride: Option<u128>) -> Result<Self> {
        ensure!(
            (2..=MOST_STREAMS).contains(&count),
            InvalidParameter,
            "the number of streams must be from 2 to {MOST_STREAMS}"
        );
        let mut streams = vec![first.clone()];
        for last in 0..count - 1 {
            let mut next = streams[last].split(u64::from(stride.is_none()))?;
            next.jump(stride.unwrap_or(0))?;
            streams.push(next);
        }
        let stride =
            stride.map(Into::into).or_else(|| first.streams().ok().map(|streams| streams.stride.clone()));
        let outputs_per_pair = if first.format().splits_outputs() { 1 } else { 2 };
        let spacing = stride.map(|stride| Spacing {
            distance: least_distance(&stride, count, first.period().as_ref()),
            outputs_per_pair,
        });
        let samples = Self::of_copies(streams, format!("{count} streams of {}", first.generator()));
        Ok(Self { spacing, ..samples })
    }

    /// Also tests the first outputs of 1,000 seeds from `first_seed` on. This is for several streams
    /// of a generator, and does nothing for other samples.
    pub fn with_adjacent_seeds(mut self, generator: &crate::Generator, first_seed: u64) -> Result<Self> {
        let seeds = (first_seed..=u64::MAX)
            .take(2 * ADJACENT_SEEDS)
            .chain((0..first_seed).rev().take(2 * ADJACENT_SEEDS));
        let streams: Vec<Stream> =
            seeds.filter_map(|seed| Stream::new(generator.clone(), seed).ok()).take(ADJACENT_SEEDS).collect();
        if let count @ 2.. = streams.len() {
            self.adjacent_seeds =
                Some((Self::of_copies(streams, String::new()).next_words(OUTPUTS_PER_SEED)?, count));
        }
        Ok(self)
    }

    /// Draws a distribution from a generator's streams, to be tested against its own law.
    pub fn with_distribution(self, distribution: &AnyDistribution, dtype: DType) -> Result<Self> {
        let Some(streams) = self.origins() else {
            return Err(Error::Unsupported("only a generator's streams can draw a distribution".into()));
        };
        let scales = vec![Scale::Law { law: Arc::new(Law::of(distribution)?), step: None }; streams.len()];
        let mut rows = Drawn { streams, distribution: Some((distribution.clone(), dtype)) };
        rows.read(0, &mut Vec::new())?;
        let samples = Self::new(
            format!("{distribution} {dtype} from {}", self.description),
            self.names,
            Feed::Values(Box::new(rows), scales),
        );
        Ok(Self { spacing: self.spacing, ..samples })
    }

    fn origins(&self) -> Option<Vec<Stream>> {
        match &self.feed {
            Feed::Words(streams) => Some(streams.clone()),
            Feed::Values(rows, _) => rows.streams().map(<[Stream]>::to_vec),
        }
    }

    /// Up to `rows` rows of words that should be uniform, fewer only at the end.
    pub(super) fn next_words(&mut self, rows: usize) -> Result<Vec<u32>> {
        self.next(rows, |word, _| word)
    }

    /// Like `next_words`, for what `keep` makes of each word and the value behind it.
    pub(crate) fn next<K: Send>(
        &mut self,
        rows: usize,
        keep: impl Fn(u32, f64) -> K + Sync,
    ) -> Result<Vec<K>> {
        let (streams, mut kept) = (self.names.len(), Vec::new());
        let mut numbers = Vec::new();
        while kept.len() < rows * streams {
            let wanted = (rows - kept.len() / streams).min(BATCH.div_ceil(streams));
            match &mut self.feed {
                Feed::Words(sources) => {
                    let columns: Result<Vec<Vec<u32>>> =
                        sources.iter_mut().map(|stream| stream.take(Bits, wanted)).collect();
                    kept.extend(interleaved(&columns?).map(|word| keep(word, f64::from(word))));
                }
                Feed::Values(source, scales) => {
                    numbers.clear();
                    source.read(wanted, &mut numbers)?;
                    let convert = |(index, &number): (usize, &Number)| {
                        let word = scales[index % streams]
                            .word(number, hashed_word(DITHER_SEED, self.dithered + index as u64));
                        word.map(|word| keep(word, number.value()))
                    };
                    let converted: Vec<Option<K>> =
                        numbers.par_iter().enumerate().with_min_len(1 << 12).map(convert).collect();
                    if let Some(index) = converted.iter().position(Option::is_none) {
                        let (place, expected) = (
                            source.place(index / streams, index % streams),
                            scales[index % streams].expectation(),
                        );
                        return Err(Error::Data(format!(
                            "{place}: {} is not {expected}",
                            numbers[index].value()
                        )));
                    }
                    kept.extend(converted.into_iter().flatten());
                    self.dithered += numbers.len() as u64;
                    if numbers.len() < wanted * streams {
                        break;
                    }
                }
            }
        }
        Ok(kept)
    }

    /// The law that the values should follow, unless they are a generator's or a file's uniforms.
    #[cfg(feature = "plot")]
    pub(crate) fn law(&self) -> Option<Arc<Law>> {
        let Feed::Values(_, scales) = &self.feed else { return None };
        if let Scale::Law { law, .. } = &scales[0] { Some(law.clone()) } else { None }
    }

    pub(super) fn final_notes(&mut self, count: u64, is_cut: bool) -> Vec<String> {
        if let Feed::Values(rows, _) = &mut self.feed { rows.notes(count, is_cut) } else { Vec::new() }
    }
}

impl std::fmt::Debug for Samples {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Samples({})", self.description)
    }
}
