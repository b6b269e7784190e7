//! Samples from a generator's streams.

use rayon::prelude::*;

use super::rounding::Rounding;
use super::samples::{Feed, MOST_STREAMS, Name, RowReader, Samples};
use super::scale::{Number, Scale};
use super::spacing::Spacing;
use crate::distribution::sample::DType;
use crate::error::{Error, Result, ensure};
use crate::registry::any_distribution::AnyDistribution;
use crate::registry::distribution_catalogue::Parsed;
use crate::simd::machine::threads;
use crate::stream::Stream;
use crate::{Generator, Raw, Uniform, with_sample_type};

const ADJACENT_SEEDS: usize = 1000;
const OUTPUTS_PER_SEED: usize = 8;

/// Samples of a distribution, or else raw outputs.
struct Drawn {
    streams: Vec<Stream>,
    distribution: Option<(AnyDistribution, DType)>,
    /// The rows before the last `read`, and after it.
    rows: [usize; 2],
}

impl RowReader for Drawn {
    fn read(&mut self, rows: usize, out: &mut Vec<Number>) -> Result<()> {
        let draw = |stream: &mut Stream| -> Result<Vec<Number>> {
            Ok(match &self.distribution {
                None => stream.take::<u64>(Raw, rows)?.into_iter().map(Number::from).collect(),
                Some((distribution, dtype)) => {
                    with_sample_type!(dtype, T => stream.take::<T>(distribution, rows)?.into_iter().map(Number::from).collect())
                }
            })
        };
        let columns = self.streams.par_iter_mut().map(draw).collect::<Result<Vec<_>>>()?;
        match &columns[..] {
            [only] => out.extend_from_slice(only),
            _ => (0..rows).for_each(|row| out.extend(columns.iter().map(|column| column[row]))),
        }
        self.rows = [self.rows[1], self.rows[1] + rows];
        Ok(())
    }

    fn place(&self, row: usize, column: usize) -> String {
        format!("stream {column}: value {}", self.rows[0] + row + 1)
    }

    fn streams(&self) -> Option<&[Stream]> {
        Some(&self.streams)
    }
}

impl Samples {
    fn of_copies(streams: Vec<Stream>, description: String) -> Self {
        let names = (0..streams.len()).map(|index| Name::new(format!("stream {index}"))).collect();
        let format = streams[0].format();
        if format.modulus == 1 << 32 || format.splits_outputs() || format.dimensions.is_some() {
            return Self::new(description, vec!["uniform 32-bit words".into()], names, Feed::Words(streams));
        }
        let scales = vec![Scale::Integers { low: 0, count: format.modulus, is_guessed: true }; streams.len()];
        let feed = Feed::Values(Box::new(Drawn { streams, distribution: None, rows: [0; 2] }), scales);
        Self::new(description, vec![format!("uniform outputs below {}", format.modulus)], names, feed)
    }

    /// A stream's words from its position on, with only the bits that its generator has.
    pub fn of_stream(stream: &Stream) -> Self {
        Self::of_copies(vec![stream.clone()], stream.generator().to_string())
    }

    /// The words of `count` streams, from 2 to 1,024: the numbered streams from this one on, or
    /// with a `stride`, copies that many outputs apart.
    pub fn of_streams(first: &Stream, count: usize, stride: Option<u128>) -> Result<Self> {
        expect_several(count)?;
        let mut streams = vec![first.clone()];
        for last in 0..count - 1 {
            let mut next = streams[last].split(u64::from(stride.is_none()))?;
            next.jump(stride.unwrap_or(0))?;
            streams.push(next);
        }
        let stride =
            stride.map(Into::into).or_else(|| first.streams().ok().map(|streams| streams.stride.clone()));
        let mut samples = Self::of_copies(streams, format!("{count} streams of {}", first.generator()));
        samples.spacing = stride.map(|stride| Spacing::new(first, &stride, count));
        Ok(samples)
    }

    /// Also tests the first outputs of 1,000 seeds from `first_seed` on. This is for several streams
    /// of a generator, and does nothing for other samples.
    pub fn with_adjacent_seeds(mut self, generator: &Generator, first_seed: u64) -> Result<Self> {
        let seeds = (first_seed..=u64::MAX)
            .take(2 * ADJACENT_SEEDS)
            .chain((0..first_seed).rev().take(2 * ADJACENT_SEEDS));
        let streams: Vec<Stream> =
            seeds.filter_map(|seed| Stream::new(generator.clone(), seed).ok()).take(ADJACENT_SEEDS).collect();
        if let count @ 2.. = streams.len() {
            let mut seeds = Self::of_copies(streams, String::new());
            let firsts = threads::install(self.most_threads(), || seeds.next_segment(OUTPUTS_PER_SEED))?;
            self.adjacent_seeds = Some((firsts.words, count, seeds.bits.min(32)));
        }
        Ok(self)
    }

    /// Draws a distribution from a generator's streams, to be tested against its own law.
    pub fn with_distribution(self, distribution: &AnyDistribution, dtype: DType) -> Result<Self> {
        let Some(streams) = self.streams().map(<[Stream]>::to_vec) else {
            return Err(Error::Unsupported("only a generator's streams can draw a distribution".into()));
        };
        let rounding = Rounding { is_single: dtype == DType::F32, ..Rounding::default() };
        // A uniform's bounds are rounded to its dtype, which shows in a narrow one.
        let law = match *distribution.parsed() {
            Parsed::Uniform(Uniform { low, high }) if rounding.is_single => {
                format!("uniform:low={:e},high={:e}", f64::from(low as f32), f64::from(high as f32))
                    .parse()
                    .ok()
            }
            _ => None,
        };
        let scales = vec![Scale::of_law(law.as_ref().unwrap_or(distribution), rounding)?; streams.len()];
        let mut rows = Drawn { streams, distribution: Some((distribution.clone(), dtype)), rows: [0; 2] };
        threads::install(self.most_threads(), || rows.read(0, &mut Vec::new()))?;
        let description = format!("{distribution} {dtype} from {}", self.description);
        let mut samples = Self::new(
            description,
            vec![distribution.to_string()],
            self.names,
            Feed::Values(Box::new(rows), scales),
        );
        (samples.spacing, samples.adjacent_seeds) = (self.spacing, self.adjacent_seeds);
        Ok(samples)
    }
}

/// The words of any streams of one generator.
pub fn samples_of_streams(streams: Vec<Stream>) -> Result<Samples> {
    let count = streams.len();
    expect_several(count)?;
    let generator = streams[0].generator().clone();
    let are_alike = streams.iter().all(|stream| *stream.generator() == generator);
    ensure!(are_alike, InvalidParameter, "the streams must all be of {generator}");
    Ok(Samples::of_copies(streams, format!("{count} streams of {generator}")))
}

/// The samples under another name.
pub fn described(mut samples: Samples, description: String) -> Samples {
    samples.description = description;
    samples
}

fn expect_several(streams: usize) -> Result<()> {
    let is_served = (2..=MOST_STREAMS).contains(&streams);
    ensure!(is_served, InvalidParameter, "the number of streams must be from 2 to {MOST_STREAMS}");
    Ok(())
}
