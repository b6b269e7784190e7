//! Work that turns the stream's uniforms into samples a piece at a time, on threads where that pays.

use std::ops::Range;

use super::parallel::{Part, ThreadPlan};
use crate::distribution::inputs::{Input, Positions, Share};
use crate::registry::source::Source;
use crate::simd::elements::Lanes;
use crate::simd::machine::out::Out;
use crate::simd::product::Product;
use crate::stream::Stream;

/// With this many draws, a piece's lists stay near the core, and its last retries cost little.
pub const PIECE_DRAWS: usize = 1024;
/// How many times longer than a bare output such work takes.
const EFFORT: u64 = 10;
/// Counting uniforms can take a pass over the parameters, so the need for threads is judged by this many elements.
const SAMPLED_ELEMENTS: usize = 64;

/// Some successive elements of the destination, and the uniforms that are theirs.
pub struct Piece<'a> {
    pub elements: Range<usize>,
    pub uniforms: &'a [f64],
    /// Where each of the uniforms lies.
    pub positions: Positions,
}

/// How a destination is cut into pieces.
pub struct Cutting<'a> {
    pub lanes: Lanes,
    pub element_bytes: usize,
    pub elements_per_piece: usize,
    /// How many uniforms these elements take.
    pub uniforms_in: &'a (dyn Fn(Range<usize>) -> usize + Sync),
}

impl Stream {
    /// Hands `work` each piece with its bytes of `out`, and moves past all their uniforms.
    pub(crate) fn fill_in_pieces(
        &mut self,
        Cutting { lanes, element_bytes, elements_per_piece, uniforms_in }: Cutting<'_>,
        out: &mut [u8],
        work: &(dyn Fn(Piece<'_>, &mut [u8]) + Sync),
    ) {
        if out.is_empty() {
            return;
        }
        let (format, count) = (self.format(), out.len() / element_bytes);
        let outputs_in = |elements| (uniforms_in(elements) * format.outputs_per_uniform()) as u64;
        let fill_part = |source: &mut dyn Source, (first, position, part): (usize, u64, &mut [u8])| {
            let origin = Share::single(Input::Uniforms, 1).positions(&format, position);
            let (mut used, mut uniforms) = (0, Vec::new());
            for (index, bytes) in part.chunks_mut(elements_per_piece * element_bytes).enumerate() {
                let start = first + index * elements_per_piece;
                let elements = start..start + bytes.len() / element_bytes;
                uniforms.resize(uniforms_in(elements.clone()), 0.0);
                match lanes.0 {
                    Some(target) => {
                        source.make(target, &Product::Uniforms(None), Out::plain(&mut uniforms).cast())
                    }
                    None => uniforms.fill_with(|| format.uniform(|| source.next_output())),
                }
                work(Piece { elements, uniforms: &uniforms, positions: origin.after(used) }, bytes);
                used += uniforms.len() as u64;
            }
            used * format.outputs_per_uniform() as u64
        };
        let (sampled, position) = (count.min(SAMPLED_ELEMENTS), self.position as u64);
        let effort = (outputs_in(0..sampled) * EFFORT).saturating_mul(count as u64) / sampled as u64;
        let mut used = 0;
        match ThreadPlan::new(&*self.source, effort, self.most_threads()) {
            None => used = fill_part(&mut *self.source, (0, position, out)),
            Some(plan) => {
                let length = count.div_ceil(plan.parts);
                let parts =
                    out.chunks_mut(length * element_bytes).zip((0..).step_by(length)).map(|(part, first)| {
                        let (start, outputs) =
                            (position.wrapping_add(used), outputs_in(first..count.min(first + length)));
                        used += outputs;
                        Part { outputs, work: (first, start, part) }
                    });
                plan.run(&mut self.source, parts, |source, part| _ = fill_part(source, part));
            }
        }
        (self.position, self.spare) = (self.position.wrapping_add(used.into()), None);
    }
}
