//! The command, run as users run it.

mod checkpoints;
#[cfg(unix)]
mod files;
mod generate;
#[cfg(feature = "gpu")]
mod gpu;
#[cfg(target_os = "linux")]
mod limits;
mod lists;
mod quality;
mod reports;
mod shapes;
#[cfg(unix)]
mod terminal;

use std::process::{Command, Output};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_leapstream");

pub fn command(arguments: &str) -> Command {
    let mut command = Command::new(PROGRAM);
    command.args(arguments.split_whitespace());
    command
}

pub fn run(arguments: &str) -> Output {
    command(arguments).output().unwrap()
}

pub fn stderr(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into_owned()
}

/// The standard output of a run that must succeed.
#[track_caller]
pub fn succeed(command: &mut Command) -> Vec<u8> {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", stderr(&output));
    output.stdout
}

#[track_caller]
pub fn text(arguments: &str) -> String {
    String::from_utf8(succeed(&mut command(arguments))).unwrap()
}

#[track_caller]
pub fn json(arguments: &str) -> serde_json::Value {
    serde_json::from_str(&text(arguments)).unwrap()
}

#[track_caller]
pub fn assert_refused(arguments: &str, cause: &str) {
    let output = run(arguments);
    assert_eq!(output.status.code(), Some(2), "{arguments}: {}", stderr(&output));
    assert!(output.stdout.is_empty() && stderr(&output).contains(cause), "{arguments}: {}", stderr(&output));
}
