//! Wedges and tails hold too little of the law for a test of whole samples to see, so these make tries that miss.
//! What they expect comes from the platform's `exp` and from statrs.

use super::*;
use crate::distribution::law::standard_normal;
use crate::distribution::sample::Real;

fn cases() -> impl Iterator<Item = (&'static Ziggurat, bool)> {
    [&NORMAL, &EXPONENTIAL].into_iter().flat_map(|ziggurat| [(ziggurat, true), (ziggurat, false)])
}

fn density(ziggurat: &Ziggurat, x: f64) -> f64 {
    if ziggurat.is_normal { (-x * x / 2.0).exp() } else { (-x).exp() }
}

fn area_beyond(ziggurat: &Ziggurat, x: f64) -> f64 {
    if ziggurat.is_normal { standard_normal(-x) * std::f64::consts::TAU.sqrt() } else { (-x).exp() }
}

/// A positive try, whose point is near `x`.
fn try_at(ziggurat: &Ziggurat, is_single: bool, layer: usize, x: f64) -> Try {
    let steps = 1u64 << size_bits(is_single);
    let size = ((x / ziggurat.edges[layer] * steps as f64) as u64).min(steps - 1);
    Try { bits: (layer as u64) << (if is_single { 32 } else { 64 } - LAYER_BITS) | size, is_single }
}

#[track_caller]
fn assert_near(hits: usize, tries: u64, chance: f64, context: impl std::fmt::Debug) {
    let (expected, variance) = (tries as f64 * chance, tries as f64 * chance * (1.0 - chance));
    assert!(
        (hits as f64 - expected).abs() < 5.0 * variance.sqrt() + 2.0,
        "{context:?}: {hits} for {expected}"
    );
}

#[test]
fn layers_have_equal_areas_and_meet_the_curve() {
    for ziggurat in [&NORMAL, &EXPONENTIAL] {
        let height_at = |layer: usize| density(ziggurat, ziggurat.edges[layer]);
        let base = ziggurat.edges[0] * height_at(1);
        for layer in 1..LAYERS {
            let area = ziggurat.edges[layer] * (height_at(layer + 1) - height_at(layer));
            assert!((area / base - 1.0).abs() < 1e-11, "{layer}");
            assert!((ziggurat.heights[layer + 1] / height_at(layer + 1) - 1.0).abs() < 1e-14, "{layer}");
        }
    }
}

#[test]
fn layer_sign_and_size_have_separate_bits() {
    for (ziggurat, is_single) in cases() {
        let (first, width) = (try_at(ziggurat, is_single, 0, 1.0), if is_single { 32 } else { 64 });
        for bit in 0..width {
            let other = Try { bits: first.bits ^ 1 << bit, is_single };
            let changes =
                [other.layer() != 0, ziggurat.signed(other, 1.0) < 0.0, other.size() != first.size()];
            let is_sign = ziggurat.is_normal && bit == width - 11;
            assert_eq!(changes, [bit >= width - 10, is_sign, bit < size_bits(is_single)], "{bit}");
        }
    }
}

#[test]
fn a_wedge_keeps_a_point_as_often_as_it_is_under_the_curve() {
    const TRIES: u64 = 10_000;
    for (ziggurat, is_single) in cases() {
        for (layer, part) in [1, 2, 30, 700, 1022, 1023]
            .into_iter()
            .flat_map(|layer| [0.1, 0.5, 0.9].map(|part| (layer, part)))
        {
            let [outer, inner] = [layer, layer + 1].map(|layer| ziggurat.edges[layer]);
            let share = try_at(ziggurat, is_single, layer, inner + part * (outer - inner));
            let (x, is_sure) = ziggurat.point(share);
            let [bottom, curve, top] = [outer, x, inner].map(|x| density(ziggurat, x));
            let kept = (0..TRIES).filter(|&position| ziggurat.variate(share, position) == x).count();
            assert!(!is_sure);
            assert_near(
                kept,
                TRIES,
                (curve - bottom) / (top - bottom),
                (ziggurat.is_normal, is_single, layer, part),
            );
        }
    }
}

#[test]
fn the_tail_has_its_weight_and_its_shape() {
    const TRIES: u64 = 100_000;
    for (ziggurat, is_single) in cases() {
        let [end, start] = [0, 1].map(|layer| ziggurat.edges[layer]);
        let point_of = |step: u64| start + (step as f64 + 0.5) / TRIES as f64 * (end - start);
        let variates: Vec<f64> = (0..TRIES)
            .map(|step| ziggurat.variate(try_at(ziggurat, is_single, 0, point_of(step)), step))
            .collect();
        for beyond in [0.0, 0.1, 0.3, 0.7, 1.5, 4.0].map(|distance| start + distance) {
            let chance = area_beyond(ziggurat, beyond) / ((end - start) * density(ziggurat, start));
            let hits = variates.iter().filter(|&&x| x >= beyond).count();
            assert_near(hits, TRIES, chance.min(1.0), (ziggurat.is_normal, is_single, beyond));
        }
    }
}

#[test]
fn the_farthest_try_is_within_the_reach() {
    for (ziggurat, is_single) in cases() {
        let farthest = ziggurat.judge(ziggurat.miss(try_at(ziggurat, is_single, 0, f64::MAX)), 0.0);
        let depth = if is_single { f32::LARGEST_EXPONENTIAL } else { f64::LARGEST_EXPONENTIAL };
        assert!(farthest > 7.1 && farthest < ziggurat.reach(depth), "{farthest}");
    }
}
