//! Tests on tuples of neighbours that do not overlap.

use super::{Accumulator, End, equal_cells, tally};
use crate::quality::probability::LEAST_EXPECTED;
use crate::quality::sorting::Runs;

/// Whether tuples fill a grid evenly.
pub fn serial(end: End, dimensions: usize) -> Result<impl Accumulator, String> {
    let per_cell = 2 * LEAST_EXPECTED as usize * dimensions;
    end.shape.needs(per_cell << dimensions)?;
    let field = end.own_field((end.shape.length / per_cell).ilog2().min(16) / dimensions as u32);
    let bits = field.width * dimensions as u32;
    Ok(tally(equal_cells(1 << bits), move |words, counts| {
        field
            .joined(words, dimensions, bits)
            .visit(|cells| cells.iter().for_each(|&cell| counts[cell as usize] += 1));
    }))
}

/// The chances of seeing 0, 1, 2, … distinct values out of `values`, after each number of draws.
pub fn distinct_counts(values: usize) -> impl Iterator<Item = Vec<f64>> {
    let start: Vec<f64> = (0..=values).map(|seen| f64::from(u8::from(seen == 0))).collect();
    std::iter::successors(Some(start), move |before| {
        let after = |seen: usize| {
            before[seen] * seen as f64
                + if seen > 0 { before[seen - 1] * (values + 1 - seen) as f64 } else { 0.0 }
        };
        Some((0..=values).map(|seen| after(seen) / values as f64).collect())
    })
}

/// How many distinct values a hand of 16 holds, out of 16.
pub fn poker(end: End) -> Result<impl Accumulator, String> {
    const HAND: usize = 16;
    end.shape.needs(100 * HAND)?;
    let field = end.field(4);
    Ok(tally(
        distinct_counts(16).nth(HAND).unwrap_or_default(),
        #[inline(always)]
        move |words, counts| {
            for hand in words.as_chunks::<HAND>().0 {
                counts[hand.iter().fold(0u32, |seen, &word| seen | 1 << field.of(word)).count_ones()
                    as usize] += 1;
            }
        },
    ))
}

/// Whether the 120 orders of five values are equally likely. Tuples with a tie are passed over.
pub fn permutations(end: End) -> Result<impl Accumulator, String> {
    end.shape.needs(10_000)?;
    let field = end.field(32);
    Ok(tally(
        equal_cells(120),
        #[inline(always)]
        move |words, counts| {
            const LANES: usize = 64;
            // With each place of the tuples in an array of its own, the comparisons run in vectors.
            let (mut places, mut orders) = ([[0; LANES]; 5], [0u32; LANES]);
            for tuples in words.as_chunks::<5>().0.chunks(LANES) {
                for (lane, tuple) in tuples.iter().enumerate() {
                    (0..5).for_each(|place| places[place][lane] = tuple[place]);
                }
                for (lane, result) in orders.iter_mut().enumerate() {
                    let (mut order, mut has_tie) = (0, false);
                    for last in 1..5 {
                        order *= last as u32 + 1;
                        for earlier in 0..last {
                            let (earlier, own) =
                                (field.of(places[earlier][lane]), field.of(places[last][lane]));
                            (order, has_tie) = (order + u32::from(earlier < own), has_tie | (earlier == own));
                        }
                    }
                    *result = if has_tie { u32::MAX } else { order };
                }
                for &order in orders[..tuples.len()].iter().filter(|&&order| order != u32::MAX) {
                    counts[order as usize] += 1;
                }
            }
        },
    ))
}
