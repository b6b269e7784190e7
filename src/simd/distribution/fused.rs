//! The formulas that are compiled into a loop of their own, which keeps every value in a register of the processor.
//!
//! That is quicker than their tape, but each adds to the time of the build. So it is only done for common
//! distributions, and for instruction sets that have a fused multiply-add, since the others are slow anyway.

use std::any::TypeId;

use super::constants::{Constants, Operand};
use super::variates::{FloatPack, InLanes};
use crate::distribution::formula::{
    Attempt, Basis, Floats, Formula, Method, PlainExponential, PlainLayeredExponential, PlainLayeredNormal,
    PlainNormal, PlainQuantile, Squeeze, first,
};
use crate::distribution::hat::{BinomialHat, PoissonHat};
use crate::distribution::hypergeometric::UrnHat;
use crate::distribution::noncentral_chi_square::{FewDegrees, ManyDegrees};
use crate::distribution::series::{BinomialSeries, PoissonSeries, UrnSeries};
use crate::distribution::{beta, gamma, noncentral_f, truncated_normal};
use crate::simd::convert;
use crate::simd::isa::Isa;
use crate::simd::level::{Target, dispatch};
use crate::simd::loops::map_into;
use crate::simd::machine::out::Out;
use crate::simd::pack::{F64, Pack};
use crate::simd::rows::{load_columns, store_rows};
use crate::{
    Exponential, ExponentialZiggurat, FisherF, Geometric, LogNormal, LogNormalZiggurat, NegativeBinomial,
    Normal, NormalIcdf, NormalPolar, NormalZiggurat, StudentT, VonMises,
};

