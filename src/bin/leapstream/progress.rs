//! A progress line on standard error, if that is a terminal.

use std::io::{IsTerminal, stderr};

use indicatif::{HumanCount, ProgressBar, ProgressFinish, ProgressState, ProgressStyle};

pub struct Progress(Option<ProgressBar>);

impl Progress {
    /// The line clears itself when dropped.
    pub fn new(count: Option<u64>, wanted: bool) -> Self {
        let (bar, template) = match count {
            Some(count) => (ProgressBar::new(count), "{wide_bar} {percent}%  {rate}  {eta} left"),
            None => (ProgressBar::no_length(), "{human_pos} samples  {rate}"),
        };
        let rate = |state: &ProgressState, line: &mut dyn std::fmt::Write| {
            let _ = write!(line, "{} million samples/s", HumanCount((state.per_sec() / 1e6) as u64));
        };
        let style = ProgressStyle::with_template(template).ok().filter(|_| wanted && stderr().is_terminal());
        Self(
            style.map(|style| {
                bar.with_style(style.with_key("rate", rate)).with_finish(ProgressFinish::AndClear)
            }),
        )
    }

    pub fn show(&self, done: u64, count: u64) {
        if let Some(bar) = &self.0 {
            bar.set_length(count);
            bar.set_position(done);
        }
    }

    /// Takes the line away while something else is printed.
    pub fn around<R>(&self, print: impl FnOnce() -> R) -> R {
        match &self.0 {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    pub fn advance(&self, samples: usize) {
        if let Some(bar) = &self.0 {
            bar.inc(samples as u64);
        }
    }
}
