//! Counts the issue slots that leapstream's shaders take on an AMD Navi 21, with no GPU.
//!
//! The library says what it would dispatch, Mesa compiles that for the real chip, and an interpreter runs the
//! machine code. A count is given only if the code's samples are the CPU's. docs/gpu.md has the method.

mod assembly;
mod memory;
mod radv;
mod row;
mod scalar;
mod vector;
mod wave;

use anyhow::{Context, Result, ensure};
use clap::Parser;

use radv::{Compiler, Resources};
use row::{Cost, Row};

const BUDGETED_BYTES: u64 = 1 << 30;
/// The default rows, and the most slots that each may take.
const BUDGETS: [(&str, f64); 13] = [
    ("philox4x32 bits u32", 70.0),
    ("philox4x32 normal f32", 120.0),
    ("philox4x32 normal f32 unfused", 500.0),
    ("philox4x32 normal f32 exported", 200.0),
    ("philox4x32 lognormal f32", 160.0),
    ("mt19937 bits u32", 90.0),
    ("mt19937 normal f32", 150.0),
    ("mrg32k3a bits u32", 130.0),
    ("philox4x32 normal f64", 1200.0),
    ("philox4x32 normal-ziggurat f64", 500.0),
    ("philox4x32 normal f32 item", 200.0),
    ("philox4x32 gamma:shape=2 f64", 4500.0),
    ("philox4x32 poisson:lambda=30 u32", 16000.0),
];

/// Counts the issue slots per sample of a fill on an AMD Navi 21, and checks its samples against the CPU.
/// It fails if they differ, or if a row of 1 GiB is over its budget.
#[derive(Parser)]
#[command(name = "tools/gpu-cost/run")]
struct Args {
    /// Rows such as 'pcg64 normal f32' [default: those with a budget]
    ///
    /// Further words change a row: `unfused` (no exact fma), `core` (no 64-bit types), `unaligned` (one output into
    /// the stream), `exported` (text from `Gpu::wgsl`, drawn in order) and `item` (three draws by each item of an `ItemModule`).
    rows: Vec<Row>,

    /// The bytes of the fill: a power of two from 2^16 to 2^30
    #[arg(long, value_name = "BYTES", default_value = "2^30", value_parser = size)]
    size: u64,

    /// Print one JSON object, from row names to slots
    #[arg(long)]
    json: bool,

    /// Print the assembly of each row's last dispatch instead
    #[arg(long, conflicts_with = "json")]
    assembly: bool,
}

fn size(text: &str) -> Result<u64> {
    let bytes = leapstream::parse_count(text)?;
    ensure!(
        bytes.is_power_of_two() && (1 << 16..=BUDGETED_BYTES.into()).contains(&bytes),
        "it must be a power of two from 2^16 to 2^30"
    );
    Ok(bytes as u64)
}

fn main() -> Result<()> {
    let Args { mut rows, size, json, assembly } = Args::parse();
    if rows.is_empty() {
        rows = BUDGETS.iter().map(|(name, _)| name.parse()).collect::<Result<_>>()?;
    }
    rows.iter_mut().for_each(|row| row.setup.bytes = size);
    let compiler = Compiler::open()?;
    if assembly {
        for row in &rows {
            let dispatch = row.dispatches()?.pop().context("nothing is dispatched")?;
            println!("; {}\n{}", row.name, compiler.compile(&dispatch.source)?.0);
        }
        return Ok(());
    }
    let (mut counts, mut over) = (serde_json::Map::new(), Vec::new());
    if !json {
        println!(
            "{:40}{:>9}{:>8}{:>11}{:>7}{:>12}{:>11}",
            "ROW", "SLOTS", "BUDGET", "REGISTERS", "WAVES", "WORKGROUPS", "CHAIN"
        );
    }
    for row in &rows {
        let Cost { slots, chain, workgroups, resources } =
            row.measure(&compiler).with_context(|| row.name.clone())?;
        let (slots, budget) =
            ((10.0 * slots).round() / 10.0, BUDGETS.iter().find(|(name, _)| *name == row.name));
        let budget = budget.map(|&(_, budget)| budget).filter(|_| size == BUDGETED_BYTES);
        if !json {
            let (budget, Resources { registers, waves, .. }) =
                (budget.map_or("-".into(), |budget| budget.to_string()), resources);
            println!("{:40}{slots:9.1}{budget:>8}{registers:11}{waves:7}{workgroups:12}{chain:11}", row.name);
        }
        counts.insert(row.name.clone(), slots.into());
        over.extend(budget.filter(|&budget| slots > budget).map(|_| row.name.as_str()));
    }
    if json {
        println!("{}", serde_json::Value::Object(counts));
    }
    ensure!(over.is_empty(), "over budget: {}", over.join(", "));
    Ok(())
}
