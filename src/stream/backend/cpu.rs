//! The two CPU backends' loops over a request.

use super::parallel::{Part, ThreadPlan};
use super::stores::Stores;
use crate::distribution::inputs::Inputs;
use crate::distribution::sample::Sample;
use crate::registry::source::Source;
use crate::simd::level::Target;
use crate::simd::{BLOCK_BYTES, Feed};
use crate::stream::{Request, Stream};

impl<T: Sample> Request<'_, T> {
    /// The same request, once this many samples have been made.
    fn after(self, samples: usize) -> Self {
        Self { position: self.position.wrapping_add(self.group.outputs_for(samples)), ..self }
    }
}

pub(in crate::stream) fn fill_by_reference<T: Sample>(
    source: &mut dyn Source,
    request: Request<'_, T>,
    out: &mut [T],
) {
    request.sampler.draw(&mut Inputs::new(source, request.position), out);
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
            Feed::with(target, source, request.position, None, |feed| request.sampler.fill(feed, piece));
            request = request.after(samples);
        },
    );
}

impl Stream {
    #[inline(always)]
    pub(in crate::stream) fn fill_by_lanes<T: Sample>(&mut self, request: Request<'_, T>, out: &mut [T]) {
        let (target, group, stores) = (self.target, request.group, Stores::for_fill_of(size_of_val(out)));
        let work = group.outputs_for(out.len()).saturating_mul(request.sampler.effort());
        let Some(plan) = self
            .forced_threads
            .map(ThreadPlan::forced)
            .or_else(|| ThreadPlan::new(&*self.source, work, self.max_threads))
        else {
            return fill_part(target, &mut *self.source, request, &stores, out);
        };
        let unit = if self.forced_threads.is_some() { group.samples } else { BLOCK_BYTES / size_of::<T>() };
        let part_length = out.len().div_ceil(plan.parts).next_multiple_of(unit).max(unit);
        let parts = out.chunks_mut(part_length).enumerate().map(|(index, part)| Part {
            outputs: group.outputs_for(part.len()),
            work: (request.after(index * part_length), part),
        });
        self.threads_used = plan.run(&mut self.source, parts, |source, (request, part)| {
            fill_part(target, source, request, &stores, part);
        });
    }
}

#[cfg(test)]
mod tests {
    use bytemuck::cast_slice;

    use super::*;
    use crate::{AnyDistribution, Generator, SimdLevel, with_sample_type};

    /// A race begins with streaming stores, so a short fill is enough to reach them.
    fn check_stores<T: Sample>(stream: &Stream, distribution: &AnyDistribution) {
        const COUNT: usize = 4500;
        let request = stream.request::<T>(distribution).unwrap();
        let (mut after, mut expected) = (stream.source.clone(), vec![T::zeroed(); COUNT]);
        fill_by_reference(&mut *after, request, &mut expected);
        for target in SimdLevel::available().take(3).map(|level| Target::new(level).unwrap()) {
            let raced = || Stores::Raced(Default::default());
            for (offset, stores) in [(0, raced()), (1, raced()), (6, raced()), (4, Stores::Prefetching)] {
                let (mut source, mut guarded) = (stream.source.clone(), vec![T::zeroed(); COUNT + 48]);
                let start = guarded.as_ptr().align_offset(64) + offset;
                fill_part(target, &mut *source, request, &stores, &mut guarded[start..][..COUNT]);
                let samples: Vec<T> = guarded.drain(start..start + COUNT).collect();
                let context =
                    format!("{} {distribution} {} {target:?} at {offset}", stream.generator, T::DTYPE);
                assert!(cast_slice::<T, u8>(&samples) == cast_slice::<T, u8>(&expected), "{context}");
                assert!(guarded == [T::zeroed(); 48] && source.state() == after.state(), "{context}");
            }
        }
    }

    #[test]
    fn every_kind_of_store_gives_the_reference() {
        let generators = Generator::catalogue().iter().flat_map(|info| info.examples());
        for (index, generator) in generators.filter(Generator::is_vectorised).enumerate() {
            let mut stream = Stream::new(generator.clone(), 43).unwrap();
            let mut distributions: Vec<_> =
                AnyDistribution::catalogue().iter().flat_map(|info| info.examples()).collect();
            // In a quick run each generator takes other distributions.
            distributions.rotate_left(index % 7);
            for distribution in crate::sweep::sweep(distributions, 7) {
                for dtype in distribution.dtypes(&generator).unwrap_or_default() {
                    // Cases start at every place in a block.
                    stream.jump(1).unwrap();
                    with_sample_type!(dtype, T => check_stores::<T>(&stream, &distribution));
                }
            }
        }
    }
}
