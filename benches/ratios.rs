//! Speed ratios to each peer at its best, as medians of interleaved runs. Prints Markdown.
//!
//! Arguments select the contests whose names contain them, or the table `best` or `same`.
//! With `BENCH_CHART`, the first table is run for each instruction set, and their ratios are drawn in that SVG file.

#[path = "common/bars.rs"]
mod bars;
mod common;

use std::process::Command;

use common::timing::{FEWEST_ROUNDS, ROUNDS, interleave_timers, median, speed_ratio};
use common::{Contest, is_selected, mkl, randompack};
use leapstream::SimdLevel;

const OURS: &str = "leapstream";
/// A library's entrants that reach the final: more than one, since the heats are noisy.
const FINALISTS: usize = 3;

/// A library's fastest entrant.
struct Champion {
    /// Its generator or method, where the library had a choice.
    detail: String,
    seconds: Vec<f64>,
}

fn main() {
    if let Some(path) = std::env::var_os("BENCH_CHART") {
        return std::fs::write(path, chart()).unwrap();
    }
    table("best", common::best::contests(), ["oneMKL", "Randompack"]);
    table("same", common::same::contests(), ["oneMKL", "rand"]);
    println!(
        "leapstream: {}{}; oneMKL: {}; Randompack: {}",
        common::level(),
        if common::avoids_vaes() { " without VAES" } else { "" },
        mkl::kernels_in_use().unwrap_or("absent".into()),
        randompack::version().unwrap_or("absent")
    );
    #[cfg(target_arch = "x86_64")]
    if is_selected("limits") {
        println!("{}", common::limits::describe().unwrap_or_default());
    }
}

/// oneMKL picks its kernels once, so each instruction set needs a process of its own.
fn chart() -> String {
    const AVX2: (&str, &str) = ("MKL_ENABLE_INSTRUCTIONS", "AVX2");
    let settings: [(_, &[_]); 3] =
        [("AVX-512", &[]), ("AVX2", &[AVX2]), ("AVX2 without VAES", &[AVX2, ("BENCH_NO_VAES", "1")])];
    let mut groups: Vec<bars::Group> = Vec::new();
    for (label, variables) in &settings[usize::from(SimdLevel::best() != SimdLevel::Avx512)..] {
        let mut run = Command::new(std::env::current_exe().unwrap());
        let output =
            run.arg("best").env_remove("BENCH_CHART").envs(variables.iter().copied()).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let table = String::from_utf8(output.stdout).unwrap();
        println!("{table}");
        let rows = table.lines().filter_map(|row| {
            let ratios = row.split('|').filter_map(|cell| cell.trim().strip_suffix('×')?.parse().ok());
            Some((row.split('|').nth(1)?.trim(), ratios.reduce(f64::min)?))
        });
        for (index, (work, ratio)) in rows.enumerate() {
            groups.resize(groups.len().max(index + 1), (work.to_owned(), Vec::new()));
            groups[index].1.push((label.to_string(), ratio));
        }
    }
    let subtitle = "One thread, each library at its best. A bar that ends before the line is a loss.";
    bars::svg("Our speed over that of the faster of oneMKL and Randompack", subtitle, &groups, Some(1.0))
}

/// Prints a row for each selected contest.
fn table(title: &str, contests: Vec<Contest>, peers: [&str; 2]) {
    println!("| work | {OURS} | {} | ratio | {} | ratio |\n|---|--:|--:|--:|--:|--:|", peers[0], peers[1]);
    let libraries = [OURS, peers[0], peers[1]];
    let row = |mut contest: Contest| {
        let champions = champions(&mut contest, libraries);
        let rate = |champion: &Champion| contest.items as f64 / typical(&champion.seconds) / 1e9;
        let figure = |champion: &Champion| match contest.items {
            1 => format!("{:.1} µs", typical(&champion.seconds) * 1e6),
            _ if title == "best" => format!("{:.2}{}", rate(champion), champion.detail),
            _ => format!("{:.3}", rate(champion)),
        };
        let ours = champions[0].as_ref().unwrap();
        let cells = [&champions[1], &champions[2]].map(|peer| {
            peer.as_ref().map_or(" | ".into(), |peer| {
                format!("{} | {:.2}×", figure(peer), speed_ratio(&ours.seconds, &peer.seconds))
            })
        });
        println!("| {} | {} | {} |", contest.name, figure(ours), cells.join(" | "));
    };
    let selected = contests.into_iter().filter(|contest| is_selected(&format!("{title} {}", contest.name)));
    selected.for_each(row);
    println!();
}

fn typical(seconds: &[f64]) -> f64 {
    median(seconds.iter().copied())
}

/// Runs short heats of all the entrants, and then a final of each library's fastest few.
fn champions(contest: &mut Contest, libraries: [&str; 3]) -> [Option<Champion>; 3] {
    let library_of = |name: &str| name.split(' ').next().unwrap().to_owned();
    let mut fastest_first = |rounds, kept: usize| {
        let seconds =
            interleave_timers(contest.entrants.iter_mut().map(|(_, timer)| timer).collect(), rounds);
        let mut ranked: Vec<_> = contest.entrants.drain(..).zip(seconds).collect();
        ranked.sort_by(|a, b| typical(&a.1).total_cmp(&typical(&b.1)));
        let mut results: Vec<(String, Vec<f64>)> = Vec::new();
        for ((name, timer), seconds) in ranked {
            if results.iter().filter(|(other, _)| library_of(other) == library_of(&name)).count() < kept {
                results.push((name.clone(), seconds));
                contest.entrants.push((name, timer));
            }
        }
        results
    };
    fastest_first(FEWEST_ROUNDS, FINALISTS);
    let results = fastest_first(ROUNDS, 1);
    libraries.map(|library| {
        let (name, seconds) = results.iter().find(|(name, _)| library_of(name) == library)?;
        Some(Champion { detail: name[library.len()..].to_owned(), seconds: seconds.clone() })
    })
}
