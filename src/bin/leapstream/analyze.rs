//! `leapstream analyze`.

use anyhow::Result;
use leapstream::quality::{Analysis, analyze};

use crate::options::any_seed;
use crate::report::{self, Outcome, table};
use crate::stream_options::StreamOptions;

/// The text shows this many of the low bits' periods; JSON has them all.
const LOW_BITS_SHOWN: usize = 8;

#[derive(clap::Args)]
#[command(mut_arg("seed", |seed| seed.help("The seed whose period is wanted [default: 1]")))]
pub struct Args {
    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    stream: StreamOptions,
}

pub fn run(args: Args) -> Result<Outcome> {
    let stream = match (args.stream.seed, &args.stream.state) {
        (None, None) => any_seed(&args.stream.generator.unwrap_or_default(), 1)?,
        _ => args.stream.open()?.0,
    };
    report::print(args.json, &analyze(&stream), text)?;
    Ok(Outcome::Done)
}

fn text(analysis: &Analysis) -> String {
    let mut text =
        format!("{}\nperiod: {}", analysis.generator, analysis.period.as_deref().unwrap_or("not known"));
    text.extend(analysis.tail.filter(|&tail| tail > 0).map(|tail| format!(", after a tail of {tail}")));
    text += "\n";
    for finding in &analysis.findings {
        let answer = finding.holds.map_or("undecided", |holds| if holds { "yes" } else { "NO" });
        text += &format!("{}: {answer} ({})\n", finding.condition, finding.reason);
    }
    if !analysis.low_bits.is_empty() {
        let periods: Vec<String> =
            analysis.low_bits.iter().take(LOW_BITS_SHOWN).map(|low| low.period.to_string()).collect();
        text += &format!("periods of the lowest 1 to {} bits: {}\n", periods.len(), periods.join(", "));
    }
    if let Some(modulus) = &analysis.lattice_modulus {
        let rows = analysis.spectral.iter().map(|row| {
            let figures = [
                format!("{:.3e}", row.spacing),
                format!("{:.5}", row.merit),
                format!("{:.3e}", row.mu),
                format!("{:?}", row.normal),
            ];
            [&[row.dimension.to_string(), row.nu_squared.to_string()], &figures[..]].concat()
        });
        text += &format!("\nspectral test, modulo {modulus}\n");
        text += &table(&["DIMENSION", "ν²", "PLANE SPACING", "MERIT", "KNUTH'S μ", "NORMAL"], rows);
        text += "A merit of 1 is the best possible for the modulus; below about 0.5 the planes are needlessly far apart.";
    }
    text
}
