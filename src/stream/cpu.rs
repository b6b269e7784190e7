//! The two CPU backends' loops over a request.

use super::parallel::{Part, Plan};
use super::stores::Stores;
use super::{Request, Stream};
use crate::distribution::inputs::Inputs;
use crate::distribution::sample::Sample;
use crate::registry::generator::Source;
use crate::simd::level::Target;
use crate::simd::{BLOCK_BYTES, Feed};

impl<T: Sample> Request<'_, T> {
    /// The same request, once this many samples have been made.
    fn after(self, samples: usize) -> Self {
        Self { position: self.position.wrapping_add(self.group.outputs_for(samples)), ..self }
    }
}

pub fn fill_by_reference<T: Sample>(source: &mut dyn Source, request: Request<'_, T>, out: &mut [T]) {
    let mut inputs = Inputs::new(source, request.position);
    for samples in out.chunks_exact_mut(request.sampler.share().samples) {
        request.sampler.draw(&mut inputs, samples);
    }
}

#[inline(always)]
fn fill_part<T: Sample>(
    target: Target,
    source: &mut dyn Source,
    mut request: Request<'_, T>,
    stores: &Stores,
    out: &mut [T],
) {
    stores.write(
        out,
        request.group.samples,
        #[inline(always)]
        |piece| {
            let samples = piece.len();
            Feed::with(target, source, request.position, |feed| request.sampler.fill(feed, piece));
            request = request.after(samples);
        },
    );
}

impl Stream {
    #[inline(always)]
    pub(super) fn fill_by_lanes<T: Sample>(&mut self, request: Request<'_, T>, out: &mut [T]) {
        let (target, group, stores) = (self.target, request.group, Stores::for_fill_of(size_of_val(out)));
        let work = group.outputs_for(out.len()).saturating_mul(request.sampler.effort());
        let Some(plan) = Plan::new(&*self.source, work, self.max_threads) else {
            return fill_part(target, &mut *self.source, request, &stores, out);
        };
        let part_length = out.len().div_ceil(plan.parts).next_multiple_of(BLOCK_BYTES / size_of::<T>());
        let parts = out.chunks_mut(part_length).enumerate().map(|(index, part)| Part {
            outputs: group.outputs_for(part.len()),
            work: (request.after(index * part_length), part),
        });
        plan.run(&mut self.source, parts, |source, (request, part)| {
            fill_part(target, source, request, &stores, part);
        });
    }
}
