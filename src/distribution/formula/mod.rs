//! How samples are computed, written once for every backend.
//!
//! A [`Formula`] or an [`Attempt`] is straight-line code over the arithmetic of [`floats`]. A [`Method`] holds one of
//! them with its type erased: as scalar functions for the reference, and as a [`Tape`] for lanes and shaders.

pub mod basis;
pub mod floats;
pub mod retries;
pub mod tape;
pub mod ziggurat;

use std::any::TypeId;
use std::marker::PhantomData;
use std::sync::OnceLock;

use arrayvec::ArrayVec;
pub use basis::Basis;
pub use floats::{Doubles, Floats, Single};
use tape::{Style, Tape};
use ziggurat::Try;

use super::inputs::{Inputs, Share};

/// The most parameters, constants or uniforms of one draw. It only sizes some arrays.
pub const MOST_NUMBERS: usize = 16;
pub type List<T> = ArrayVec<T, MOST_NUMBERS>;

/// A sample from `C` constants and the `IN` variates of a basis, computed in the sample's own type.
pub trait Formula<const C: usize, const IN: usize = 1>: 'static {
    const BASIS: Basis;
    /// Whether the sample is the variate itself.
    const IS_PLAIN: bool = false;

    fn sample<F: Floats>(constants: [F; C], variates: [F; IN]) -> F;
}

/// `OUT` samples from `C` constants and `IN` uniforms, computed in `f64` whatever the sample type.
pub trait Attempt<const C: usize, const IN: usize, const OUT: usize = 1>: 'static {
    /// Whether the first sample can be NaN, which asks for [another attempt](retries).
    const REJECTS: bool = true;
    /// The technique, if it does not map each coordinate of a quasi-random point to one sample.
    const MIXING: Option<&str> = if Self::REJECTS { Some("rejection") } else { None };

    fn attempt<F: Doubles>(constants: [F; C], uniforms: [F; IN]) -> [F; OUT];
}

/// A cheaper test that settles most attempts. Only lanes use it, so the reference checks it.
pub trait Squeeze<const C: usize, const IN: usize>: Attempt<C, IN> {
    fn can_squeeze(_constants: &[f64]) -> bool {
        true
    }

    /// The sample of the attempt where the test proves that it is accepted, and otherwise NaN.
    fn squeeze<F: Doubles>(constants: [F; C], uniforms: [F; IN]) -> [F; 1];
}

/// A formula or an attempt. Its numbers are passed as `f64`, which holds those of `f32` exactly.
pub struct Method {
    pub basis: Basis,
    /// The samples of one draw: 1 or 2.
    pub samples: usize,
    pub constants: usize,
    pub rejects: bool,
    pub mixing: Option<&'static str>,
    formula: fn() -> TypeId,
    evaluate: fn(bool, &[f64], &[f64]) -> [f64; 2],
    pub record: fn(Style) -> Tape,
    tapes: [OnceLock<Tape>; 2],
}

/// The first `N` numbers.
#[inline(always)]
pub fn first<T: Copy, const N: usize>(numbers: &[T]) -> [T; N] {
    *numbers.first_chunk().expect("a formula gets all its numbers")
}

impl Method {
    pub const fn formula<X: Formula<C, IN>, const C: usize, const IN: usize>(_: PhantomData<X>) -> Self {
        assert!(IN == X::BASIS.variates());
        let (is_pair, rejects) = (matches!(X::BASIS, Basis::Normal), X::BASIS.ziggurat().is_some());
        Self {
            basis: X::BASIS,
            samples: if is_pair { 2 } else { 1 },
            constants: C,
            rejects,
            mixing: match X::BASIS {
                Basis::Normal => Some("Box-Muller"),
                _ if rejects => Some("rejection"),
                _ => None,
            },
            formula: TypeId::of::<X>,
            evaluate: |is_single, constants, variates| {
                let (constants, variates, single) = (first(constants), first(variates), |x| Single(x as f32));
                [match is_single {
                    true => X::sample(constants.map(single), variates.map(single)).0.into(),
                    false => X::sample(constants, variates),
                }; 2]
            },
            record: |style| {
                Tape::record(style, [C, IN], &|c, variates| {
                    List::from_iter([X::sample(first(c), first(variates))])
                })
            },
            tapes: [const { OnceLock::new() }; 2],
        }
    }

