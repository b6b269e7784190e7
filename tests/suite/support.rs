//! What the test modules share.

use leapstream::quality::{InputFormat, InputOptions, Samples};
use leapstream::{AnyDistribution, Backend, DType, Generator, SimdLevel, Stream, with_sample_type};

pub fn generators() -> Vec<Generator> {
    Generator::catalogue().iter().flat_map(|info| info.examples()).collect()
}

pub fn jumping_generators() -> Vec<Generator> {
    generators().into_iter().filter(Generator::can_jump).collect()
}

pub fn presets() -> Vec<Generator> {
    let entries = Generator::catalogue().iter().filter(|info| info.parameters.is_empty());
    entries.flat_map(|info| info.examples()).collect()
}

pub fn simd_backends() -> Vec<Backend> {
    SimdLevel::available().map(Backend::Simd).collect()
}

pub fn cpu_backends() -> Vec<Backend> {
    [vec![Backend::Reference], simd_backends()].concat()
}

pub fn seeded(generator: &Generator) -> Stream {
    Stream::new(generator.clone(), 43).unwrap()
}

pub fn on(stream: &Stream, backend: &Backend) -> Stream {
    stream.clone().with_backend(backend.clone()).unwrap()
}

pub fn reference(stream: &Stream) -> Stream {
    on(stream, &Backend::Reference)
}

/// A distribution with its sample type.
#[derive(Clone, Debug)]
pub struct Draw {
    pub distribution: AnyDistribution,
    pub dtype: DType,
}

impl Draw {
    /// Reads "normal f32".
    pub fn of(text: &str) -> Self {
        let (distribution, dtype) = text.split_once(' ').unwrap();
        Self { distribution: distribution.parse().unwrap(), dtype: dtype.parse().unwrap() }
    }

    /// Normals in pairs, where the generator allows them.
    pub fn normal(generator: &Generator) -> Self {
        Self::of(if generator.dimensions().is_some() { "normal-icdf f32" } else { "normal f32" })
    }

    /// Everything that the generator can give.
    pub fn all(generator: &Generator) -> Vec<Self> {
        let distributions = AnyDistribution::catalogue().iter().flat_map(|info| info.examples());
        let with_dtypes = |distribution: AnyDistribution| {
            let mut dtypes = distribution.dtypes(generator).unwrap_or_default();
            // Signedness changes no code path, so one generator covers it.
            dtypes.retain(|dtype| {
                *generator == Generator::PHILOX4X32
                    || !distribution.info().dtypes.contains(&DType::I64)
                    || [DType::I64, DType::U32].contains(dtype)
            });
            dtypes.into_iter().map(move |dtype| Self { distribution: distribution.clone(), dtype })
        };
        distributions.flat_map(with_dtypes).collect()
    }

    pub fn try_bytes(&self, stream: &mut Stream, count: usize) -> leapstream::Result<Vec<u8>> {
        with_sample_type!(self.dtype, T => Ok(bytemuck::cast_slice(&stream.take::<T>(&self.distribution, count)?).to_vec()))
    }

    pub fn bytes(&self, stream: &mut Stream, count: usize) -> Vec<u8> {
        self.try_bytes(stream, count).unwrap()
    }

    pub fn skip(&self, stream: &mut Stream, count: u128) {
        with_sample_type!(self.dtype, T => stream.skip::<T>(&self.distribution, count).unwrap());
    }
}

/// These read a generator as `laplace`, `normal-icdf`, `normal-ziggurat` or `beta` does, and differ only in their formula.
const ONLY_FORMULAS: &[&str] = &[
    "f",
    "noncentral-chi-square",
    "noncentral-f",
    "wald",
    "von-mises",
    "tabulated",
    "negative-binomial",
    "hypergeometric",
    "zipf",
    "log-series",
    "logistic",
    "cauchy",
    "gumbel",
    "pareto",
    "lomax",
    "rayleigh",
    "power",
    "triangular",
    "lognormal-icdf",
    "lognormal-ziggurat",
];

/// A stream of every generator, with every draw that it can give. A formula knows no generator, so two of those serve it.
pub fn every_case() -> Vec<(Stream, Draw)> {
    let cases = |generator: &Generator| {
        let takes_all = [Generator::PHILOX4X32, Generator::PCG64].contains(generator);
        let is_wanted = |draw: &Draw| takes_all || !ONLY_FORMULAS.contains(&draw.distribution.info().name);
        Draw::all(generator)
            .into_iter()
            .filter(is_wanted)
            .map(|draw| (seeded(generator), draw))
            .collect::<Vec<_>>()
    };
    generators().iter().flat_map(cases).collect()
}

