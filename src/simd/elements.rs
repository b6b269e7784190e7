//! Draws that each have their own parameters, on either CPU backend.
//!
//! The simple way prepares each draw's constants and runs its method, and the reference does that. Lanes sort the draws
//! by their regime, so that no pack needs two methods, and prepare a column for each constant.

use bytemuck::cast_slice_mut;

use super::distribution::attempts::Attempts;
pub use super::distribution::constants::{Columns, Given};
use super::distribution::constants::{Constants, Operand, WIDEST_PACK, in_whole_packs};
use super::distribution::fused;
use super::distribution::runner::Runner;
pub use super::distribution::variates::InLanes;
use super::level::{Target, dispatch};
use super::loops::map_lanes;
use super::machine::out::Out;
use super::pack::F64;
use crate::distribution::definition::Recipe;
use crate::distribution::formula::{Basis, Doubles, Floats, List};
use crate::distribution::inputs::Places;
use crate::distribution::sample::{DType, Sample, from_f64, to_bits};

/// Fewer draws are made sooner one by one.
const FEWEST_IN_LANES: usize = 8;

/// An instruction set, or none for the reference.
#[derive(Clone, Copy, Debug)]
pub struct Lanes(pub Option<Target>);

/// Some draws of a distribution that is made by attempts.
pub struct Draws<'a> {
    pub recipe: &'a Recipe,
    pub parameters: &'a Columns<'a>,
    pub uniforms: &'a [f64],
    /// How far apart the shares start. With none, each follows the last.
    pub stride: Option<usize>,
    /// Where each of the uniforms lies.
    pub places: Places<'a>,
}

