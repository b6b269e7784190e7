//! What a distribution's one file says, and all that follows from it.
//!
//! The file declares its parameters and methods with [`declare!`], and implements [`Definition`]. From those come its
//! constructor, its text form, its scalar [`Transform`], and the [`Recipe`] for parameters per element.

pub mod each;
pub mod parameter;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::LazyLock;

use parameter::{Argument, Parameter, Rule};

use super::counting::{CountTable, SeriesRoom};
use super::formula::tape::{Style, Tape};
use super::formula::{Doubles, Floats, List, Method};
use super::inputs::{Inputs, Share};
use super::law::Law;
use super::resolution::{self, Detail};
use super::sample::{DType, Real, Sample, from_bits, from_f64, to_bits};
use super::{Named, Standard, Transform, expect_in_range, expect_pseudo_random, fingerprint};
use crate::error::{Error, Result, ensure};
use crate::generator::format::Format;
use crate::syntax::{Parameters, split_name};

/// What [`declare!`] implements.
pub trait Declared: Copy + Send + Sync + 'static {
    const PARAMETERS: &'static [Parameter];
    const KEYS: &'static [&'static str];
    const HAS_EACH: bool;
    /// An array with a number for each parameter.
    type Numbers<F: Copy>: AsRef<[F]> + Copy;

    fn numbers(&self) -> Self::Numbers<f64>;

    fn numbers_by<F: Copy>(value_at: impl Fn(usize) -> F) -> Self::Numbers<F>;

    /// The checked constructor.
    fn of(numbers: &[Argument]) -> Result<Self>;

    fn recipe() -> &'static Recipe;
}

/// A distribution whose samples come from floating-point formulas.
pub trait Definition: Declared {
    const NAME: &'static str;
    /// One line on what it is, with the parameters' defaults.
    const SUMMARY: &'static str;
    /// Specifications that between them reach every method.
    const EXAMPLES: &'static [&'static str];
    /// Which of an item's quick distributions it is, apart from its parameters.
    const STANDARD: Option<Standard> = None;
    /// Whether the first method gives the others' samples too, so that draws of different regimes can run together.
    const FIRST_SERVES_ALL: bool = false;

    /// The index of the method that serves these parameters. Only attempts can have several.
    #[inline(always)]
    fn regime<F: Doubles>(parameters: Self::Numbers<F>) -> F {
        parameters.as_ref()[0].constant(0.0)
    }

    /// That method's constants.
    #[inline(always)]
    fn prepare<F: Doubles>(parameters: Self::Numbers<F>, _regime: usize) -> List<F> {
        parameters.as_ref().iter().copied().collect()
    }

    /// A bound on the size of the samples, and of any step towards them, if no standard exponential exceeds `depth`.
    fn reach(&self, depth: f64) -> f64;

    /// Its distribution function, from code that shares nothing with its formulas.
    fn law(&self) -> Result<Law>;

    /// Refuses parameters that each keep their rule, but do not fit together.
    #[inline]
    fn check_together(&self) -> Result<()> {
        Ok(())
    }

    /// The same test for a kernel, which gives no reason: a number that is finite only if they fit together.
    fn fit<F: Floats>(parameters: Self::Numbers<F>) -> F {
        parameters.as_ref()[0].constant(0.0)
    }

    /// Refuses what this sample type cannot hold, beyond the reach.
    #[inline]
    fn check_for(&self, _dtype: DType) -> Result<()> {
        Ok(())
    }

    /// Whether a sample is simply its basis's variate.
    #[inline]
    fn is_plain(&self) -> bool {
        false
    }

    fn detail(&self) -> Detail {
        Detail::Tails
    }

    /// For a [standard](Definition::STANDARD) distribution: its sample from the standard one, where an item's draw can
    /// inline it.
    #[inline]
    fn rescale<T: Real>(&self, standard: T) -> T {
        standard
    }

    /// For a count by inversion: the same samples from a table, which is quicker for a whole fill.
    fn table<'a>(&'a self, _room: &'a mut SeriesRoom) -> Option<CountTable<'a>> {
        None
    }

    fn fingerprint(&self) -> u64 {
        fingerprint(Self::NAME, self.numbers().as_ref())
    }

    fn parse(given: &Parameters) -> Result<Self> {
        Self::of(&super::read_all(Self::PARAMETERS, given)?)
    }

    #[inline]
    fn method(&self) -> &'static Method {
        let method = &Self::recipe().methods[Self::regime(self.numbers()) as usize];
        if self.is_plain() { method.basis.plain().unwrap_or(method) } else { method }
    }

    fn constants(&self) -> List<f64> {
        Self::prepare(self.numbers(), Self::regime(self.numbers()) as usize)
    }
}

