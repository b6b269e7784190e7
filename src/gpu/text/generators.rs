//! What each generator gives its shader.

use std::sync::LazyLock;

use super::wgsl::{Divisor32, constants, halves, shader};
use crate::algebra::affine::Affine;
use crate::algebra::gf2::Modulus;
use crate::generator::Engine;
use crate::generator::ars5;
use crate::generator::counter::{Cipher, CipherName, Counter};
use crate::generator::ecuyer1988::{self, Ecuyer1988};
use crate::generator::lcg::Lcg;
use crate::generator::lfsr113::{COMPONENTS, Lfsr113};
use crate::generator::mrg32k3a::{self, Mrg32k3a};
use crate::generator::pcg::{Pcg32, Pcg64};
use crate::generator::sobol::Sobol;
use crate::generator::twister::{Twister, Variant};

/// A leaping generator's table covers leaps by 2^0 up to, but not including, 2^POWERS outputs.
pub const POWERS: usize = 67;

pub struct GeneratorProgram {
    pub source: String,
    pub reach: Reach,
    /// Constants for the shader to find at `POWERS_AT`.
    pub table: Vec<u32>,
}

/// How an invocation gets to its share of the sequence.
pub enum Reach {
    /// The shader has `encipher`, and `generator/counter.wgsl`.
    Counter,
    /// The shader has `State`, `origin`, `origin_words`, `leap` and `next_output`.
    Leaps,
    /// Workgroups each run a state, which polynomials modulo this one place.
    Polynomials(&'static Modulus),
}

impl GeneratorProgram {
    fn leaping(source: String, table: Vec<u32>) -> Option<Self> {
        Some(Self { source: source + shader!("kernel/seek"), reach: Reach::Leaps, table })
    }
}

/// The defaults are for a generator with no shader.
pub trait GeneratorShader: Engine {
    fn program(&self) -> Option<GeneratorProgram> {
        None
    }

    /// The state as the shader reads it: for all but a twister, at most eight words.
    fn origin(&self) -> Vec<u32> {
        self.state().into_iter().map(|word| word as u32).collect()
    }
}

/// The multiplier and increment of each power of a map, in this many words each.
fn affine_leaps(step: Affine, words: usize) -> Vec<u32> {
    let numbers = step.squares().take(POWERS).flat_map(|power| [power.a, power.c]);
    numbers.flat_map(|number| (0..words).map(move |word| (number >> (32 * word)) as u32)).collect()
}

/// The source of `encipher`, and its table.
pub fn cipher(name: CipherName) -> (String, Vec<u32>) {
    match name {
        CipherName::Philox => (shader!("generator/philox").into(), Vec::new()),
        CipherName::Ars5 => {
            let [low, high] = ars5::KEY_INCREMENTS;
            let constants = constants! { ARS_ROUNDS = ars5::ROUNDS as u32, LOW_KEY_INCREMENT = low, HIGH_KEY_INCREMENT = high };
            (constants + shader!("generator/ars5"), ars5::MIXED_SUBSTITUTES.into())
        }
    }
}

impl<C: Cipher> GeneratorShader for Counter<C> {
    fn program(&self) -> Option<GeneratorProgram> {
        let (cipher, table) = cipher(C::NAME);
        Some(GeneratorProgram { source: cipher + shader!("generator/counter"), reach: Reach::Counter, table })
    }
}

impl GeneratorShader for Lcg {
    fn program(&self) -> Option<GeneratorProgram> {
        let m = self.step.m;
        let constants = constants! {
            STATE_BITS = if m.is_power_of_two() { m.ilog2() } else { 0 },
            STATE_MASK = (m - 1) as u64,
            DROPPED_BITS = self.dropped_bits,
        };

        GeneratorProgram::leaping(constants + shader!("generator/lcg"), affine_leaps(self.step, 2))
    }

