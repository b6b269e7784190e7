//! Whether single values are uniform.

use super::{Accumulator, End, Shape, Test, equal_cells, tally, vectorised};
use crate::quality::probability::{
    LEAST_EXPECTED, Outcome, anderson_darling_upper, cramer_von_mises_upper, kolmogorov_upper,
};
use crate::quality::report::Entry;
use crate::quality::sorting::sorted;
use crate::simd::arrays::log_of_all;

const LEAST_VALUES: usize = 50;
/// The most values that the distance tests sort.
const MOST_SORTED: usize = 1 << 22;

pub fn cells(end: End, bins: Option<usize>) -> Result<impl Accumulator, String> {
    let per_cell = LEAST_EXPECTED as usize;
    let field = end.field(if end.is_low { 12 } else { 32 });
    let by_default =
        || (1 << (end.shape.length / (2 * per_cell)).max(2).ilog2()).min(4096).min(field.values());
    let bins = bins.filter(|_| !end.is_low).unwrap_or_else(by_default);
    end.shape.needs((bins * per_cell + 1).max(LEAST_VALUES))?;
    Ok(tally(
        equal_cells(bins),
        #[inline(always)]
        move |words, counts| {
            if end.is_low {
                words.iter().for_each(|&word| counts[field.of(word) as usize & (bins - 1)] += 1);
            } else {
                words.iter().for_each(|&word| counts[((u64::from(word) * bins as u64) >> 32) as usize] += 1);
            }
        },
    ))
}

/// Cells that halve towards each end, where equal cells would hide a missing or heavy tail.
pub fn tails(shape: Shape) -> Result<impl Accumulator, String> {
    shape.needs(200)?;
    let lower = (0..32).map(|cell: i32| 0.5f64.powi(33 - cell.max(1)));
    let probabilities = lower.clone().chain(lower.rev()).collect();
    Ok(tally(
        probabilities,
        #[inline(always)]
        |words, counts| {
            // Most words fall in a few cells, so neighbours count in different tables, and need not wait for each other.
            let (mut tables, mut cells) = ([[0u32; 64]; 4], [0u8; 1024]);
            for run in words.chunks(cells.len()) {
                for (cell, &word) in cells.iter_mut().zip(run) {
                    let upper = (word as i32 >> 31) as u32;
                    *cell = ((32 - (word ^ upper).leading_zeros()) ^ (upper & 63)) as u8;
                }
                for (index, &cell) in cells[..run.len()].iter().enumerate() {
                    tables[index % 4][usize::from(cell % 64)] += 1;
                }
            }
            for table in tables {
                counts.iter_mut().zip(table).for_each(|(count, more)| *count += u64::from(more));
            }
        },
    ))
}

/// Three distances between the empirical distribution function and the uniform one.
#[derive(Default)]
pub struct Distances {
    outcomes: Option<Result<[Outcome; 3], String>>,
}

const DISTANCES: [&str; 3] = ["kolmogorov-smirnov", "anderson-darling", "cramer-von-mises"];

impl Test for Distances {
    fn names(&self) -> Vec<&'static str> {
        DISTANCES.into()
    }

    fn update(&mut self, words: &[u32]) {
        let enough = words.len() >= LEAST_VALUES;
        self.outcomes.get_or_insert_with(|| {
            enough.then(|| distances(&words[..words.len().min(MOST_SORTED)])).ok_or_else(too_few)
        });
    }

    fn entries(&self) -> Vec<Entry> {
        let outcomes = self.outcomes.clone().unwrap_or_else(|| Err(too_few()));
        let entry = |(index, name)| {
            Entry::new(
                name,
                "",
                outcomes.clone().map(|outcomes: [Outcome; 3]| outcomes[index as usize].clone()),
            )
        };
        (0u8..).zip(DISTANCES).map(entry).collect()
    }
}

fn too_few() -> String {
    format!("needs {LEAST_VALUES} values")
}

fn distances(words: &[u32]) -> [Outcome; 3] {
    const RUN: usize = 1024;
    let (ordered, n) = (vectorised!(sorted(words, 32)), words.len() as f64);
    let (mut kolmogorov, mut anderson, mut cramer) = (0f64, 0.0, 1.0 / (12.0 * n));
    let uniform = |&word: &u32| (f64::from(word) + 0.5) / 2f64.powi(32);
    for (first, run) in (0u32..).step_by(RUN).zip(ordered.chunks(RUN)) {
        let mut logs: Vec<f64> =
            run.iter().map(uniform).chain(run.iter().map(|word| 1.0 - uniform(word))).collect();
        log_of_all(&mut logs);
        for ((rank, word), (log, log_of_rest)) in (first..).zip(run).zip(logs.iter().zip(&logs[run.len()..]))
        {
            let middle = (f64::from(rank) + 0.5) / n;
            let gap = (uniform(word) - middle).abs();
            kolmogorov = if gap > kolmogorov { gap } else { kolmogorov };
            // Each term averages zero, which keeps the sum accurate.
            anderson -= 1.0 + 2.0 * (middle * log + (1.0 - middle) * log_of_rest);
            cramer += gap * gap;
        }
    }
    kolmogorov += 0.5 / n;
    [
        (kolmogorov, kolmogorov_upper(kolmogorov, n)),
        (anderson, anderson_darling_upper(anderson)),
        (cramer, cramer_von_mises_upper(cramer)),
    ]
    .map(|(statistic, p)| Outcome::two_tailed(statistic, p).with_detail(format!("{n} values")))
}