impl Lanes {
    /// Runs plain code, compiled for the instruction set. It must be marked `#[inline(always)]`.
    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        dispatch!(self.0.unwrap_or(Target::PORTABLE), simd => work())
    }

    /// The standard normal of each uniform, by inversion.
    pub fn normals(self, uniforms: &[f64]) -> Vec<f64> {
        let (mut normals, plain) = (vec![0.0; uniforms.len()], Basis::Quantile.plain());
        match self.0.and_then(|target| Some((target, fused::formula(target, plain?, &[])?))) {
            Some((target, kernel)) => {
                kernel(target, &[], &in_whole_packs(uniforms, uniforms.len(), 1), Out::plain(&mut normals))
            }
            None => normals.iter_mut().zip(uniforms).for_each(|(normal, u)| *normal = u.normal_quantile()),
        }
        normals
    }

    pub fn exp_of_all(self, values: &mut [f64]) {
        match self.0 {
            Some(target) => map_lanes!(target, values, K = [4, 4], |x: F64<_, K>| x.exp()),
            None => values.iter_mut().for_each(|x| *x = Floats::exp(*x)),
        }
    }

    fn target_for(self, parameters: &Columns<'_>) -> Option<Target> {
        self.0.filter(|_| parameters.draws >= FEWEST_IN_LANES)
    }

    /// Replaces each value by a formula's sample. A value is the basis's variate, or its input if it has several.
    pub fn apply_formula<T: InLanes>(self, recipe: &Recipe, parameters: &Columns<'_>, values: &mut [T]) {
        let (method, is_single) = (&recipe.methods[0], T::DTYPE == DType::F32);
        let Some(target) = self.target_for(parameters) else {
            for (draw, value) in values.iter_mut().enumerate() {
                let variates = match method.basis {
                    Basis::Tails if is_single => {
                        Basis::Tails.of_words([to_bits(*value) as u32; 2]).map(f64::from)
                    }
                    Basis::Tails => Basis::Tails.of_uniforms([(*value).into(); 2]),
                    _ => [(*value).into(); 3],
                };
                *value = from_f64(method.sample(is_single, &prepared(recipe, parameters, draw).1, &variates));
            }
            return;
        };
        let (parameters, mut singles) = (&parameters.in_whole_packs(), Vec::new());
        Runner::<T>::for_samples(target, method.tape(is_single), &mut |runner| {
            for first in (0..values.len()).step_by(runner.length) {
                let draws = first..values.len().min(first + runner.length);
                Constants::Own(&recipe.tapes.1[0], parameters).in_blocks(
                    target,
                    draws,
                    &mut |block, constants| {
                        let (part, count) = (&mut values[block.clone()], block.len());
                        match method.basis {
                            Basis::Tails => {
                                runner.load(Basis::Tails, &in_whole_packs(&*part, count, 1), count)
                            }
                            _ => runner.set(part),
                        }
                        runner.run(&self.rounded(constants, count, &mut singles), count);
                        part.copy_from_slice(&runner.samples(0)[..count]);
                    },
                );
            }
        });
    }

    /// The constants of so many draws in a sample type. Those of `f32` are put in `singles`.
    fn rounded<'a, T: InLanes>(
        self,
        constants: &[Operand<'a, f64>],
        draws: usize,
        singles: &'a mut Vec<f32>,
    ) -> List<Operand<'a, T>> {
        let (padded, is_single) = (draws.next_multiple_of(WIDEST_PACK), T::DTYPE == DType::F32);
        singles.resize(if is_single { constants.len() * padded } else { 0 }, 0.0);
        let mut rooms = singles.chunks_exact_mut(padded);
        let round = |&constant: &Operand<'a, f64>| match (constant, rooms.next()) {
            (Operand::Same(value), _) => Operand::Same(value),
            (Operand::Own(values), None) => Operand::Own(bytemuck::cast_slice(values)),
            (Operand::Own(values), Some(room)) => {
                self.run(
                    #[inline(always)]
                    || room.iter_mut().zip(values).for_each(|(single, &value)| *single = value as f32),
                );
                Operand::Own(bytemuck::cast_slice(room))
            }
        };
        constants.iter().map(round).collect()
    }

    /// How many of the draws are in each regime, and the regime of each.
    pub fn regimes(self, recipe: &Recipe, parameters: &Columns<'_>) -> (List<usize>, Vec<u8>) {
        let mut regimes = vec![0; parameters.draws];
        match self.target_for(parameters) {
            _ if recipe.methods.len() == 1 => {}
            None => (0..)
                .zip(&mut regimes)
                .for_each(|(draw, regime)| *regime = (recipe.regime)(&parameters.row(draw)) as u8),
            Some(target) => Constants::Own(&recipe.tapes.0, &parameters.in_whole_packs()).in_blocks(
                target,
                0..parameters.draws,
                &mut |block, found| {
                    let [Operand::Own(found)] = *found else {
                        unreachable!("a regime is the result of a step")
                    };
                    let pairs = regimes[block].iter_mut().zip(found);
                    self.run(
                        #[inline(always)]
                        || pairs.for_each(|(regime, &found)| *regime = from_f64::<u64>(found) as u8),
                    );
                },
            ),
        }
        let count = |regime: usize| {
            // Sums of bytes run in the widest lanes.
            let of_part =
                |part: &[u8]| part.iter().map(|&own| u8::from(own == regime as u8)).fold(0, u8::wrapping_add);
            regimes.chunks(128).map(|part| usize::from(of_part(part))).sum()
        };
        ((0..recipe.methods.len()).map(count).collect(), regimes)
    }

    /// [`Self::attempt_all`] for the bytes of any sample type.
    pub fn attempt_all_as(self, dtype: DType, draws: Draws<'_>, out: &mut [u8]) {
        match dtype {
            DType::F64 => self.attempt_all::<f64>(draws, cast_slice_mut(out)),
            DType::F32 => self.attempt_all::<f32>(draws, cast_slice_mut(out)),
            DType::U64 | DType::I64 => self.attempt_all::<u64>(draws, cast_slice_mut(out)),
            DType::U32 | DType::I32 => self.attempt_all::<u32>(draws, cast_slice_mut(out)),
        }
    }

    /// Fills `out` with the accepted sample of each draw.
    pub fn attempt_all<T: Sample>(self, draws: Draws<'_>, out: &mut [T]) {
        let Draws { recipe, parameters, uniforms, stride, places } = draws;
        let Some(target) = self.target_for(parameters) else {
            let mut start = 0;
            for (draw, sample) in out.iter_mut().enumerate() {
                let (regime, constants) = prepared(recipe, parameters, draw);
                let (method, position) = (&recipe.methods[regime], places.of(start));
                let share = &uniforms[start..][..method.basis.variates()];
                *sample = from_f64(method.accepted(&constants, share, position)[0]);
                start += stride.unwrap_or(share.len());
            }
            return;
        };
        let (counts, regimes) = self.regimes(recipe, parameters);
        let shares: List<usize> = recipe.methods.iter().map(|method| method.basis.variates()).collect();
        let fill =
            |regime: usize, own: &Columns<'_>, mut uniforms: &[f64], places: Places<'_>, out: &mut [T]| {
                let tape = &recipe.tapes.1[regime];
                let ready = own.through_table(target, tape, recipe.parameters);
                let constants = ready.as_ref().map_or(Constants::Own(tape, own), Constants::Ready);
                let attempts = Attempts { target, method: &recipe.methods[regime], constants };
                attempts.fill(&mut uniforms, places, T::DTYPE, cast_slice_mut(out));
            };
        let for_all =
            counts.iter().position(|&count| count == out.len()).or(recipe.first_serves_all.then_some(0));
        if let Some(regime) = for_all.filter(|&regime| stride.is_none_or(|stride| stride == shares[regime])) {
            let (uniforms, places) = (&in_whole_packs(uniforms, out.len(), shares[regime]), |draw| {
                places.of(draw * shares[regime])
            });
            return fill(regime, &parameters.in_whole_packs(), uniforms, Places::Scattered(&places), out);
        }
        let steps: List<usize> = shares.iter().map(|&share| stride.unwrap_or(share)).collect();
        let ((order, starts), mut samples, mut first) =
            (sorted(&counts, &regimes, &steps), vec![T::zeroed(); out.len()], 0);
        for (regime, &count) in counts.iter().enumerate().filter(|(_, count)| **count > 0) {
            let (own, own_starts) = (&order[first..][..count], &starts[first..][..count]);
            fill(
                regime,
                &parameters.gathered(own),
                &gathered(uniforms, own_starts, shares[regime]),
                Places::Scattered(&|draw| places.of(own_starts[draw])),
                &mut samples[first..][..count],
            );
            first += count;
        }
        order.iter().zip(samples).for_each(|(&draw, sample)| out[draw] = sample);
    }
}

