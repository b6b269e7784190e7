//! The discrete distributions that count: by a table, or under a hat.

use super::rejection;
use crate::distribution::counting::{Counted, Counting, Method, SHORT_TABLE, Table};
use crate::distribution::sample::Whole;
use crate::simd::feed::BLOCK_INPUTS;
use crate::simd::isa::Isa;
use crate::simd::loops::map_feed;
use crate::simd::machine::out::Out;
use crate::simd::pack::{F64, U64};
use crate::simd::{Feed, Kernel};

/// For fewer samples, walking a series is quicker than listing its thresholds.
const FEWEST_TABULATED: usize = 8;

impl<T: Whole, D: Counted> Kernel<T> for D {
    fn effort(&self) -> u64 {
        match &self.counting().method {
            Method::Coin(_) => 1,
            Method::Table(table) if table.thresholds.len() < 4 => 1,
            _ => 6,
        }
    }

    fn fill(&self, feed: Feed<'_>, out: Out<'_, T>) {
        // Signed samples have the bits of unsigned ones.
        if size_of::<T>() == 4 {
            fill::<u32>(self.counting(), feed, out.cast());
        } else {
            fill::<u64>(self.counting(), feed, out.cast());
        }
    }
}

fn fill<T: Whole>(counting: &Counting, mut feed: Feed<'_>, out: Out<'_, T>) {
    let mut room = [0.0; _];
    let thresholds = match &counting.method {
        Method::Hat(hat) => {
            return rejection::fill(feed, hat, out.into_slice(), |count| counting.finish(count));
        }
        Method::Table(table) if table.thresholds.len() > SHORT_TABLE => {
            return one_by_one(feed, out, |uniform| counting.finish(guided_count(table, uniform) as f64));
        }
        Method::Series(series) if out.len() < FEWEST_TABULATED => {
            return one_by_one(feed, out, |uniform| counting.finish(series.count(uniform)));
        }
        method => method.thresholds(&mut room).unwrap_or_default(),
    };
    let mut words = out.cast();
    if let (&[p], 1, true) = (thresholds, counting.largest, counting.is_mirrored) {
        feed.engine.compare(feed.target, p, size_of::<T>() == 8, &mut words);
    }
    let (first, step) = if counting.is_mirrored { (counting.largest, u64::MAX) } else { (0, 1) };
    let steps = Steps { thresholds, first, step };
    if const { size_of::<T>() == 4 } {
        map_feed!(feed as f64 => words, K = [4, 4], |(early, late): (F64<_, K>, F64<_, K>)| {
            steps.samples(early).low_halves(steps.samples(late))
        });
    } else {
        map_feed!(feed as f64 => words.cast(), K = [4, 4], |uniforms: F64<_, K>| steps.samples(uniforms));
    }
}

fn one_by_one<T: Whole>(mut feed: Feed<'_>, out: Out<'_, T>, sample_of: impl Fn(f64) -> T) {
    for block in out.into_slice().chunks_mut(BLOCK_INPUTS) {
        let uniforms = feed.next::<f64>(block.len());
        block.iter_mut().zip(uniforms).for_each(|(sample, &uniform)| *sample = sample_of(uniform));
    }
}

/// The number of a long table's thresholds at or below the uniform.
fn guided_count(Table { thresholds, guide }: &Table, uniform: f64) -> usize {
    let start = guide[(uniform * guide.len() as f64) as usize] as usize;
    start + thresholds[start..].iter().take_while(|&&threshold| threshold <= uniform).count()
}

/// A short table: the sample starts at `first`, and takes a step at each threshold.
#[derive(Clone, Copy)]
struct Steps<'a> {
    thresholds: &'a [f64],
    first: u64,
    step: u64,
}

impl Steps<'_> {
    #[inline(always)]
    fn samples<S: Isa, const K: usize>(&self, uniforms: F64<S, K>) -> U64<S, K> {
        let (mut samples, mut reached) = (U64::splat(uniforms.simd(), self.first), self.first);
        for &threshold in self.thresholds {
            reached = reached.wrapping_add(self.step);
            let stepped = samples.constant(reached).as_float();
            samples = uniforms.if_below(uniforms.constant(threshold), samples.as_float(), stepped).to_bits();
        }
        samples
    }
}
