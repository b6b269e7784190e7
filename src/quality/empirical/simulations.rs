//! Small simulations whose answers are known.

use std::f64::consts::{FRAC_PI_4, SQRT_2};
use std::hint::select_unpredictable;

use super::{Accumulator, Shape};
use crate::quality::probability::{Outcome, student_both_tails};

/// The share of points in the unit square that fall within the quarter circle.
pub struct Pi {
    hits: u64,
    points: u64,
}

impl Pi {
    pub fn new(shape: Shape) -> Result<Self, String> {
        shape.needs(10_000).map(|()| Self { hits: 0, points: 0 })
    }
}

impl Accumulator for Pi {
    #[inline(always)]
    fn update(&mut self, words: &[u32]) {
        let points = words.as_chunks().0;
        self.hits += points
            .iter()
            .filter(|&&[x, y]| u64::from(x).pow(2).checked_add(u64::from(y).pow(2)).is_some())
            .count() as u64;
        self.points += points.len() as u64;
    }

    fn outcome(&self) -> Result<Outcome, String> {
        let share = self.hits as f64 / self.points as f64;
        let error = (FRAC_PI_4 * (1.0 - FRAC_PI_4) / self.points as f64).sqrt();
        Ok(Outcome::normal((share - FRAC_PI_4) / error).with_detail(format!(
            "{:.6} ± {:.6}",
            4.0 * share,
            4.0 * error
        )))
    }
}

const SIDE: usize = 16;
const SITES: usize = SIDE * SIDE;
/// The critical energy per site of the periodic 16 × 16 lattice, from Kaufman's exact partition function.
const EXACT_ENERGY: f64 = -1.453_064_852_813_477;
/// A bond joins the cluster with probability 1 − e^(−2K), which at the critical point is 2 − √2.
const BOND_BELOW: u32 = ((2.0 - SQRT_2) * (1u64 << 32) as f64) as u32;
/// A flip takes a word for its seed and at most one for each bond.
const MOST_WORDS_PER_FLIP: usize = 1 + 2 * SITES;
/// Far longer than the chain's memory of a few flips, so batches are independent.
const FLIPS_PER_BATCH: u64 = 250;
const LEAST_BATCHES: usize = 40;

/// The energy of the Ising model by Wolff's cluster flips, with which Ferrenberg, Landau and Wong
/// (1992) found that generators then thought good gave wrong physics.
pub struct Ising {
    spins: [i8; SITES],
    flips: u64,
    batch_bonds: i64,
    /// The count, sum and sum of squares of the batches' errors. The first batch only warms up.
    moments: [f64; 3],
}

impl Ising {
    pub fn new() -> Result<Self, String> {
        Ok(Self { spins: [1; SITES], flips: 0, batch_bonds: 0, moments: [0.0; 3] })
    }

    /// The aligned bonds, less the others.
    #[inline(always)]
    fn bonds(&self) -> i16 {
        let (rows, mut sums) = (self.spins.as_chunks::<SIDE>().0, [0i8; SIDE]);
        for (index, row) in rows.iter().enumerate() {
            let twice = [*row; 2];
            let others = twice.as_flattened()[1..].iter().zip(rows[(index + 1) % SIDE]);
            for ((sum, own), (&right, below)) in sums.iter_mut().zip(row).zip(others) {
                *sum = sum.wrapping_add(own.wrapping_mul(right.wrapping_add(below)));
            }
        }
        sums.into_iter().map(i16::from).sum()
    }

    /// Flips one cluster, and returns how many words that took.
    #[inline(always)]
    fn flip(&mut self, words: &[u32]) -> usize {
        let seed = (words[0] >> 24) as u8;
        let (spin, mut cluster, mut size, mut visited, mut used) =
            (self.spins[usize::from(seed)], [seed; 2 * SITES], 1, 0, 1);
        self.spins[usize::from(seed)] = -spin;
        while visited < size {
            // A site has its row in its high four bits, and its column in the low ones.
            let site = cluster[visited % cluster.len()];
            let beside = |step: u8| site & 0xF0 | site.wrapping_add(step) & 0xF;
            for neighbour in [beside(1), site.wrapping_add(0x10), beside(0xF), site.wrapping_sub(0x10)] {
                let own = &mut self.spins[usize::from(neighbour)];
                let is_aligned = *own == spin;
                let joins = is_aligned & (words[used] < BOND_BELOW);
                *own = select_unpredictable(joins, -spin, *own);
                cluster[size % cluster.len()] = neighbour;
                (size, used) = (size + usize::from(joins), used + usize::from(is_aligned));
            }
            visited += 1;
        }
        used
    }
}

impl Accumulator for Ising {
    fn update(&mut self, mut words: &[u32]) {
        while words.len() > MOST_WORDS_PER_FLIP {
            words = &words[self.flip(words)..];
            self.batch_bonds += i64::from(self.bonds());
            self.flips += 1;
            if self.flips.is_multiple_of(FLIPS_PER_BATCH) {
                let error = -(std::mem::take(&mut self.batch_bonds) as f64)
                    / (FLIPS_PER_BATCH * SITES as u64) as f64
                    - EXACT_ENERGY;
                if self.flips > FLIPS_PER_BATCH {
                    self.moments =
                        [self.moments[0] + 1.0, self.moments[1] + error, self.moments[2] + error * error];
                }
            }
        }
    }

    fn outcome(&self) -> Result<Outcome, String> {
        let [batches, sum, squares] = self.moments;
        if batches < LEAST_BATCHES as f64 {
            return Err("needs about 3000000 values".into());
        }
        let (bias, variance) = (sum / batches, (squares - sum * sum / batches).max(0.0) / (batches - 1.0));
        let error = (variance / batches).sqrt().max(1e-12);
        let detail = format!("energy {:.5} ± {error:.5}, exact {EXACT_ENERGY:.5}", EXACT_ENERGY + bias);
        Ok(Outcome::one_tailed(bias / error, student_both_tails(bias / error, batches - 1.0))
            .with_detail(detail))
    }
}
