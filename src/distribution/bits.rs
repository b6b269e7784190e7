//! Words that span all 32 bits, whatever the generator's range.

use super::definition::parameter::Argument;
use super::inputs::{Input, Inputs, Share};
use super::resolution::Detail;
use super::{Named, Standard, Transform, fingerprint};
use crate::error::Result;

/// Random words, as `u32`, or as `u64` from two words with the low one first.
///
/// A 32-bit output is one word. A 64-bit output is two, its low half first. An output x below any
/// other modulus m is scaled to ⌊2^32 x / m⌋, so its low bits carry no more than the generator has.
///
/// ```
/// use leapstream::{Bits, Generator, Stream};
///
/// let mut words = [0u32; 2];
/// Stream::new(Generator::PHILOX4X32, 43)?.fill(Bits, &mut words)?;
/// assert_eq!(words, [528199404, 1223656311]);
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bits;

impl Named for Bits {
    const NAME: &'static str = "bits";
    const SUMMARY: &'static str = "words that span all 32 bits";

    fn from_numbers(_: &[Argument]) -> Result<Self> {
        Ok(Self)
    }
}

macro_rules! transforms {
    ($($type:ty => $read:ident),*) => {$(
        impl Transform<$type> for Bits {
            fn share(&self) -> Share {
                Share::single(Input::Words, size_of::<$type>() / 4)
            }

            fn detail(&self) -> Detail {
                Detail::Unchanged
            }

            fn draw(&self, inputs: &mut Inputs<'_>, samples: &mut [$type]) {
                samples.fill_with(|| inputs.$read());
            }

            #[inline]
            fn standard(&self) -> Option<Standard> {
                Some(Standard::Bits)
            }

            fn fingerprint(&self) -> u64 {
                fingerprint(Self::NAME, &[])
            }
        }
    )*};
}
transforms!(u32 => word, u64 => double_word);
