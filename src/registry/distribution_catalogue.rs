//! Every distribution, with its sample types, the preferred one first.

use std::any::Any;

use super::distribution::Distribution;
use crate::distribution::sample::{DType, Sample};
use crate::distribution::{Named, Transform};
use crate::error::Result;
use crate::simd::Kernel;
use crate::syntax::Parameters;

/// What the catalogue says of a distribution.
#[derive(Debug, serde::Serialize)]
#[non_exhaustive]
pub struct DistributionInfo {
    /// The name, in lower case.
    pub name: &'static str,
    /// The keys of its parameters.
    pub parameters: &'static [&'static str],
    /// Its sample types, the preferred one first.
    pub dtypes: &'static [DType],
    /// One line on what it is, with the parameters' defaults.
    pub summary: &'static str,
    #[serde(skip)]
    pub(super) examples: &'static [&'static str],
    #[serde(skip)]
    pub(super) build: fn(&Parameters) -> Result<Parsed>,
}

/// A kernel for `Own` as one for `T`, if they are the same type.
fn same_type<Own: Sample, T: Sample>(kernel: &dyn Kernel<Own>) -> Option<&dyn Kernel<T>> {
    // `Any` cannot hold a borrow, but it can hold the function that passes one on.
    type Pass<From, To> = fn(&dyn Kernel<From>) -> &dyn Kernel<To>;
    let pass: Pass<Own, Own> = |kernel| kernel;
    Some((&pass as &dyn Any).downcast_ref::<Pass<Own, T>>()?(kernel))
}

macro_rules! distributions {
    ($($module:ident::$name:ident: $($type:ty),+;)*) => {
        /// The crate's root exports these.
        pub mod types {
            $(pub use crate::distribution::$module::$name;)*
        }

        /// Any one of them, with its parameters.
        #[derive(Clone)]
        pub enum Parsed {
            $($name(types::$name)),*
        }

        impl Parsed {
            pub fn kernel<T: Sample>(&self) -> Option<&dyn Kernel<T>> {
                match self {
                    $($(Self::$name(own) if T::DTYPE == <$type>::DTYPE => same_type::<$type, T>(own.sampler().ok()?),)+)*
                    _ => None,
                }
            }
        }

        pub static CATALOGUE: &[DistributionInfo] = &[$(DistributionInfo {
            name: types::$name::NAME,
            parameters: types::$name::KEYS,
            dtypes: &[$(<$type>::DTYPE),+],
            summary: types::$name::SUMMARY,
            examples: types::$name::EXAMPLES,
            build: |parameters| types::$name::from_parameters(parameters).map(Parsed::$name),
        }),*];

        $($(
            impl Distribution<$type> for types::$name {
                // Inlined, it would have the user's crate compile the kernels again.
                #[inline(never)]
                fn sampler(&self) -> Result<&dyn Kernel<$type>> {
                    Ok(self)
                }

                #[inline(always)]
                fn transform(&self) -> Result<&dyn Transform<$type>> {
                    Ok(self)
                }
            }
        )+)*
    };
}

distributions! {
    raw::Raw: u32, u64;
    bits::Bits: u32, u64;
    uniform::Uniform: f64, f32;
    normal::Normal: f64, f32;
    normal_icdf::NormalIcdf: f64, f32;
    normal_polar::NormalPolar: f64, f32;
    lognormal::LogNormal: f64, f32;
    exponential::Exponential: f64, f32;
    gamma::Gamma: f64, f32;
    beta::Beta: f64, f32;
    weibull::Weibull: f64, f32;
    chi_square::ChiSquare: f64, f32;
    student_t::StudentT: f64, f32;
    truncated_normal::TruncatedNormal: f64, f32;
    int::Int: i64, u64, i32, u32;
    bernoulli::Bernoulli: i64, u64, i32, u32;
    categorical::Categorical: i64, u64, i32, u32;
    poisson::Poisson: i64, u64, i32, u32;
    binomial::Binomial: i64, u64, i32, u32;
    geometric::Geometric: i64, u64, i32, u32;
}