/// Declares a distribution's type with its parameters, its constructor, `each` and its methods.
///
/// A parameter is `key [or other_key]: type = rule [, default number]`. The methods are all formulas or all attempts,
/// in the order of their regimes.
macro_rules! declare {
    (
        $(#[$docs:meta])* $visibility:vis struct $name:ident {
            $($key:ident $(or $other:ident)*: $type:ty = $rule:expr $(, default $default:expr)?;)+
        }
        $(#[$new_docs:meta])* fn $new:ident;
        $(fn $each:ident;)?
        drawn by $kind:ident $($method:ty),+;
    ) => {
        $(#[$docs])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        $visibility struct $name {
            $(pub(crate) $key: $type),+
        }

        const _: () = {
            #[allow(unused_imports, reason = "a rule can also be a constant")]
            use $crate::distribution::definition::parameter::{Field, Argument, Parameter, Rule::*};
            use $crate::distribution::definition::{Declared, Definition, Recipe};
            use $crate::distribution::formula::Method;
            use $crate::error::Result;

            impl $name {
                $(#[$new_docs])*
                #[inline]
                pub fn $new($($key: $type),+) -> Result<Self> {
                    $($rule.check(<Self as Definition>::NAME, stringify!($key), $key as f64)?;)+
                    let distribution = Self { $($key),+ };
                    distribution.check_together().map(|()| distribution)
                }

                $crate::distribution::definition::declare!(@each [$($each)?] $($key: $type),+);
            }

            impl Declared for $name {
                const PARAMETERS: &'static [Parameter] = &[$(Parameter {
                    keys: &[stringify!($key) $(, stringify!($other))*],
                    is_whole: <$type>::IS_WHOLE,
                    default: [$(Some($default),)? None][0],
                    rule: $rule,
                }),+];
                const KEYS: &'static [&'static str] = &[$(stringify!($key),)+ $($(stringify!($other),)*)+];
                const HAS_EACH: bool = !concat!($(stringify!($each))?).is_empty();
                type Numbers<F: Copy> = [F; [$(stringify!($key)),+].len()];

                #[inline]
                fn numbers(&self) -> Self::Numbers<f64> {
                    [$(self.$key as f64),+]
                }

                #[inline]
                fn numbers_by<F: Copy>(value_at: impl Fn(usize) -> F) -> Self::Numbers<F> {
                    std::array::from_fn(value_at)
                }

                #[inline(always)]
                fn of(numbers: &[Argument]) -> Result<Self> {
                    let [$($key),+] = Self::numbers_by(|index| numbers[index]);
                    // A count is checked as it was given, since its type holds no negative one.
                    $(if <$type>::IS_WHOLE {
                        $rule.check(<Self as Definition>::NAME, stringify!($key), $key.real())?;
                    })+
                    Self::$new($(Field::of($key)?),+)
                }

                #[inline]
                fn recipe() -> &'static Recipe {
                    static METHODS: [Method; [$(stringify!($method)),+].len()] =
                        [$(Method::$kind(std::marker::PhantomData::<$method>)),+];
                    static RECIPE: Recipe = Recipe::of::<$name>(&METHODS);
                    &RECIPE
                }
            }
        };
    };
    (@each [] $($rest:tt)*) => {};
    (@each [$each:ident] $($key:ident: $type:ty),+) => {
        /// With its own parameters for each element of [`Stream::fill_each`](crate::Stream::fill_each).
        pub fn $each<'a>($($key: impl Into<$crate::Values<'a, $type>>),+) -> $crate::Each<'a, Self> {
            $crate::Each::new(Some(Self::recipe()), &[$($key.into().0),+])
        }
    };
}
pub(crate) use declare;