/// Fills a destination from constants and inputs, which hold the last pack whole.
type FormulaKernel<T> = fn(Target, &[f64], &[T], Out<'_, T>);
/// Writes the results of so many draws' attempts, and those of whatever follows them in their last pack.
pub type AttemptKernel = fn(Target, &[Operand<'_, f64>], &[f64], usize, &mut [f64]);

/// The first of these kernels whose formula is the method's.
macro_rules! choose {
    ($method:ident: $($formula:ty $(where $condition:expr)? => $kernel:expr),+ $(,)?) => {{
        let id = $method.id();
        $(if id == TypeId::of::<$formula>() $(&& $condition)? { Some($kernel as _) } else)+ { None }
    }};
}

/// The plain ones also make the variates for tapes, so every instruction set has them.
pub fn formula<T: InLanes>(target: Target, method: &Method, constants: &[f64]) -> Option<FormulaKernel<T>> {
    choose!(method:
        PlainNormal => samples::<T, PlainNormal, _>,
        PlainExponential => samples::<T, PlainExponential, _>,
        PlainQuantile => samples::<T, PlainQuantile, _>,
        PlainLayeredNormal => copy::<T>,
        PlainLayeredExponential => copy::<T>,
        LogNormal where target.fuses() && constants == [0.0, 1.0] => samples::<T, StandardLogNormal, _>,
        LogNormal where target.fuses() => samples::<T, LogNormal, _>,
        Normal where target.fuses() => samples::<T, Normal, _>,
        NormalIcdf where target.fuses() => samples::<T, NormalIcdf, _>,
        Exponential where target.fuses() => samples::<T, Exponential, _>,
        LogNormalZiggurat where target.fuses() => samples::<T, LogNormalZiggurat, _>,
        NormalZiggurat where target.fuses() => samples::<T, NormalZiggurat, _>,
        ExponentialZiggurat where target.fuses() => samples::<T, ExponentialZiggurat, _>,
    )
}

fn copy<T: InLanes>(target: Target, _: &[f64], variates: &[T], out: Out<'_, T>) {
    convert::copy(target, bytemuck::cast_slice(variates), out.cast());
}

/// Without its two constants, the loop fits the registers of AVX2 better, and is about 8% faster.
struct StandardLogNormal;

impl Formula<0> for StandardLogNormal {
    const BASIS: Basis = Basis::Normal;

    #[inline(always)]
    fn sample<F: Floats>([]: [F; 0], [z]: [F; 1]) -> F {
        z.exp()
    }
}

pub fn attempt(target: Target, method: &Method, constants: Constants<'_>) -> Option<AttemptKernel> {
    macro_rules! among {
        (alike: $($alike:ty),+; narrow: $($narrow:ty),+; others: $($attempt:ty),+) => {
            choose!(method:
                $($alike where matches!(constants, Constants::Same(_)) => attempts::<$alike, 4, false, _, _, _>,)+
                $($alike => attempts::<$alike, 4, true, _, _, _>,)+
                $($narrow => attempts::<$narrow, 2, true, _, _, _>,)+
                $($attempt => attempts::<$attempt, 4, true, _, _, _>),+
            )
        };
    }
    // The first have a second loop, which is quicker where all draws have the same constants. The next have narrow packs,
    // since the lanes of a series wait for the longest walk among them.
    let kernel = among!(
        alike: gamma::Small, PoissonHat, NegativeBinomial;
        narrow: PoissonSeries, BinomialSeries, UrnSeries, UrnHat;
        others: gamma::Large, beta::Large, beta::Small, BinomialHat, Geometric, StudentT, NormalPolar, FisherF,
            FewDegrees, ManyDegrees, noncentral_f::Large, VonMises, truncated_normal::FromNormal,
            truncated_normal::FromUniform, truncated_normal::FromExponential
    );
    kernel.filter(|_| target.fuses())
}

/// A hat's squeeze saves little where it must work out its own constants for each draw.
pub fn squeeze(target: Target, method: &Method, constants: Constants<'_>) -> Option<AttemptKernel> {
    match constants {
        _ if !target.fuses() => None,
        Constants::Same(same) => {
            macro_rules! among {
                ($($attempt:ty),+) => {
                    choose!(method: $($attempt where <$attempt>::can_squeeze(same) => squeezes::<$attempt, false, _, _>),+)
                };
            }
            among!(gamma::Large, beta::Large, ManyDegrees, noncentral_f::Large, PoissonHat, BinomialHat)
        }
        _ => choose!(method: gamma::Large => squeezes::<gamma::Large, true, _, _>),
    }
}

fn samples<T: InLanes, X: Formula<C>, const C: usize>(
    target: Target,
    constants: &[f64],
    inputs: &[T],
    out: Out<'_, T>,
) {
    #[inline(always)]
    fn with_packs<S: Isa, P: FloatPack<S>, X: Formula<C>, const C: usize>(
        like: P,
        given: &[f64],
        inputs: &[P::Element],
        out: Out<'_, P::Element>,
    ) {
        let mut constants = [like; C];
        for (constant, &value) in constants.iter_mut().zip(&given[..C]) {
            *constant = like.constant(value);
        }
        if const { !S::FUSED && !X::IS_PLAIN } {
            unreachable!("this instruction set runs the tape");
        } else if const { matches!(X::BASIS, Basis::Normal) } {
            map_into(
                like.simd(),
                inputs,
                out,
                #[inline(always)]
                |inputs| {
                    let (early, late) = P::normals(inputs);
                    (X::sample(constants, [early]), X::sample(constants, [late]))
                },
            );
        } else {
            map_into(
                like.simd(),
                inputs,
                out,
                #[inline(always)]
                |inputs: P| X::sample(constants, [inputs.variate(X::BASIS)]),
            );
        }
    }
    macro_rules! with_packs_of {
        ($roomy:literal, $cramped:literal) => {
            dispatch!(target, simd, K = [$roomy, $cramped] => {
                with_packs::<_, _, X, C>(T::Pack::<_, K>::splat(simd, T::zero()), constants, inputs, out)
            })
        };
    }
    if const { matches!(X::BASIS, Basis::Normal) } {
        with_packs_of!(4, 3)
    } else if const { size_of::<T>() == 8 && matches!(X::BASIS, Basis::Quantile) } {
        with_packs_of!(8, 4)
    } else {
        with_packs_of!(4, 4)
    }
}

fn attempts<
    X: Attempt<C, IN, OUT>,
    const K: usize,
    const OWN: bool,
    const C: usize,
    const IN: usize,
    const OUT: usize,
>(
    target: Target,
    constants: &[Operand<'_, f64>],
    uniforms: &[f64],
    draws: usize,
    results: &mut [f64],
) {
    dispatch!(target, simd => {
        map_draws::<_, K, OWN, C, IN, OUT>(simd, constants, uniforms, draws, results, #[inline(always)] |c, u| X::attempt(c, u))
    })
}

fn squeezes<X: Squeeze<C, IN>, const OWN: bool, const C: usize, const IN: usize>(
    target: Target,
    constants: &[Operand<'_, f64>],
    uniforms: &[f64],
    draws: usize,
    results: &mut [f64],
) {
    macro_rules! with_packs_of {
        ($roomy:literal, $cramped:literal) => {
            dispatch!(target, simd, K = [$roomy, $cramped] => {
                map_draws::<_, K, OWN, C, IN, 1>(simd, constants, uniforms, draws, results, #[inline(always)] |c, u| X::squeeze(c, u))
            })
        };
    }
    // The quantile's long polynomial needs eight chains to keep two multipliers busy, even if they spill.
    // Constants that are many, or each draw's own, leave registers for only four.
    if const { OWN } {
        with_packs_of!(4, 4)
    } else if const { C > 4 } {
        with_packs_of!(8, 4)
    } else {
        with_packs_of!(8, 8)
    }
}

/// Without `OWN` the constants must be the same for all, and what follows from them alone is computed before the loop.
#[inline(always)]
fn map_draws<S: Isa, const K: usize, const OWN: bool, const C: usize, const IN: usize, const OUT: usize>(
    simd: S,
    given: &[Operand<'_, f64>],
    uniforms: &[f64],
    draws: usize,
    results: &mut [f64],
    map: impl Fn([F64<S, K>; C], [F64<S, K>; IN]) -> [F64<S, K>; OUT],
) {
    if const { S::FUSED } {
        let (like, pack, given): (_, _, [_; C]) =
            (F64::<S, K>::splat(simd, 0.0), F64::<S, K>::LEN, first(given));
        let mut constants = [like; C];
        if const { !OWN } {
            for (constant, operand) in constants.iter_mut().zip(given) {
                let Operand::Same(value) = operand else {
                    unreachable!("a kernel is chosen by its constants")
                };
                *constant = like.constant(value);
            }
        }
        let packs = uniforms.chunks_exact(pack * IN).zip(results.chunks_exact_mut(pack * OUT));
        for (index, (uniforms, results)) in packs.take(draws.div_ceil(pack)).enumerate() {
            if const { OWN } {
                for (constant, operand) in constants.iter_mut().zip(given) {
                    *constant = operand.load(like, index * pack);
                }
            }
            store_rows(map(constants, load_columns(simd, uniforms)), results);
        }
    } else {
        unreachable!("this instruction set runs the tape");
    }
}
