//! What a battery tests: one stream or several, from a generator, a file or memory.

use rayon::prelude::*;

use super::origin::Origin;
use super::scale::{Fit, Number, Place, Scale};
use super::spacing::Spacing;
use crate::clock::Deadline;
use crate::error::{Error, Result};
use crate::generator::hashed_word;
use crate::memory::{room, spare_room};

/// Up to so many streams, every pair is compared and each is tested alone. Files and plots can have no more.
pub const MOST_PAIRED: usize = 1024;
/// Values are converted this many at a time.
const BATCH: usize = 1 << 16;

/// Rows of values, one from each stream.
pub trait RowReader: Send {
    /// Appends up to `rows` rows, fewer only at the end.
    fn read(&mut self, rows: usize, out: &mut Vec<Number>) -> Result<()>;

    /// Where a value of the last `read` came from.
    fn place(&self, row: usize, column: usize) -> String;

    /// The generator's sequences, if the rows are drawn from one.
    fn origin(&self) -> Option<&Origin> {
        None
    }

    fn into_origin(self: Box<Self>) -> Option<Origin> {
        None
    }

    /// Remarks once no more will be read. The values that were read are given, unless the run was cut short.
    fn notes(&mut self, _count: Option<u64>) -> Vec<String> {
        Vec::new()
    }
}

pub(super) enum Feed {
    /// Streams whose words are uniform as they are.
    Words(Origin),
    /// Values, with a scale for each stream.
    Values(Box<dyn RowReader>, Vec<Scale>),
}

/// A stream's name.
#[derive(Clone)]
pub struct Name {
    /// As a header gives it, if one does.
    pub plain: String,
    /// As a sentence needs it, such as `column 'x'`.
    pub phrase: String,
}

impl Name {
    pub fn new(plain: String) -> Self {
        Self { phrase: plain.clone(), plain }
    }
}

/// The values that the law cannot give.
#[derive(Default)]
pub struct Impossible {
    pub count: u64,
    /// The first, and where it is.
    pub first: String,
}

/// Values to test or plot. Nothing is drawn or read beyond a first look until they are used.
pub struct Samples {
    pub(crate) description: String,
    /// What the values should be, in words: one law for all the streams, or one for each.
    pub(crate) laws: Vec<String>,
    pub(crate) names: Vec<Name>,
    /// The bits that every value has, up to 64.
    pub(super) bits: u32,
    pub(super) has_low_bits: bool,
    pub(super) spacing: Option<Spacing>,
    /// The first words of adjacent seeds, interleaved; how many seeds; and the bits of each word.
    pub(super) adjacent_seeds: Option<(Vec<u32>, usize, u32)>,
    /// Why a pass would rest on a guess, and so is an error.
    pub(super) doubt: Option<String>,
    /// Counted only where the user has named a law or a range.
    pub(super) impossible: Option<Impossible>,
    /// The same items in their other orders.
    pub(super) other_orders: Vec<Samples>,
    /// Slow input ends here, even within a segment.
    pub(super) deadline: Deadline,
    pub(super) feed: Feed,
    dither_seed: u64,
    dithered: u64,
}

/// Some rows, with the streams interleaved.
#[derive(Default)]
pub struct Segment {
    /// The top 32 bits of each value's place, which should be uniform.
    pub words: Vec<u32>,
    /// The bottom 32 bits of each value, if any stream's have more than 32.
    pub low_words: Vec<u32>,
    /// A hash of each value, unless the words are the values.
    keys: Vec<u32>,
}

/// Which 32 bits of each value are meant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Half {
    High,
    Low,
}

impl Segment {
    /// The words that the tests take.
    pub fn halves(&self) -> impl Iterator<Item = (&[u32], Half)> {
        let low = (!self.low_words.is_empty()).then_some((&self.low_words[..], Half::Low));
        std::iter::once((&self.words[..], Half::High)).chain(low)
    }

    /// Each value's high word, then its low one.
    pub fn both_halves(&self) -> impl Iterator<Item = u32> {
        self.words.iter().zip(&self.low_words).flat_map(|(&high, &low)| [high, low])
    }

    /// Words that are equal where the values are.
    pub fn keys(&self) -> &[u32] {
        if self.keys.is_empty() { &self.words } else { &self.keys }
    }
}

