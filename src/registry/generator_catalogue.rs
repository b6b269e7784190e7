//! Every generator. An entry here is all that the laws, `verify`, `list` and `bench` need.

use std::str::FromStr;

use super::composite;
use super::named_generator::{Generator, GeneratorInfo};
use super::source::IntoSource;
use super::stepped::stepped;
use crate::error::{Error, Result};
use crate::generator::ars5::Ars5;
use crate::generator::counter::Counter;
use crate::generator::ecuyer1988::Ecuyer1988;
use crate::generator::halton::Halton;
use crate::generator::lcg::{self, Lcg};
use crate::generator::lfsr113::Lfsr113;
use crate::generator::mrg::Mrg;
use crate::generator::mrg32k3a::Mrg32k3a;
use crate::generator::nonlinear::Nonlinear;
use crate::generator::pcg::{Pcg32, Pcg64};
use crate::generator::philox::Philox;
use crate::generator::quasi;
use crate::generator::ranlux::Ranlux24Base;
use crate::generator::shift_register::{Gfsr, Tausworthe};
use crate::generator::sobol::Sobol;
use crate::generator::twister_variants;
use crate::syntax::{find_by_name, split_name};

/// An entry with a constant's name is a preset; one with keys and examples is a family.
macro_rules! generators {
    ($(
        $($constant:ident =)? $name:literal $([$($key:literal),*] [$($example:literal),*])? {
            equals: $equals:literal,
            $($field:ident: $text:literal,)*
            |$parameters:pat_param, $start:ident| $build:expr
        }
    )*) => {
        const ENTRIES: &[&GeneratorInfo] = &[$(&GeneratorInfo {
            name: $name,
            parameters: &[$($($key),*)?],
            examples: &[$($($example),*)?],
            equals: $equals,
            $($field: $text,)*
            build: |$parameters, $start| Ok($build?.into_source()),
        }),*];
        static FAMILIES: &[&GeneratorInfo] = ENTRIES;

        impl Generator {$(
            generators!(@constant $($constant)?, $name, $equals);
        )*}
    };
    (@constant , $name:literal, $equals:literal) => {};
    (@constant $constant:ident, $name:literal, $equals:literal) => {
        #[doc = concat!("`", $name, "`: the sequence of ", $equals, ".")]
        pub const $constant: Self = Self::preset(entry($name));
    };
}

/// The entry with this name, at compile time.
const fn entry(name: &str) -> &'static GeneratorInfo {
    let mut index = 0;
    while !ENTRIES[index].name.as_bytes().eq_ignore_ascii_case(name.as_bytes()) {
        index += 1;
    }
    ENTRIES[index]
}

impl Generator {
    /// Every generator and family.
    pub fn catalogue() -> &'static [&'static GeneratorInfo] {
        FAMILIES
    }
}

impl Default for Generator {
    fn default() -> Self {
        Self::PHILOX4X32
    }
}

impl FromStr for Generator {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, parameters) = split_name(text);
        Self::with_parameters(find_by_name("generator", name, FAMILIES, |info| info.name)?, parameters)
    }
}

