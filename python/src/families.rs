//! The engine's distributions by name, from numbers or from columns of them.

use std::ops::Range;

use leapstream::{
    Beta, Binomial, Bits, ChiSquare, Distribution, Error, Exponential, Gamma, Geometric, Int, LogNormal,
    Normal, NormalIcdf, Poisson, Result, Sample, Stream, StudentT, Uniform, Values, Weibull,
};
use numpy::Element;
use pyo3::IntoPyObject;

#[derive(Clone, Copy)]
pub enum Number {
    Real(f64),
    Whole(i128),
}

impl Number {
    pub fn real(self) -> f64 {
        match self {
            Self::Real(real) => real,
            Self::Whole(whole) => whole as f64,
        }
    }

    pub fn whole(self) -> Result<i128> {
        match self {
            Self::Whole(whole) => Ok(whole),
            Self::Real(real) if real.fract() == 0.0 => Ok(real as i128),
            Self::Real(real) => Err(Error::InvalidParameter(format!("expected a whole number, not {real}"))),
        }
    }
}

/// A parameter, with one value for all elements or one for each.
#[derive(Clone, Copy)]
pub enum Column<'a> {
    Real(&'a [f64]),
    Signed(&'a [i64]),
    Unsigned(&'a [u64]),
}

impl Column<'_> {
    pub fn at(self, element: usize) -> Number {
        fn at<P: Copy>(values: &[P], element: usize) -> P {
            values[if values.len() == 1 { 0 } else { element }]
        }
        match self {
            Self::Real(values) => Number::Real(at(values, element)),
            Self::Signed(values) => Number::Whole(at(values, element).into()),
            Self::Unsigned(values) => Number::Whole(at(values, element).into()),
        }
    }
}

fn part<'a, P: Copy>(values: &'a [P], elements: &Range<usize>) -> Values<'a, P>
where
    Values<'a, P>: From<P> + From<&'a [P]>,
{
    if let [value] = *values { value.into() } else { values[elements.clone()].into() }
}

/// A type of NumPy's that the engine fills. A family with one parameter ignores the second.
pub trait Drawn: Sample + Element + for<'py> IntoPyObject<'py> {
    fn distribution(name: &str, parameters: [Number; 2]) -> Result<Box<dyn Distribution<Self>>>;

    /// Fills with these elements in lanes, if the family has a kernel for that.
    fn fill_each(
        stream: &mut Stream,
        name: &str,
        columns: [Column<'_>; 2],
        elements: Range<usize>,
        out: &mut [Self],
    ) -> Option<Result<()>>;
}

pub fn is_discrete(name: &str) -> bool {
    matches!(name, "int" | "closed-int" | "poisson" | "binomial" | "geometric")
}

fn unknown<T: Sample>(name: &str) -> Error {
    Error::Unsupported(format!("{name} has no {} samples", T::DTYPE))
}

macro_rules! reals {
    ($($type:ty),*) => {$(
        impl Drawn for $type {
            fn distribution(name: &str, parameters: [Number; 2]) -> Result<Box<dyn Distribution<Self>>> {
                let [first, second] = parameters.map(Number::real);
                Ok(match name {
                    "uniform" => Box::new(Uniform::new(first, second)?),
                    "normal" => Box::new(Normal::new(first, second)?),
                    "normal-icdf" => Box::new(NormalIcdf::new(first, second)?),
                    "exponential" => Box::new(Exponential::with_scale(first)?),
                    "lognormal" => Box::new(LogNormal::new(first, second)?),
                    "gamma" => Box::new(Gamma::new(first, second)?),
                    "beta" => Box::new(Beta::new(first, second)?),
                    "chi-square" => Box::new(ChiSquare::new(first)?),
                    "student-t" => Box::new(StudentT::new(first)?),
                    "weibull" => Box::new(Weibull::new(first, 1.0)?),
                    _ => return Err(unknown::<Self>(name)),
                })
            }

            fn fill_each(
                stream: &mut Stream,
                name: &str,
                columns: [Column<'_>; 2],
                elements: Range<usize>,
                out: &mut [Self],
            ) -> Option<Result<()>> {
                let [Column::Real(firsts), Column::Real(seconds)] = columns else { return None };
                let (first, second) = (part(firsts, &elements), part(seconds, &elements));
                Some(match name {
                    "lognormal" => stream.fill_each(LogNormal::each(first, second), out),
                    "gamma" => stream.fill_each(Gamma::each(first, second), out),
                    "beta" => stream.fill_each(Beta::each(first, second), out),
                    "student-t" => stream.fill_each(StudentT::each(first), out),
                    "weibull" => stream.fill_each(Weibull::each(first, 1.0), out),
                    "chi-square" => {
                        let shapes: Vec<f64> = elements.map(|element| columns[0].at(element).real() / 2.0).collect();
                        stream.fill_each(Gamma::each(&shapes, 2.0), out)
                    }
                    _ => return None,
                })
            }
        }
    )*};
}
reals!(f64, f32);

macro_rules! wholes {
    ($($type:ty $(: $words:literal)?),*) => {$(
        impl Drawn for $type {
            fn distribution(name: &str, [first, second]: [Number; 2]) -> Result<Box<dyn Distribution<Self>>> {
                Ok(match name {
                    "int" => Box::new(Int::new(first.whole()?, second.whole()?)?),
                    "closed-int" => Box::new(Int::new(first.whole()?, second.whole()?.saturating_add(1))?),
                    "poisson" => Box::new(Poisson::new(first.real())?),
                    "binomial" => Box::new(Binomial::new(first.whole()?.try_into().unwrap_or(u64::MAX), second.real())?),
                    "geometric" => Box::new(Geometric::new(first.real())?),
                    $($words => Box::new(Bits),)?
                    _ => return Err(unknown::<Self>(name)),
                })
            }

            fn fill_each(
                stream: &mut Stream,
                name: &str,
                columns: [Column<'_>; 2],
                elements: Range<usize>,
                out: &mut [Self],
            ) -> Option<Result<()>> {
                Some(match (name, columns) {
                    ("poisson", [Column::Real(means), _]) => stream.fill_each(Poisson::each(part(means, &elements)), out),
                    ("geometric", [Column::Real(p), _]) => stream.fill_each(Geometric::each(part(p, &elements)), out),
                    ("binomial", [Column::Signed(n), Column::Real(p)]) => {
                        // A negative count reads as one that is too large.
                        stream.fill_each(Binomial::each(part(bytemuck::cast_slice::<_, u64>(n), &elements), part(p, &elements)), out)
                    }
                    ("int", [Column::Signed(lows), Column::Signed(highs)]) => {
                        stream.fill_each(Int::each(part(lows, &elements), part(highs, &elements)), out)
                    }
                    _ => return None,
                })
            }
        }
    )*};
}
wholes!(i64, u64, i32, u32: "bits");
