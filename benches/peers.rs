//! Criterion timings of this engine, oneMKL and `rand`, in one run.

mod common;

use std::time::Duration;

use criterion::{Criterion, Throughput};

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    for contest in common::same::contests() {
        let mut group = criterion.benchmark_group(contest.name);
        group.throughput(Throughput::Elements(contest.items as u64));
        for (name, mut timer) in contest.entrants {
            let mut total = |runs: u64| Duration::from_secs_f64(timer(runs as usize) * runs as f64);
            group.bench_function(name, |bencher| bencher.iter_custom(&mut total));
        }
    }
    criterion.final_summary();
}
