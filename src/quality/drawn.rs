//! Samples from a generator's streams or items.

use super::origin::{Order, Origin};
use super::rounding::Rounding;
use super::samples::{Feed, Name, RowReader, Samples};
use super::scale::{Number, Scale};
use super::side_by_side::side_by_side;
use super::spacing::Spacing;
use crate::distribution::sample::DType;
use crate::error::{Error, Result, ensure};
use crate::registry::any_distribution::AnyDistribution;
use crate::registry::distribution_catalogue::Parsed;
use crate::simd::machine::threads;
use crate::stream::Stream;
use crate::{Generator, Uniform, memory, with_sample_type};

const MOST_STREAMS: usize = 1 << 20;
const ADJACENT_SEEDS: usize = 1000;
const OUTPUTS_PER_SEED: usize = 8;
/// A thread makes so many streams, each from the one before. A twister works out each distance that it jumps only once.
const STREAMS_IN_A_ROW: usize = 1024;

struct Drawn {
    origin: Origin,
    distribution: AnyDistribution,
    dtype: DType,
    /// The rows before the last `read`, and after it.
    rows: [u64; 2],
}

impl RowReader for Drawn {
    fn read(&mut self, rows: usize, out: &mut Vec<Number>) -> Result<()> {
        let Self { origin, distribution, dtype, .. } = self;
        with_sample_type!(dtype, T => out.extend(origin.rows::<T>(distribution, rows)?.into_iter().map(Number::from)));
        self.rows = [self.rows[1], self.rows[1] + rows as u64];
        Ok(())
    }

    fn place(&self, row: usize, column: usize) -> String {
        format!("{} {column}: value {}", noun_of(&self.origin), self.rows[0] + row as u64 + 1)
    }

    fn origin(&self) -> Option<&Origin> {
        Some(&self.origin)
    }

    fn into_origin(self: Box<Self>) -> Option<Origin> {
        Some(self.origin)
    }
}

fn noun_of(origin: &Origin) -> &'static str {
    origin.order().map_or("stream", Order::noun)
}

impl Samples {
    fn of_origin(origin: Origin, description: String) -> Self {
        let (count, format) = (origin.count(), origin.first().format());
        let names = (0..count).map(|index| Name::new(format!("{} {index}", noun_of(&origin)))).collect();
        if format.modulus == 1 << 32 || format.splits_outputs() || format.dimensions.is_some() {
            return Self::new(description, vec!["uniform 32-bit words".into()], names, Feed::Words(origin));
        }
        let scales = vec![Scale::Integers { low: 0, count: format.modulus, is_guessed: true }; count];
        let distribution = "raw".parse().expect("it is in the catalogue");
        let feed =
            Feed::Values(Box::new(Drawn { origin, distribution, dtype: DType::U64, rows: [0; 2] }), scales);
        Self::new(description, vec![format!("uniform outputs below {}", format.modulus)], names, feed)
    }

    /// A stream's words from its position on, with only the bits that its generator has.
    pub fn of_stream(stream: &Stream) -> Self {
        Self::of_origin(Origin::Streams(vec![stream.clone()]), stream.generator().to_string())
    }

    /// The words of `count` streams, from 2 to 2^20: the numbered streams from this one on, or
    /// with a `stride`, copies that many outputs apart. Past 1,024, only some pairs are compared.
    pub fn of_streams(first: &Stream, count: usize, stride: Option<u128>) -> Result<Self> {
        expect_several(count, "streams")?;
        memory::expect::<u64>(count.saturating_mul(first.state().len()), "the streams")?;
        let further = |stream: &Stream, streams: usize| {
            let mut next = stream.split(if stride.is_none() { streams as u64 } else { 0 })?;
            let distance = stride.unwrap_or(0);
            match distance.checked_mul(streams as u128) {
                Some(whole) => next.jump(whole)?,
                None => (0..streams).try_for_each(|_| next.jump(distance))?,
            }
            Ok(next)
        };
        // The last is the likeliest to be refused.
        first.split(if stride.is_none() { count as u64 - 1 } else { 0 })?;
        let mut starts = vec![first.clone()];
        for last in 0..(count - 1) / STREAMS_IN_A_ROW {
            starts.push(further(&starts[last], STREAMS_IN_A_ROW)?);
        }
        let row_from = |start: usize| -> Result<Vec<Stream>> {
            let mut row = vec![starts[start].clone()];
            for last in 0..STREAMS_IN_A_ROW.min(count - start * STREAMS_IN_A_ROW) - 1 {
                row.push(further(&row[last], 1)?);
            }
            Ok(row)
        };
        let mut streams = Vec::with_capacity(count);
        for row in threads::install(first.max_threads(), || side_by_side(starts.len(), row_from)) {
            streams.extend(row?);
        }
        let stride =
            stride.map(Into::into).or_else(|| first.streams().ok().map(|streams| streams.stride.clone()));
        let mut samples =
            Self::of_origin(Origin::Streams(streams), format!("{count} streams of {}", first.generator()));
        samples.spacing = stride.map(|stride| Spacing::new(first, &stride, count));
        Ok(samples)
    }

