//! The command under a limit on its address space or its threads.

use super::*;

fn limited(limits: &str, arguments: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", &format!("{limits} exec \"$0\" {arguments}"), PROGRAM]);
    command
}

/// No thread can have so large a stack.
#[test]
fn every_command_works_on_the_threads_that_can_start() {
    let folder = tempfile::tempdir().unwrap();
    for arguments in [
        "gen --seed 1 -n 2",
        "gen --seed 1 -n 3e6 -d bits --format raw",
        "gen --seed 1 -n 9e6 -d bits -o /dev/null",
        "test --seed 1 -n 9999 --streams 2 -d normal",
        "plot autocorrelation --seed 1 -n 999 -o plot.svg",
        "verify -g pcg32 -d bits -n 999 --backend simd",
    ] {
        let expected = succeed(command(arguments).current_dir(&folder));
        for limits in ["ulimit -v 300000; RAYON_NUM_THREADS=256", "RUST_MIN_STACK=1000000000000000"] {
            assert!(
                succeed(limited(limits, arguments).current_dir(&folder)) == expected,
                "{limits} {arguments}"
            );
        }
    }
}

#[test]
fn a_count_past_the_memory_is_an_error() {
    for arguments in ["plot qq --seed 1 -n 1e7 -o plot.svg", "bench -g ars5 -d bits -n 1e9 --backend simd"] {
        let output = limited("ulimit -v 300000;", arguments).output().unwrap();
        assert!(output.status.code() == Some(1) && stderr(&output).contains("no memory"), "{output:?}");
    }
}
