//! Sobol points in lanes, along the values of a tile of whole points.
//!
//! A point is linear in its Gray code. So a tile is the first tile XOR the directions of its own
//! index, and each tile is the one before XOR just two directions.

use crate::generator::sobol::Sobol;
use crate::simd::BulkEngine;
use crate::simd::level::{Target, dispatch};

impl BulkEngine for Sobol {
    fn narrow_outputs(&mut self, target: Target, out: &mut [u32]) {
        let (tables, tile_bits) = (&*self.tables, self.tables.tile_bits);
        let length = tables.first_tile.len();
        let mut start = self.point >> tile_bits << tile_bits;
        let mut offset = (self.point - start) as usize * self.dimensions + self.dimension;
        dispatch!(target, simd => {
            let (mut done, mut previous_start) = (0, None);
            while done < out.len() {
                let (made, rest) = out.split_at_mut(done);
                let run = (length - offset).min(rest.len());
                let (base, changed) = match previous_start {
                    Some(previous) => (&made[done - length..], start ^ previous),
                    None => (&tables.first_tile[offset..], start),
                };
                rest[..run].copy_from_slice(&base[..run]);
                let mut code = changed ^ changed >> 1;
                while code != 0 {
                    let direction = &tables.direction(code.trailing_zeros())[offset..];
                    rest[..run].iter_mut().zip(direction).for_each(|(value, direction)| *value ^= direction);
                    code &= code - 1;
                }
                previous_start = (offset == 0).then_some(start);
                (done, offset, start) = (done + run, 0, start.wrapping_add(1 << tile_bits));
            }
        });
        self.advance(out.len() as u128);
    }
}
