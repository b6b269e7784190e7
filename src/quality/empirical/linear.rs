//! Tests for linear relations among bits, over GF(2).

use super::{Accumulator, End, Field, Shape, tally, with_remainder};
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
    Ok(tally(probabilities, move |words, counts| {
        for words in words.chunks_exact(per_matrix).take(MOST_PER_SEGMENT) {
            let mut matrix: Vec<u64> =
                words.chunks_exact(per_limb).map(|words| field.join(words, limb_bits)).collect();
            let deficit = if limbs == 1 {
                deficit::<1>(matrix.as_chunks_mut().0)
            } else {
                deficit::<4>(matrix.as_chunks_mut().0)
            };
            counts[deficit.min(4)] += 1;
        }
    }))
}

/// How many rows Gaussian elimination turns to zero.
fn deficit<const LIMBS: usize>(mut rows: &mut [[u64; LIMBS]]) -> usize {
    let mut deficit = 0;
    while let [pivot, rest @ ..] = rows {
        match pivot.iter().position(|&limb| limb != 0) {
            None => deficit += 1,
            Some(limb) => {
                let bit = pivot[limb].trailing_zeros();
                for row in rest.iter_mut() {
                    let mask = (row[limb] >> bit & 1).wrapping_neg();
                    row.iter_mut().zip(*pivot).for_each(|(own, other)| *own ^= other & mask);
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
    const LEAST_LENGTH: usize = 1000;

    pub fn of_end(end: End) -> Result<Self, String> {
        end.shape.needs(4 * Self::LEAST_LENGTH)?;
        let sequence = Sequence { bit: end.field(1).shift, first: 0, step: 1, length: Self::END_LENGTH };
        Ok(Self { shape: end.shape, sequences: vec![sequence], outcome: None })
    }

    /// Alternate words are taken apart, since they may be the halves of 64-bit outputs, of which one is linear.
    pub fn of_every_bit(shape: Shape) -> Result<Self, String> {
        shape.needs(2 * Self::LEAST_LENGTH)?;
        let inner = (Self::INNER_LENGTH / shape.peers.isqrt()).max(Self::LEAST_LENGTH);
        let halves = |bit: u32| {
            let length = if bit == 31 || bit == 32 - shape.bits { Self::OUTER_LENGTH } else { inner };
            [0, 1].map(|first| Sequence { bit, first, step: 2, length })
        };
        Ok(Self { shape, sequences: (32 - shape.bits..32).flat_map(halves).collect(), outcome: None })
    }
}

impl Sequence {
    fn outcome(self, words: &[u32]) -> Outcome {
        let words = words[self.first..].iter().step_by(self.step).take(self.length);
        let bits: Vec<bool> = words.map(|word| word >> self.bit & 1 == 1).collect();
        let ((complexity, jumps), n) = (berlekamp_massey(&bits), bits.len() as f64);
        let detail = format!(
            "a recurrence of order {complexity} gives all {n} bits; random ones need {}",
            bits.len() / 2
        );
        Outcome::normal((jumps as f64 - n / 4.0 - 1.0 / 3.0) / (n / 8.0).sqrt()).with_detail(detail)
    }
}

impl Accumulator for Complexity {
    fn update(&mut self, words: &[u32]) {
        if self.outcome.is_none() {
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
