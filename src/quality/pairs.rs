//! Tests that compare every stream with every other.

use super::empirical::{Shape, UNIFORM_KURTOSIS, correlation_field, dot};
use super::probability::{Outcome, chi_square_upper, products_both_tails, smallest_of};
use super::samples::Name;
use super::side_by_side::side_by_side;
use crate::simd::level::vectorised;

/// Every pair is compared at lags up to this, both ways, and then at the battery's own lags.
const LAST_NEAR_LAG: usize = 8;
/// The products that a correlation may spend, and the counts that a table may. Streams are shortened to fit.
const MOST_PRODUCTS: u64 = 1 << 32;
const MOST_COUNTS: usize = 1 << 28;
pub const LEAST_ROWS: usize = 200;
/// A table's side, and the rows that it needs.
const SIDES: [(usize, usize); 3] = [(16, 16 * 256), (8, 16 * 64), (4, 6 * 16)];

/// The strongest sign of dependence of one stream on an earlier or equal row of another.
#[derive(Clone, Copy, Default)]
struct Peak {
    statistic: f64,
    lag: usize,
}

#[derive(Clone, Copy)]
enum Measure {
    /// A nearly normal statistic, from at most `length` of the rows, of values with this kurtosis.
    Correlation { length: usize, rows: usize, kurtosis: f64 },
    /// A chi-square statistic, from a square table.
    Table { side: usize },
}

/// One measure, taken of every pair.
pub struct Comparison {
    measure: Measure,
    streams: usize,
    /// How often each pair was measured.
    per_pair: usize,
    /// For each first stream, the peak with each second.
    peaks: Vec<Peak>,
}

/// A comparison, or what it needs, with the name and the variant of its test.
pub type Compared = (&'static str, String, Result<Comparison, String>);

impl Comparison {
    fn new(
        measure: Measure,
        streams: usize,
        lags: &[usize],
        statistic: &(dyn Fn(usize, usize, usize) -> f64 + Sync),
    ) -> Self {
        let peak = |first: usize, second: usize| {
            let lags = lags.iter().filter(|&&lag| if lag == 0 { second > first } else { second != first });
            let peaks = lags.map(|&lag| Peak { statistic: statistic(first, second, lag), lag });
            peaks.fold(Peak::default(), |a, b| if b.statistic.abs() > a.statistic.abs() { b } else { a })
        };
        let per_pair = 2 * lags.len() - usize::from(lags.contains(&0));
        let rows =
            side_by_side(streams, |first| (0..streams).map(|second| peak(first, second)).collect::<Vec<_>>());
        Self { measure, streams, per_pair, peaks: rows.concat() }
    }

    fn single_p_value(&self, statistic: f64) -> f64 {
        match self.measure {
            Measure::Correlation { length, rows, kurtosis } => {
                products_both_tails(statistic, length.min(rows) as f64, kurtosis * kurtosis - 3.0)
            }
            Measure::Table { side } => chi_square_upper(statistic, (side as f64 - 1.0).powi(2)),
        }
    }

    /// The p-value of one pair, whatever the others do.
    #[cfg(feature = "plot")]
    pub fn p_value(&self, [a, b]: [usize; 2]) -> f64 {
        let size = |first: usize, second: usize| self.peaks[first * self.streams + second].statistic.abs();
        smallest_of(self.per_pair, self.single_p_value(size(a, b).max(size(b, a))))
    }

    /// The worst pair, and the outcome that allows for how many there are.
    pub fn worst(&self, names: &[Name]) -> ([usize; 2], Outcome) {
        let size = |index: &usize| self.peaks[*index].statistic.abs();
        let index = (1..self.peaks.len()).rev().max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(1);
        let (pair, Peak { statistic, lag }) =
            ([index / self.streams, index % self.streams], self.peaks[index]);
        let count = self.streams * (self.streams - 1) / 2 * self.per_pair;
        let found = match self.measure {
            Measure::Correlation { length, rows, .. } => {
                format!("r = {:.4}", statistic / (length.min(rows - lag) as f64).sqrt())
            }
            Measure::Table { side } => format!("{side} × {side} cells"),
        };
        let [first, second] = pair.map(|stream| &names[stream].phrase);
        let when = if lag == 0 { "in the same row".into() } else { format!("{lag} later") };
        let detail = format!("worst of {count}: {first} with {second}, {when}, {found}");
        let p_value = smallest_of(count, self.single_p_value(statistic));
        (pair, Outcome::one_tailed(statistic, p_value).with_detail(detail))
    }
}

/// Interleaved streams.
#[derive(Clone, Copy)]
pub struct Pairs<'a> {
    pub words: &'a [u32],
    pub shape: Shape,
}

