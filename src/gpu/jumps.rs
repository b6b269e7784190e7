//! A twister's jump polynomials, as `kernel/twister_jump.wgsl` reads them.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use super::locked;
use crate::algebra::gf2::Modulus;

/// Each dispatch of jumps multiplies the placed states by up to this. Jumps are slow and dispatches take
/// turns, so few levels are worth the additional polynomials.
pub const RADIX: u32 = 64;
/// The words of the sequence that four words of a polynomial cover.
const STRIDE_WORDS: usize = 128;

/// By the modulus's address and the distance. Distances are a digit times a power of two, so there are few.
type Kept = BTreeMap<(usize, u64), Arc<[u32]>>;
static KEPT: Mutex<Kept> = Mutex::new(BTreeMap::new());

/// Bit j of word r of a stride stands for the window that starts at word r of the stride's quad j.
/// An output takes `slots` words.
pub fn polynomial(modulus: &Modulus, slots: u32, distance: u64) -> Vec<u32> {
    let mut words = vec![0; 4 * (modulus.degree() * slots as usize).div_ceil(STRIDE_WORDS)];
    for start in modulus.power_of_x(&distance.into()).exponents().map(|exponent| exponent * slots as usize) {
        words[4 * (start / STRIDE_WORDS) + start % 4] |= 1 << (start % STRIDE_WORDS / 4);
    }
    words
}

/// The same, for the distances between a fill's workgroups.
pub fn kept_polynomial(modulus: &'static Modulus, slots: u32, distance: u64) -> Arc<[u32]> {
    let mut kept = locked(&KEPT);
    let entry = kept.entry((std::ptr::from_ref(modulus).addr(), distance));
    entry.or_insert_with(|| polynomial(modulus, slots, distance).into()).clone()
}
