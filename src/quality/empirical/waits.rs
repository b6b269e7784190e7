//! Tests on how long it takes for something to happen. The longest waits share the last cell.

use std::hint::select_unpredictable;

use super::tuples::distinct_counts;
use super::{Accumulator, End, Field, tally, with_remainder};
use crate::quality::probability::{LEAST_EXPECTED, Outcome};

/// Counts waits, across segments too. `is_over` sees each word, and a memory that is 0 when a wait starts.
fn waits(
    probabilities: Vec<f64>,
    is_over: impl Fn(u32, &mut u64) -> bool + Send + 'static,
) -> impl Accumulator {
    let mut carried = (0, 0);
    tally(
        probabilities,
        #[inline(always)]
        move |words, counts| {
            let (longest, (mut length, mut memory), mut ended) = (counts.len() - 1, carried, [0u8; 256]);
            for run in words.chunks(ended.len() - 1) {
                let mut count = 0u8;
                for &word in run {
                    let ends = is_over(word, &mut memory) | (length == longest);
                    ended[usize::from(count)] = length as u8;
                    count = count.wrapping_add(ends.into());
                    (length, memory) =
                        (select_unpredictable(ends, 0, length + 1), select_unpredictable(ends, 0, memory));
                }
                ended[..count.into()].iter().for_each(|&length| counts[usize::from(length)] += 1);
            }
            carried = (length, memory);
        },
    )
}

/// Shows `visit` how many words come before each whose field is 0, since the last such. `waited` goes from segment to segment.
#[inline(always)]
fn for_each_gap(field: Field, words: &[u32], waited: &mut usize, mut visit: impl FnMut(usize)) {
    for run in words.chunks(64) {
        let mut flags = [0u8; 64];
        flags.iter_mut().zip(run).for_each(|(flag, &word)| *flag = u8::from(field.of(word) == 0));
        // The product gathers the lowest bits of eight bytes in its top byte.
        let gathered = flags
            .as_chunks()
            .0
            .iter()
            .map(|&eight| u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56);
        let (mut visits, mut passed) = (gathered.rev().fold(0, |visits, byte| visits << 8 | byte), 0);
        while visits != 0 {
            let place = visits.trailing_zeros() as usize;
            visit(std::mem::take(waited) + place - passed);
            (visits, passed) = (visits & (visits - 1), place + 1);
        }
        *waited = waited.saturating_add(run.len() - passed);
    }
}

/// The gaps between visits to one sixteenth of the range.
pub fn gaps(end: End) -> Result<impl Accumulator, String> {
    end.shape.needs(2000)?;
    let field = end.field(4);
    let probabilities = with_remainder((0..200).map(|length| (15.0f64 / 16.0).powi(length) / 16.0).collect());
    let mut waited = 0;
    Ok(tally(
        probabilities,
        #[inline(always)]
        move |words, counts| {
            // A wait that fills the last cell starts again, so a source that never visits is counted too.
            let longest = counts.len() - 1;
            for_each_gap(field, words, &mut waited, |mut gap| {
                while gap > longest {
                    (gap, counts[longest]) = (gap - longest - 1, counts[longest] + 1);
                }
                counts[gap] += 1;
            });
            counts[longest] += (waited / (longest + 1)) as u64;
            waited %= longest + 1;
        },
    ))
}

/// The gaps between visits to 1/256 of the range. They are long enough to span the lags of a lagged
/// Fibonacci generator, and a gap of just its longer lag is then too rare or too common.
pub struct LongGaps {
    field: Field,
    counts: Vec<u64>,
    length: usize,
}

impl LongGaps {
    /// The lengths that are told apart, in mean gaps; and how many of them share a cell of the broad test.
    const REACH: usize = 16;
    const BROAD_CELL: usize = 16;

    pub fn new(end: End) -> Result<Self, String> {
        let field = end.field(8);
        end.shape.needs(200 * field.values())?;
        Ok(Self { field, counts: vec![0; Self::REACH * field.values() + 1], length: 0 })
    }
}

impl Accumulator for LongGaps {
    #[inline(always)]
    fn update(&mut self, words: &[u32]) {
        let longest = self.counts.len() - 1;
        for_each_gap(self.field, words, &mut self.length, |gap| self.counts[gap.min(longest)] += 1);
    }

    fn outcome(&self) -> Result<Outcome, String> {
        let (visit, gaps) = (1.0 / self.field.values() as f64, self.counts.iter().sum::<u64>() as f64);
        let lengths = 0..self.counts.len() as i32 - 1;
        let chances = with_remainder(lengths.map(|length| visit * (1.0 - visit).powi(length)).collect());
        let broad = Outcome::chi_square(
            &self.counts.chunks(Self::BROAD_CELL).map(|cells| cells.iter().sum()).collect::<Vec<_>>(),
            &chances.chunks(Self::BROAD_CELL).map(|cells| cells.iter().sum()).collect::<Vec<_>>(),
        );
        let singles = (1..).zip(self.counts.iter().zip(chances).take(self.counts.len() - 1));
        let singles = singles
            .filter(|(_, (_, chance))| gaps * chance >= 4.0 * LEAST_EXPECTED)
            .map(|(gap, (&count, chance))| (gap, Outcome::poisson(count, gaps * chance)));
        let single = Outcome::worst(singles, |gap: usize| format!("visits {gap} apart"));
        let both = [Some(("all lengths", broad)), single.map(|single| ("single lengths", single))];
        Outcome::worst(both.into_iter().flatten(), String::from).ok_or_else(String::new)
    }
}

/// The lengths of rising runs. The value that ends a run is dropped, which makes runs independent.
pub fn runs_up(end: End) -> Result<impl Accumulator, String> {
    end.shape.needs(500)?;
    let field = end.field(32);
    // A run reaches length r if r values are distinct and in order.
    let reaches = |length: u32| {
        (0..length)
            .map(|k| (1.0 - f64::from(k) / 2f64.powi(field.width as i32)) / f64::from(k + 1))
            .product::<f64>()
    };
    let probabilities = with_remainder((0..12).map(|length| reaches(length) - reaches(length + 1)).collect());
    Ok(waits(probabilities, move |word, least_next| {
        u64::from(field.of(word)) < std::mem::replace(least_next, u64::from(field.of(word)) + 1)
    }))
}

/// How many values it takes to see all of eight.
pub fn coupons(end: End) -> Result<impl Accumulator, String> {
    end.shape.needs(3000)?;
    let field = end.field(3);
    let probabilities =
        with_remainder(distinct_counts(8).take(100).map(|chances| chances[7] / 8.0).collect());
    Ok(waits(probabilities, move |word, seen| {
        *seen |= 1 << field.of(word);
        *seen == 0xFF
    }))
}
