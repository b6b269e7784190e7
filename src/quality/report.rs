//! Results, and the verdict that allows for their number.

use std::fmt;

use serde::Serialize;

use super::probability::Outcome;

/// The chance, at most, that a good source fails a run, if every p-value is exact. It is a tenth
/// of the promised 1 in 1,000, which leaves room for the approximations in the far tails.
pub const FALSE_ALARM: f64 = 1e-4;
const SUSPECT: f64 = 1e-3;

/// What one test says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// Nothing unusual.
    Pass,
    /// Rarer than 1 in 1,000, but not so rare as to fail among this many tests.
    Suspect,
    /// The fit is too bad to be chance.
    Fail,
    /// The fit is too good to be chance, which also fails the run.
    TooGood,
    /// There was too little data, or not the kind that the test needs. This is not a pass.
    NotRun,
}

impl Verdict {
    /// Whether this verdict fails the run.
    pub fn is_failure(self) -> bool {
        matches!(self, Self::Fail | Self::TooGood)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Pass => "pass",
            Self::Suspect => "suspect",
            Self::Fail => "FAIL",
            Self::TooGood => "FAIL: too good",
            Self::NotRun => "not run",
        })
    }
}

/// One test's result.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TestResult {
    /// The kind of test: one of [`Battery::TESTS`](super::Battery::TESTS).
    pub test: &'static str,
    /// Which form of it, such as the dimension or the bits tested.
    pub variant: String,
    /// The statistic, if the test ran.
    pub statistic: Option<f64>,
    /// The chance that a good source does at least as badly, if the test ran.
    pub p_value: Option<f64>,
    /// The verdict.
    pub verdict: Verdict,
    /// What was found, or what the test would need, in words.
    pub detail: String,
}

/// The results of a run.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// What was tested.
    pub source: String,
    /// What the values were held to be, in words: their law, with its range or resolution.
    pub law: String,
    /// How many values, over all streams.
    pub samples: u64,
    /// How many parallel streams.
    pub streams: usize,
    /// The bits that each value has.
    pub resolution_bits: u32,
    /// Whether no test failed.
    pub passed: bool,
    /// Whether it passed on so little that only a gross flaw would have shown: under 1,000 values, or
    /// with most of the tests not run.
    pub weak: bool,
    /// A test fails if either tail's probability is below this.
    pub threshold: f64,
    /// The two streams that look least independent, if there are several.
    pub worst_pair: Option<[String; 2]>,
    /// The outputs that each stream can give before it meets another, where known, in decimal.
    pub overlap_distance: Option<String>,
    /// What was assumed about the input, and what the results mean.
    pub notes: Vec<String>,
    /// Each test's result.
    pub tests: Vec<TestResult>,
}

/// A test's outcome, or why it did not run.
#[derive(Clone)]
pub struct Entry {
    pub test: &'static str,
    pub variant: String,
    pub outcome: Result<Outcome, String>,
}

impl Entry {
    pub fn new(test: &'static str, variant: impl Into<String>, outcome: Result<Outcome, String>) -> Self {
        Self { test, variant: variant.into(), outcome }
    }
}

/// Judges every entry by Bonferroni's bound, which holds however the tests depend on each other, and over a run's `verdicts`.
pub fn judge(entries: Vec<Entry>, verdicts: usize) -> (f64, Vec<TestResult>) {
    let ran = entries.iter().filter(|entry| entry.outcome.is_ok()).count().max(1);
    let threshold = FALSE_ALARM / (2 * ran * verdicts) as f64;
    let result = |Entry { test, variant, outcome }| match outcome {
        Err(detail) => {
            TestResult { test, variant, statistic: None, p_value: None, verdict: Verdict::NotRun, detail }
        }
        Ok(Outcome { statistic, p_value, worse, better, detail, .. }) => {
            let verdict = match worse.min(better) {
                _ if worse < threshold => Verdict::Fail,
                _ if better < threshold => Verdict::TooGood,
                ..SUSPECT => Verdict::Suspect,
                _ => Verdict::Pass,
            };
            TestResult { test, variant, statistic: Some(statistic), p_value: Some(p_value), verdict, detail }
        }
    };
    (threshold, entries.into_iter().map(result).collect())
}