/// Finds the first element whose parameters a fill would refuse, given a slice for each parameter. The last argument is a
/// margin by which each reach is multiplied.
type Admit = fn(&[&[f64]], DType, &Format, f64) -> Result<(), (usize, Error)>;

/// A function of a distribution's parameters.
#[derive(Clone, Copy)]
pub enum Preparation {
    Fit,
    Regime,
    /// Those of this regime.
    Constants(usize),
}

/// A definition with its type erased, for elements that each have their own parameters.
pub struct Recipe {
    pub name: &'static str,
    /// Whether its type has `each`.
    pub has_each: bool,
    pub first_serves_all: bool,
    pub standard: Option<Standard>,
    /// Parameters that between them reach every method.
    pub examples: fn() -> Vec<List<f64>>,
    /// As in [`Tagged`](super::Tagged).
    pub tag: u64,
    pub parameters: &'static [Parameter],
    pub methods: &'static [Method],
    pub admit: Admit,
    /// The regime of some parameters, and their constants in a regime.
    pub regime: fn(&[f64]) -> usize,
    pub prepare: fn(&[f64], usize) -> List<f64>,
    pub record: fn(Preparation, Style) -> Tape,
    /// The regime and each regime's constants, for lanes.
    pub tapes: LazyLock<(Box<Tape>, Vec<Tape>)>,
}

impl Recipe {
    pub const fn of<D: Definition>(methods: &'static [Method]) -> Self {
        Self {
            name: D::NAME,
            has_each: D::HAS_EACH,
            first_serves_all: D::FIRST_SERVES_ALL,
            standard: D::STANDARD,
            examples: || {
                let parse = |text| D::parse(&Parameters::parse(D::NAME, D::KEYS, split_name(text).1)?);
                let examples = D::EXAMPLES.iter().map(|text| parse(text).expect("the examples are valid"));
                examples.map(|example| example.numbers().as_ref().iter().copied().collect()).collect()
            },
            tag: fingerprint(D::NAME, &[]),
            parameters: D::PARAMETERS,
            methods,
            admit: |columns, dtype, format, margin| {
                let (columns, is_fine) =
                    (D::numbers_by(|index| columns[index]), resolution::serves_all_but_ranges(format));
                let admit = |element: usize| {
                    let distribution = D::of(
                        D::numbers_by(|index| Argument::Real(columns.as_ref()[index][element])).as_ref(),
                    )?;
                    check(&distribution, dtype, format, margin)?;
                    if is_fine {
                        return Ok(());
                    }
                    resolution::check(
                        distribution.detail(),
                        distribution.method().share(dtype == DType::F32).input,
                        format,
                    )
                };
                (0..columns.as_ref()[0].len())
                    .try_for_each(|element| admit(element).map_err(|error| (element, error)))
            },
            regime: |numbers| D::regime(D::numbers_by(|index| numbers[index])) as usize,
            prepare: |numbers, regime| D::prepare(D::numbers_by(|index| numbers[index]), regime),
            record: |preparation, style| {
                Tape::record(style, [D::PARAMETERS.len(), 0], &|numbers, _| {
                    let numbers = D::numbers_by(|index| numbers[index]);
                    match preparation {
                        Preparation::Fit => List::from_iter([D::fit(numbers)]),
                        Preparation::Regime => List::from_iter([D::regime(numbers)]),
                        Preparation::Constants(regime) => D::prepare(numbers, regime),
                    }
                })
            },
            tapes: LazyLock::new(|| D::recipe().record_for_lanes()),
        }
    }

    fn record_for_lanes(&self) -> (Box<Tape>, Vec<Tape>) {
        let record = |preparation| (self.record)(preparation, Style::for_lanes(false));
        let constants = (0..self.methods.len()).map(Preparation::Constants).map(record);
        (Box::new(record(Preparation::Regime)), constants.collect())
    }

    /// Whether all its methods take the same share of the stream.
    pub fn has_one_share(&self) -> bool {
        self.methods.iter().all(|method| method.basis == self.methods[0].basis)
    }
}