impl Pairs<'_> {
    fn rows(&self) -> usize {
        self.words.len() / self.shape.row
    }

    fn needs(&self, rows: usize) -> Result<(), String> {
        if self.rows() >= rows { Ok(()) } else { Err(format!("needs {rows} values in each stream")) }
    }

    fn columns<T: Send>(&self, length: usize, of: impl Fn(u32) -> T + Sync) -> Vec<Vec<T>> {
        let column = |stream: usize| self.words[stream..].iter().step_by(self.shape.row).take(length);
        side_by_side(self.shape.row, |stream| column(stream).map(|&word| of(word)).collect())
    }

    /// Makes the chosen comparisons one at a time, since each can be large.
    pub fn compare(self, own_lags: &[usize], chosen: &[&str], mut take: impl FnMut(Compared)) {
        let (mut lags, mut too_long): (Vec<usize>, Vec<usize>) = (0..=LAST_NEAR_LAG)
            .chain(own_lags.iter().copied())
            .partition(|&lag| lag <= LAST_NEAR_LAG || lag + LEAST_ROWS <= self.rows());
        for lags in [&mut lags, &mut too_long] {
            lags.sort_unstable();
            lags.dedup();
        }
        let mut offer =
            |test: &'static str, variant: String, compare: &dyn Fn() -> Result<Comparison, String>| {
                if chosen.contains(&test) {
                    take((test, variant, compare()));
                }
            };
        let (near_lags, far_lags) = lags.split_at(LAST_NEAR_LAG + 1);
        for end in self.shape.ends() {
            let (field, label) = (correlation_field(end), end.label());
            let correlate =
                || self.correlate(&lags, [field.variance(), UNIFORM_KURTOSIS], |word| field.centred(word));
            offer("cross-correlation", label.into(), &correlate);
            let tabulate = |lags| self.tabulate(lags, |bits, word| end.field(bits).of(word));
            offer("pair-dependence", format!("same row, {label}"), &|| tabulate(&[0]));
            offer("pair-dependence", format!("lags 1 to {LAST_NEAR_LAG}, {label}"), &|| {
                tabulate(&near_lags[1..])
            });
            if let Some(shortest) = far_lags.first() {
                offer("pair-dependence", format!("lags from {shortest}, {label}"), &|| tabulate(far_lags));
            }
        }
        if let Some(&shortest) = too_long.first() {
            let needs = format!("needs {} values in each stream", shortest + LEAST_ROWS);
            for test in ["cross-correlation", "pair-dependence"] {
                offer(test, format!("lags from {shortest}"), &|| Err(needs.clone()));
            }
        }
        let all = self.shape.all_bits();
        let moments = [all.width.into(), 3.0 - 2.0 / f64::from(all.width)];
        let correlate = || self.correlate(near_lags, moments, |word| all.centred_weight(word));
        offer("hamming-weight", "pairs".into(), &correlate);
    }

    fn correlate(
        &self,
        lags: &[usize],
        [variance, kurtosis]: [f64; 2],
        centred: impl Fn(u32) -> i16 + Sync,
    ) -> Result<Comparison, String> {
        self.needs(LEAST_ROWS + LAST_NEAR_LAG)?;
        let (streams, rows) = (self.shape.row, self.rows());
        let length =
            ((MOST_PRODUCTS / (streams * streams) as u64 / lags.len() as u64) as usize).max(LEAST_ROWS);
        let columns = self.columns(length + lags[lags.len() - 1], centred);
        Ok(Comparison::new(
            Measure::Correlation { length, rows, kurtosis },
            streams,
            lags,
            &|first, second, lag| {
                let pairs = length.min(rows - lag);
                dot(&columns[first][..pairs], &columns[second][lag..][..pairs]) as f64
                    / variance
                    / (pairs as f64).sqrt()
            },
        ))
    }

    /// Tests each pair's table for independence, which finds a relation of any shape. The statistic is the
    /// likelihood ratio, since Pearson's has too heavy a tail for the worst of millions.
    fn tabulate(
        &self,
        lags: &[usize],
        bits_of: impl Fn(u32, u32) -> u32 + Sync,
    ) -> Result<Comparison, String> {
        let (streams, last_lag) = (self.shape.row, lags[lags.len() - 1]);
        self.needs(SIDES[2].1 + last_lag)?;
        let length =
            (MOST_COUNTS / (streams * streams * lags.len())).max(LEAST_ROWS).min(self.rows() - last_lag);
        let side = SIDES.into_iter().find(|&(_, least)| least <= length).unwrap_or(SIDES[2]).0;
        let cells = self.columns(length + last_lag, |word| bits_of(side.ilog2(), word) as u8);
        let entropy = |count: u32| f64::from(count) * f64::from(count.max(1)).ln();
        let known: Vec<f64> = (0..=length.min(1024) as u32).map(entropy).collect();
        let entropies = |counts: &[u32]| -> f64 {
            counts
                .iter()
                .map(|&count| known.get(count as usize).copied().unwrap_or_else(|| entropy(count)))
                .sum()
        };
        let margin = |cells: &[u8]| {
            let mut counts = [0; 16];
            cells[..length].iter().for_each(|&cell| counts[usize::from(cell)] += 1);
            entropies(&counts)
        };
        let at_lags = |cells: &[u8]| lags.iter().map(|&lag| margin(&cells[lag..])).collect::<Vec<_>>();
        let margins = side_by_side(streams, |stream| (margin(&cells[stream]), at_lags(&cells[stream])));
        let correction = likelihood_ratio_excess(side as f64, length as f64);
        let total = entropy(length as u32);
        Ok(Comparison::new(Measure::Table { side }, streams, lags, &|first, second, lag| {
            let table =
                vectorised!(table_of(&cells[first][..length], &cells[second][lag..][..length], side as u8));
            let apart = margins[first].0 + margins[second].1[lags.partition_point(|&less| less < lag)];
            2.0 * (entropies(&table[..side * side]) - apart + total) / correction
        }))
    }
}

