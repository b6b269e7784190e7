//! Which tests to run, and how hard.

use std::time::Duration;

use crate::error::{Result, ensure};
use crate::syntax::find_by_name;

const MOST_SAMPLES: u64 = 1 << 44;

/// How hard to look.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// 2^24 values, in about a second. Many streams get 1,024 values each, up to 2^28 in all.
    #[default]
    Quick,
    /// 2^28 values, with the linear complexity of every bit, and simulations whose answers are known.
    Thorough,
    /// The tests of `Thorough`, with a verdict each time that the values have doubled. It goes on until a test fails, the input
    /// ends, the [time limit](Battery::time_limit) passes or [you stop it](Battery::run_with_progress).
    Endless,
}

/// The tests to run. Start from [`Battery::default`], and set what should differ.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Battery {
    /// The level, which sets the default tests and sample count.
    pub level: Level,
    /// The most values to test, over all streams, in place of the level's count.
    pub samples: Option<u64>,
    /// The names of the tests to run, from [`Battery::TESTS`]; empty for all of the level's.
    pub tests: Vec<String>,
    /// The cells of the chi-square test, from 2 to 2^20. By default up to 4,096, as the data allows.
    pub bins: Option<usize>,
    /// The lags of the autocorrelation, from 1 to 2^22. Streams are compared at these too.
    pub lags: Vec<usize>,
    /// The dimensions of the serial test, from 2 to 16.
    pub dimensions: Vec<usize>,
    /// After so long the run reads no more, and reports on what it has.
    pub time_limit: Option<Duration>,
}

impl Default for Battery {
    fn default() -> Self {
        let (lags, dimensions) = (vec![1, 2, 3, 4, 8, 64, 1024], vec![2, 3, 5]);
        Self {
            level: Level::Quick,
            samples: None,
            tests: Vec::new(),
            bins: None,
            lags,
            dimensions,
            time_limit: None,
        }
    }
}

const THOROUGH_ONLY: [&str; 2] = ["pi", "ising"];

impl Battery {
    /// The name of every test.
    pub const TESTS: &'static [&'static str] = &[
        "chi-square",
        "tails",
        "kolmogorov-smirnov",
        "anderson-darling",
        "cramer-von-mises",
        "serial",
        "autocorrelation",
        "gap",
        "runs-up",
        "poker",
        "coupon-collector",
        "permutation",
        "birthday-spacings",
        "collision",
        "binary-rank",
        "linear-complexity",
        "pi",
        "ising",
        "cross-correlation",
        "stream-balance",
        "seed-balance",
        "overlap",
        "pair-dependence",
        "bit-frequency",
        "repeats",
        "long-gap",
        "hamming-weight",
        "support",
        "lagged-sum",
    ];

    /// How many values to take from each of a source's orders, which have so many streams.
    pub(super) fn values_wanted(&self, streams: usize, orders: u64) -> u64 {
        match (self.samples, self.level) {
            (Some(samples), _) => samples / orders,
            (None, Level::Quick) => (1024 * streams as u64).clamp(1 << 24, 1 << 28),
            (None, Level::Thorough) => 1 << 28,
            (None, Level::Endless) => MOST_SAMPLES / orders,
        }
    }

    /// What a test needs, other than more values, where it has nothing to work on.
    pub(super) fn prerequisite(test: &str) -> &'static str {
        match test {
            "seed-balance" => "needs several streams of a generator, with adjacent seeds",
            "support" => "needs a distribution or a range to hold the values to",
            "repeats" => "needs values of 14 bits or more",
            "lagged-sum" => "needs values of 16 bits or more, in at most 1024 streams",
            _ => "needs several streams",
        }
    }

    /// Checks the options, and returns the chosen tests.
    pub(super) fn check(&self) -> Result<Vec<&'static str>> {
        let samples = self.samples.unwrap_or(1);
        ensure!(
            (1..=MOST_SAMPLES).contains(&samples),
            InvalidParameter,
            "the sample count must be from 1 to 2^44"
        );
        ensure!(
            self.bins.is_none_or(|bins| (2..=1 << 20).contains(&bins)),
            InvalidParameter,
            "bins must be from 2 to 2^20"
        );
        let lags_fit = self.lags.len() <= 4096 && self.lags.iter().all(|lag| (1..=1 << 22).contains(lag));
        ensure!(lags_fit, InvalidParameter, "there can be up to 4096 lags, each from 1 to 2^22");
        let dimensions_fit = self.dimensions.len() <= 16
            && self.dimensions.iter().all(|dimension| (2..=16).contains(dimension));
        ensure!(dimensions_fit, InvalidParameter, "there can be up to 16 dimensions, each from 2 to 16");
        if self.tests.is_empty() {
            let in_level = |name: &&str| self.level != Level::Quick || !THOROUGH_ONLY.contains(name);
            return Ok(Self::TESTS.iter().copied().filter(in_level).collect());
        }
        let spelled_out = |name: &str| match name.trim().to_lowercase().as_str() {
            "ks" => "kolmogorov-smirnov".to_owned(),
            "ad" => "anderson-darling".to_owned(),
            "cvm" => "cramer-von-mises".to_owned(),
            other => other.to_owned(),
        };
        self.tests
            .iter()
            .map(|name| find_by_name("test", &spelled_out(name), Self::TESTS, |name| name))
            .collect()
    }
}
