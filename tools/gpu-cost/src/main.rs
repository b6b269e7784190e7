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

use radv::Compiler;
use row::Row;

/// The default rows, and the most slots that each may take.
const BUDGETS: [(&str, f64); 8] = [
    ("philox4x32 bits u32", 70.0),
    ("philox4x32 normal f32", 120.0),
    ("philox4x32 normal f32 unfused", 500.0),
    ("philox4x32 normal f32 exported", 200.0),
    ("philox4x32 lognormal f32", 160.0),
    ("mt19937 bits u32", 90.0),
    ("mt19937 normal f32", 150.0),
    ("mrg32k3a bits u32", 130.0),
];

/// Counts the issue slots per sample of a 1 GiB fill on an AMD Navi 21, and checks its samples against the CPU.
/// It fails if they differ, or if a row is over its budget.
#[derive(Parser)]
#[command(name = "tools/gpu-cost/run")]
struct Args {
    /// Rows such as 'pcg64 normal f32' [default: those with a budget]
    ///
    /// Further words change a row: `unfused` (no exact fma), `core` (no 64-bit integers), `unaligned` (one
    /// output into the stream) and `exported` (text from `Gpu::wgsl`, drawn in order).
    rows: Vec<Row>,

    /// Print one JSON object, from row names to slots
    #[arg(long)]
    json: bool,

    /// Print the assembly of each row's last dispatch instead
    #[arg(long, conflicts_with = "json")]
    assembly: bool,
}

fn main() -> Result<()> {
    let Args { mut rows, json, assembly } = Args::parse();
    if rows.is_empty() {
        rows = BUDGETS.iter().map(|(name, _)| name.parse()).collect::<Result<_>>()?;
    }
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
        println!("{:40}{:>8}{:>8}", "ROW", "SLOTS", "BUDGET");
    }
    for row in &rows {
        let slots = (10.0 * row.measure(&compiler).with_context(|| row.name.clone())?).round() / 10.0;
        let budget = BUDGETS.iter().find(|(name, _)| *name == row.name).map(|&(_, budget)| budget);
        if !json {
            println!(
                "{:40}{slots:8.1}{:>8}",
                row.name,
                budget.map_or("-".into(), |budget| budget.to_string())
            );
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
