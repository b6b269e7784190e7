//! A distribution with a slice for any of its parameters, and the checking of each element.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::ops::Range;

use bytemuck::Pod;

use crate::distribution::gamma::SHAPES;
use crate::distribution::resolution;
use crate::distribution::sample::DType;
use crate::error::{Error, Result, ensure};
use crate::generator::format::Format;
use crate::registry::distribution_catalogue::Parsed;
use crate::registry::distribution_catalogue::types::*;
use crate::with_sample_type;

/// One parameter of an [`Each`]. It is made by `into` from a number, for all elements alike, or from a
/// slice, array or vector with a value for each.
#[derive(Clone, Copy, Debug)]
pub struct Values<'a, P>(Column<'a>, PhantomData<P>);

/// The bits of 64-bit numbers.
#[derive(Clone, Copy, Debug)]
enum Column<'a> {
    Same(u64),
    Own(&'a [u64]),
}

macro_rules! conversions {
    ($($type:ty),*) => {$(
        impl From<$type> for Values<'_, $type> {
            fn from(value: $type) -> Self {
                Self(Column::Same(bytemuck::cast(value)), PhantomData)
            }
        }

        impl<'a, S: AsRef<[$type]> + ?Sized> From<&'a S> for Values<'a, $type> {
            fn from(values: &'a S) -> Self {
                Self(Column::Own(bytemuck::cast_slice(values.as_ref())), PhantomData)
            }
        }
    )*};
}
conversions!(f64, i64, u64);

/// A distribution whose parameters differ from element to element, for [`Stream::fill_each`](crate::Stream::fill_each).
/// [`Poisson::each`] and its like make one.
#[derive(Clone, Copy, Debug)]
pub struct Each<'a, D>(pub(super) Table<'a>, PhantomData<D>);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    Uniform,
    Normal,
    NormalIcdf,
    LogNormal,
    Exponential,
    Gamma,
    Beta,
    Weibull,
    StudentT,
    Geometric,
    Poisson,
    Binomial,
    Bernoulli,
    Int,
}

/// A family with one parameter has it in both columns.
#[derive(Clone, Copy, Debug)]
pub struct Table<'a> {
    pub family: Family,
    columns: [Column<'a>; 2],
}

macro_rules! constructors {
    ($($family:ident($($parameter:ident: $type:ty),+);)*) => {$(
        impl $family {
            /// With its own parameters for each element of [`Stream::fill_each`](crate::Stream::fill_each).
            pub fn each<'a>($($parameter: impl Into<Values<'a, $type>>),+) -> Each<'a, Self> {
                let given = [$($parameter.into().0),+];
                Each(Table { family: Family::$family, columns: [given[0], given[given.len() - 1]] }, PhantomData)
            }
        }
    )*};
}

constructors! {
    Uniform(low: f64, high: f64);
    Normal(mean: f64, sd: f64);
    NormalIcdf(mean: f64, sd: f64);
    LogNormal(mean: f64, sigma: f64);
    Exponential(scale: f64);
    Gamma(shape: f64, scale: f64);
    Beta(a: f64, b: f64);
    Weibull(shape: f64, scale: f64);
    StudentT(df: f64);
    Geometric(p: f64);
    Poisson(lambda: f64);
    Binomial(n: u64, p: f64);
    Bernoulli(p: f64);
    Int(low: i64, high: i64);
}

