//! Small simulations whose answers are known.

use std::f64::consts::{FRAC_PI_4, SQRT_2};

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
const FLIPS_PER_BATCH: usize = 250;
const LEAST_BATCHES: usize = 40;

/// The energy of the Ising model by Wolff's cluster flips, with which Ferrenberg, Landau and Wong
/// (1992) found that generators then thought good gave wrong physics.
pub struct Ising {
    spins: [i8; SITES],
    flips: usize,
    batch_bonds: i64,
    /// The count, sum and sum of squares of the batches' errors. The first batch only warms up.
    moments: [f64; 3],
}

impl Ising {
    pub fn new() -> Result<Self, String> {
        Ok(Self { spins: [1; SITES], flips: 0, batch_bonds: 0, moments: [0.0; 3] })
    }

    fn neighbours(site: usize) -> [usize; 4] {
        let row = site - site % SIDE;
        [
            row + (site + 1) % SIDE,
            (site + SIDE) % SITES,
            row + (site + SIDE - 1) % SIDE,
            (site + SITES - SIDE) % SITES,
        ]
    }

    /// Flips one cluster, and returns how many words that took.
    fn flip(&mut self, words: &[u32]) -> usize {
        let seed = (words[0] >> 24) as usize;
        let (spin, mut cluster, mut size, mut visited, mut used) =
            (self.spins[seed], [seed; SITES + 1], 1, 0, 1);
        self.spins[seed] = -spin;
        while visited < size {
            for neighbour in Self::neighbours(cluster[visited]) {
                let is_aligned = self.spins[neighbour] == spin;
                let joins = is_aligned & (words[used] < BOND_BELOW);
                self.spins[neighbour] -= 2 * spin * i8::from(joins);
                cluster[size] = neighbour;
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
            let bonds = |site: usize| {
                self.spins[site]
                    * Self::neighbours(site)[..2].iter().map(|&other| self.spins[other]).sum::<i8>()
            };
            self.batch_bonds += (0..SITES).map(bonds).map(i64::from).sum::<i64>();
            self.flips += 1;
            if self.flips.is_multiple_of(FLIPS_PER_BATCH) {
                let error = -(std::mem::take(&mut self.batch_bonds) as f64)
                    / (FLIPS_PER_BATCH * SITES) as f64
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
