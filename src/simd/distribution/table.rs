//! Counts from a table of thresholds. For a series this saves each sample its divisions.

use crate::distribution::counting::CountTable;
use crate::distribution::sample::Whole;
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
        return if is_wide { guided::<u64>(table, feed, words.cast()) } else { guided(table, feed, words) };
    }
    if let (&[p], Some(1)) = (table.thresholds, table.mirror) {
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

/// A long table is searched from where its guide points.
fn guided<T: Whole>(
    CountTable { thresholds, guide, .. }: CountTable<'_>,
    mut feed: Feed<'_>,
    out: Out<'_, T>,
) {
    for block in out.into_slice().chunks_mut(BLOCK_INPUTS) {
        let uniforms = feed.next::<f64>(block.len());
        for (sample, &uniform) in block.iter_mut().zip(uniforms) {
            let start = guide[(uniform * guide.len() as f64) as usize] as usize;
            let count =
                start + thresholds[start..].iter().take_while(|&&threshold| threshold <= uniform).count();
            *sample = T::from_low_bits(count as u64);
        }
    }
}

/// In a short table, the sample takes a step at each threshold.
#[inline(always)]
fn samples<S: Isa, const K: usize>(table: &CountTable<'_>, uniforms: F64<S, K>) -> U64<S, K> {
    let (mut reached, step) = table.mirror.map_or((0, 1), |first| (first, u64::MAX));
    let mut samples = U64::splat(uniforms.simd(), reached);
    for &threshold in table.thresholds {
        reached = reached.wrapping_add(step);
        let stepped = samples.constant(reached).as_float();
        samples = uniforms.if_below(uniforms.constant(threshold), samples.as_float(), stepped).to_bits();
    }
    samples
}
