//! The division of a sequence into numbered streams.

use num_bigint::BigUint;

use super::GOLDEN_FRACTION;
use super::tree::Placement;

#[derive(Clone, Debug)]
pub struct Streams {
    /// Outputs from the start of one stream to the start of the next.
    pub stride: BigUint,
    /// The highest stream number.
    pub last: u64,
    /// Outputs that any stream can give before it meets another.
    pub length: BigUint,
    /// The stride of substreams, for a generator whose authors define them.
    pub substream_stride: Option<BigUint>,
    /// A jump this far leads back to the start.
    pub period: BigUint,
    /// Where the tree of streams puts its nodes.
    pub placement: Placement,
}

impl Streams {
    /// As many streams of this stride, end to end, as the period holds.
    pub fn spaced(stride: BigUint, period: &BigUint) -> Self {
        let count = (period / &stride).max(1u8.into());
        let last = u64::try_from(count - 1u8).unwrap_or(u64::MAX);
        Self {
            length: stride.clone(),
            stride,
            last,
            substream_stride: None,
            period: period.clone(),
            placement: Placement::ByIndex,
        }
    }

    /// 2^64 streams of a stride that wraps round the period. Euclid's remainders are the closest
    /// that its multiples come to zero, and their denominators say how soon.
    pub fn wrapping(stride: BigUint, period: BigUint) -> Self {
        let (mut gaps, mut multiples) =
            ([period.clone(), stride.clone()], [BigUint::ZERO, BigUint::from(1u8)]);
        while multiples[1].bits() <= 64 && gaps[1].bits() > 0 {
            multiples = [multiples[1].clone(), &multiples[0] + &gaps[0] / &gaps[1] * &multiples[1]];
            gaps = [gaps[1].clone(), &gaps[0] % &gaps[1]];
        }
        let [length, _] = gaps;
        Self { last: u64::MAX, length, ..Self::spaced(stride, &period) }
    }

    /// The rule for generators with no published stride: ⌊2^b / φ⌋ made odd, where b is two
    /// thirds of the period's bits, rounded up, and at most 128.
    ///
    /// An odd stride keeps streams modulo 2^k from sharing low bits, and the golden ratio keeps
    /// it away from the simple fractions of the period, at which linear generators repeat
    /// themselves up to a constant.
    pub fn within(period: &BigUint) -> Self {
        let bits = (2 * (period - 1u8).bits()).div_ceil(3).min(128);
        let stride = (BigUint::from(GOLDEN_FRACTION) << bits) >> 64;
        Self::spaced(stride | BigUint::from(1u8), period)
    }
}
