//! The public face: a position in a sequence, and the calls that fill from it.

pub(crate) mod backend;
pub(crate) mod choosing;
mod custom;
mod each;
#[cfg(feature = "gpu")]
pub(crate) mod gpu;
pub(crate) mod items;
mod position;
mod region;
mod saving;
mod singles;

use std::fmt;
use std::sync::Arc;

use num_bigint::BigUint;

pub use backend::Backend;
use backend::cpu;
pub use each::StandIn;
pub use items::many::ItemNumbers;
pub use items::one::ItemStream;
use position::extent::Extent;
pub use position::extent::{Overrun, fill_if_sound};
pub use singles::rng::StreamRng;

use crate::distribution::inputs::Group;
use crate::distribution::sample::{DType, Sample, from_bits, to_bits};
use crate::error::{Result, ensure};
use crate::generator::Start;
use crate::generator::format::Format;
use crate::generator::structure::Structure;
use crate::memory;
use crate::registry::distribution::Distribution;
use crate::registry::dithered::{Dithered, Grid};
use crate::registry::named_generator::Generator;
use crate::registry::source::Source;
use crate::simd::Kernel;
use crate::simd::level::Target;
use crate::simd::machine::pages::advise_huge_pages;
use crate::simd::machine::threads;

/// A generator's published sequence, from which samples are drawn in bulk.
///
/// Sample *i* depends on the generator, seed, stream number, distribution and *i* alone: never on
/// the backend, the thread count or the sizes of the calls.
///
/// ```
/// use leapstream::{Generator, Normal, Stream};
///
/// let mut whole = Stream::new(Generator::MT19937, 42)?;
/// let mut parts = whole.clone();
///
/// let (mut a, mut b) = (vec![0.0f32; 1000], vec![0.0f32; 1000]);
/// whole.fill(Normal::standard(), &mut a)?;
/// parts.fill(Normal::standard(), &mut b[..333])?;
/// parts.fill(Normal::standard(), &mut b[333..])?;
/// assert_eq!(a, b);
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone)]
pub struct Stream {
    generator: Generator,
    source: Box<dyn Source>,
    extent: Arc<Extent>,
    number: u64,
    /// Outputs used since the start of this numbered stream, modulo 2^128.
    position: u128,
    spare: Option<Spare>,
    backend: Backend,
    target: Target,
    max_threads: usize,
    /// For checks: a number of threads that every fill is split among, however short.
    pub(crate) forced_threads: Option<usize>,
    /// How many threads made the last fill that was split.
    pub(crate) threads_used: usize,
}

/// The second sample of a pair whose first has been handed out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
struct Spare {
    fingerprint: u64,
    dtype: DType,
    bits: u64,
}

/// A checked distribution, and how it consumes this stream.
#[derive(Clone, Copy)]
struct Request<'a, T> {
    sampler: &'a dyn Kernel<T>,
    group: Group,
    /// The low half of the stream's position.
    position: u64,
}

impl Stream {
    /// Stream 0 of a seed, which means what it means to the library that the generator equals.
    ///
    /// A seed that the generator cannot hold, or a degenerate one, is an error.
    pub fn new(generator: Generator, seed: u64) -> Result<Self> {
        Self::starting(generator, Start::Seed(seed.into()))
    }

    /// Like [`Stream::new`], for the larger seeds that `pcg64` and `mt19937-python` can hold.
    pub fn with_wide_seed(generator: Generator, seed: u128) -> Result<Self> {
        Self::starting(generator, Start::Seed(seed))
    }

    /// Starts from the generator's own state words, in the layout of [`Stream::state`].
    ///
    /// This is a new stream, at position 0, and no checkpoint. It has no kept half of a pair, and since
    /// retries depend on the position, a rejection sampler such as [`Gamma`](crate::Gamma) or
    /// [`Poisson`](crate::Poisson) goes on with other samples than the old stream would. To resume a run,
    /// save the `Stream` itself with serde.
    pub fn from_state(generator: Generator, state: &[u64]) -> Result<Self> {
        Self::starting(generator, Start::State(state))
    }

