//! What each distribution gives its shader.

use std::any::Any;

use super::wgsl::{constants, halves, lookup, polynomial, shader};
use crate::distribution::counting::Counted;
use crate::distribution::math::coefficients::*;
use crate::distribution::math::{self, exp, quantile};
use crate::distribution::sample::{DType, Real};
use crate::distribution::uniform::Stretch;
use crate::{Bernoulli, Bits, Categorical, Exponential, Int, LogNormal, Normal, NormalIcdf, Raw, Uniform};

pub struct DistributionProgram {
    /// Defines `draw`, which makes 8 bytes of samples, or a pair of f64.
    pub source: String,
    pub parameters: Vec<u32>,
    /// Whether every value stays far from subnormals and overflow, where adapters differ in ways
    /// that the probe does not cover. If not, only the integer forms are used.
    pub is_tame: bool,
}

impl DistributionProgram {
    fn new(source: &str, parameters: Vec<u32>) -> Option<Self> {
        Some(Self { source: source.into(), parameters, is_tame: true })
    }

    /// For f32 samples that are `offset + scale · x`, with x zero or from 2^-45 to 2^5 in magnitude.
    fn affine(source: &str, parameters: Vec<u32>, offset: f32, scale: f32) -> Option<Self> {
        let is_moderate = |value: f32| (1e-9..1e30).contains(&value.abs());
        let math = constants! { LOG_START_F32 = math::LOG_START_F32 }
            + &polynomial("log_polynomial", &LOG_F32)
            + &polynomial("cos_polynomial", &COS_F32)
            + &polynomial("sin_polynomial", &SIN_F32)
            + shader!("primitives/math_f32");
        Some(Self {
            source: math + source,
            parameters,
            is_tame: is_moderate(scale) && (offset.to_bits() == 0 || is_moderate(offset)),
        })
    }

    /// For f64 samples that need the logarithm or more. They are made in integers alone.
    fn double(source: &str, parameters: &[f64]) -> Option<Self> {
        let math = constants! {
            LOG_START_F64 = math::LOG_START_F64, LN_2_F64 = std::f64::consts::LN_2, ROUNDER_F64 = math::ROUNDER,
        } + &polynomial("log_polynomial_f64", &LOG_F64)
            + &polynomial("cos_polynomial_f64", &COS_F64)
            + &polynomial("sin_polynomial_f64", &SIN_F64)
            + &lookup("log_inverse", &LOG_INVERSE_F64)
            + &lookup("log_of_inverse", &LOG_OF_INVERSE_F64)
            + shader!("primitives/soft_f64")
            + shader!("primitives/math_f64");
        Self::new(&(math + source), bytemuck::pod_collect_to_vec(parameters))
    }
}

/// `None` if the distribution has no shader for this sample type.
pub fn shader_of(distribution: &dyn Any, dtype: DType) -> Option<DistributionProgram> {
    macro_rules! first_that_fits {
        ($($program:expr),+) => { None$(.or_else(|| distribution.downcast_ref().and_then($program)))+ };
    }
    match dtype {
        DType::F32 => {
            first_that_fits!(uniform_f32, normal_f32, exponential_f32, normal_icdf_f32, lognormal_f32)
        }
        DType::F64 => {
            first_that_fits!(uniform_f64, normal_f64, exponential_f64, normal_icdf_f64, lognormal_f64)
        }
        _ => first_that_fits!(raw, bits, int, by_table::<Bernoulli>, by_table::<Categorical>),
    }
}

fn raw(_: &Raw) -> Option<DistributionProgram> {
    DistributionProgram::new(shader!("distribution/raw"), Vec::new())
}

fn bits(_: &Bits) -> Option<DistributionProgram> {
    DistributionProgram::new(shader!("distribution/bits"), Vec::new())
}

fn range_parameters<T: Real>(uniform: &Uniform) -> Vec<u32> {
    let Stretch { base, width, factor, top } = uniform.stretch::<T>();
    [&[u32::from(*uniform != Uniform::standard())], bytemuck::cast_slice(&[base, width, factor, top])]
        .concat()
}

fn uniform_f32(uniform: &Uniform) -> Option<DistributionProgram> {
    let Stretch { base, width, .. } = uniform.stretch();
    DistributionProgram::affine(
        shader!("distribution/uniform_f32"),
        range_parameters::<f32>(uniform),
        base,
        width,
    )
}

fn uniform_f64(uniform: &Uniform) -> Option<DistributionProgram> {
    DistributionProgram::new(shader!("distribution/uniform_f64"), range_parameters::<f64>(uniform))
}

