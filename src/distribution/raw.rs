//! The generator's published outputs.

use super::definition::parameter::Argument;
use super::inputs::{Input, Inputs, Share};
use super::resolution::Detail;
use super::{Named, Transform, fingerprint};
use crate::error::{Result, ensure};
use crate::generator::format::Format;

/// The generator's published outputs, unchanged: `u64`, or `u32` where they fit.
///
/// They need not span all the bits of the type; see [`Bits`](crate::Bits) for words that do.
///
/// ```
/// use leapstream::{Generator, Raw, Stream};
///
/// let mut outputs = [0u32; 2];
/// Stream::new(Generator::MT19937, 43)?.fill(Raw, &mut outputs)?;
/// assert_eq!(outputs, [494155588, 2134003008]); // as from std::mt19937(43)
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Raw;

impl Named for Raw {
    const NAME: &'static str = "raw";
    const SUMMARY: &'static str = "the generator's published outputs";

    fn from_numbers(_: &[Argument]) -> Result<Self> {
        Ok(Self)
    }
}

macro_rules! transforms {
    ($($type:ty),*) => {$(
        impl Transform<$type> for Raw {
            fn share(&self) -> Share {
                Share::single(Input::Outputs, 1)
            }

            fn check(&self, format: &Format) -> Result<()> {
                let fits = format.modulus <= 1 << <$type>::BITS;
                ensure!(fits, Unsupported, "this generator's raw outputs do not fit u32; use u64");
                Ok(())
            }

            fn detail(&self) -> Detail {
                Detail::Unchanged
            }

            fn draw(&self, inputs: &mut Inputs<'_>, samples: &mut [$type]) {
                samples.fill_with(|| inputs.output() as $type);
            }

            fn fingerprint(&self) -> u64 {
                fingerprint(Self::NAME, &[])
            }
        }
    )*};
}
transforms!(u32, u64);
