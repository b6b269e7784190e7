//! Speed ratios to each peer at its best, as medians of interleaved runs. Prints Markdown.
//!
//! Arguments select the contests whose names contain them, or the table `best` or `same`.
//! `BENCH_CHART` names an SVG file to draw the first table in.

#[path = "../src/bin/leapstream/bench/bars.rs"]
mod bars;
mod common;

use common::timing::{FEWEST_ROUNDS, ROUNDS, interleave_timers, median, speed_ratio};
use common::{Contest, is_selected, mkl, randompack};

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
    let groups = table("best", common::best::contests(), ["oneMKL", "Randompack"]);
    table("same", common::same::contests(), ["oneMKL", "rand"]);
    let kernels = format!(
        "leapstream: {}; oneMKL: {}; Randompack: {}",
        common::level(),
        mkl::kernels_in_use().unwrap_or("absent".into()),
        randompack::version().unwrap_or("absent")
    );
    println!("{kernels}");
    #[cfg(target_arch = "x86_64")]
    if is_selected("limits") {
        println!("{}", common::limits::describe().unwrap_or_default());
    }
    if let Some(path) = std::env::var_os("BENCH_CHART") {
        std::fs::write(path, bars::svg("Billions of samples a second, on one thread", &kernels, &groups))
            .unwrap();
    }
}

/// Prints a row for each selected contest, and returns their bars.
fn table(title: &str, contests: Vec<Contest>, peers: [&str; 2]) -> Vec<bars::Group> {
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
        let bars = libraries
            .iter()
            .zip(&champions)
            .filter_map(|(&name, best)| Some((name.into(), rate(best.as_ref()?))));
        (contest.name.clone(), bars.collect())
    };
    let selected = contests.into_iter().filter(|contest| is_selected(&format!("{title} {}", contest.name)));
    let groups = selected.map(row).collect();
    println!();
    groups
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