    fn origin(&self) -> Vec<u32> {
        halves(self.x).into()
    }
}

impl GeneratorShader for Mrg32k3a {
    fn program(&self) -> Option<GeneratorProgram> {
        use mrg32k3a::*;
        let constants = constants! {
            MODULI = [M1 as u32, M2 as u32],
            A12 = A12 as u32, A13 = A13 as u32, A21 = A21 as u32, A23 = A23 as u32,
        };
        let rows = (0..POWERS).flat_map(|power| [FIRST_SQUARES[power].0[0], SECOND_SQUARES[power].0[0]]);
        let table = rows.flatten().map(|entry| entry as u32).collect();
        GeneratorProgram::leaping(constants + shader!("generator/mrg32k3a"), table)
    }
}

/// For the Mersenne Twisters, whose states are 624 words and whose N − M is at least 128.
impl<V: Variant> GeneratorShader for Twister<V> {
    fn program(&self) -> Option<GeneratorProgram> {
        let repeated = |mask: u64| [0, 32, 64, 96].map(|shift| (mask >> (shift % V::BITS)) as u32);
        let constants = constants! {
            N = V::N as u32, M = V::M as u32, LOWER_BITS = repeated((1 << V::R) - 1), TWIST = repeated(V::A),
            SHIFTS = [V::U.0, V::S.0, V::T.0, V::L],
            MASK_U = repeated(V::U.1), MASK_S = repeated(V::S.1), MASK_T = repeated(V::T.1),
        };
        Some(GeneratorProgram {
            source: constants + shader!("generator/twister"),
            reach: Reach::Polynomials(Self::polynomial()),
            table: Vec::new(),
        })
    }

    fn origin(&self) -> Vec<u32> {
        bytemuck::pod_collect_to_vec(&self.window())
    }
}

impl GeneratorShader for Sobol {
    fn program(&self) -> Option<GeneratorProgram> {
        let dimensions = self.dimensions as u128;
        let leaps = (0..POWERS)
            .flat_map(|power| [((1 << power) / dimensions) as u32, ((1 << power) % dimensions) as u32]);
        let rows =
            std::iter::once(&self.tables.first_tile[..]).chain((0..32).map(|bit| self.tables.direction(bit)));
        let table = leaps.chain(rows.flat_map(|row| &row[..self.dimensions]).copied()).collect();
        let constants = constants! { DIMENSIONS = dimensions as u32, ROWS_AT = 2 * POWERS as u32 };
        GeneratorProgram::leaping(constants + shader!("generator/sobol"), table)
    }
}

impl GeneratorShader for Pcg32 {
    fn program(&self) -> Option<GeneratorProgram> {
        GeneratorProgram::leaping(shader!("generator/pcg32").into(), affine_leaps(self.lcg.step, 2))
    }

    fn origin(&self) -> Vec<u32> {
        self.lcg.origin()
    }
}

impl GeneratorShader for Pcg64 {
    fn program(&self) -> Option<GeneratorProgram> {
        GeneratorProgram::leaping(shader!("generator/pcg64").into(), affine_leaps(self.step, 4))
    }

    fn origin(&self) -> Vec<u32> {
        bytemuck::pod_collect_to_vec(&[self.x])
    }
}

impl GeneratorShader for Ecuyer1988 {
    fn program(&self) -> Option<GeneratorProgram> {
        let [first, second] = ecuyer1988::STEPS;
        let constants = constants! { M1 = Divisor32(first.m as u32), M2 = Divisor32(second.m as u32), WRAP = first.m as u32 - 1 };
        let table = first
            .squares()
            .zip(second.squares())
            .take(POWERS)
            .flat_map(|(first, second)| [first.a as u32, second.a as u32]);
        GeneratorProgram::leaping(constants + shader!("generator/ecuyer1988"), table.collect())
    }
}

impl GeneratorShader for Lfsr113 {
    fn program(&self) -> Option<GeneratorProgram> {
        static TABLE: LazyLock<Vec<u32>> = LazyLock::new(|| {
            (0..POWERS)
                .flat_map(|power| COMPONENTS.map(|own| own.jump_polynomial(&(1u128 << power).into())))
                .collect()
        });
        let constants = constants! {
            DEGREES = COMPONENTS.map(|own| own.k), INNER = COMPONENTS.map(|own| own.q),
            STRIDES = COMPONENTS.map(|own| own.s), MASKS = COMPONENTS.map(|own| own.mask()),
        };
        GeneratorProgram::leaping(constants + shader!("generator/lfsr113"), TABLE.clone())
    }
}
