//! Tests for linear relations among bits, over GF(2).

use super::{Accumulator, End, Field, Shape, tally, vectorised, with_remainder};
use crate::quality::probability::Outcome;
use crate::quality::side_by_side::side_by_side;

/// The chance that a random square matrix falls this far short of full rank.
fn deficit_chance(size: i32, deficit: i32) -> f64 {
    let rank = size - deficit;
    let product: f64 =
        (0..rank).map(|i| (1.0 - 0.5f64.powi(size - i)).powi(2) / (1.0 - 0.5f64.powi(rank - i))).product();
    0.5f64.powi(deficit * deficit) * product
}

/// The ranks of square matrices whose rows are joined fields. `size` is 32 or 256.
pub fn ranks(shape: Shape, field: Field, size: usize) -> Result<impl Accumulator, String> {
    const MOST_PER_SEGMENT: usize = 1 << 16;
    let (limb_bits, limbs) = (size.min(64) as u32, size.div_ceil(64));
    let per_limb = limb_bits.div_ceil(field.width) as usize;
    let per_matrix = per_limb * limbs * size;
    shape.needs(100 * per_matrix)?;
    let probabilities = with_remainder((0..4).map(|deficit| deficit_chance(size as i32, deficit)).collect());
    Ok(tally(
        probabilities,
        #[inline(always)]
        move |words, counts| {
            let (matrices, mut all_limbs) = ((words.len() / per_matrix).min(MOST_PER_SEGMENT), [0; 1024]);
            let together = all_limbs.len() / (limbs * size);
            for words in words[..matrices * per_matrix].chunks(together * per_matrix) {
                field.join_into(words, per_limb, limb_bits, &mut all_limbs);
                if limbs == 1 {
                    let deficits = small_deficits(all_limbs.as_chunks().0);
                    deficits[..words.len() / per_matrix]
                        .iter()
                        .for_each(|&deficit| counts[deficit.min(4) as usize] += 1);
                } else {
                    counts[large_deficit(all_limbs.as_chunks_mut().0).min(4)] += 1;
                }
            }
        },
    ))
}

/// How many rows Gaussian elimination turns to zero, in 32 matrices side by side.
#[inline(always)]
fn small_deficits(matrices: &[[u64; 32]]) -> [u32; 32] {
    let (mut rows, mut deficits) = ([[0u32; 32]; 32], [0; 32]);
    for (lane, matrix) in matrices.iter().enumerate().take(32) {
        rows.iter_mut().zip(matrix).for_each(|(row, &bits)| row[lane] = bits as u32);
    }
    for done in 0..32 {
        let pivot = rows[done];
        deficits.iter_mut().zip(pivot).for_each(|(deficit, pivot)| *deficit += u32::from(pivot == 0));
        for row in &mut rows[done + 1..] {
            for (own, pivot) in row.iter_mut().zip(pivot) {
                // The lesser of the two lacks the pivot's highest bit.
                *own = (*own).min(*own ^ pivot);
            }
        }
    }
    deficits
}

/// The same for one matrix.
#[inline(always)]
fn large_deficit(mut rows: &mut [[u64; 4]]) -> usize {
    let mut deficit = 0;
    while let [pivot, rest @ ..] = rows {
        match pivot.iter().position(|&limb| limb != 0) {
            None => deficit += 1,
            Some(limb) => {
                let (pivot, bit) = (*pivot, pivot[limb].trailing_zeros());
                for row in rest.iter_mut() {
                    let mask = (row[limb] >> bit & 1).wrapping_neg();
                    *row = std::array::from_fn(|limb| row[limb] ^ pivot[limb] & mask);
                }
            }
        }
        rows = rest;
    }
    deficit
}

/// How often the shortest linear recurrence of one bit's sequence grows. For random bits that is
/// once in four; a linear generator's stops growing for good. Carter (1989).
pub struct Complexity {
    shape: Shape,
    sequences: Vec<Sequence>,
    /// Whether it looks again, at longer sequences, each time that the data has doubled.
    grows: bool,
    segments: u64,
    outcome: Option<Outcome>,
}

/// One bit of the words `first`, `first + step`, …
#[derive(Clone, Copy)]
struct Sequence {
    bit: u32,
    first: usize,
    step: usize,
    length: usize,
}

impl Complexity {
    /// The time goes with the square of each length.
    const END_LENGTH: usize = 1 << 17;
    const INNER_LENGTH: usize = 1 << 15;
    /// Enough for a Mersenne Twister, whose order is 19,937.
    const OUTER_LENGTH: usize = 44_000;
    /// Enough for an order of 11,000, and too little for a Mersenne Twister.
    const QUICK_LENGTH: usize = 24_000;
    const LEAST_LENGTH: usize = 1000;

    fn of(shape: Shape, sequences: impl IntoIterator<Item = Sequence>, grows: bool) -> Self {
        Self { shape, sequences: sequences.into_iter().collect(), grows, segments: 0, outcome: None }
    }

