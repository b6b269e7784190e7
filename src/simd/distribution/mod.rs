//! The distributions in lanes.
//!
//! Any formula can run from its tape, a block at a time, in loops that are compiled once ([`runner`]). The common ones
//! are also compiled into a loop of their own ([`fused`]). Words, uniforms, integers and tables have hand-written kernels.

pub mod attempts;
pub mod constants;
pub mod fused;
mod int;
mod raw;
mod retry_queue;
pub mod runner;
mod table;
pub mod variates;
mod ziggurat;

use std::any::TypeId;

use attempts::Attempts;
use bytemuck::{cast_slice, cast_slice_mut};
use constants::{Constants, Operand};
use runner::Runner;
use variates::InLanes;

use super::feed::{self, Feed};
use super::level::Target;
use super::machine::out::Out;
use super::product::Product;
use super::scratch::with_scratch;
use super::{BLOCK_BYTES, Kernel, convert};
use crate::distribution::Transform;
use crate::distribution::bernoulli::Bernoulli;
use crate::distribution::categorical::Categorical;
use crate::distribution::definition::Definition;
use crate::distribution::formula::{Basis, List, Method};
use crate::distribution::sample::{DType, Real, Sample, Whole};
use crate::distribution::tabulated::Tabulated;
use crate::distribution::uniform::Uniform;

/// Fewer samples are made sooner one by one than by a tape or a table.
const FEWEST_IN_LANES: usize = 8;

impl<T: Sample, D: Definition> Kernel<T> for D {
    fn effort(&self) -> u64 {
        match self.method().basis {
            Basis::Unit => 1,
            Basis::Uniforms(_) if self.method().id() == TypeId::of::<Bernoulli>() => 1,
            Basis::Tails | Basis::Uniforms(_) => 6,
            _ => 3,
        }
    }

    fn fill(&self, feed: Feed<'_>, out: Out<'_, T>) {
        fill(self, feed, out);
    }
}

impl<T: Whole> Kernel<T> for Categorical {
    fn effort(&self) -> u64 {
        if Transform::<T>::table(self, &mut [0.0; _]).is_some_and(|table| table.thresholds.len() < 4) {
            1
        } else {
            6
        }
    }

    fn fill(&self, feed: Feed<'_>, out: Out<'_, T>) {
        fill(self, feed, out);
    }
}

impl<T: Real> Kernel<T> for Tabulated {
    fn effort(&self) -> u64 {
        6
    }

    fn fill(&self, feed: Feed<'_>, out: Out<'_, T>) {
        let segments = self.segments();
        table::one_by_one(feed, out, |u| T::from_f64(self.sample_in(segments.guided_count(u), u)));
    }
}

#[inline(never)]
fn fill<T: Sample>(transform: &dyn Transform<T>, mut feed: Feed<'_>, out: Out<'_, T>) {
    if out.len() < FEWEST_IN_LANES && !transform.retries() && transform.standard().is_none() {
        return transform.draw(&mut feed.one_by_one(), out.into_slice());
    }
    if !matches!(T::DTYPE, DType::F32 | DType::F64)
        && let Some(table) = transform.table(&mut [0.0; _])
    {
        return table::fill(table, feed, size_of::<T>() == 8, out.cast());
    }
    let (method, constants) = transform.formula().expect("what has no table has a formula");
    match (method.basis, T::DTYPE) {
        (Basis::Uniforms(_), dtype) => {
            let places = feed.places(method.share(false));
            let attempts = Attempts { target: feed.target, method, constants: Constants::Same(&constants) };
            attempts.fill(&mut feed, places, dtype, out.cast().into_slice());
        }
        // The generator's own loop makes uniforms, which saves them a pass.
        (Basis::Unit, dtype) => {
            let range = constants.first_chunk().map(|&[low, high]| Uniform { low, high });
            let product = match dtype {
                DType::F32 => Product::Units(range.map(|range| range.stretch())),
                _ => Product::Uniforms(range.map(|range| range.stretch())),
            };
            feed.engine.make(feed.target, &product, out.cast());
        }
        (_, DType::F32) => by_formula::<f32>(method, &constants, feed, out.cast()),
        _ => by_formula::<f64>(method, &constants, feed, out.cast()),
    }
}

fn by_formula<T: InLanes>(method: &Method, constants: &[f64], mut feed: Feed<'_>, out: Out<'_, T>) {
    let (target, blocks) = (feed.target, out.blocks(BLOCK_BYTES / size_of::<T>()));
    let Some(ziggurat) = method.basis.ziggurat() else {
        return blocks.for_each(|block| apply(target, method, constants, feed.next(block.len()), block));
    };
    let places = feed.places(method.share(size_of::<T>() == 4));
    for (block, first) in blocks.zip((0..).step_by(BLOCK_BYTES / size_of::<T>())) {
        let shares = cast_slice(feed.next::<u32>(block.len() * size_of::<T>() / 4));
        // Standard samples need no second pass, unless they are to be streamed.
        if constants.is_empty() && !block.is_streaming() {
            ziggurat::fill(target, ziggurat, shares, (places, first), block);
            continue;
        }
        with_scratch!(feed::Block, |room: &mut feed::Block| {
            let (variates, draws) = (cast_slice_mut(room), (places, first));
            ziggurat::fill(target, ziggurat, shares, draws, Out::plain(&mut variates[..block.len()]));
            apply(target, method, constants, variates, block);
        });
    }
}

/// Fills a block with a formula's samples, from inputs that hold the last pack whole.
fn apply<T: InLanes>(target: Target, method: &Method, constants: &[f64], inputs: &[T], out: Out<'_, T>) {
    if let Some(kernel) = fused::formula::<T>(target, method, constants) {
        return kernel(target, constants, inputs, out);
    }
    let (constants, mut rest): (List<_>, _) = (constants.iter().copied().map(Operand::Same).collect(), out);
    Runner::<T>::for_samples(target, method.tape(T::DTYPE == DType::F32), &mut |runner| {
        for (part, first) in rest.take(usize::MAX).blocks(runner.length).zip((0..).step_by(runner.length)) {
            runner.load(method.basis, &inputs[first..], part.len());
            runner.run(&constants, part.len());
            convert::copy(target, cast_slice(runner.samples(0)), part.cast());
        }
    });
}
