//! Tests on Hamming weights: how many of a word's bits are set.
//!
//! A weight survives rotations and reversals, so it shows relations that a generator's last
//! scrambling hides from tests on fixed bits.

use statrs::function::factorial::ln_binomial;

use super::{Accumulator, Field, Shape};
use crate::quality::probability::{Outcome, normal_both_tails, smallest_of};

/// Each weight of this many random bits that is within 12 standard deviations of the mean, with its chance.
fn weight_chances(bits: u64) -> impl Iterator<Item = (u64, f64)> {
    let reach = 6 * (bits.isqrt() + 1);
    let chance = move |weight| (ln_binomial(bits, weight) - bits as f64 * std::f64::consts::LN_2).exp();
    ((bits / 2).saturating_sub(reach)..=bits.min(bits / 2 + reach))
        .map(move |weight| (weight, chance(weight)))
}

/// The total weights of blocks of words, against the binomial law. Dependence among any few words
/// of a block changes that law's shape, even where every two are independent.
pub struct Totals {
    field: Field,
    blocks: Vec<Blocks>,
}

struct Blocks {
    words: usize,
    /// A total t is in cell (t − `first`) >> `shift`, or else in the nearest.
    first: u32,
    shift: u32,
    counts: [u64; Self::CELLS],
}

impl Blocks {
    const CELLS: usize = 48;

    #[inline(always)]
    fn cell(&self, total: u32) -> usize {
        ((total.saturating_sub(self.first) >> self.shift) as usize).min(Self::CELLS - 1)
    }

    #[inline(always)]
    fn add(&mut self, weights: &[u8], words: usize) {
        let mut counts = self.counts;
        for block in weights.chunks_exact(words) {
            counts[self.cell(block.iter().fold(0, |sum: u32, &weight| sum.wrapping_add(weight.into())))] += 1;
        }
        self.counts = counts;
    }
}

impl Totals {
    const LEAST_BLOCKS: usize = 200;

    /// Each of `sizes` divides the next.
    pub fn new(shape: Shape, sizes: &[usize]) -> Result<Self, String> {
        shape.needs(Self::LEAST_BLOCKS * sizes[0])?;
        let blocks = |&words: &usize| {
            let bits = words as u32 * shape.bits;
            // A cell is a quarter to a half of a standard deviation wide.
            let shift = (bits.isqrt() / 4).max(1).ilog2();
            let first = (bits / 2).saturating_sub((Blocks::CELLS as u32 / 2) << shift);
            Blocks { words, first, shift, counts: [0; Blocks::CELLS] }
        };
        let sizes = sizes.iter().filter(|&&words| Self::LEAST_BLOCKS * words <= shape.length);
        Ok(Self { field: shape.all_bits(), blocks: sizes.map(blocks).collect() })
    }
}

impl Accumulator for Totals {
    #[inline(always)]
    fn update(&mut self, words: &[u32]) {
        let largest = self.blocks[self.blocks.len() - 1].words;
        let mut weights = vec![0; (1usize << 13).next_multiple_of(largest)];
        for run in words.chunks(weights.len()) {
            for (weight, &word) in weights.iter_mut().zip(run) {
                *weight = self.field.of(word).count_ones() as u8;
            }
            for blocks in &mut self.blocks {
                // Constant sizes make short blocks quick.
                match (blocks.words, &weights[..run.len()]) {
                    (1, weights) => blocks.add(weights, 1),
                    (8, weights) => blocks.add(weights, 8),
                    (32, weights) => blocks.add(weights, 32),
                    (words, weights) => blocks.add(weights, words),
                }
            }
        }
    }

    fn outcome(&self) -> Result<Outcome, String> {
        let outcome = |blocks: &Blocks| {
            let mut chances = [0.0; Blocks::CELLS];
            let totals = weight_chances(blocks.words as u64 * u64::from(self.field.width));
            totals.for_each(|(total, chance)| chances[blocks.cell(total as u32)] += chance);
            (blocks.words, Outcome::chi_square(&blocks.counts, &chances))
        };
        Outcome::worst(self.blocks.iter().map(outcome), |words| format!("blocks of {words}"))
            .ok_or_else(String::new)
    }
}

