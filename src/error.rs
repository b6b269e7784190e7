//! The crate's one error type.

use std::fmt;

/// What went wrong. Each message names the cause, and the remedy where there is one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// No generator, distribution or parameter has this name.
    UnknownName(String),
    /// A parameter is missing, malformed or out of range.
    InvalidParameter(String),
    /// The generator cannot hold this seed, or would be degenerate with it.
    InvalidSeed(String),
    /// The words given are not a live state of the generator.
    InvalidState(String),
    /// The generator is too short to hold the stream or substream.
    NoSuchStream(String),
    /// The parts of the request are valid, but cannot be served together or on this machine.
    Unsupported(String),
    /// There is no GPU adapter, or the device was lost, ran out of memory or gave wrong answers.
    Gpu(String),
    /// Input cannot be read, or is too short to test.
    Data(String),
    /// The operating system gave no entropy for a seed.
    Entropy(String),
    /// The caller stopped a run before it was done.
    Cancelled(String),
}

const ELEMENT: &str = "element ";
const NO_MEMORY: &str = "there is no memory for ";

impl Error {
    pub(crate) fn out_of_memory(purpose: &str, bytes: u128) -> Self {
        Self::Unsupported(format!(
            "{NO_MEMORY}{purpose} ({} MiB); ask for less at a time",
            bytes.div_ceil(1 << 20)
        ))
    }

    /// The same refusal, for one element of many.
    pub(crate) fn of_element(self, index: usize) -> Self {
        match self {
            Self::InvalidParameter(reason) => Self::InvalidParameter(format!("{ELEMENT}{index}: {reason}")),
            other => Self::Unsupported(format!("{ELEMENT}{index}: {other}")),
        }
    }

    /// The key of the parameter that was missing, malformed or out of range, if one alone was at fault.
    ///
    /// ```
    /// use leapstream::{Gamma, Generator, Stream};
    ///
    /// let mut stream = Stream::new(Generator::PHILOX4X32, 1)?;
    /// let error = stream.fill_each(Gamma::each(2.0, &[1.0, -1.0]), &mut [0.0f64; 2]).unwrap_err();
    /// assert_eq!((error.parameter(), error.element()), (Some("scale"), Some(1)));
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn parameter(&self) -> Option<&str> {
        self.culprits().0
    }

    /// The index of the element, weight or alpha that was refused, in a request that has many.
    pub fn element(&self) -> Option<usize> {
        self.culprits().1
    }

    /// The variants hold only text, so the answers are read from its fixed forms, which a test holds to the catalogue:
    /// `[element 7: ]owner: key[ index or (value)] must …`, and `owner needs the parameter key=…`.
    fn culprits(&self) -> (Option<&str>, Option<usize>) {
        let (Self::InvalidParameter(message) | Self::Unsupported(message)) = self else {
            return (None, None);
        };
        let of_many = message.strip_prefix(ELEMENT).and_then(|rest| rest.split_once(": "));
        let (element, reason) =
            of_many.map_or((None, &**message), |(index, reason)| (index.parse().ok(), reason));
        let words: Vec<&str> = reason.splitn(6, [' ', '=']).collect();
        let (key, index) = match words[..] {
            [_, "needs", "the", "parameter", key, ..] => return (Some(key), element),
            [owner, ..] if !owner.ends_with(':') => return (None, element),
            [_, key, "must", ..] if key != "there" => (key, None),
            [_, key, value, "must", ..] if !value.starts_with(char::is_alphabetic) => {
                (key, value.parse().ok())
            }
            _ => return (None, element),
        };
        (Some(if key == "weight" { "weights" } else { key }), element.or(index))
    }

    /// Whether the request needed more memory than the process can have. Such an error is [`Error::Unsupported`].
    pub fn is_out_of_memory(&self) -> bool {
        matches!(self, Self::Unsupported(message) if message.starts_with(NO_MEMORY))
    }
}

/// Text with an escape such as `\u{1b}` for each character that a terminal would act on, line ends included.
pub fn printable(text: &str) -> String {
    let mut safe = String::new();
    for c in text.chars() {
        // These reorder the text around them.
        let is_directional = matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        if c.is_control() || is_directional { safe.extend(c.escape_default()) } else { safe.push(c) }
    }
    safe
}

/// The same, except that line ends stay.
pub fn printable_lines(text: &str) -> String {
    text.split('\n').map(printable).collect::<Vec<_>>().join("\n")
}

/// Messages can quote files, so their control characters are escaped. Only a shader's errors have several lines.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use Error::*;
        let (UnknownName(message)
        | InvalidParameter(message)
        | InvalidSeed(message)
        | InvalidState(message)
        | NoSuchStream(message)
        | Unsupported(message)
        | Gpu(message)
        | Data(message)
        | Entropy(message)
        | Cancelled(message)) = self;
        f.write_str(&printable_lines(message))
    }
}

impl std::error::Error for Error {}

/// The result of a call into this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Returns the given kind of error, with a formatted message, unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $kind:ident, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::Error::$kind(format!($($message)+)));
        }
    };
}
pub(crate) use ensure;
