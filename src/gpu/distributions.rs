//! What each distribution gives its shader.

use super::wgsl::{constants, halves, lookup, polynomial, shader};
use crate::distribution::Transform;
use crate::distribution::counting::{Counted, Counting, Method};
use crate::distribution::math::coefficients::*;
use crate::distribution::math::{self, exp, quantile};
use crate::distribution::sample::{Real, Whole};
use crate::distribution::uniform::Stretch;
use crate::{
    Bernoulli, Beta, Binomial, Bits, Categorical, Exponential, Gamma, Int, LogNormal, Normal, NormalIcdf,
    NormalPolar, Poisson, Raw, Uniform,
};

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

/// The default is for a distribution and sample type with no shader.
pub trait DistributionShader<T>: Transform<T> {
    fn program(&self) -> Option<DistributionProgram> {
        None
    }
}

/// Declares the sample types for which a distribution has no shader.
macro_rules! cpu_only {
    ($($distribution:ty: $($type:ty),+;)*) => {$($(
        impl DistributionShader<$type> for $distribution {}
    )+)*};
}

cpu_only! {
    NormalPolar: f32, f64;
    Gamma: f32, f64;
    Beta: f32, f64;
    Poisson: u32, u64, i32, i64;
    Binomial: u32, u64, i32, i64;
}

impl<T> DistributionShader<T> for Raw
where
    Self: Transform<T>,
{
    fn program(&self) -> Option<DistributionProgram> {
        DistributionProgram::new(shader!("distribution/raw"), Vec::new())
    }
}

impl<T> DistributionShader<T> for Bits
where
    Self: Transform<T>,
{
    fn program(&self) -> Option<DistributionProgram> {
        DistributionProgram::new(shader!("distribution/bits"), Vec::new())
    }
}

fn range_parameters<T: Real>(uniform: &Uniform) -> Vec<u32> {
    let Stretch { base, width, factor, top } = uniform.stretch::<T>();
    [&[u32::from(*uniform != Uniform::standard())], bytemuck::cast_slice(&[base, width, factor, top])]
        .concat()
}

impl DistributionShader<f32> for Uniform {
    fn program(&self) -> Option<DistributionProgram> {
        let Stretch { base, width, .. } = self.stretch();
        DistributionProgram::affine(
            shader!("distribution/uniform_f32"),
            range_parameters::<f32>(self),
            base,
            width,
        )
    }
}

impl DistributionShader<f64> for Uniform {
    fn program(&self) -> Option<DistributionProgram> {
        DistributionProgram::new(shader!("distribution/uniform_f64"), range_parameters::<f64>(self))
    }
}

/// For a shader whose parameters are a normal's.
fn scaled_f32(source: &str, normal: &Normal) -> Option<DistributionProgram> {
    let (mean, sd) = (normal.mean as f32, normal.sd as f32);
    DistributionProgram::affine(source, vec![mean.to_bits(), sd.to_bits()], mean, sd)
}

impl DistributionShader<f32> for Normal {
    fn program(&self) -> Option<DistributionProgram> {
        scaled_f32(shader!("distribution/normal_f32"), self)
    }
}

impl DistributionShader<f64> for Normal {
    fn program(&self) -> Option<DistributionProgram> {
        let source = [shader!("distribution/normal_f64"), "fn finished(x: vec2u) -> vec2u { return x; }\n"];
        DistributionProgram::double(&source.concat(), &[self.mean, self.sd])
    }
}

impl DistributionShader<f32> for Exponential {
    fn program(&self) -> Option<DistributionProgram> {
        let scale = self.scale as f32;
        DistributionProgram::affine(
            shader!("distribution/exponential_f32"),
            vec![scale.to_bits()],
            0.0,
            scale,
        )
    }
}

impl DistributionShader<f64> for Exponential {
    fn program(&self) -> Option<DistributionProgram> {
        DistributionProgram::double(shader!("distribution/exponential_f64"), &[self.scale])
    }
}