/// Whether a weight depends on the few before it: Blackman and Vigna's test (2022).
///
/// Each earlier weight is low, middling or high, and together they make a signature. The mean weight
/// after each signature is a normal variable. An orthogonal transform of those gathers the
/// dependence on any one subset of the earlier weights into a few of them.
pub struct Signatures {
    field: Field,
    /// The words whose weights are added: 2 for the halves of 64-bit outputs.
    words: usize,
    /// The class of each weight, times the place of the newest.
    classes: Vec<usize>,
    signature: usize,
    /// The sum of the centred weights after each signature, and their number.
    sums: Vec<(i64, u64)>,
}

impl Signatures {
    const PER_SIGNATURE: usize = 64;
    const LONGEST: u32 = 8;

    pub fn new(shape: Shape, words: usize) -> Result<Self, String> {
        shape.needs(9 * Self::PER_SIGNATURE * words)?;
        let length = (shape.length / words / Self::PER_SIGNATURE).ilog(3).min(Self::LONGEST);
        // Fewer bits have too few weights for three even classes.
        let field = Shape { bits: shape.bits.max(8), ..shape }.all_bits();
        let bits = words * field.width as usize;
        let chances: Vec<f64> = weight_chances(bits as u64).map(|(_, chance)| chance).collect();
        let below = |weight: &usize| chances[..*weight].iter().sum::<f64>() - 1.0 / 3.0;
        let middle = (0..=bits / 2).min_by(|a, b| below(a).abs().total_cmp(&below(b).abs())).unwrap_or(0);
        let class = |weight: usize| usize::from(weight >= middle) + usize::from(weight > bits - middle);
        let classes = (0..=bits).map(|weight| class(weight) * 3usize.pow(length - 1)).collect();
        Ok(Self { field, words, classes, signature: 0, sums: vec![(0, 0); 3usize.pow(length)] })
    }
}

impl Accumulator for Signatures {
    #[inline(always)]
    fn update(&mut self, words: &[u32]) {
        let (bits, mut signature, sums) =
            (self.classes.len() as i64 - 1, self.signature as u32, &mut self.sums[..]);
        for group in words.chunks_exact(self.words) {
            let weight = self.field.of(group[0]).count_ones()
                + group.get(1).map_or(0, |&word| self.field.of(word).count_ones());
            let (sum, count) = &mut sums[signature as usize];
            (*sum, *count) = (*sum + 2 * i64::from(weight) - bits, *count + 1);
            signature = signature / 3 + self.classes[weight as usize] as u32;
        }
        self.signature = signature as usize;
    }

    fn outcome(&self) -> Result<Outcome, String> {
        let bits = self.classes.len() as f64 - 1.0;
        let mut z: Vec<f64> =
            self.sums.iter().map(|&(sum, count)| sum as f64 / (bits * count.max(1) as f64).sqrt()).collect();
        let (cells, length) = (z.len(), z.len().ilog(3));
        for stride in (0..length).map(|place| 3usize.pow(place)) {
            for at in (0..cells).step_by(3 * stride).flat_map(|first| first..first + stride) {
                let [low, middle, high] = [0, 1, 2].map(|class| z[at + class * stride]);
                z[at] = (low + middle + high) / 3f64.sqrt();
                z[at + stride] = (high - low) / 2f64.sqrt();
                z[at + 2 * stride] = (low - 2.0 * middle + high) / 6f64.sqrt();
            }
        }
        // The first is the mean weight, which depends on nothing earlier.
        let worst = (1..cells).max_by(|&a, &b| z[a].abs().total_cmp(&z[b].abs())).unwrap_or(1);
        let lags = (1..=length).filter(|lag| !(worst / 3usize.pow(length - lag)).is_multiple_of(3));
        let lags: Vec<String> = lags.map(|lag| lag.to_string()).collect();
        let detail = format!("worst of {}: with the weights {} back", cells - 1, lags.join(", "));
        Ok(Outcome::one_tailed(z[worst], smallest_of(cells - 1, normal_both_tails(z[worst])))
            .with_detail(detail))
    }
}
