//! Between rows of a few numbers in memory, and a pack for each column.

use fearless_simd::prelude::*;

use super::isa::Isa;
use super::pack::{F64, Pack};
use crate::distribution::formula::first;

/// A pack of each of the N columns of some rows, where N is 1 or even. A power of two is quickest.
#[inline(always)]
pub fn load_columns<S: Isa, const K: usize, const N: usize>(simd: S, rows: &[f64]) -> [F64<S, K>; N] {
    let mut columns = [F64::<S, K>::splat(simd, 0.0); N];
    for k in 0..K {
        // AVX2's shuffles across blocks are slow, and its loads can do their work.
        if const { S::LANES == 8 && N > 1 } {
            let rows = &rows[4 * N * k..][..4 * N];
            for column in (0..N).step_by(2) {
                (columns[column].0[k], columns[(column + 1) % N].0[k]) = simd.gather_pairs(
                    #[inline(always)]
                    |lane| first(&rows[N * lane + column..]),
                );
            }
            continue;
        }
        if const { !N.is_power_of_two() } {
            let (lanes, mut values) = (F64::<S, 1>::LEN, [0.0; 8]);
            for (at, column) in columns.iter_mut().enumerate() {
                (0..lanes).for_each(|lane| values[lane] = rows[N * (k * lanes + lane) + at]);
                column.0[k] = F64::<S, 1>::load(simd, &values).0[0];
            }
            continue;
        }
        let mut vectors = F64::<S, N>::load(simd, &rows[k * F64::<S, N>::LEN..]).0;
        for _ in 0..N.ilog2() {
            let before = vectors;
            for pair in 0..N / 2 {
                (vectors[pair], vectors[pair + N / 2]) = before[2 * pair].deinterleave(before[2 * pair + 1]);
            }
        }
        columns.iter_mut().zip(vectors).for_each(|(column, vector)| column.0[k] = vector);
    }
    columns
}

/// Undoes [`load_columns`].
#[inline(always)]
pub fn store_rows<S: Isa, const K: usize, const N: usize>(columns: [F64<S, K>; N], rows: &mut [f64]) {
    for k in 0..K {
        let mut vectors = [columns[0].0[k]; N];
        vectors.iter_mut().zip(&columns).for_each(|(vector, column)| *vector = column.0[k]);
        for _ in 0..N.ilog2() {
            let before = vectors;
            for pair in 0..N / 2 {
                let [early, late] = S::interleave64(before[pair].bitcast(), before[pair + N / 2].bitcast());
                (vectors[2 * pair], vectors[2 * pair + 1]) = (early.bitcast(), late.bitcast());
            }
        }
        F64::<S, N>(vectors).store(&mut rows[k * F64::<S, N>::LEN..]);
    }
}
