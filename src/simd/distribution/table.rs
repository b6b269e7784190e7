//! Counts from a table of thresholds. For a series this saves each sample its divisions.

use crate::distribution::counting::CountTable;
use crate::distribution::sample::Sample;
use crate::simd::Feed;
use crate::simd::feed::BLOCK_INPUTS;
use crate::simd::isa::Isa;
use crate::simd::level::dispatch;
use crate::simd::loops::map_into;
use crate::simd::machine::out::Out;
use crate::simd::pack::{F64, Pack, U64};

/// Signed samples have the bits of unsigned ones, so only their width matters.
pub fn fill(table: CountTable<'_>, mut feed: Feed<'_>, is_wide: bool, mut words: Out<'_, u32>) {
    if !table.guide.is_empty() {
        return match is_wide {
            true => one_by_one(feed, words.cast(), |u| table.guided_count(u) as u64),
            false => one_by_one(feed, words, |u| table.guided_count(u) as u32),
        };
    }
    if let CountTable { thresholds: &[p], first: 1, is_falling: true, .. } = table {
        feed.engine.compare(feed.target, p, is_wide, &mut words);
    }
    let words_each = 1 + usize::from(is_wide);
    for block in words.blocks(BLOCK_INPUTS * words_each) {
        let (target, uniforms) = (feed.target, feed.next::<f64>(block.len() / words_each));
        dispatch!(target, simd, K = [4, 4] => if is_wide {
            map_into(simd, uniforms, block.cast(), #[inline(always)] move |uniforms: F64<_, K>| samples(&table, uniforms));
        } else {
            map_into(simd, uniforms, block, #[inline(always)] move |(early, late): (F64<_, K>, F64<_, K>)| {
                samples(&table, early).low_halves(samples(&table, late))
            });
        });
    }
}

/// For a long table, which lanes cannot search.
#[inline(always)]
pub fn one_by_one<T: Sample>(mut feed: Feed<'_>, out: Out<'_, T>, sample_of: impl Fn(f64) -> T) {
    for block in out.into_slice().chunks_mut(BLOCK_INPUTS) {
        let uniforms = feed.next::<f64>(block.len());
        block.iter_mut().zip(uniforms).for_each(|(sample, &uniform)| *sample = sample_of(uniform));
    }
}

/// In a short table, the sample takes a step at each threshold.
#[inline(always)]
fn samples<S: Isa, const K: usize>(table: &CountTable<'_>, uniforms: F64<S, K>) -> U64<S, K> {
    let (mut reached, step) = (table.first, if table.is_falling { u64::MAX } else { 1 });
    let mut samples = U64::splat(uniforms.simd(), reached);
    for &threshold in table.thresholds {
        reached = reached.wrapping_add(step);
        let stepped = samples.constant(reached).as_float();
        samples = uniforms.if_below(uniforms.constant(threshold), samples.as_float(), stepped).to_bits();
    }
    samples
}
