//! The battery, its inputs, and the theory.

mod battery;
mod bits;
mod endless;
mod input;
mod lags;
mod many_streams;
mod notations;
mod p_values;
mod resolution;
mod streams;
mod theory;

use std::io::Cursor;

use leapstream::quality::{Battery, InputOptions, Report, Samples, TestResult};
use leapstream::{Bits, Generator, Result, Stream, Uniform};

pub fn philox(seed: u64) -> Stream {
    Stream::new(Generator::PHILOX4X32, seed).unwrap()
}

pub fn words(count: usize) -> Vec<u32> {
    philox(1).take(Bits, count).unwrap()
}

pub fn uniforms(count: usize) -> Vec<f64> {
    philox(43).take(Uniform::standard(), count).unwrap()
}

pub fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

pub fn npy(descr: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header =
        format!("{:117}\n", format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({shape}), }}"));
    [b"\x93NUMPY\x01\x00v\x00", header.as_bytes(), data].concat()
}

pub fn battery(tests: &str, samples: u64) -> Battery {
    let mut battery = Battery::default();
    battery.tests = tests.split_whitespace().map(String::from).collect();
    battery.samples = Some(samples);
    battery
}

pub fn read_with(bytes: impl Into<Vec<u8>>, options: &InputOptions) -> Result<Samples> {
    Samples::of_readers(vec![("data".into(), Box::new(Cursor::new(bytes.into())))], options)
}

pub fn read(bytes: impl Into<Vec<u8>>) -> Result<Samples> {
    read_with(bytes, &InputOptions::default())
}

/// Whole numbers of so many bits, with nothing left to be guessed.
pub fn of_words(words: &[u32], bits: u32) -> Samples {
    let mut options = InputOptions::default();
    (options.dtype, options.range) = (Some(leapstream::DType::U32), Some(0..=(1 << bits) - 1));
    options.format = Some(leapstream::quality::InputFormat::Raw);
    read_with(bytemuck::cast_slice(words), &options).unwrap()
}

pub fn report(bytes: impl Into<Vec<u8>>) -> Report {
    Battery::default().run(read(bytes).unwrap()).unwrap()
}

pub fn report_under(law: &str, bytes: impl Into<Vec<u8>>) -> Report {
    let mut options = InputOptions::default();
    options.distribution = Some(law.parse().unwrap());
    Battery::default().run(read_with(bytes, &options).unwrap()).unwrap()
}

pub fn failures(report: &Report) -> Vec<&TestResult> {
    report.tests.iter().filter(|result| result.verdict.is_failure()).collect()
}

pub fn fails(report: &Report, test: &str) -> bool {
    failures(report).iter().any(|result| result.test == test)
}

/// What the failing forms of a test found.
pub fn flaw(report: &Report, test: &str) -> String {
    failures(report)
        .iter()
        .filter(|result| result.test == test)
        .map(|result| result.detail.clone() + "\n")
        .collect()
}