/// A stream whose next outputs are these words, up to 623 of them: a twister's state is its next
/// outputs, before tempering.
pub fn stream_of_words(words: &[u32]) -> Stream {
    let undo = |tempered: u32, step: fn(u32) -> u32| (0..32).fold(tempered, |y, _| tempered ^ step(y));
    let untemper = |word: u32| {
        let steps: [fn(u32) -> u32; 4] =
            [|y| y >> 18, |y| y << 15 & 0xEFC6_0000, |y| y << 7 & 0x9D2C_5680, |y| y >> 11];
        u64::from(steps.into_iter().fold(word, undo))
    };
    let mut state: Vec<u64> = words.iter().map(|&word| untemper(word)).collect();
    state.resize(624, 1);
    state.push(0);
    Stream::from_state(Generator::MT19937, &state).unwrap()
}

/// Words at which transforms have gone wrong elsewhere.
pub const EXTREME_WORDS: [u32; 10] = [
    0,
    1,
    0x00FF_FFFF,
    0x0100_0001,
    0x4000_0000,
    0x8000_0000,
    0xC000_0000,
    0xFFFF_FF7F,
    0xFFFF_FF80,
    0xFFFF_FFFF,
];

/// Every pair of extreme words, then every pair of all-zero and all-one double words.
pub fn extreme_stream() -> (Stream, usize) {
    let pairs = EXTREME_WORDS.iter().flat_map(|&a| EXTREME_WORDS.iter().flat_map(move |&b| [a, b]));
    let doubles = [0, u32::MAX].into_iter().flat_map(|a| [a, a, 0, 0, a, a, u32::MAX, u32::MAX]);
    let words: Vec<u32> = pairs.chain(doubles).collect();
    (stream_of_words(&words), words.len())
}

/// Like `assert_eq!` for long slices: says where they first differ instead of printing them.
#[track_caller]
pub fn assert_same(found: &[u8], expected: &[u8], context: impl std::fmt::Debug) {
    let first = found.iter().zip(expected).position(|(a, b)| a != b);
    assert!(
        found == expected,
        "{context:?}: {} bytes for {}, first difference at {first:?}",
        found.len(),
        expected.len()
    );
}

/// Values to be tested against a law.
pub fn with_law(law: &str, values: impl Iterator<Item = f64>) -> Samples {
    let mut options = InputOptions::default();
    (options.format, options.dtype) = (Some(InputFormat::Raw), Some(DType::F64));
    options.distribution = Some(law.parse().unwrap());
    let bytes = std::io::Cursor::new(values.flat_map(f64::to_le_bytes).collect::<Vec<_>>());
    Samples::of_readers(vec![(law.into(), Box::new(bytes))], &options).unwrap()
}

pub fn on_threads<R: Send>(threads: usize, work: impl FnOnce() -> R + Send) -> R {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

/// Checks every row of the known-answer file that the backend accepts, and returns how many.
pub fn check_known_answers(backend: &Backend) -> usize {
    let rows = include_str!("../data/known_answers.txt")
        .lines()
        .filter(|row| !row.is_empty() && !row.starts_with('#'));
    rows.filter(|row| check_known_answer(row, backend)).count()
}

fn check_known_answer(row: &str, backend: &Backend) -> bool {
    let count = |text: &str| leapstream::parse_count(text).unwrap();
    let [generator, start, number, draw, skip, values] = row.split(" | ").collect::<Vec<_>>()[..] else {
        panic!("{row}")
    };
    let (generator, draw) = (generator.parse().unwrap(), Draw::of(draw));
    let origin = match start.strip_prefix("state ") {
        Some(words) => Stream::from_state(
            generator,
            &words.split(',').map(|word| count(word) as u64).collect::<Vec<_>>(),
        ),
        None => Stream::with_wide_seed(generator, count(start)),
    };
    let (number, substream) =
        number.split_once('.').map_or((number, None), |(number, sub)| (number, Some(sub)));
    let mut stream = origin.unwrap().split(count(number) as u64).unwrap();
    if let Some(substream) = substream {
        stream = stream.substream(count(substream) as u64).unwrap();
    }
    let expected: Vec<u8> = with_sample_type!(draw.dtype, T => {
        values.split(' ').flat_map(|value| value.parse::<T>().unwrap().to_le_bytes()).collect()
    });
    // The last stretch is generated rather than skipped, so that the values come from full lanes.
    let lead = count(skip).min(9999) as usize;
    draw.skip(&mut stream, count(skip) - lead as u128);
    let found =
        stream.with_backend(backend.clone()).and_then(|mut stream| draw.try_bytes(&mut stream, lead + 1024));
    match found {
        Err(leapstream::Error::Unsupported(_)) => return false,
        found => assert_same(
            &found.unwrap()[lead * draw.dtype.size()..][..expected.len()],
            &expected,
            (row, backend),
        ),
    }
    true
}