    /// The plain points of `sobol` or `halton`, from the origin. With a seed they are scrambled.
    ///
    /// ```
    /// use leapstream::{Generator, Stream, Uniform};
    ///
    /// let points: Vec<f64> = Stream::unscrambled(Generator::sobol(2)?)?.take(Uniform::standard(), 6)?;
    /// assert_eq!(points, [0.0, 0.0, 0.5, 0.5, 0.75, 0.25]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn unscrambled(generator: Generator) -> Result<Self> {
        ensure!(
            generator.dimensions().is_some(),
            InvalidSeed,
            "{generator} is not quasi-random, so it needs a seed"
        );
        Self::from_state(generator, &[0, 0])
    }

    fn starting(generator: Generator, start: Start<'_>) -> Result<Self> {
        Ok(Self {
            source: generator.build(start)?,
            generator,
            extent: Arc::default(),
            number: 0,
            position: 0,
            spare: None,
            backend: Backend::Auto,
            target: Target::best(),
            max_threads: usize::MAX,
            forced_threads: None,
            threads_used: 1,
        })
    }

    /// The generator of this stream.
    pub fn generator(&self) -> &Generator {
        &self.generator
    }

    /// The generator's state words after the last output used. The manual lists each layout.
    /// They are not enough to resume a run: see [`Stream::from_state`].
    pub fn state(&self) -> Vec<u64> {
        self.source.state()
    }

    pub(crate) fn format(&self) -> Format {
        self.source.format()
    }

    pub(crate) fn structure(&self) -> Structure {
        self.source.structure()
    }

    /// The generator's state now, and after each further step.
    pub(crate) fn states(&self) -> impl Iterator<Item = Vec<u64>> + use<> {
        let mut source = self.source.clone();
        std::iter::repeat_with(move || (source.state(), source.next_output()).0)
    }

    pub(crate) fn jump_cost(&self) -> u64 {
        self.source.jump_cost()
    }

    /// How many threads this stream may use.
    pub(crate) fn threads(&self) -> usize {
        threads::available(self.max_threads)
    }

    pub(crate) fn max_threads(&self) -> usize {
        self.max_threads
    }

    pub(crate) fn period(&self) -> Option<BigUint> {
        self.source.period()
    }

    /// How many outputs have been used or jumped over, modulo 2^128.
    pub fn position(&self) -> u128 {
        self.position
    }

    /// Fills `out` with the next samples. On an error the stream stays where it was.
    ///
    /// Large fills are helped by the free threads of the current rayon pool. They never wait for a
    /// busy one, nor run its other tasks. Small ones stay on this thread and allocate nothing.
    ///
    /// A fill that ends inside a pair keeps the other sample for the next fill of the same
    /// distribution and type. Any other call that moves the stream drops it, so no output feeds
    /// two different draws.
    pub fn fill<T: Sample>(&mut self, distribution: impl Distribution<T>, out: &mut [T]) -> Result<()> {
        self.fill_requested(self.request(&distribution)?, out)
    }

    fn fill_requested<T: Sample>(&mut self, request: Request<'_, T>, out: &mut [T]) -> Result<()> {
        self.check_backend(request)?;
        if out.is_empty() {
            return Ok(());
        }
        let spare = self.spare_for(request);
        let (head, rest) = out.split_at_mut(usize::from(spare.is_some()));
        let (body, tail) = rest.split_at_mut(rest.len() & !(request.group.samples - 1));
        self.fill_groups(request, body)?;
        self.position = self.position.wrapping_add(request.group.outputs_for(body.len()).into());
        self.spare = None;
        if let (Some(sample), [first]) = (spare, head) {
            *first = sample;
        }
        if let [last] = tail {
            *last = self.open_pair(request);
        }
        Ok(())
    }

    /// The next `count` samples, in a new vector.
    ///
    /// ```
    /// use leapstream::{Generator, Stream, Uniform};
    ///
    /// let samples: Vec<f64> = Stream::new(Generator::MT19937, 43)?.take(Uniform::standard(), 3)?;
    /// assert_eq!(samples[0], 0.11505456638977896); // as from NumPy's RandomState(43)
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn take<T: Sample>(&mut self, distribution: impl Distribution<T>, count: usize) -> Result<Vec<T>> {
        let mut samples = memory::zeroed(count, "the samples")?;
        // The pages are still untouched, so each will be placed by the thread that fills it.
        advise_huge_pages(bytemuck::cast_slice_mut(&mut samples));
        self.fill(distribution, &mut samples)?;
        Ok(samples)
    }

    #[inline(always)]
    fn request<'a, T: Sample>(&self, distribution: &'a impl Distribution<T>) -> Result<Request<'a, T>> {
        let sampler = distribution.sampler()?;
        let format = self.source.format();
        let group = sampler.admit(&format)?;
        Ok(Request { sampler, group, position: self.position as u64 })
    }

    /// The bits of the kept sample, if it is the next of this distribution.
    pub(crate) fn kept_bits<T: Sample>(&self, distribution: &impl Distribution<T>) -> Result<Option<u64>> {
        Ok(self.spare_for(self.request(distribution)?).map(to_bits))
    }

    /// The same scrambled points, moved off a grid.
    pub(crate) fn dithered(self, grid: Grid) -> Result<Self> {
        let state = self.scrambled_state()?;
        Ok(Self { source: Box::new(Dithered::new(self.source, state, grid)), ..self })
    }

    /// The kept sample, if it belongs to this request.
    fn spare_for<T: Sample>(&self, request: Request<'_, T>) -> Option<T> {
        let spare = self.spare?;
        (spare.dtype == T::DTYPE && spare.fingerprint == request.sampler.fingerprint())
            .then(|| from_bits(spare.bits))
    }

    /// Draws a pair, keeps its second sample and returns the first.
    fn open_pair<T: Sample>(&mut self, request: Request<'_, T>) -> T {
        let mut pair = [T::zeroed(); 2];
        cpu::fill_by_reference(
            &mut *self.source,
            Request { position: self.position as u64, ..request },
            &mut pair,
        );
        self.position = self.position.wrapping_add(request.group.outputs as u128);
        self.spare = Some(Spare {
            fingerprint: request.sampler.fingerprint(),
            dtype: T::DTYPE,
            bits: to_bits(pair[1]),
        });
        pair[0]
    }
}

/// Streams are equal when they are at the same point of the same sequence, whatever their backends.
impl PartialEq for Stream {
    fn eq(&self, other: &Self) -> bool {
        (&self.generator, self.number, self.position, self.spare)
            == (&other.generator, other.number, other.position, other.spare)
            && self.state() == other.state()
    }
}

impl fmt::Debug for Stream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream")
            .field("generator", &self.generator)
            .field("number", &self.number)
            .field("position", &self.position)
            .field("backend", &self.backend)
            .finish_non_exhaustive()
    }
}
