//! Our best generator against the best that each peer has, by any generator and any exact method.

use leapstream::{
    Bernoulli, Beta, Bits, Distribution, Exponential, ExponentialZiggurat, Gamma, Generator, Int, LogNormal,
    LogNormalZiggurat, Normal, NormalZiggurat, Poisson, Sample, Uniform,
};
use serde_json::{Value, json};

use super::{Contest, Fills, mkl, randompack};

const FILL: usize = 65_536;
const LARGE_FILL: usize = (512 << 20) / 4;
const OURS: [Generator; 3] = [Generator::ARS5, Generator::MT19937, Generator::PHILOX4X32];
const THEIRS: [(&str, i32); 5] = [
    ("ARS5", mkl::ARS5),
    ("SFMT19937", mkl::SFMT19937),
    ("MT19937", mkl::MT19937),
    ("Philox", mkl::PHILOX),
    ("MRG32k3a", mkl::MRG32K3A),
];
const ZIGGURAT: &str = " ziggurat";
/// The names of oneMKL's methods, in the order of their numbers.
const ONE_METHOD: &[&str] = &[""];
const NORMAL_METHODS: &[&str] = &[" BOXMULLER", " BOXMULLER2", " ICDF"];

impl<T: Sample> Fills<T> {
    fn of_ours(work: &str, distribution: impl Distribution<T> + Clone + 'static, items: usize) -> Self {
        Self::empty(work.to_owned(), items).and_ours("", distribution)
    }

    fn and_ours(self, method: &str, distribution: impl Distribution<T> + Clone + 'static) -> Self {
        OURS.iter().fold(self, |fills, generator| fills.with_ours(generator, method, distribution.clone()))
    }

    fn against_mkl<F: FnMut(&mut [T]) + 'static>(
        mut self,
        methods: &[&str],
        fill: impl Fn(mkl::Stream, i32) -> F,
    ) -> Self {
        for (generator, id) in THEIRS {
            for (number, method) in (0..).zip(methods) {
                let name = format!("oneMKL {generator}{method}");
                self = self.against(&name, mkl::Stream::new(id).map(|peer| fill(peer, number)));
            }
        }
        self
    }

    fn against_randompack(mut self, method: &str, dtype: &str, arguments: Value) -> Self {
        for engine in randompack::ENGINES {
            let timer =
                randompack::timer(engine, method, &arguments, dtype, self.contest.items * size_of::<T>());
            self.contest.entrants.extend(timer.map(|timer| (format!("Randompack {engine}"), timer)));
        }
        self
    }
}

fn words(work: &str, items: usize) -> Contest {
    let fills = Fills::of_ours(work, Bits, items).against_mkl(ONE_METHOD, mkl::Stream::bits);
    fills.against_randompack("int", "int32", json!({})).against_randompack("int", "int64", json!({})).contest
}

fn normals(work: &str, items: usize) -> Contest {
    Fills::of_ours(work, Normal::standard(), items)
        .and_ours(ZIGGURAT, NormalZiggurat::standard())
        .against_mkl(NORMAL_METHODS, |peer, method| peer.normal_f32(method, 0.0, 1.0))
        .against_randompack("normal", "float32", json!({}))
        .contest
}

fn wide_normals(work: &str, items: usize) -> Contest {
    Fills::of_ours(work, Normal::standard(), items)
        .and_ours(ZIGGURAT, NormalZiggurat::standard())
        .against_mkl(NORMAL_METHODS, |peer, method| peer.normal_f64(method, 0.0, 1.0))
        .against_randompack("normal", "float64", json!({}))
        .contest
}

pub fn contests() -> Vec<Contest> {
    let gamma = Gamma::new(2.0, 1.0).unwrap();
    vec![
        words("512 MiB of words", LARGE_FILL),
        normals("512 MiB of f32 normals", LARGE_FILL),
        wide_normals("512 MiB of f64 normals", LARGE_FILL / 2),
        words("words", FILL),
        Fills::of_ours("uniform f32", Uniform::standard(), FILL)
            .against_mkl(ONE_METHOD, |peer, method| peer.uniform_f32(method, 0.0, 1.0))
            .against_randompack("unif", "float32", json!({}))
            .contest,
        Fills::of_ours("uniform f64", Uniform::standard(), FILL)
            .against_mkl(ONE_METHOD, |peer, method| peer.uniform_f64(method, 0.0, 1.0))
            .against_randompack("unif", "float64", json!({}))
            .contest,
        normals("normal f32", FILL),
        wide_normals("normal f64", FILL),
        Fills::of_ours("exponential f32", Exponential::standard(), FILL)
            .and_ours(ZIGGURAT, ExponentialZiggurat::standard())
            .against_mkl(ONE_METHOD, |peer, method| peer.exponential_f32(method, 0.0, 1.0))
            .against_randompack("exp", "float32", json!({}))
            .contest,
        Fills::of_ours("exponential f64", Exponential::standard(), FILL)
            .and_ours(ZIGGURAT, ExponentialZiggurat::standard())
            .against_mkl(ONE_METHOD, |peer, method| peer.exponential_f64(method, 0.0, 1.0))
            .against_randompack("exp", "float64", json!({}))
            .contest,
        Fills::of_ours("lognormal f64", LogNormal::standard(), FILL)
            .and_ours(ZIGGURAT, LogNormalZiggurat::standard())
            .against_mkl(&NORMAL_METHODS[1..], |peer, method| peer.lognormal_f64(method, 0.0, 1.0, 0.0, 1.0))
            .against_randompack("lognormal", "float64", json!({}))
            .contest,
        Fills::of_ours("gamma(2) f32", gamma, FILL)
            .against_mkl(ONE_METHOD, |peer, method| peer.gamma_f32(method, 2.0, 0.0, 1.0))
            .against_randompack("gamma", "float32", json!({"shape": 2.0}))
            .contest,
        Fills::of_ours("gamma(2) f64", gamma, FILL)
            .against_mkl(ONE_METHOD, |peer, method| peer.gamma_f64(method, 2.0, 0.0, 1.0))
            .against_randompack("gamma", "float64", json!({"shape": 2.0}))
            .contest,
        Fills::of_ours("beta(2, 5) f64", Beta::new(2.0, 5.0).unwrap(), FILL)
            .against_mkl(ONE_METHOD, |peer, method| peer.beta_f64(method, 2.0, 5.0, 0.0, 1.0))
            .against_randompack("beta", "float64", json!({"a": 2.0, "b": 5.0}))
            .contest,
        Fills::of_ours("bernoulli(0.3) i32", Bernoulli::new(0.3).unwrap(), FILL)
            .against_mkl(ONE_METHOD, |peer, method| peer.bernoulli(method, 0.3))
            .contest,
        Fills::of_ours("int below 1,000, i32", Int::new(0, 1000).unwrap(), FILL)
            .against_mkl(ONE_METHOD, |peer, method| peer.int(method, 0, 1000))
            .against_randompack("int", "int32", json!({"a": 0, "b": 999}))
            .contest,
        // oneMKL's other method is a normal approximation.
        Fills::of_ours("poisson(100) i32", Poisson::new(100.0).unwrap(), FILL)
            .against_mkl(ONE_METHOD, |peer, method| peer.poisson(method, 100.0))
            .contest,
    ]
}
