//! The correlation of values a fixed distance apart.

use super::{End, Test, UNIFORM_KURTOSIS, correlation_field, dot, vectorised};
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
        // A run stays in the cache while all the lags read it.
        let longest =
            self.sums.iter().map(|&(lag, ..)| lag).filter(|&lag| lag < words.len()).max().unwrap_or(0);
        let (field, run, mut values) = (correlation_field(self.end), (8 * longest).max(1 << 13), Vec::new());
        for start in (0..words.len()).step_by(run) {
            let words = &words[start..words.len().min(start + run + longest)];
            values.resize(words.len(), 0);
            vectorised!(for (value, &word) in values.iter_mut().zip(words) {
                *value = field.centred(word);
            });
            for (lag, sum, pairs) in &mut self.sums {
                let later = values.get(*lag..values.len().min(*lag + run)).unwrap_or_default();
                *sum += i128::from(dot(&values, later));
                *pairs += later.len() as u64;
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