impl Table<'_> {
    /// Both parameters of some elements.
    pub fn part<A: Pod, B: Pod>(&self, elements: Range<usize>) -> (Cow<'_, [A]>, Cow<'_, [B]>) {
        fn of<P: Pod>(column: Column<'_>, elements: Range<usize>) -> Cow<'_, [P]> {
            match column {
                Column::Same(bits) => vec![bytemuck::cast(bits); elements.len()].into(),
                Column::Own(bits) => bytemuck::cast_slice(&bits[elements]).into(),
            }
        }
        (of(self.columns[0], elements.clone()), of(self.columns[1], elements))
    }

    pub fn expect_length(&self, length: usize) -> Result<()> {
        for column in self.columns {
            if let Column::Own(values) = column {
                let given = values.len();
                ensure!(
                    given == length,
                    InvalidParameter,
                    "a parameter has {given} values, for {length} elements"
                );
            }
        }
        Ok(())
    }

    /// Refuses the first of these elements that a fill with its parameters would.
    ///
    /// Building each one's distribution would take longer than drawing from it, so that is done only where
    /// the parameters or the generator are unusual.
    #[inline(always)]
    pub fn check(&self, elements: Range<usize>, dtype: DType, format: &Format) -> Result<()> {
        let (firsts, seconds) = self.part::<u64, u64>(elements.clone());
        // Whether a generator suits a family can be seen from any one element.
        let is_enough =
            resolution::serves_all_but_ranges(format) && self.are_usual(&firsts, &seconds, dtype, format);
        let checked = if is_enough { usize::from(elements.start == 0) } else { elements.len() };
        let mut parameters = elements.zip(firsts.iter().zip(&*seconds)).take(checked);
        parameters.try_for_each(|(index, (&first, &second))| {
            self.family.check(index, [first, second], dtype, format)
        })
    }

    /// Whether all are surely valid. It has no early exit, so that it runs in lanes.
    #[inline(always)]
    fn are_usual(&self, firsts: &[u64], seconds: &[u64], dtype: DType, format: &Format) -> bool {
        macro_rules! all {
            (|$first:tt: $first_type:ty, $second:tt: $second_type:ty| $holds:expr) => {
                firsts.iter().zip(seconds).fold(true, |all, (&first, &second)| {
                    let ($first, $second): ($first_type, $second_type) =
                        (bytemuck::cast(first), bytemuck::cast(second));
                    all & $holds
                })
            };
        }
        let within = |x: f64, least: f64, most: f64| (least <= x) & (x <= most);
        let is_shape = |shape: f64| within(shape, *SHAPES.start(), *SHAPES.end());
        let (is_narrow, is_signed) = (dtype.size() == 4, matches!(dtype, DType::I32 | DType::I64));
        let (largest, most_counts, largest_log) =
            if is_narrow { (1e25, 1e9, 88.0) } else { (1e290, 1e15, 700.0) };
        match self.family {
            Family::Uniform if is_narrow => all!(|low: f64, high: f64| {
                within(low, -largest, high) & (high <= largest) & ((low as f32) < (high as f32))
            }),
            Family::Uniform => {
                all!(|low: f64, high: f64| within(low, -largest, high) & (high <= largest) & (low < high))
            }
            Family::Normal | Family::NormalIcdf => {
                all!(|mean: f64, sd: f64| within(mean, -largest, largest) & within(sd, 0.0, largest))
            }
            Family::LogNormal => all!(|mean: f64, sigma: f64| {
                within(sigma, 0.0, largest_log) & within(mean, -largest, largest_log - 8.6 * sigma)
            }),
            Family::Exponential => all!(|scale: f64, _: f64| within(scale, f64::MIN_POSITIVE, largest)),
            Family::Gamma => {
                all!(|shape: f64, scale: f64| is_shape(shape) & within(scale, f64::MIN_POSITIVE, largest))
            }
            Family::Beta => all!(|a: f64, b: f64| is_shape(a) & is_shape(b)),
            Family::Weibull => all!(|shape: f64, scale: f64| {
                within(shape, if is_narrow { 0.2 } else { 0.1 }, 1e12)
                    & within(scale, f64::MIN_POSITIVE, largest)
            }),
            Family::StudentT => all!(|df: f64, _: f64| within(df, if is_narrow { 0.5 } else { 0.06 }, 1e100)),
            Family::Geometric => all!(|p: f64, _: f64| within(p, 1e-7, 1.0)),
            Family::Poisson => all!(|mean: f64, _: f64| within(mean, 0.0, most_counts)),
            Family::Bernoulli => all!(|p: f64, _: f64| within(p, 0.0, 1.0)),
            Family::Binomial => all!(|n: u64, p: f64| (n <= most_counts as u64) & within(p, 0.0, 1.0)),
            Family::Int => {
                let most = if is_narrow { i32::MAX.into() } else { i64::MAX };
                let (least, widest) = (if is_signed { -most } else { 0 }, resolution::widest_range(format));
                all!(|low: i64, high: i64| (least <= low)
                    & (low < high)
                    & (high <= most)
                    & (low.abs_diff(high) <= widest))
            }
        }
    }
}

impl Family {
    /// Whether its samples are made from a fill of standard ones, rather than from uniforms.
    pub fn is_scaled(self) -> bool {
        use Family::*;
        matches!(self, Uniform | Normal | NormalIcdf | LogNormal | Exponential | Weibull)
    }

    fn build(self, bits: [u64; 2]) -> Result<Parsed> {
        let [first, second] = bits.map(f64::from_bits);
        match self {
            Self::Uniform => Uniform::new(first, second).map(Parsed::Uniform),
            Self::Normal => Normal::new(first, second).map(Parsed::Normal),
            Self::NormalIcdf => NormalIcdf::new(first, second).map(Parsed::NormalIcdf),
            Self::LogNormal => LogNormal::new(first, second).map(Parsed::LogNormal),
            Self::Exponential => Exponential::with_scale(first).map(Parsed::Exponential),
            Self::Gamma => Gamma::new(first, second).map(Parsed::Gamma),
            Self::Beta => Beta::new(first, second).map(Parsed::Beta),
            Self::Weibull => Weibull::new(first, second).map(Parsed::Weibull),
            Self::StudentT => StudentT::new(first).map(Parsed::StudentT),
            Self::Geometric => Geometric::new(first).map(Parsed::Geometric),
            Self::Poisson => Poisson::new(first).map(Parsed::Poisson),
            Self::Binomial => Binomial::new(bits[0], second).map(Parsed::Binomial),
            Self::Bernoulli => Bernoulli::new(first).map(Parsed::Bernoulli),
            Self::Int => Int::new((bits[0] as i64).into(), (bits[1] as i64).into()).map(Parsed::Int),
        }
    }

    #[inline(never)]
    fn check(self, index: usize, bits: [u64; 2], dtype: DType, format: &Format) -> Result<()> {
        let admitted = self.build(bits).and_then(|parsed| {
            with_sample_type!(dtype, T => parsed.kernel::<T>().map(|kernel| kernel.admit(format))).transpose()
        });
        admitted.map(drop).map_err(|error| match error {
            Error::InvalidParameter(reason) => Error::InvalidParameter(format!("element {index}: {reason}")),
            other => Error::Unsupported(format!("element {index}: {other}")),
        })
    }
}