    pub fn of_end(end: End, grows: bool) -> Result<Self, String> {
        end.shape.needs(4 * Self::LEAST_LENGTH)?;
        let sequence = Sequence { bit: end.field(1).shift, first: 0, step: 1, length: Self::END_LENGTH };
        Ok(Self::of(end.shape, [sequence], grows))
    }

    pub fn of_every_bit(shape: Shape) -> Result<Self, String> {
        shape.needs(2 * Self::LEAST_LENGTH)?;
        let inner = (Self::INNER_LENGTH / shape.peers.isqrt()).max(Self::LEAST_LENGTH);
        let length = |bit: u32| if bit == 31 || bit == 32 - shape.bits { Self::OUTER_LENGTH } else { inner };
        Ok(Self::of(shape, (32 - shape.bits..32).flat_map(|bit| Sequence::halves(bit, length(bit))), false))
    }

    pub fn of_outer_bits(shape: Shape) -> Result<Self, String> {
        shape.needs(2 * Self::LEAST_LENGTH)?;
        let bits = shape.ends().into_iter().map(|end| end.field(1).shift);
        Ok(Self::of(shape, bits.flat_map(|bit| Sequence::halves(bit, Self::QUICK_LENGTH)), false))
    }
}

impl Sequence {
    /// Alternate words are taken apart, since they may be the halves of 64-bit outputs, of which one is linear.
    fn halves(bit: u32, length: usize) -> [Self; 2] {
        [0, 1].map(|first| Self { bit, first, step: 2, length })
    }

    fn outcome(self, words: &[u32]) -> Outcome {
        let words = words[self.first..].iter().step_by(self.step).take(self.length);
        let bits: Vec<bool> = words.map(|word| word >> self.bit & 1 == 1).collect();
        let ((complexity, jumps), n) = (vectorised!(berlekamp_massey(&bits)), bits.len() as f64);
        let detail = format!(
            "a recurrence of order {complexity} gives all {n} bits; random ones need {}",
            bits.len() / 2
        );
        Outcome::normal((jumps as f64 - n / 4.0 - 1.0 / 3.0) / (n / 8.0).sqrt()).with_detail(detail)
    }
}

impl Accumulator for Complexity {
    fn update(&mut self, words: &[u32]) {
        self.segments += 1;
        let grows = self.grows
            && self.segments > 1
            && self.segments.is_power_of_two()
            && words.len() == self.shape.length;
        if grows {
            self.sequences.iter_mut().for_each(|sequence| sequence.length += sequence.length / 5 * 2);
        }
        if self.segments == 1 || grows {
            let outcomes: Vec<_> = side_by_side(self.sequences.len(), |index| {
                (self.sequences[index], self.sequences[index].outcome(words))
            });
            self.outcome = Outcome::worst(outcomes, |Sequence { bit, first, step, .. }| {
                let which =
                    if step == 1 { "" } else { [" of values 1, 3, …", " of values 2, 4, …"][first] };
                format!("bit {}{which}", self.shape.number_of(bit))
            });
        }
    }

    fn outcome(&self) -> Result<Outcome, String> {
        self.outcome.clone().ok_or_else(|| "needs data".into())
    }
}

/// The linear complexity, and how often it grew.
///
/// The algorithm's polynomials are kept multiplied by the sequence, so that each discrepancy is a
/// bit to read rather than a sum to compute.
#[inline(always)]
fn berlekamp_massey(bits: &[bool]) -> (usize, usize) {
    let pack = |chunk: &[bool]| chunk.iter().rev().fold(0u64, |limb, &bit| limb << 1 | u64::from(bit));
    let mut current: Vec<u64> = bits.chunks(64).map(pack).collect();
    // A limb of zeros comes first, for the shifted copy to start from.
    let mut previous = [&[0], &current[..]].concat();
    let mut spare = previous.clone();
    let (mut complexity, mut jumps, mut shift) = (0, 0, 0);
    for index in 0..bits.len() {
        shift += 1;
        if current[index / 64] >> (index % 64) & 1 == 0 {
            continue;
        }
        let grows = 2 * complexity <= index;
        // Limbs before this one are not read again.
        let first = (index / 64).max(shift / 64);
        if grows {
            spare[index / 64 + 1..].copy_from_slice(&current[index / 64..]);
        }
        let (earlier, later) = (&previous[first - shift / 64..], &previous[first - shift / 64 + 1..]);
        for (own, (earlier, later)) in current[first..].iter_mut().zip(earlier.iter().zip(later)) {
            *own ^= later << (shift % 64) | earlier >> 1 >> (63 - shift % 64);
        }
        if grows {
            std::mem::swap(&mut previous, &mut spare);
            (shift, complexity, jumps) = (0, index + 1 - complexity, jumps + 1);
        }
    }
    (complexity, jumps)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The example and the probabilities of NIST SP 800-22, sections 2.10 and 3.5.
    #[test]
    fn complexity_and_rank_chances_equal_nist() {
        assert_eq!(berlekamp_massey(&"1101011110001".chars().map(|bit| bit == '1').collect::<Vec<_>>()).0, 4);
        assert!(
            (deficit_chance(32, 0) - 0.2888).abs() < 1e-4 && (deficit_chance(32, 1) - 0.5776).abs() < 1e-4
        );
    }
}
