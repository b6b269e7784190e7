//! Every distribution, with its sample types, the preferred one first.

use std::any::Any;
use std::sync::Arc;

use super::distribution::{Distribution, DistributionInfo, Erased, Resolve, Sampler, Slot};
use crate::distribution::sample::Sample;
use crate::distribution::*;
use crate::error::Result;

macro_rules! distributions {
    ($($distribution:ty: $($type:ty),+;)*) => {
        pub static CATALOGUE: &[DistributionInfo] = &[$(DistributionInfo {
            name: <$distribution>::NAME,
            parameters: <$distribution>::KEYS,
            dtypes: &[$(<$type>::DTYPE),+],
            summary: <$distribution>::SUMMARY,
            examples: <$distribution>::EXAMPLES,
            build: |parameters| Ok(Arc::new(<$distribution>::from_parameters(parameters)?)),
        }),*];

        $(
            impl Erased for $distribution {
                fn offer(&self, slot: &mut dyn Any) {
                    $(if let Some(slot) = slot.downcast_mut::<Slot<$type>>() {
                        *slot = Some(|erased| Some(erased.downcast_ref::<Self>()?));
                    })+
                }
            }

            $(
                impl Distribution<$type> for $distribution {}

                impl Resolve<$type> for $distribution {
                    // Inlined, it would have the user's crate compile the kernels again.
                    #[inline(never)]
                    fn sampler(&self) -> Result<&dyn Sampler<$type>> {
                        Ok(self)
                    }
                }
            )+
        )*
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
    int::Int: i64, u64, i32, u32;
    bernoulli::Bernoulli: i64, u64, i32, u32;
    categorical::Categorical: i64, u64, i32, u32;
    poisson::Poisson: i64, u64, i32, u32;
    binomial::Binomial: i64, u64, i32, u32;
}