fn prepared(recipe: &Recipe, parameters: &Columns<'_>, draw: usize) -> (usize, List<f64>) {
    let numbers = parameters.row(draw);
    let regime = if recipe.methods.len() > 1 { (recipe.regime)(&numbers) } else { 0 };
    (regime, (recipe.prepare)(&numbers, regime))
}

/// The draws in the order of their regimes, and where each one's share starts, if one of each regime takes these steps.
fn sorted(counts: &[usize], regimes: &[u8], steps: &[usize]) -> (Vec<usize>, Vec<usize>) {
    // Every draw is written to the next slot, and only those of the regime keep it. So there is one slot to spare.
    let (mut order, mut starts, mut slot) = (vec![0; regimes.len() + 1], vec![0; regimes.len() + 1], 0);
    for regime in (0..counts.len()).filter(|&regime| counts[regime] > 0) {
        let mut start = 0;
        for (draw, &own) in regimes.iter().enumerate() {
            (order[slot], starts[slot]) = (draw, start);
            (slot, start) = (slot + usize::from(usize::from(own) == regime), start + steps[usize::from(own)]);
        }
    }
    (order, starts)
}

/// The shares that start at these places, in whole packs.
fn gathered(uniforms: &[f64], starts: &[usize], share: usize) -> Vec<f64> {
    let mut shares = vec![uniforms[0]; starts.len().next_multiple_of(WIDEST_PACK) * share];
    for input in 0..share {
        shares
            .chunks_exact_mut(share)
            .zip(starts)
            .for_each(|(own, &start)| own[input] = uniforms[start + input]);
    }
    shares
}