    pub const fn attempt<X: Attempt<C, IN, OUT>, const C: usize, const IN: usize, const OUT: usize>(
        _: PhantomData<X>,
    ) -> Self {
        assert!(IN <= MOST_NUMBERS && OUT <= 2);
        Self {
            basis: Basis::Uniforms(IN),
            samples: OUT,
            constants: C,
            rejects: X::REJECTS,
            mixing: X::MIXING,
            formula: TypeId::of::<X>,
            evaluate: |_, constants, uniforms| {
                let samples = X::attempt(first(constants), first(uniforms));
                [samples[0], samples[OUT - 1]]
            },
            record: |style| {
                Tape::record(Style { is_single: false, ..style }, [C, IN], &|c, uniforms| {
                    List::from_iter(X::attempt(first(c), first(uniforms)))
                })
            },
            tapes: [const { OnceLock::new() }; 2],
        }
    }

    /// The type of its formula or attempt.
    pub fn id(&self) -> TypeId {
        (self.formula)()
    }

    #[inline]
    pub fn share(&self, is_single: bool) -> Share {
        self.basis.share(is_single, self.samples)
    }

    pub fn tape(&self, is_single: bool) -> &Tape {
        self.tapes[usize::from(is_single)].get_or_init(|| (self.record)(Style::for_lanes(is_single)))
    }

    /// A formula's sample.
    pub fn sample(&self, is_single: bool, constants: &[f64], variates: &[f64]) -> f64 {
        (self.evaluate)(is_single, constants, variates)[0]
    }

    /// An attempt's first accepted samples, from a draw's share and its position.
    pub fn accepted(&self, constants: &[f64], share: &[f64], position: u64) -> [f64; 2] {
        let (mut samples, mut retry) = ((self.evaluate)(false, constants, share), 0);
        while self.rejects && samples[0].is_nan() {
            let uniforms = &mut [0.0; MOST_NUMBERS][..share.len()];
            retries::write_uniforms(retries::key(share), position, retry, uniforms);
            (samples, retry) = ((self.evaluate)(false, constants, uniforms), retry + 1);
        }
        samples
    }

    /// The definition of the next draw's samples.
    pub fn draw(&self, is_single: bool, constants: &[f64], inputs: &mut Inputs<'_>) -> [f64; 2] {
        let (is_pair, position) = (self.samples == 2, inputs.position());
        let variates = match (self.basis, self.basis.ziggurat()) {
            (Basis::Uniforms(count), _) => {
                let share: List<_> = (0..count).map(|_| inputs.uniform()).collect();
                return self.accepted(constants, &share, position);
            }
            (_, Some(ziggurat)) => {
                let bits = if is_single { inputs.word().into() } else { inputs.double_word() };
                [ziggurat.variate(Try { bits, is_single }, position); 3]
            }
            (basis, _) if is_single => {
                basis.of_words([inputs.word(), if is_pair { inputs.word() } else { 0 }]).map(f64::from)
            }
            (basis, _) => basis.of_uniforms([inputs.uniform(), if is_pair { inputs.uniform() } else { 0.0 }]),
        };
        let sample = |variates| self.sample(is_single, constants, variates);
        [sample(&variates), if is_pair { sample(&variates[1..]) } else { 0.0 }]
    }
}

/// Declares the formulas whose sample is a basis's variate itself, which saves standard distributions a step.
macro_rules! plain {
    ($($name:ident: $basis:ident),*) => {
        $(pub struct $name;

        impl Formula<0> for $name {
            const BASIS: Basis = Basis::$basis;
            const IS_PLAIN: bool = true;

            #[inline(always)]
            fn sample<F: Floats>([]: [F; 0], [variate]: [F; 1]) -> F {
                variate
            }
        })*

        /// In the order of the bases.
        static PLAIN: [Method; 6] = [$(Method::formula(PhantomData::<$name>)),*];

        impl Basis {
            /// The method whose samples are this basis's variates, if it has just one.
            #[inline]
            pub fn plain(self) -> Option<&'static Method> {
                [$(Self::$basis),*].iter().position(|&basis| basis == self).map(|index| &PLAIN[index])
            }
        }
    };
}
plain!(
    PlainUnit: Unit, PlainExponential: Exponential, PlainNormal: Normal, PlainQuantile: Quantile,
    PlainLayeredNormal: LayeredNormal, PlainLayeredExponential: LayeredExponential
);
