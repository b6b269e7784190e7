//! The correlation of values a fixed distance apart.

use super::{End, Test, UNIFORM_KURTOSIS, correlation_field, dot, vectorised};
use crate::memory::room;
use crate::quality::probability::{Outcome, products_both_tails};
use crate::quality::report::Entry;

const LEAST_PAIRS: usize = 100;
/// A product's own excess kurtosis, and that from sharing a value with the next.
const EXCESS: f64 = UNIFORM_KURTOSIS * UNIFORM_KURTOSIS - 3.0 + 6.0 * (UNIFORM_KURTOSIS - 1.0);

pub struct Autocorrelations {
    end: End,
    /// For each lag: the lag, the sum of products, and their number.
    sums: Vec<(usize, i128, u64)>,
}

impl Autocorrelations {
    pub fn new(end: End, lags: &[usize]) -> Self {
        Self { end, sums: lags.iter().map(|&lag| (lag, 0, 0)).collect() }
    }
}

impl Test for Autocorrelations {
    fn names(&self) -> Vec<&'static str> {
        vec!["autocorrelation"]
    }

    fn update(&mut self, words: &[u32]) {
        // Runs stay in the cache while all the lags read them.
        const RUN: usize = 1 << 13;
        let (field, mut values) = (correlation_field(self.end), room(words.len()));
        for start in (0..words.len()).step_by(RUN) {
            let end = words.len().min(start + RUN);
            let slots = values[start..end].iter_mut().zip(&words[start..]);
            vectorised!(slots.for_each(|(value, &word)| *value = field.centred(word)));
            for (lag, sum, pairs) in self.sums.iter_mut().filter(|(lag, ..)| *lag < end) {
                let first = start.max(*lag);
                *sum += i128::from(dot(&values[first - *lag..], &values[first..end]));
                *pairs += (end - first) as u64;
            }
        }
    }

    fn entries(&self) -> Vec<Entry> {
        let entry = |&(lag, sum, pairs): &(usize, i128, u64)| {
            let r = sum as f64 / pairs as f64 / correlation_field(self.end).variance();
            let z = r * (pairs as f64).sqrt();
            let outcome = || {
                Outcome::one_tailed(z, products_both_tails(z, pairs as f64, EXCESS))
                    .with_detail(format!("r = {r:.5}"))
            };
            Entry::new(
                "autocorrelation",
                format!("lag {lag}, {}", self.end.label()),
                self.end.shape.needs(lag + LEAST_PAIRS).map(|()| outcome()),
            )
        };
        self.sums.iter().map(entry).collect()
    }
}
