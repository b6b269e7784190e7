//! Tests that throw far fewer points than there are cells, and count coincidences.

use super::{Accumulator, End, Field, Shape};
use crate::memory::room;
use crate::quality::probability::Outcome;
use crate::quality::sorting::{Runs, repeats, sorted};

/// Marsaglia's birthday spacings: how often the gaps between sorted points repeat. A lattice, such
/// as an LCG's, has few distinct gaps.
pub struct Birthdays {
    field: Field,
    /// A point has this many bits, from this many words.
    bits: u32,
    words: usize,
    layout: Layout,
    repeats: u64,
    expected: f64,
}

/// How a segment makes samples of points.
#[derive(Clone, Copy)]
enum Layout {
    /// One sample, from tuples of neighbours. Its size gives it its power, so every other segment is enough.
    Whole { is_due: bool },
    /// Many samples of so many single words.
    Short(usize),
    /// One sample, whose points each take words that are so far apart.
    Apart(usize),
}

/// With n points in n³/64 cells, some 16 gaps repeat.
fn bits_for(points: usize) -> u32 {
    (3.0 * (points.max(1) as f64).log2() - 6.0).round().clamp(1.0, 63.0) as u32
}

/// The mean number of gaps that equal an earlier one, from the chances that two, three and four gaps are equal. What this
/// leaves out is about `points` / 2^`bits` of it.
fn expected_repeats(points: usize, bits: u32) -> f64 {
    let (n, cells) = (points as f64, 2f64.powi(bits as i32));
    let crowding = (n - 1.0) * (n - 2.0) / cells;
    n * n * (n - 1.0) / (4.0 * cells) * (1.0 - 2.0 / 9.0 * crowding + crowding * crowding / 24.0)
}

impl Birthdays {
    const LEAST_POINTS: usize = 1 << 12;
    const MOST_SHORT_SAMPLES: usize = 512;
    /// With fewer bits, short samples would be too crowded for Poisson's law.
    pub const LEAST_BITS_OF_SHORT: u32 = 30;
    const WORDS_APART: usize = 8;
    const MOST_POINTS_APART: usize = 1 << 18;

    fn with(field: Field, bits: u32, words: usize, layout: Layout) -> Self {
        Self { field, bits, words, layout, repeats: 0, expected: 0.0 }
    }

    pub fn new(shape: Shape, field: Field) -> Result<Self, String> {
        let words =
            (2..).find(|&words| bits_for(shape.length / words) <= words as u32 * field.width).unwrap_or(2);
        shape
            .needs(Self::LEAST_POINTS * bits_for(Self::LEAST_POINTS).div_ceil(field.width).max(2) as usize)?;
        let bits = bits_for(shape.length / words);
        Ok(Self::with(field, bits, words, Layout::Whole { is_due: true }))
    }

    /// In a short sample of whole words, the sums of a generator with lags make a few more gaps equal. Some four are expected.
    pub fn of_single_words(shape: Shape) -> Result<Self, String> {
        let points = 2f64.powf(f64::from(shape.bits + 4) / 3.0).round() as usize;
        shape.needs(4 * points).map(|()| Self::with(shape.all_bits(), shape.bits, 1, Layout::Short(points)))
    }

    /// Words of an LCG modulo 2^k that are a large power of two apart lie on a far coarser lattice than neighbours do.
    pub fn of_words_apart(end: End) -> Result<Self, String> {
        let Shape { length, row, .. } = end.shape;
        end.shape.needs(Self::WORDS_APART * row * Self::LEAST_POINTS.div_ceil(row).next_power_of_two())?;
        let distance = row << (length / Self::WORDS_APART / row).ilog2();
        let bits = bits_for(distance.min(Self::MOST_POINTS_APART));
        let field = end.own_field(bits.div_ceil(Self::WORDS_APART as u32));
        Ok(Self::with(field, bits, bits.div_ceil(field.width) as usize, Layout::Apart(distance)))
    }

    #[inline(always)]
    fn add_sample(&mut self, words: &[u32]) {
        let (mut points, mut before) =
            (sorted(&self.field.joined(words, self.words, self.bits), self.bits), 0);
        for point in &mut points {
            *point = point.wrapping_sub(std::mem::replace(&mut before, *point));
        }
        self.repeats += repeats(&points);
        self.expected += expected_repeats(points.len(), self.bits);
    }
}

impl Accumulator for Birthdays {
    #[inline(always)]
    fn update(&mut self, words: &[u32]) {
        let mut gathered: Vec<u32>;
        let (words, length) = match self.layout {
            Layout::Whole { is_due } => {
                self.layout = Layout::Whole { is_due: !is_due };
                (if is_due { words } else { &[] }, words.len())
            }
            Layout::Short(points) => (words, points),
            Layout::Apart(distance) => {
                let firsts = words.len().saturating_sub((self.words - 1) * distance);
                gathered = room(firsts.min(distance).min(Self::MOST_POINTS_APART) * self.words);
                for (first, tuple) in gathered.chunks_exact_mut(self.words).enumerate() {
                    (0..).zip(tuple).for_each(|(place, word)| *word = words[first + place * distance]);
                }
                (&gathered[..], gathered.len())
            }
        };
        for sample in words.chunks_exact(length.max(1)).take(Self::MOST_SHORT_SAMPLES) {
            self.add_sample(sample);
        }
    }

    fn outcome(&self) -> Result<Outcome, String> {
        Ok(Outcome::poisson(self.repeats, self.expected))
    }
}

/// How often a point lands in a cell that is already taken.
pub struct Collisions {
    field: Field,
    bits: u32,
    collisions: u64,
    expected: f64,
}

impl Collisions {
    /// With one point for 2^6 cells, the count is close to Poisson.
    const SPARSENESS: u32 = 6;

    pub fn new(end: End) -> Result<Self, String> {
        let field = end.own_field(if end.is_low { 4 } else { 12 });
        let needed = |bits: u32| (bits.div_ceil(field.width) as usize) << (bits - Self::SPARSENESS);
        end.shape.needs(needed(17))?;
        let bits = (17..=24).rfind(|&bits| needed(bits) <= end.shape.length).unwrap_or(17);
        Ok(Self { field, bits, collisions: 0, expected: 0.0 })
    }
}

impl Accumulator for Collisions {
    #[inline(always)]
    fn update(&mut self, words: &[u32]) {
        let (per_point, cells) = (self.bits.div_ceil(self.field.width) as usize, 2f64.powi(self.bits as i32));
        let mut taken = room::<u64>(1 << (self.bits - 6));
        for round in words.chunks(per_point << (self.bits - Self::SPARSENESS)) {
            self.field
                .joined(round, per_point, self.bits)
                .visit(|cells| cells.iter().for_each(|cell| taken[*cell as usize / 64] |= 1 << (cell % 64)));
            let (points, mut distinct) = (round.len() / per_point, 0u32);
            for cells in &mut taken {
                distinct = distinct.wrapping_add(std::mem::take(cells).count_ones());
            }
            self.collisions += points as u64 - u64::from(distinct);
            self.expected += points as f64 + cells * (points as f64 * (-1.0 / cells).ln_1p()).exp_m1();
        }
    }

    fn outcome(&self) -> Result<Outcome, String> {
        Ok(Outcome::poisson(self.collisions, self.expected))
    }
}