    /// The words of the [items](Stream::item) of a stream of `philox4x32` or `ars5`, as three sets of `count` parallel streams,
    /// from 2 to 2^20. They are that many items at step 0, item 0 at that many steps, and the grid of those items' first draws at
    /// one step after another.
    pub fn of_items(stream: &Stream, count: usize) -> Result<Self> {
        expect_several(count, "items")?;
        stream.item(0, 0)?;
        let [mut first, others @ ..] = Order::ALL.map(|order| {
            let origin = Origin::Items { stream: Box::new(stream.clone()), order, count, rows_done: 0 };
            Self::of_origin(origin, format!("{count} items of {}", stream.generator()))
        });
        first.other_orders = others.into();
        Ok(first)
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
            let mut seeds = Self::of_origin(Origin::Streams(streams), String::new());
            let firsts = threads::install(self.most_threads(), || seeds.next_segment(OUTPUTS_PER_SEED))?;
            self.adjacent_seeds = Some((firsts.words, count, seeds.bits.min(32)));
        }
        Ok(self)
    }

    /// Draws a distribution from a generator's streams or items, to be tested against its own law.
    pub fn with_distribution(self, distribution: &AnyDistribution, dtype: DType) -> Result<Self> {
        let origin = match self.feed {
            Feed::Words(origin) => Some(origin),
            Feed::Values(rows, _) => rows.into_origin(),
        };
        let origin = origin
            .ok_or_else(|| Error::Unsupported("only a generator's streams can draw a distribution".into()))?;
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
        let scales = vec![Scale::of_law(law.as_ref().unwrap_or(distribution), rounding)?; origin.count()];
        with_sample_type!(dtype, T => origin.first().clone().fill::<T>(distribution, &mut [])?);
        let rows = Drawn { origin, distribution: distribution.clone(), dtype, rows: [0; 2] };
        let description = format!("{distribution} {dtype} from {}", self.description);
        let mut samples = Self::new(
            description,
            vec![distribution.to_string()],
            self.names,
            Feed::Values(Box::new(rows), scales),
        );
        (samples.spacing, samples.adjacent_seeds) = (self.spacing, self.adjacent_seeds);
        let others = self.other_orders.into_iter().map(|other| other.with_distribution(distribution, dtype));
        samples.other_orders = others.collect::<Result<_>>()?;
        Ok(samples)
    }
}

/// The words of any streams of one generator.
pub fn samples_of_streams(streams: Vec<Stream>) -> Result<Samples> {
    let count = streams.len();
    expect_several(count, "streams")?;
    let generator = streams[0].generator().clone();
    let are_alike = streams.iter().all(|stream| *stream.generator() == generator);
    ensure!(are_alike, InvalidParameter, "the streams must all be of {generator}");
    Ok(Samples::of_origin(Origin::Streams(streams), format!("{count} streams of {generator}")))
}

/// The samples under another name.
pub fn described(mut samples: Samples, description: String) -> Samples {
    samples.description = description;
    samples
}

fn expect_several(count: usize, noun: &str) -> Result<()> {
    let is_served = (2..=MOST_STREAMS).contains(&count);
    ensure!(is_served, InvalidParameter, "the number of {noun} must be from 2 to {MOST_STREAMS}");
    Ok(())
}