/// For a shader whose parameters are a normal's.
fn scaled_f32(source: &str, normal: &Normal) -> Option<DistributionProgram> {
    let (mean, sd) = (normal.mean as f32, normal.sd as f32);
    DistributionProgram::affine(source, vec![mean.to_bits(), sd.to_bits()], mean, sd)
}

fn normal_f32(normal: &Normal) -> Option<DistributionProgram> {
    scaled_f32(shader!("distribution/normal_f32"), normal)
}

fn normal_f64(normal: &Normal) -> Option<DistributionProgram> {
    let source = [shader!("distribution/normal_f64"), "fn finished(x: vec2u) -> vec2u { return x; }\n"];
    DistributionProgram::double(&source.concat(), &[normal.mean, normal.sd])
}

fn exponential_f32(exponential: &Exponential) -> Option<DistributionProgram> {
    let scale = exponential.scale as f32;
    DistributionProgram::affine(shader!("distribution/exponential_f32"), vec![scale.to_bits()], 0.0, scale)
}

fn exponential_f64(exponential: &Exponential) -> Option<DistributionProgram> {
    DistributionProgram::double(shader!("distribution/exponential_f64"), &[exponential.scale])
}

fn normal_icdf_f32(NormalIcdf(normal): &NormalIcdf) -> Option<DistributionProgram> {
    let source = constants! {
        QUANTILE_SPLIT = quantile::QUANTILE_SPLIT_F32,
        TAIL_CENTRE = quantile::QUANTILE_TAIL_CENTRE,
    } + &polynomial("body_polynomial", &QUANTILE_BODY_F32)
        + &polynomial("tail_polynomial", &QUANTILE_TAIL_F32)
        + shader!("distribution/normal_icdf_f32");
    scaled_f32(&source, normal)
}

fn normal_icdf_f64(NormalIcdf(normal): &NormalIcdf) -> Option<DistributionProgram> {
    let source = constants! {
        LEAST_TAIL = quantile::LEAST_TAIL,
        QUANTILE_SPLIT = quantile::QUANTILE_SPLIT_F64,
        BODY_CENTRE = quantile::QUANTILE_SPLIT_F64 / 2.0,
        TAIL_CENTRE = f64::from(quantile::QUANTILE_TAIL_CENTRE),
    } + &polynomial("body_polynomial", &QUANTILE_BODY_F64)
        + &polynomial("tail_polynomial", &QUANTILE_TAIL_F64)
        + shader!("distribution/normal_icdf_f64");
    DistributionProgram::double(&source, &[normal.mean, normal.sd])
}

fn lognormal_f32(LogNormal(normal): &LogNormal) -> Option<DistributionProgram> {
    let source = constants! {
        EXP_REACH = exp::EXP_REACH_F32,
        ROUNDER = exp::ROUNDER_F32,
        LN_2_REST = exp::LN_2_REST_F32,
        LOG2_E = std::f32::consts::LOG2_E,
    } + &polynomial("exp_polynomial", &EXP_F32)
        + shader!("distribution/lognormal_f32");
    let program = scaled_f32(&source, normal)?;
    // e^-80 is still a normal f32.
    Some(DistributionProgram { is_tame: program.is_tame && normal.mean - 7.0 * normal.sd > -80.0, ..program })
}

fn lognormal_f64(LogNormal(normal): &LogNormal) -> Option<DistributionProgram> {
    let source = constants! {
        EXP_REACH = exp::EXP_REACH_F64,
        LN_2_REST = exp::LN_2_REST_F64,
        LOG2_E = std::f64::consts::LOG2_E,
    } + &polynomial("exp_polynomial", &EXP_F64)
        + shader!("distribution/normal_f64")
        + shader!("distribution/lognormal_f64");
    DistributionProgram::double(&source, &[normal.mean, normal.sd])
}

fn int(int: &Int) -> Option<DistributionProgram> {
    let source = constants! { WORDS_EACH = int.bits / 32 } + shader!("distribution/int");
    let parameters = [int.low as u64, int.count as u64, int.threshold].map(halves).concat();
    DistributionProgram::new(&source, parameters).filter(|_| int.count <= 1 << 32)
}

fn by_table<D: Counted>(distribution: &D) -> Option<DistributionProgram> {
    let counting = distribution.counting();
    let mut room = [0.0; _];
    let thresholds = counting.method.thresholds(&mut room)?;
    let parameters =
        [&[thresholds.len() as u32, counting.is_mirrored.into()], bytemuck::cast_slice(thresholds)].concat();
    DistributionProgram::new(shader!("distribution/table"), parameters)
}
