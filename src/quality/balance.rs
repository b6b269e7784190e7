//! Whether the first outputs of many streams, or of many seeds, lean the same way.

use super::empirical::Shape;
use super::probability::{Outcome, chi_square_upper};
use super::report::Entry;
use super::samples::{MOST_PAIRED, Samples};

const ROWS: std::ops::RangeInclusive<usize> = 200..=256;

/// `words` holds several streams, interleaved.
pub fn run(samples: &Samples, words: &[u32], shape: Shape) -> Vec<Entry> {
    let streams = samples.names.len();
    let first_rows = &words[..words.len().min(ROWS.end() * streams)];
    // Few streams need many rows for the chi-square law to hold.
    let least_rows = if streams > MOST_PAIRED { 1 } else { *ROWS.start() };
    let outcome = shape.needs(least_rows * streams).map(|()| balance(first_rows, streams, shape.bits));
    let of_seeds = samples.adjacent_seeds.as_ref().map(|&(ref words, seeds, bits)| {
        Entry::new("seed-balance", format!("{seeds} adjacent seeds"), Ok(balance(words, seeds, bits)))
    });
    std::iter::once(Entry::new("stream-balance", "first outputs", outcome)).chain(of_seeds).collect()
}

/// Whether each bit of each row is set in about half of the row's streams.
fn balance(words: &[u32], streams: usize, bits: u32) -> Outcome {
    let (n, mut statistic, mut cells) = (streams as f64, 0.0, 0.0);
    for (row, bit) in words.chunks_exact(streams).flat_map(|row| (32 - bits..32).map(move |bit| (row, bit))) {
        let ones = f64::from(row.iter().fold(0u32, |ones, &word| ones.wrapping_add(word >> bit & 1)));
        (statistic, cells) = (statistic + (2.0 * ones - n).powi(2) / n, cells + 1.0);
    }
    // Each term has mean 1 and variance 2 − 2/n, so a scaled chi-square law has the same two.
    let scale = 1.0 - 1.0 / n;
    Outcome::two_tailed(statistic, chi_square_upper(statistic / scale, cells / scale))
        .with_detail(format!("{cells} bits"))
}