generators! {
    PHILOX4X32 = "philox4x32" {
        equals: "Random123 Philox4x32-10",
        period: "2^130",
        resolution: "32 bits; 53 in an f64",
        jump: "add to the counter",
        fit_for: "any simulation, on a CPU or a GPU; the default, with free jumps and 2^64 streams",
        |_, start| Counter::<Philox>::new(start)
    }
    ARS5 = "ars5" {
        equals: "Random123 ARS4x32-5, oneMKL ARS5",
        period: "2^130",
        resolution: "32 bits; 53 in an f64",
        jump: "add to the counter",
        fit_for: "simulations on a CPU, where AES instructions make it the fastest; free jumps and 2^64 streams",
        |_, start| Counter::<Ars5>::new(start)
    }
    MT19937 = "mt19937" {
        equals: "C++ std::mt19937, NumPy RandomState",
        period: "2^19937 - 1",
        resolution: "32 bits; 53 in an f64",
        jump: "jump polynomial",
        fit_for: "simulations that do not work over GF(2); the fastest on a CPU without AES instructions",
        |_, start| twister_variants::mt19937(start)
    }
    MRG32K3A = "mrg32k3a" {
        equals: "RngStreams, R's L'Ecuyer-CMRG",
        period: "about 2^191",
        resolution: "32 bits; 32 in an f64",
        jump: "matrix powers",
        fit_for: "any simulation that needs no more than 32 bits in a uniform; has substreams",
        |_, start| Mrg32k3a::new(start)
    }
    PCG64 = "pcg64" {
        equals: "NumPy default_rng",
        period: "2^128",
        resolution: "64 bits; 53 in an f64",
        jump: "affine power",
        fit_for: "any simulation, and reproducing NumPy's uniforms",
        |_, start| Pcg64::new(start)
    }
    PCG32 = "pcg32" {
        equals: "pcg-cpp pcg32",
        period: "2^64",
        resolution: "32 bits; 53 in an f64",
        jump: "affine power",
        fit_for: "simulations of up to about 10^12 samples in a stream",
        |_, start| Pcg32::new(start)
    }
    MT19937_64 = "mt19937-64" {
        equals: "C++ std::mt19937_64",
        period: "2^19937 - 1",
        resolution: "64 bits; 53 in an f64",
        jump: "jump polynomial",
        fit_for: "simulations that do not work over GF(2)",
        |_, start| twister_variants::mt19937_64(start)
    }
    MT19937_PYTHON = "mt19937-python" {
        equals: "CPython's random module",
        period: "2^19937 - 1",
        resolution: "32 bits; 53 in an f64",
        jump: "jump polynomial",
        fit_for: "the same as mt19937, from Python's seeds",
        |_, start| twister_variants::mt19937_python(start)
    }
    LFSR113 = "lfsr113" {
        equals: "GSL taus113",
        period: "about 2^113",
        resolution: "32 bits",
        jump: "jump polynomials",
        fit_for: "simulations that do not look at single bits",
        |_, start| Lfsr113::new(start)
    }
    ECUYER1988 = "ecuyer1988" {
        equals: "Boost ecuyer1988",
        period: "about 2^61",
        resolution: "31 bits",
        jump: "affine powers",
        fit_for: "reproducing old results",
        |_, start| Ecuyer1988::new(start)
    }
    MINSTD = "minstd" {
        equals: "C++ std::minstd_rand0",
        period: "2^31 - 2",
        resolution: "31 bits",
        jump: "affine power",
        fit_for: "reproducing old results",
        |_, start| Lcg::new(lcg::MINSTD, start)
    }
    MINSTD48271 = "minstd48271" {
        equals: "C++ std::minstd_rand",
        period: "2^31 - 2",
        resolution: "31 bits",
        jump: "affine power",
        fit_for: "reproducing old results",
        |_, start| Lcg::new(lcg::MINSTD_48271, start)
    }
    NR32 = "nr32" {
        equals: "Numerical Recipes ranqd1",
        period: "2^32",
        resolution: "32 bits",
        jump: "affine power",
        fit_for: "reproducing old results; its low bits have short periods",
        |_, start| Lcg::new(lcg::NR32, start)
    }
    RANDU = "randu" {
        equals: "IBM RANDU",
        period: "2^29",
        resolution: "31 bits, 29 of which vary",
        jump: "affine power",
        fit_for: "teaching: its triples lie on 15 planes",
        |_, start| Lcg::randu(start)
    }
    JAVA = "java" {
        equals: "java.util.Random",
        period: "2^48",
        resolution: "32 bits; 53 in an f64",
        jump: "affine power",
        fit_for: "reproducing Java's results",
        |_, start| Lcg::java(start)
    }
    R250 = "r250" {
        equals: "GSL r250",
        period: "2^250 - 1",
        resolution: "32 bits",
        jump: "jump polynomial",
        fit_for: "teaching: it gave wrong Ising energies",
        |_, start| stepped(Gfsr::r250(start))
    }
    TT800 = "tt800" {
        equals: "GSL tt800",
        period: "2^800 - 1",
        resolution: "32 bits",
        jump: "jump polynomial",
        fit_for: "reproducing old results",
        |_, start| stepped(twister_variants::tt800(start))
    }
    RANLUX24_BASE = "ranlux24-base" {
        equals: "C++ std::ranlux24_base",
        period: "about 2^570",
        resolution: "24 bits",
        jump: "modular power",
        fit_for: "reproducing old results; RANLUX drops most of its outputs for good reason",
        |_, start| stepped(Ranlux24Base::new(start))
    }
    KNUTH_B = "knuth-b" {
        equals: "C++ std::knuth_b",
        period: "not known",
        resolution: "31 bits",
        jump: "none: sequential by nature",
        fit_for: "reproducing old results",
        |_, start| stepped(composite::bays_durham(256, &Generator::MINSTD, start))
    }
    "lcg" ["a", "c", "m"] [
        "lcg:a=6364136223846793005,c=1442695040888963407,m=2^64",
        "lcg:a=13^13,m=2^59",
        "lcg:a=16598013,c=12820163,m=2^24",
        "lcg:a=4096,c=150889,m=714025",
        "lcg:a=1588635695,m=2^32-5",
        "lcg:a=25214903917,c=7,m=10^12",
        "lcg:a=13891176665706064842,m=2^64-59"
    ] {
        equals: "any LCG with m up to 2^64",
        period: "at most m",
        resolution: "log2 m bits",
        jump: "affine power",
        fit_for: "teaching, and reproducing old results",
        |parameters, start| Lcg::new(lcg::parse_step(parameters)?, start)
    }
    "mrg" ["a", "m"] ["mrg:a=107374182/0/0/0/104480,m=2^31-1", "mrg:a=3/-2^61/5,m=2^63-25"] {
        equals: "any multiple recursive generator up to order 32",
        period: "at most m^k - 1",
        resolution: "log2 m bits",
        jump: "polynomial power",
        fit_for: "teaching, and reproducing published generators",
        |parameters, start| stepped(Mrg::parse(parameters, start))
    }
    "tausworthe" ["p", "q", "bits", "step"] ["tausworthe:p=31,q=3,bits=12,step=7", "tausworthe:p=89,q=38"] {
        equals: "any Tausworthe generator on a trinomial",
        period: "at most 2^p - 1",
        resolution: "as chosen",
        jump: "jump polynomial",
        fit_for: "teaching",
        |parameters, start| stepped(Tausworthe::parse(parameters, start))
    }
    "fibonacci" ["p", "q", "op", "bits"] ["fibonacci:p=55,q=24,op=sub", "fibonacci:p=17,q=5,op=xor"] {
        equals: "any lagged Fibonacci generator with lags up to 10000",
        period: "at most 2^(bits-1) (2^p - 1)",
        resolution: "32 bits, or as chosen",
        jump: "polynomial power",
        fit_for: "teaching",
        |parameters, start| composite::fibonacci(parameters, start)
    }
    "midsquare" ["digits"] ["midsquare:digits=18"] {
        equals: "von Neumann's middle-square method",
        period: "short, after a tail",
        resolution: "as chosen",
        jump: "none: sequential by nature",
        fit_for: "teaching: it soon sticks or cycles",
        |parameters, start| stepped(Nonlinear::middle_square(parameters, start))
    }
    "quadratic" ["a", "b", "c", "m"] ["quadratic:a=2,b=3,c=1,m=2^32"] {
        equals: "any quadratic congruential generator",
        period: "at most m",
        resolution: "log2 m bits",
        jump: "none: sequential by nature",
        fit_for: "teaching",
        |parameters, start| stepped(Nonlinear::quadratic(parameters, start))
    }
    "bays-durham" ["k", "of"] ["bays-durham:k=32,of=lcg:a=69069,c=1,m=2^32"] {
        equals: "Bays and Durham's shuffle of any generator, through k slots",
        period: "not known",
        resolution: "that of the generator",
        jump: "none: sequential by nature",
        fit_for: "teaching: it hides a lattice",
        |parameters, start| stepped(composite::parse_bays_durham(parameters, start))
    }
    "maclaren-marsaglia" ["k", "of", "by"] ["maclaren-marsaglia:k=128,of=pcg64,by=minstd"] {
        equals: "MacLaren and Marsaglia's shuffle of one generator by another",
        period: "not known",
        resolution: "that of the first",
        jump: "none: sequential by nature",
        fit_for: "teaching",
        |parameters, start| stepped(composite::maclaren_marsaglia(parameters, start))
    }
    "sobol" ["dim"] ["sobol:dim=3", "sobol:dim=300"] {
        equals: "SciPy qmc.Sobol, without a seed",
        period: "2^32 points",
        resolution: "32 bits",
        jump: "Gray code",
        fit_for: "integration: quasi-random points, even rather than independent; a seed scrambles them",
        |parameters, start| Sobol::new(quasi::parse_dimensions(parameters)?, start)
    }
    "halton" ["dim", "scramble"] ["halton:dim=5", "halton:dim=180,scramble=permutation"] {
        equals: "SciPy qmc.Halton, without a seed",
        period: "2^64 points",
        resolution: "53 bits",
        jump: "add to the index",
        fit_for: "integration: quasi-random points; a seed scrambles them, best with scramble=permutation",
        |parameters, start| stepped(Halton::parse(parameters, start))
    }
}
