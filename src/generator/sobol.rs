//! Sobol points in Gray-code order, with Joe and Kuo's direction numbers (2008).
//!
//! A seed applies Matoušek's random linear scrambling and a digital shift, which keep the net's
//! evenness and make every point uniform.

use std::sync::Arc;

use num_bigint::BigUint;

use super::format::Format;
use super::joe_kuo::direction_numbers;
use super::quasi::{self, Scrambling};
use super::streams::Streams;
use super::{Engine, Start};
use crate::error::Result;

/// A tile is the fewest 2^k points that have this many values.
const LEAST_TILE: usize = 256;

/// Each row is repeated to the length of a tile, for the lane kernel.
#[derive(Debug)]
pub struct Tables {
    pub tile_bits: u32,
    /// The first points. Point 0 is the digital shift.
    pub first_tile: Vec<u32>,
    directions: Vec<u32>,
}

impl Tables {
    /// What a bit of the Gray code adds to each dimension.
    #[inline(always)]
    pub fn direction(&self, bit: u32) -> &[u32] {
        &self.directions[bit as usize * self.first_tile.len()..][..self.first_tile.len()]
    }

    fn coordinate(&self, point: u32, dimension: usize) -> u32 {
        let code = point ^ point >> 1;
        (0..32)
            .filter(|bit| code >> bit & 1 == 1)
            .fold(self.first_tile[dimension], |value, bit| value ^ self.direction(bit)[dimension])
    }
}

/// Multiplies by a random triangular matrix: each digit is added to a random set of the later ones.
fn scrambled(numbers: [u32; 32], scrambling: Scrambling, dimension: usize) -> [u32; 32] {
    let columns: [u32; 32] =
        std::array::from_fn(|bit| (scrambling.bits(dimension, bit as u32) as u32 | 1 << 31) >> (31 - bit));
    numbers.map(|number| (0..32).fold(0, |sum, bit| sum ^ columns[bit] & (number >> bit & 1).wrapping_neg()))
}

#[derive(Clone, Debug)]
#[repr(align(128))]
pub struct Sobol {
    pub dimensions: usize,
    pub point: u32,
    pub dimension: usize,
    pub tables: Arc<Tables>,
    scrambling: Option<Scrambling>,
}

impl Sobol {
    pub fn new(dimensions: usize, start: Start<'_>) -> Result<Self> {
        let (point, dimension, scrambling) = quasi::parse_start(start, dimensions, 1 << 32)?;
        let tile_bits = LEAST_TILE.div_ceil(dimensions).next_power_of_two().ilog2();
        let length = dimensions << tile_bits;
        let mut tables = Tables { tile_bits, first_tile: vec![0; length], directions: vec![0; 32 * length] };
        for (own, numbers) in direction_numbers(dimensions).enumerate() {
            for (bit, number) in scrambling
                .map_or(numbers, |scrambling| scrambled(numbers, scrambling, own))
                .into_iter()
                .enumerate()
            {
                tables.directions[bit * length..][own..length]
                    .iter_mut()
                    .step_by(dimensions)
                    .for_each(|slot| *slot = number);
            }
            tables.first_tile[own] = scrambling.map_or(0, |scrambling| scrambling.bits(own, 32) as u32);
        }
        for index in dimensions..length {
            tables.first_tile[index] = tables.coordinate((index / dimensions) as u32, index % dimensions);
        }
        Ok(Self { dimensions, point: point as u32, dimension, tables: Arc::new(tables), scrambling })
    }

    pub fn advance(&mut self, values: u128) {
        let (total, dimensions) = (values + self.dimension as u128, self.dimensions as u128);
        (self.point, self.dimension) =
            (self.point.wrapping_add((total / dimensions) as u32), (total % dimensions) as usize);
    }
}

impl Engine for Sobol {
    fn next_output(&mut self) -> u64 {
        let value = self.tables.coordinate(self.point, self.dimension);
        self.advance(1);
        value.into()
    }

    fn jump(&mut self, distance: &BigUint) {
        self.advance((distance % ((self.dimensions as u64) << 32)).try_into().unwrap_or(0));
    }

    fn format(&self) -> Format {
        Format { dimensions: Some(self.dimensions), ..Format::ratio(1 << 32) }
    }

    fn state(&self) -> Vec<u64> {
        quasi::state(self.point.into(), self.dimension, self.scrambling)
    }

    fn period(&self) -> Option<BigUint> {
        Some(BigUint::from(self.dimensions) << 32)
    }

    fn streams(&self) -> Option<Streams> {
        None
    }
}
