//! Entries whose parameters choose an engine, or name other generators.

use super::named_generator::Generator;
use super::source::{IntoSource, Source};
use super::stepped::stepped;
use crate::error::{Result, ensure};
use crate::generator::Start;
use crate::generator::mrg::Mrg;
use crate::generator::shift_register::{Gfsr, parse_bits, parse_lags};
use crate::generator::shuffled::{LARGEST_TABLE, Shuffled};
use crate::syntax::{Parameters, find_by_name, split_name};

type Shuffle = Shuffled<Box<dyn Source>>;

pub fn fibonacci(parameters: &Parameters, start: Start<'_>) -> Result<Box<dyn Source>> {
    let (lags, bits) = (parse_lags(parameters)?, parse_bits(parameters, 63)?);
    let operation = if parameters.has("op") { parameters.text("op")? } else { "add" };
    Ok(match find_by_name("op", operation, &["add", "sub", "xor"], |name| name)? {
        "xor" => stepped(Gfsr::new(lags, bits, start))?.into_source(),
        operation => stepped(Mrg::fibonacci(lags, operation == "sub", bits, start))?.into_source(),
    })
}

fn table_size(parameters: &Parameters) -> Result<usize> {
    if parameters.has("k") { parameters.integer_within("k", 1..=LARGEST_TABLE) } else { Ok(256) }
}

fn inner(parameters: &Parameters, key: &str) -> Result<Generator> {
    let text = parameters.text(key)?;
    ensure!(
        !split_name(text).1.contains("of="),
        InvalidParameter,
        "shuffles cannot be nested, since their parameters have the same names"
    );
    text.parse()
}

pub fn bays_durham(size: usize, base: &Generator, start: Start<'_>) -> Result<Shuffle> {
    Shuffled::bays_durham(size, &|start| base.build(start), start)
}

pub fn parse_bays_durham(parameters: &Parameters, start: Start<'_>) -> Result<Shuffle> {
    bays_durham(table_size(parameters)?, &inner(parameters, "of")?, start)
}

pub fn maclaren_marsaglia(parameters: &Parameters, start: Start<'_>) -> Result<Shuffle> {
    let (base, chooser) = (inner(parameters, "of")?, inner(parameters, "by")?);
    Shuffled::maclaren_marsaglia(
        table_size(parameters)?,
        &|start| base.build(start),
        &|start| chooser.build(start),
        start,
    )
}
