//! Every distribution, with its sample types, the preferred one first.

use std::any::Any;

use super::distribution::{Distribution, for_items};
use crate::distribution::definition::Recipe;
use crate::distribution::definition::parameter::{Argument, Parameter};
use crate::distribution::law::Law;
use crate::distribution::sample::{DType, Sample};
use crate::distribution::{Named, Transform};
use crate::error::{Error, Result};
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
    #[serde(skip)]
    pub(crate) numbers: &'static [Parameter],
    #[serde(skip)]
    pub(crate) from_numbers: fn(&[Argument]) -> Result<Parsed>,
    #[serde(skip)]
    pub(crate) recipe: Option<fn() -> &'static Recipe>,
}

impl DistributionInfo {
    /// Whether its parameters are all single numbers.
    #[cfg(feature = "gpu")]
    pub(crate) fn has_arguments(&self) -> bool {
        !self.numbers.is_empty()
    }

    pub(crate) fn expect_dtype(&self, dtype: DType) -> Result<()> {
        if self.dtypes.contains(&dtype) { Ok(()) } else { Err(no_samples(self.name, self.dtypes, dtype)) }
    }
}

fn no_samples(name: &str, dtypes: &[DType], asked: DType) -> Error {
    let names: Vec<_> = dtypes.iter().map(|dtype| dtype.name()).collect();
    Error::Unsupported(format!("{name} has no {asked} samples; use {}", names.join(" or ")))
}

/// A kernel for `Own` as one for `T`, which is the same type.
fn same_type<Own: Sample, T: Sample>(kernel: &dyn Kernel<Own>) -> &dyn Kernel<T> {
    // `Any` cannot hold a borrow, but it can hold the function that passes one on.
    type Pass<From, To> = fn(&dyn Kernel<From>) -> &dyn Kernel<To>;
    let pass: Pass<Own, Own> = |kernel| kernel;
    (&pass as &dyn Any).downcast_ref::<Pass<Own, T>>().expect("a dtype names one type")(kernel)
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
            pub fn name(&self) -> &'static str {
                match self {
                    $(Self::$name(_) => types::$name::NAME),*
                }
            }

            /// `given` is what it was built from.
            pub fn law(&self, given: &Parameters) -> Result<Law> {
                match self {
                    $(Self::$name(own) => own.law_given(given)),*
                }
            }
        }

        impl<T: Sample> Distribution<T> for Parsed {
            fn sampler(&self) -> Result<&dyn Kernel<T>> {
                match self {
                    $(Self::$name(own) => {
                        $(if const { T::DTYPE as u8 == <$type>::DTYPE as u8 } {
                            return Ok(same_type::<$type, T>(own.sampler()?));
                        })+
                        Err(no_samples(types::$name::NAME, &[$(<$type>::DTYPE),+], T::DTYPE))
                    })*
                }
            }
        }

        for_items!(<T> Parsed, T);

        pub static CATALOGUE: &[DistributionInfo] = &[$(DistributionInfo {
            name: types::$name::NAME,
            parameters: types::$name::KEYS,
            dtypes: &[$(<$type>::DTYPE),+],
            summary: types::$name::SUMMARY,
            examples: types::$name::EXAMPLES,
            numbers: types::$name::PARAMETERS,
            from_numbers: |numbers| types::$name::from_numbers(numbers).map(Parsed::$name),
            recipe: types::$name::RECIPE,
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

            for_items!(types::$name, $type);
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
    normal_ziggurat::NormalZiggurat: f64, f32;
    lognormal::LogNormal: f64, f32;
    lognormal_icdf::LogNormalIcdf: f64, f32;
    lognormal_ziggurat::LogNormalZiggurat: f64, f32;
    exponential::Exponential: f64, f32;
    exponential_ziggurat::ExponentialZiggurat: f64, f32;
    gamma::Gamma: f64, f32;
    beta::Beta: f64, f32;
    weibull::Weibull: f64, f32;
    chi_square::ChiSquare: f64, f32;
    student_t::StudentT: f64, f32;
    fisher_f::FisherF: f64, f32;
    noncentral_chi_square::NoncentralChiSquare: f64, f32;
    noncentral_f::NoncentralF: f64, f32;
    wald::Wald: f64, f32;
    von_mises::VonMises: f64, f32;
    truncated_normal::TruncatedNormal: f64, f32;
    laplace::Laplace: f64, f32;
    logistic::Logistic: f64, f32;
    cauchy::Cauchy: f64, f32;
    gumbel::Gumbel: f64, f32;
    pareto::Pareto: f64, f32;
    lomax::Lomax: f64, f32;
    rayleigh::Rayleigh: f64, f32;
    power::Power: f64, f32;
    triangular::Triangular: f64, f32;
    tabulated::Tabulated: f64, f32;
    int::Int: i64, u64, i32, u32;
    bernoulli::Bernoulli: i64, u64, i32, u32;
    categorical::Categorical: i64, u64, i32, u32;
    poisson::Poisson: i64, u64, i32, u32;
    binomial::Binomial: i64, u64, i32, u32;
    geometric::Geometric: i64, u64, i32, u32;
    negative_binomial::NegativeBinomial: i64, u64, i32, u32;
    hypergeometric::Hypergeometric: i64, u64, i32, u32;
    zipf::Zipf: i64, u64, i32, u32;
    log_series::LogSeries: i64, u64, i32, u32;
}
