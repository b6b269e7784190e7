//! Contests: this engine and its peers on the same work, on one thread.

#![allow(dead_code, reason = "each benchmark uses a part")]

pub mod best;
#[cfg(target_arch = "x86_64")]
pub mod limits;
pub mod mkl;
pub mod randompack;
pub mod same;
pub mod timing;

use std::cell::RefCell;
use std::hint::black_box;
use std::rc::Rc;

use leapstream::{Backend, Distribution, Generator, Sample, SimdLevel, Stream};
use timing::{Timer, timer};

pub const FILL: usize = 8192;

pub struct Contest {
    pub name: String,
    /// Samples, or jumps, in one run.
    pub items: usize,
    /// Each is named by its library, then after a space its generator or method if it has several.
    pub entrants: Vec<(String, Timer<'static>)>,
}

/// A contest whose entrants fill one buffer.
pub struct Fills<T> {
    contest: Contest,
    storage: Rc<RefCell<Vec<T>>>,
}

/// Whether the name contains one of the command line's words, if it has any.
pub fn is_selected(name: &str) -> bool {
    let filters: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).collect();
    filters.is_empty() || filters.iter().any(|filter| name.contains(filter))
}

/// oneMKL is capped by `MKL_ENABLE_INSTRUCTIONS=AVX2`, and then so is this engine.
pub fn level() -> SimdLevel {
    let capped = std::env::var("MKL_ENABLE_INSTRUCTIONS").is_ok_and(|cap| cap == "AVX2");
    if capped { SimdLevel::Avx2 } else { SimdLevel::best() }
}

/// `BENCH_NO_VAES` also holds AVX2 to the AES instructions of Zen 2, and of Intel's processors before Ice Lake.
pub fn avoids_vaes() -> bool {
    level() == SimdLevel::Avx2 && std::env::var_os("BENCH_NO_VAES").is_some()
}

pub fn stream(generator: &Generator) -> Stream {
    leapstream::internal::avoid_vaes(avoids_vaes());
    Stream::new(generator.clone(), 43)
        .unwrap()
        .with_backend(Backend::Simd(level()))
        .unwrap()
        .with_max_threads(1)
}

impl<T: Sample> Fills<T> {
    pub fn new(
        work: &str,
        generator: &Generator,
        distribution: impl Distribution<T> + 'static,
        items: usize,
    ) -> Self {
        Self::empty(format!("{work}, {generator}"), items).with_ours(generator, "", distribution)
    }

    fn empty(name: String, items: usize) -> Self {
        Self { contest: Contest { name, items, entrants: Vec::new() }, storage: Rc::default() }
    }

    fn with_ours(
        self,
        generator: &Generator,
        method: &str,
        distribution: impl Distribution<T> + 'static,
    ) -> Self {
        let mut stream = stream(generator);
        let fill = move |out: &mut [T]| stream.fill(&distribution, out).unwrap();
        self.against(&format!("leapstream {generator}{method}"), Some(fill))
    }

    /// The buffer starts on a cache line, as oneMKL's manual advises, unless `BENCH_MISALIGN` is set.
    pub fn against(mut self, name: &str, fill: Option<impl FnMut(&mut [T]) + 'static>) -> Self {
        let Some(mut fill) = fill else { return self };
        let (storage, items) = (self.storage.clone(), self.contest.items);
        let misalignment = if std::env::var_os("BENCH_MISALIGN").is_some() { 16 / size_of::<T>() } else { 0 };
        let run = move || {
            let mut storage = storage.borrow_mut();
            storage.resize(items + 32, T::zeroed());
            let start = storage.as_ptr().align_offset(64) + misalignment;
            fill(black_box(&mut storage[start..][..items]));
        };
        self.contest.entrants.push((name.to_owned(), timer(run)));
        self
    }

    pub fn against_rand(self, fill: rand_peer::Filler<T>) -> Contest {
        self.against("rand", Some(fill)).contest
    }
}