#[inline(always)]
fn table_of(firsts: &[u8], seconds: &[u8], side: u8) -> [u32; 256] {
    let (mut table, mut cells) = ([0u32; 256], [0u8; 512]);
    for (firsts, seconds) in firsts.chunks(cells.len()).zip(seconds.chunks(cells.len())) {
        for (cell, (first, second)) in cells.iter_mut().zip(firsts.iter().zip(seconds)) {
            *cell = first.wrapping_mul(side) | second;
        }
        let (eights, rest) = cells[..firsts.len()].as_chunks::<8>();
        for eight in eights {
            eight.iter().for_each(|&cell| table[usize::from(cell)] += 1);
        }
        rest.iter().for_each(|&cell| table[usize::from(cell)] += 1);
    }
    table
}

/// The factor by which a square table's likelihood ratio exceeds a chi-square: Williams's (1976), and a term
/// for thin tables, without which their far tail is up to 1.35 times too likely. That term is fitted to simulated
/// tables of each of `SIDES`, and holds their tails within about a tenth.
fn likelihood_ratio_excess(side: f64, rows: f64) -> f64 {
    let per_cell = rows / (side * side);
    1.0 + (side + 1.0).powi(2) / (6.0 * rows) + 6.0 / (side * (per_cell * per_cell + 60.0))
}