/// Turns the rows of a table with this many columns into its columns, end to end.
pub fn transposed<T: bytemuck::Pod + Send + Sync>(table: &[T], columns: usize) -> Vec<T> {
    // A tile's rows and columns are whole cache lines.
    const BAND: usize = 16;
    const DEPTH: usize = 64;
    let (rows, mut turned) = (table.len() / columns, room(table.len()));
    turned.par_chunks_mut((BAND * rows).max(1)).enumerate().with_min_len(1 + 256 / rows.max(1)).for_each(
        |(band, turned)| {
            let width = turned.len() / rows;
            let mut tile = [[T::zeroed(); BAND]; DEPTH];
            for first in (0..rows).step_by(DEPTH) {
                for (line, row) in tile.iter_mut().zip(table[first * columns..].chunks_exact(columns)) {
                    match row[band * BAND..].first_chunk() {
                        Some(whole) => *line = *whole,
                        None => line[..width].copy_from_slice(&row[band * BAND..]),
                    }
                }
                for (place, column) in turned.chunks_exact_mut(rows).enumerate() {
                    column[first..]
                        .iter_mut()
                        .zip(&tile)
                        .for_each(|(value, line)| *value = line[place % BAND]);
                }
            }
        },
    );
    turned
}

impl Samples {
    pub(super) fn new(description: String, laws: Vec<String>, names: Vec<Name>, feed: Feed) -> Self {
        let scales = if let Feed::Values(_, scales) = &feed { &scales[..] } else { &[] };
        Self {
            description,
            laws,
            names,
            bits: scales.iter().map(Scale::bits).min().unwrap_or(32),
            has_low_bits: !scales.iter().any(|scale| matches!(scale, Scale::Law(..))),
            spacing: None,
            adjacent_seeds: None,
            doubt: None,
            impossible: scales.iter().any(Scale::is_named).then(Impossible::default),
            other_orders: Vec::new(),
            deadline: Deadline::default(),
            feed,
            dither_seed: 0,
            dithered: 0,
        }
    }

    /// The first few laws in words, with their streams if there are several.
    pub(crate) fn law(&self) -> String {
        const MOST: usize = 3;
        if !self.have_different_laws() {
            return self.laws[0].clone();
        }
        let firsts = (0..self.laws.len()).filter(|&stream| !self.laws[..stream].contains(&self.laws[stream]));
        let describe = |(index, stream): (usize, usize)| {
            let (law, name) = (&self.laws[stream], &self.names[stream].phrase);
            match self.laws.iter().filter(|&other| other == law).count() - 1 {
                _ if index == MOST => "and others".into(),
                0 => format!("{law} ({name})"),
                more => format!("{law} ({name} and {more} more)"),
            }
        };
        firsts.take(MOST + 1).enumerate().map(describe).collect::<Vec<_>>().join("; ")
    }

    pub(super) fn have_different_laws(&self) -> bool {
        self.laws.iter().any(|law| *law != self.laws[0])
    }

    /// The bits of each stream's values.
    pub(super) fn bits_of_each(&self) -> impl Iterator<Item = u32> {
        (0..self.names.len()).map(|stream| match &self.feed {
            Feed::Words(_) => self.bits,
            Feed::Values(_, scales) => scales[stream].bits(),
        })
    }

    pub(super) fn origin(&self) -> Option<&Origin> {
        match &self.feed {
            Feed::Words(origin) => Some(origin),
            Feed::Values(rows, _) => rows.origin(),
        }
    }

    /// A generator's cap on threads holds for its tests too.
    pub(crate) fn most_threads(&self) -> usize {
        self.origin().map_or(usize::MAX, |origin| origin.first().max_threads())
    }

    /// Up to `rows` rows, fewer only at the end.
    pub(super) fn next_segment(&mut self, rows: usize) -> Result<Segment> {
        if let Feed::Words(origin) = &mut self.feed {
            return Ok(Segment { words: origin.rows(&"bits".parse()?, rows)?, ..Segment::default() });
        }
        let bits: Vec<u32> = self.bits_of_each().collect();
        let has_low_words = bits.iter().any(|&bits| bits > 32);
        let room_if = |is_used: bool| spare_room(if is_used { rows * bits.len() } else { 0 });
        let mut segment =
            Segment { words: room_if(true), low_words: room_if(has_low_words), keys: room_if(true) };
        self.visit_values(rows, |numbers, places| {
            segment.words.extend(places.iter().map(|place| (place.fraction >> 32) as u32));
            segment.keys.extend(numbers.iter().map(|number| number.key()));
            if has_low_words {
                let low = |(place, &bits): (&Place, &u32)| (place.fraction >> (64 - bits.max(32))) as u32;
                segment.low_words.extend(places.iter().zip(bits.iter().cycle()).map(low));
            }
        })?;
        Ok(segment)
    }

