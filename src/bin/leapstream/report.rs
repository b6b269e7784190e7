//! How commands end, and how they print.

use std::io::{self, Write};

use anyhow::Result;
use leapstream::internal::printable_lines;
pub use leapstream::internal::table;

pub enum Outcome {
    Done,
    CheckFailed,
}

impl Outcome {
    pub fn passed_if(passed: bool) -> Self {
        if passed { Self::Done } else { Self::CheckFailed }
    }
}

/// A mistake in the command line that only shows once its parts are put together.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Usage(pub String);

/// Returns a [`Usage`] error with a formatted message.
macro_rules! refuse {
    ($($message:tt)+) => {
        return Err($crate::report::Usage(format!($($message)+)).into())
    };
}
pub(crate) use refuse;

/// Prints one line to standard error, with nothing that a terminal would act on. Unlike `eprintln!`, it survives a
/// closed one.
macro_rules! note {
    ($($message:tt)+) => {{
        use std::io::Write;
        let _ = writeln!(std::io::stderr(), "{}", leapstream::internal::printable(&format!($($message)+)));
    }};
}
pub(crate) use note;

/// Prints a report to standard output, as JSON or as the text that `text` makes.
///
/// A reader that leaves early is no error here, so that the verdict still sets the exit status.
pub fn print<R: serde::Serialize>(json: bool, report: &R, text: impl FnOnce(&R) -> String) -> Result<()> {
    let rendered = if json {
        escaped_json(&serde_json::to_string_pretty(report)?)
    } else {
        printable_lines(&text(report))
    };
    match writeln!(io::stdout(), "{}", rendered.trim_end()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

/// The same values in plain ASCII. JSON itself escapes only the first 32 of the characters that terminals act on.
fn escaped_json(json: &str) -> String {
    let escaped = |unit: u16| match u8::try_from(unit) {
        Ok(byte @ ..0x7F) => char::from(byte).to_string(),
        _ => format!("\\u{unit:04x}"),
    };
    json.encode_utf16().map(escaped).collect()
}

pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<std::io::Error>().is_some_and(|error| error.kind() == std::io::ErrorKind::BrokenPipe)
}