impl DistributionShader<f32> for NormalIcdf {
    fn program(&self) -> Option<DistributionProgram> {
        let source = constants! {
            QUANTILE_SPLIT = quantile::QUANTILE_SPLIT_F32,
            TAIL_CENTRE = quantile::QUANTILE_TAIL_CENTRE,
        } + &polynomial("body_polynomial", &QUANTILE_BODY_F32)
            + &polynomial("tail_polynomial", &QUANTILE_TAIL_F32)
            + shader!("distribution/normal_icdf_f32");
        scaled_f32(&source, &self.0)
    }
}

impl DistributionShader<f64> for NormalIcdf {
    fn program(&self) -> Option<DistributionProgram> {
        let source = constants! {
            LEAST_TAIL = quantile::LEAST_TAIL,
            QUANTILE_SPLIT = quantile::QUANTILE_SPLIT_F64,
            BODY_CENTRE = quantile::QUANTILE_SPLIT_F64 / 2.0,
            TAIL_CENTRE = f64::from(quantile::QUANTILE_TAIL_CENTRE),
        } + &polynomial("body_polynomial", &QUANTILE_BODY_F64)
            + &polynomial("tail_polynomial", &QUANTILE_TAIL_F64)
            + shader!("distribution/normal_icdf_f64");
        DistributionProgram::double(&source, &[self.0.mean, self.0.sd])
    }
}

impl DistributionShader<f32> for LogNormal {
    fn program(&self) -> Option<DistributionProgram> {
        let source = constants! {
            EXP_REACH = exp::EXP_REACH_F32,
            ROUNDER = exp::ROUNDER_F32,
            LN_2_REST = exp::LN_2_REST_F32,
            LOG2_E = std::f32::consts::LOG2_E,
        } + &polynomial("exp_polynomial", &EXP_F32)
            + shader!("distribution/lognormal_f32");
        let program = scaled_f32(&source, &self.0)?;
        // e^-80 is still a normal f32.
        Some(DistributionProgram {
            is_tame: program.is_tame && self.0.mean - 7.0 * self.0.sd > -80.0,
            ..program
        })
    }
}

impl DistributionShader<f64> for LogNormal {
    fn program(&self) -> Option<DistributionProgram> {
        let source = constants! {
            EXP_REACH = exp::EXP_REACH_F64,
            LN_2_REST = exp::LN_2_REST_F64,
            LOG2_E = std::f64::consts::LOG2_E,
        } + &polynomial("exp_polynomial", &EXP_F64)
            + shader!("distribution/normal_f64")
            + shader!("distribution/lognormal_f64");
        DistributionProgram::double(&source, &[self.0.mean, self.0.sd])
    }
}

impl<T: Whole> DistributionShader<T> for Int {
    fn program(&self) -> Option<DistributionProgram> {
        let source = constants! { WORDS_EACH = self.bits / 32 } + shader!("distribution/int");
        let parameters = [self.low as u64, self.count as u64, self.threshold].map(halves).concat();
        DistributionProgram::new(&source, parameters).filter(|_| self.count <= 1 << 32)
    }
}

fn table_program(counting: &Counting) -> Option<DistributionProgram> {
    let Method::Table(table) = &counting.method else { return None };
    let parameters = [
        &[table.thresholds.len() as u32, counting.is_mirrored.into()],
        bytemuck::cast_slice(&table.thresholds[..]),
    ]
    .concat();
    DistributionProgram::new(shader!("distribution/table"), parameters)
}

impl<T: Whole> DistributionShader<T> for Bernoulli {
    fn program(&self) -> Option<DistributionProgram> {
        table_program(self.counting())
    }
}

impl<T: Whole> DistributionShader<T> for Categorical {
    fn program(&self) -> Option<DistributionProgram> {
        table_program(self.counting())
    }
}
