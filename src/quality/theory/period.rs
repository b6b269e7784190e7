//! Periods beyond the LCGs': by primitivity, or failing that by walking the cycle.

use super::{Analysis, Finding, readable};
use crate::algebra::cycle::{Cycle, find_cycle};
use crate::algebra::primitivity::Primitivity;
use crate::generator::structure::Structure;
use crate::stream::Stream;

/// Steps in each search for a factor: enough for those of about 40 bits.
const EFFORT: u32 = 1 << 21;
/// The walk compares about this many state words before it gives up.
const MOST_WALKED_WORDS: u64 = 1 << 26;

pub fn by_primitivity(analysis: &mut Analysis, structure: &Structure) {
    let Some(longest) = structure.longest_period() else {
        return analysis.findings.push(Finding::new(
            "the modulus is prime",
            false,
            "it is composite, so the period is below m^k - 1",
        ));
    };
    for (polynomial, verdict) in structure.primitivities(EFFORT) {
        let (holds, reason) = match verdict {
            Primitivity::Primitive => (Some(true), "x has the greatest possible order N".to_owned()),
            Primitivity::Reducible => {
                (Some(false), "it is reducible: x^N is not 1, for the greatest possible order N".to_owned())
            }
            Primitivity::ShortBy(prime) => {
                (Some(false), format!("x^(N/{prime}) is already 1, for the greatest possible order N"))
            }
            Primitivity::OutOfReach(bits) => (
                None,
                format!(
                    "no known factor of N refutes it, but the factorisation of a {bits}-bit part is out of reach; if so, the period is {}",
                    readable(&longest)
                ),
            ),
        };
        analysis.findings.push(Finding::new(format!("{polynomial} is primitive"), holds, reason));
    }
    if analysis.findings.iter().all(|finding| finding.holds == Some(true)) {
        (analysis.period, analysis.tail) = (Some(readable(&longest)), Some(0));
    }
}

pub fn by_walking(analysis: &mut Analysis, stream: &Stream) {
    let bound = MOST_WALKED_WORDS / (stream.state().len() as u64 + 1);
    if let Some(Cycle { tail, length }) = find_cycle(|| stream.states(), bound) {
        (analysis.period, analysis.tail) = (Some(length.to_string()), Some(tail));
        return;
    }
    analysis.findings.push(Finding::new(
        "a walk finds the cycle",
        None,
        format!("it found none within its bound of {bound} steps"),
    ));
}