    /// Shows `visit` up to `rows` rows of values with their places, a batch at a time.
    fn visit_values(&mut self, mut rows: usize, mut visit: impl FnMut(&[Number], &[Place])) -> Result<()> {
        let Feed::Values(source, scales) = &mut self.feed else { return Ok(()) };
        let (streams, mut numbers, mut places) = (scales.len(), Vec::new(), Vec::new());
        while rows > 0 {
            let wanted = rows.min(BATCH.div_ceil(streams));
            numbers.clear();
            source.read(wanted, &mut numbers)?;
            if self.dithered == 0 {
                // With one seed for all, coarse files of the same size would share their luck.
                self.dither_seed =
                    numbers.iter().fold(0, |seed, number| hashed_word(seed, number.key().into()));
            }
            places.resize(numbers.len(), Place::default());
            let share = (BATCH / 8).next_multiple_of(streams);
            let shares = places.par_chunks_mut(share).zip(numbers.par_chunks(share)).enumerate();
            shares.for_each(|(index, (places, numbers))| {
                let values =
                    numbers.iter().zip(scales.iter().cycle()).zip(self.dithered + (index * share) as u64..);
                for (place, ((&number, scale), index)) in places.iter_mut().zip(values) {
                    *place = scale.place(number, hashed_word(self.dither_seed, index));
                }
            });
            for (index, place) in places.iter().enumerate().filter(|(_, place)| place.fit != Fit::Possible) {
                let origin =
                    || format!("{}: {}", source.place(index / streams, index % streams), numbers[index]);
                if place.fit == Fit::Unexpected {
                    return Err(Error::Data(format!(
                        "{} is not {}",
                        origin(),
                        scales[index % streams].expectation()
                    )));
                }
                let impossible = self.impossible.get_or_insert_default();
                impossible.count += 1;
                if impossible.count == 1 {
                    impossible.first = origin();
                }
            }
            visit(&numbers, &places);
            self.dithered += numbers.len() as u64;
            rows = if numbers.len() < wanted * streams || self.deadline.has_passed() {
                0
            } else {
                rows - wanted
            };
        }
        Ok(())
    }

    /// Shows `visit` the stream, the value and the word of each value in up to `rows` rows.
    #[cfg(feature = "plot")]
    pub(crate) fn visit(&mut self, rows: usize, mut visit: impl FnMut(usize, Number, u32)) -> Result<()> {
        let streams = self.names.len();
        if let Feed::Words(_) = self.feed {
            let batch = BATCH.div_ceil(streams);
            for start in (0..rows).step_by(batch) {
                let words = self.next_segment(batch.min(rows - start))?.words.into_iter();
                words.zip((0..streams).cycle()).for_each(|(word, stream)| visit(stream, word.into(), word));
            }
        }
        self.visit_values(rows, |numbers, places| {
            for ((&number, place), stream) in numbers.iter().zip(places).zip((0..streams).cycle()) {
                visit(stream, number, (place.fraction >> 32) as u32);
            }
        })
    }

    /// The scale of each stream; none for a generator's own words.
    #[cfg(feature = "plot")]
    pub(crate) fn scales(&self) -> &[Scale] {
        match &self.feed {
            Feed::Values(rows, scales) if rows.origin().is_none() || self.impossible.is_some() => scales,
            _ => &[],
        }
    }

    pub(super) fn final_notes(&mut self, count: Option<u64>) -> Vec<String> {
        let Feed::Values(rows, scales) = &mut self.feed else { return Vec::new() };
        let mut notes = rows.notes(count);
        if scales.iter().any(
            |scale| matches!(scale, Scale::Law(law, rounding) if law.is_within_rounding(rounding.epsilon())),
        ) {
            notes.push(
                "The law is only a few floats wide, so a sampler's last rounding alone can fail these tests."
                    .into(),
            );
        }
        if self.bits_of_each().any(|bits| bits != self.bits) {
            notes.push(
                "Each stream was tested alone at its own resolution, and with the others at the coarsest."
                    .into(),
            );
        }
        notes
    }
}

impl std::fmt::Debug for Samples {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Samples({})", self.description)
    }
}