impl fmt::Debug for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.parameters.iter().map(|parameter| parameter.keys[0])).finish()
    }
}

#[inline(always)]
fn check<D: Definition>(distribution: &D, dtype: DType, format: &Format, margin: f64) -> Result<()> {
    if format.dimensions.is_some()
        && let Some(technique) = distribution.method().mixing
    {
        expect_pseudo_random(format, D::NAME, technique)?;
    }
    let is_single = dtype == DType::F32;
    // Attempts are made from `f64` uniforms for every type.
    let depth = if is_single && (D::STANDARD.is_some() || D::recipe().methods[0].basis.has_single()) {
        f32::LARGEST_EXPONENTIAL
    } else {
        f64::LARGEST_EXPONENTIAL
    };
    expect_in_range(D::NAME, distribution.reach(depth) * margin, dtype)?;
    for (parameter, &value) in D::PARAMETERS.iter().zip(distribution.numbers().as_ref()) {
        let least = Rule::Scale.ends(is_single)[0];
        let (is_held, key) = (!matches!(parameter.rule, Rule::Scale) || value >= least, parameter.keys[0]);
        ensure!(
            is_held,
            InvalidParameter,
            "{}: {key} must be at least {least:.1e} in {dtype}, not {value:?}",
            D::NAME
        );
    }
    distribution.check_for(dtype)
}

impl<D: Definition> Named for D {
    const NAME: &'static str = <D as Definition>::NAME;
    const SUMMARY: &'static str = <D as Definition>::SUMMARY;
    const EXAMPLES: &'static [&'static str] = <D as Definition>::EXAMPLES;
    const PARAMETERS: &'static [Parameter] = <D as Declared>::PARAMETERS;
    const KEYS: &'static [&'static str] = <D as Declared>::KEYS;
    const RECIPE: Option<fn() -> &'static Recipe> = Some(D::recipe);

    #[inline]
    fn from_numbers(numbers: &[Argument]) -> Result<Self> {
        D::of(numbers)
    }

    fn from_parameters(given: &Parameters) -> Result<Self> {
        D::parse(given)
    }

    fn law_given(&self, _: &Parameters) -> Result<Law> {
        self.law()
    }
}

impl<T: Sample, D: Definition> Transform<T> for D {
    #[inline]
    fn share(&self) -> Share {
        self.method().share(T::DTYPE == DType::F32)
    }

    #[inline]
    fn check(&self, format: &Format) -> Result<()> {
        check(self, T::DTYPE, format, 1.0)
    }

    fn detail(&self) -> Detail {
        Definition::detail(self)
    }

    fn retries(&self) -> bool {
        self.method().rejects
    }

    fn draw(&self, inputs: &mut Inputs<'_>, samples: &mut [T]) {
        draw_all(self.method(), &self.constants(), inputs, samples);
    }

    fn formula(&self) -> Option<(&'static Method, List<f64>)> {
        Some((self.method(), if self.is_plain() { List::new() } else { self.constants() }))
    }

    fn table<'a>(&'a self, room: &'a mut SeriesRoom) -> Option<CountTable<'a>> {
        Definition::table(self, room)
    }

    #[inline]
    fn standard(&self) -> Option<Standard> {
        D::STANDARD
    }

    #[inline]
    fn rescale(&self, standard: T) -> T {
        from_bits(match T::DTYPE {
            DType::F32 => to_bits(Definition::rescale::<f32>(self, from_bits(to_bits(standard)))),
            _ => to_bits(Definition::rescale::<f64>(self, from_bits(to_bits(standard)))),
        })
    }

    fn fingerprint(&self) -> u64 {
        Definition::fingerprint(self)
    }
}

#[inline(never)]
fn draw_all<T: Sample>(method: &Method, constants: &[f64], inputs: &mut Inputs<'_>, samples: &mut [T]) {
    for samples in samples.chunks_exact_mut(method.samples) {
        let drawn = method.draw(T::DTYPE == DType::F32, constants, inputs);
        samples.iter_mut().zip(drawn).for_each(|(sample, value)| *sample = from_f64(value));
    }
}
