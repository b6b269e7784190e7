//! Many items' draws, where each item has its own parameters.
//!
//! A tile is first filled with samples that need no parameters, from the words of the distribution's own sequence. The
//! code for parameters per element does the rest.

use bytemuck::cast_slice_mut;

use super::sequence::Sequence;
use super::tile::Tile;
use crate::distribution::definition::Recipe;
use crate::distribution::definition::each::Column;
use crate::distribution::formula::Basis;
use crate::distribution::inputs::{Input, Places, Share};
use crate::distribution::sample::{DType, Sample};
use crate::distribution::{Named, fingerprint};
use crate::registry::distribution::Distribution;
use crate::simd::elements::{Columns, Draws, InLanes};
use crate::simd::runs::counters::Numbers;
use crate::stream::backend::pieces::PIECE_DRAWS;
use crate::stream::each::{Elements, integers, standard_of};
use crate::{Bits, Int, Uniform};

/// The most samples in a tile, which is a piece of items if each has one.
pub const TILE: usize = 2 * PIECE_DRAWS;

pub fn fill(tile: Tile<'_>, recipe: Option<&Recipe>, columns: &[Column<'_>], dtype: DType, out: &mut [u8]) {
    let Some(recipe) = recipe else { return fill_integers(tile, columns, dtype, out) };
    let elements = Elements { lanes: tile.lanes, recipe, columns };
    let (parameters, each) =
        (&elements.parameters(tile.indices()), out.len() / dtype.size() / tile.numbers.count());
    match (recipe.methods[0].basis, dtype) {
        (Basis::Uniforms(_), _) => fill_by_attempts(tile, recipe, parameters, each, dtype, out),
        (_, DType::F32) => fill_by_formula::<f32>(tile, recipe, parameters, each, cast_slice_mut(out)),
        _ => fill_by_formula::<f64>(tile, recipe, parameters, each, cast_slice_mut(out)),
    }
}

fn repeated(items: impl IntoIterator<Item = usize>, times: usize) -> Vec<usize> {
    items.into_iter().flat_map(|item| std::iter::repeat_n(item, times)).collect()
}

fn fill_with<T: Sample>(tile: Tile<'_>, sequence: Sequence, standard: impl Distribution<T>, out: &mut [T]) {
    tile.fill(sequence, standard.sampler().expect("a stand-in has its type"), out);
}

fn fill_by_formula<T: InLanes>(
    tile: Tile<'_>,
    recipe: &Recipe,
    parameters: &Columns<'_>,
    each: usize,
    out: &mut [T],
) {
    let method = &recipe.methods[0];
    let sequence = Sequence { tag: recipe.tag, share: method.share(T::DTYPE == DType::F32) };
    match standard_of(method.basis, T::DTYPE) {
        Some(standard) => fill_with(tile, sequence, standard, out),
        None => fill_with::<u32>(tile, sequence, Bits, cast_slice_mut(out)),
    }
    match each {
        1 => tile.lanes.apply_formula(recipe, parameters, out),
        _ => {
            tile.lanes.apply_formula(recipe, &parameters.gathered(&repeated(0..parameters.draws, each)), out)
        }
    }
}

fn fill_by_attempts(
    tile: Tile<'_>,
    recipe: &Recipe,
    parameters: &Columns<'_>,
    each: usize,
    dtype: DType,
    out: &mut [u8],
) {
    let regimes = tile.lanes.regimes(recipe, parameters).1;
    let share_of = |item: usize| recipe.methods[usize::from(regimes[item])].basis.variates();
    by_share(tile, share_of, out, &|part, items, share, out| {
        let sequence = Sequence { tag: recipe.tag, share: Share::single(Input::Uniforms, share) };
        let mut uniforms = vec![0.0; items.len() * each * share];
        fill_with(part, sequence, Uniform::standard(), &mut uniforms);
        let parameters = &parameters.gathered(&repeated(items.iter().copied(), each));
        let (uniforms, places) = (&uniforms, Places::Scattered(&part.positions(sequence, each * share, 2)));
        let draws = Draws { recipe, parameters, uniforms, stride: None, places };
        tile.lanes.attempt_all_as(dtype, draws, out);
    });
}

fn fill_integers(tile: Tile<'_>, columns: &[Column<'_>], dtype: DType, out: &mut [u8]) {
    let (ranges, each) =
        (integers::ranges_of(columns, tile.indices()), out.len() / dtype.size() / tile.numbers.count());
    let share_of = |item: usize| 1 + usize::from(integers::takes_two(ranges[item]));
    by_share(tile, share_of, out, &|part, items, share, out| {
        let sequence =
            Sequence { tag: fingerprint(Int::NAME, &[]), share: Share::single(Input::Words, share) };
        let (owners, position_of) =
            (repeated(items.iter().copied(), each), part.positions(sequence, each, share));
        let mut words = vec![0u32; owners.len() * share];
        fill_with(part, sequence, Bits, &mut words);
        let samples = words.chunks(share).zip(owners).enumerate().map(|(draw, (words, item))| {
            let bits = words.iter().rfold(0, |high, &word| high << 32 | u64::from(word));
            integers::sample(ranges[item], bits, position_of(draw))
        });
        integers::put(samples, dtype, out);
    });
}

/// Fills a tile of some of the items, given their indices and the share of their draws.
type FillPart<'a> = &'a dyn Fn(Tile<'_>, &[usize], usize, &mut [u8]);

/// Draws with different shares lie in different sequences, so this fills the rows of each share apart.
fn by_share(tile: Tile<'_>, share_of: impl Fn(usize) -> usize, out: &mut [u8], fill: FillPart<'_>) {
    let (mut rest, row): (Vec<_>, _) =
        ((0..tile.numbers.count()).collect(), out.len() / tile.numbers.count());
    while let Some(share) = rest.first().map(|&item| share_of(item)) {
        let items;
        (items, rest) = rest.into_iter().partition::<Vec<_>, _>(|&item| share_of(item) == share);
        if items.len() == tile.numbers.count() {
            return fill(tile, &items, share, out);
        }
        let numbers: Vec<u64> = items.iter().map(|&item| tile.numbers.at(item)).collect();
        let mut room = vec![0u64; (items.len() * row).div_ceil(8)];
        let rows = &mut cast_slice_mut(&mut room)[..items.len() * row];
        fill(Tile { numbers: Numbers::Listed(&numbers), ..tile }, &items, share, rows);
        items
            .iter()
            .zip(rows.chunks(row))
            .for_each(|(item, own)| out[item * row..][..row].copy_from_slice(own));
    }
}
