//! Tests of pairs for more streams than can all be compared. Each stream is paired with those 1, 2, 4, … further on, in the
//! same row. Those are the distances at which counters, and generators modulo a power of two, go wrong.

use rayon::prelude::*;

use super::empirical::{End, Shape, UNIFORM_KURTOSIS, correlation_field};
use super::pairs::LEAST_ROWS;
use super::probability::{Outcome, chi_square_upper, products_both_tails, smallest_of};
use super::report::Entry;
use super::samples::Name;
use crate::memory::room;
use crate::simd::level::vectorised;

/// The sums of so many streams stay in the first cache while the rows go by.
const BAND: usize = 1024;
const SIDE_BITS: u32 = 4;
const SIDE: usize = 1 << SIDE_BITS;
const CELLS: usize = SIDE * SIDE;

/// All the pairs at one distance, at one end of their bits.
struct Apart {
    distance: usize,
    /// For each pair, the sum of its products. It finds one bad pair.
    products: Vec<f32>,
    /// One table for pairs that share no stream. It finds a faint relation of any shape that they all have.
    table: [u64; CELLS],
}

pub struct Neighbours {
    end: End,
    all: Vec<Apart>,
    rows: u64,
}

impl Apart {
    #[inline(always)]
    fn correlate(&mut self, values: &[i16], streams: usize) {
        for (first, sums) in (0..).step_by(BAND).zip(self.products.chunks_mut(BAND)) {
            for row in values.chunks_exact(streams) {
                for (sum, (&own, &other)) in
                    sums.iter_mut().zip(row[first..].iter().zip(&row[first + self.distance..]))
                {
                    *sum += f32::from(own) * f32::from(other);
                }
            }
        }
    }

    #[inline(always)]
    fn tabulate(&mut self, sides: &[u8], streams: usize) {
        let (mut cells, distance) = (vec![0; streams - self.distance], self.distance);
        for row in sides.chunks_exact(streams) {
            for (cell, (own, other)) in cells.iter_mut().zip(row.iter().zip(&row[distance..])) {
                *cell = own << SIDE_BITS | other;
            }
            for both in cells.chunks(2 * distance) {
                both.iter().take(distance).for_each(|&cell| self.table[usize::from(cell)] += 1);
            }
        }
    }

    /// Pearson's test, from the table's own margins, so that a flaw within the streams is not blamed on pairs.
    fn independence(&self) -> Outcome {
        let mut margins = [[0.0; SIDE]; 2];
        for (cell, &count) in self.table.iter().enumerate() {
            margins[0][cell / SIDE] += count as f64;
            margins[1][cell % SIDE] += count as f64;
        }
        let total: f64 = margins[0].iter().sum();
        let term = |(cell, &count): (usize, &u64)| {
            let expected = margins[0][cell / SIDE] * margins[1][cell % SIDE] / total;
            if expected > 0.0 { (count as f64 - expected).powi(2) / expected } else { 0.0 }
        };
        let (statistic, freedom) = (self.table.iter().enumerate().map(term).sum(), (SIDE - 1).pow(2));
        Outcome::one_tailed(statistic, chi_square_upper(statistic, freedom as f64))
            .with_detail(format!("{freedom} degrees of freedom"))
    }
}

impl Neighbours {
    pub fn of_each_end(shape: Shape) -> Vec<Self> {
        let distances = (0..=(shape.row - 1).ilog2()).map(|power| 1 << power);
        let apart = |distance| Apart { distance, products: room(shape.row - distance), table: [0; CELLS] };
        shape
            .ends()
            .into_iter()
            .map(|end| Self { end, all: distances.clone().map(apart).collect(), rows: 0 })
            .collect()
    }

    pub fn update(&mut self, words: &[u32]) {
        let (wide, narrow, streams) =
            (correlation_field(self.end), self.end.field(SIDE_BITS), self.end.shape.row);
        let (mut values, mut sides) = (room(words.len()), room(words.len()));
        vectorised!(for ((value, side), &word) in values.iter_mut().zip(&mut sides).zip(words) {
            (*value, *side) = (wide.centred(word), narrow.of(word) as u8);
        });
        self.all.par_iter_mut().for_each(|apart| {
            vectorised!({
                apart.correlate(&values, streams);
                apart.tabulate(&sides, streams);
            })
        });
        self.rows += (words.len() / streams) as u64;
    }

    /// Each test's entry, with the pair that it blames.
    pub fn entries(&self, names: &[Name]) -> [(Entry, [usize; 2]); 2] {
        let sums = self.all.iter().flat_map(|apart| {
            (0..).zip(&apart.products).map(|(first, &sum)| (sum, [first, first + apart.distance]))
        });
        let (sum, pair) =
            sums.fold((0f32, [0, 1]), |worst, next| if next.0.abs() > worst.0.abs() { next } else { worst });
        let (count, rows) = (self.all.iter().map(|apart| apart.products.len()).sum(), self.rows as f64);
        let (r, phrases) = (
            f64::from(sum) / rows / correlation_field(self.end).variance(),
            pair.map(|stream| &names[stream].phrase),
        );
        let p_value =
            smallest_of(count, products_both_tails(r * rows.sqrt(), rows, UNIFORM_KURTOSIS.powi(2) - 3.0));
        let detail =
            format!("worst of {count}: {} with {}, in the same row, r = {r:.4}", phrases[0], phrases[1]);
        let correlation = if self.rows < LEAST_ROWS as u64 {
            Err(format!("needs {LEAST_ROWS} values in each stream"))
        } else {
            Ok(Outcome::one_tailed(r * rows.sqrt(), p_value).with_detail(detail))
        };

        let tables = self.all.iter().filter(|apart| apart.table.iter().sum::<u64>() >= 16 * CELLS as u64);
        let outcomes = tables.map(|apart| (apart.distance, apart.independence()));
        let mut typical = [0, 1];
        let dependence = Outcome::worst(outcomes, |distance| {
            typical[1] = distance;
            format!(
                "all pairs that are {distance} apart, as {} and {} are",
                names[0].phrase, names[distance].phrase
            )
        });
        let (variant, needs) =
            (format!("pairs a power of two apart, {}", self.end.label()), || "needs more values".into());
        [
            (Entry::new("cross-correlation", &variant, correlation), pair),
            (Entry::new("pair-dependence", variant, dependence.ok_or_else(needs)), typical),
        ]
    }
}

/// What a report must say of so many streams.
pub fn note(streams: usize) -> String {
    let compared: u64 = (0..=(streams - 1).ilog2()).map(|power| (streams - (1 << power)) as u64).sum();
    let others = streams as u64 * (streams as u64 - 1) / 2 - compared;
    format!(
        "Only the {compared} pairs whose numbers differ by a power of two were compared, and only in the same row. The other \
         {others} pairs were searched for overlap alone, and no stream was tested by itself."
    )
}
