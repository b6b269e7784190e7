//! Whether every word is the sum or difference of two earlier ones, as in lagged Fibonacci and subtract-with-borrow generators.
//!
//! The first word and each later one say what a third must be. Where there is such a word, the same relation is tried on the
//! words that follow those three. It may be off by a carry, or by what a generator's dropped low bits would have carried.

use super::{Accumulator, Field, Shape};
use crate::quality::probability::Outcome;
use crate::quality::sorting::sorted;

/// Lags of 10,000 values that take two words each.
const REACH: usize = 20_480;
const SLACK: u32 = 2;
/// A relation is tried on so many triples. They are two words apart, since words can be the halves of values.
const TRIES: usize = 64;
/// Good data never has more words near one value, and bad data must not take long.
const MOST_NEAR: usize = 16;
/// What the third word would be. The second less the first is the first sum, with the two later words swapped.
const SUMS: [fn(u32, u32) -> u32; 3] =
    [u32::wrapping_add, u32::wrapping_sub, |first, second| first.wrapping_add(second).wrapping_neg()];

pub struct LaggedSums {
    field: Field,
    outcome: Option<Outcome>,
}

impl LaggedSums {
    pub const LEAST_BITS: u32 = 16;

    pub fn new(shape: Shape) -> Result<Self, String> {
        shape.needs(4 * TRIES).map(|()| Self { field: shape.all_bits(), outcome: None })
    }

    fn search(&self, words: &[u32]) -> Outcome {
        let (reach, Field { shift, .. }) = (REACH.min(words.len() - 2 * TRIES), self.field);
        let (value, slack) = (|at: usize| words[at] >> shift << shift, SLACK << shift);
        let is_near = |found: u32, wanted: u32| found.wrapping_sub(wanted).wrapping_add(slack) <= 2 * slack;
        let by_value =
            sorted(&(1..reach).map(|at| u64::from(value(at)) << 32 | at as u64).collect::<Vec<_>>()[..], 64);
        let mut best = (0, [0; 2]);
        for (second, sum) in (1..reach).flat_map(|second| SUMS.map(|sum| (second, sum))) {
            let wanted = sum(value(0), value(second));
            let start =
                by_value.partition_point(|&entry| entry < u64::from(wanted.saturating_sub(slack)) << 32);
            let near = by_value[start..]
                .iter()
                .take(MOST_NEAR)
                .take_while(|&&entry| is_near((entry >> 32) as u32, wanted));
            for third in near.map(|&entry| entry as u32 as usize).filter(|&third| third != second) {
                let holds =
                    |later: &usize| is_near(value(third + later), sum(value(*later), value(second + later)));
                best = best.max(((0..2 * TRIES).step_by(2).take_while(holds).count(), [second, third]));
            }
        }
        // Each triple has one word that is in none before it, so the chances multiply.
        let (held, [second, third]) = best;
        let chance = f64::from(2 * SLACK + 1) / 2f64.powi(self.field.width as i32);
        let p_value = (SUMS.len() * reach * reach) as f64 * chance.powi(held as i32);
        let detail = match held {
            TRIES => format!(
                "each word follows from those {} and {} before it",
                second.abs_diff(third),
                second.max(third)
            ),
            _ => format!("no sum holds at lags below {reach}"),
        };
        Outcome::one_tailed(held as f64, p_value).with_detail(detail)
    }
}

impl Accumulator for LaggedSums {
    fn update(&mut self, words: &[u32]) {
        if self.outcome.is_none() {
            self.outcome = Some(self.search(words));
        }
    }

    fn outcome(&self) -> Result<Outcome, String> {
        self.outcome.clone().ok_or_else(|| "needs data".into())
    }
}
