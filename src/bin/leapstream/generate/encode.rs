//! The output formats.

use std::path::Path;

use leapstream::{DType, Sample};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// Little-endian samples
    Raw,
    /// One value or row a line, in the shortest form that reads back exactly
    Text,
    /// NumPy's array file
    Npy,
}

impl Format {
    pub fn of_destination(path: Option<&Path>) -> Self {
        let Some(path) = path.filter(|&path| path != Path::new("/dev/stdout")) else { return Self::Text };
        match path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
            Some("npy") => Self::Npy,
            Some("txt" | "text" | "csv" | "tsv") => Self::Text,
            _ => Self::Raw,
        }
    }
}

pub fn separator_for(path: Option<&Path>) -> u8 {
    let is_tabbed =
        path.and_then(Path::extension).is_some_and(|extension| extension.eq_ignore_ascii_case("tsv"));
    if is_tabbed { b'\t' } else { b',' }
}

/// The header of a list or a table in npy format 1.0, padded to 128 bytes.
pub fn npy_header(dtype: DType, rows: u64, columns: Option<u64>) -> Vec<u8> {
    const DICTIONARY_LENGTH: usize = 118;
    let (kind, size) = (&dtype.name()[..1], dtype.size());
    let columns = columns.map(|columns| format!(" {columns}")).unwrap_or_default();
    let dictionary =
        format!("{{'descr': '<{kind}{size}', 'fortran_order': False, 'shape': ({rows},{columns}), }}");
    let padded = format!("{dictionary:width$}\n", width = DICTIONARY_LENGTH - 1);
    [b"\x93NUMPY\x01\x00", &(DICTIONARY_LENGTH as u16).to_le_bytes()[..], padded.as_bytes()].concat()
}

pub trait Printable: Sample {
    /// Appends the value, and then `end`.
    fn append(self, text: &mut Vec<u8>, end: u8);
}

macro_rules! printable {
    ($($type:ty => $formatter:ident),*) => {$(
        impl Printable for $type {
            fn append(self, text: &mut Vec<u8>, end: u8) {
                text.extend_from_slice($formatter::Buffer::new().format(self).as_bytes());
                text.push(end);
            }
        }
    )*};
}
printable!(f32 => ryu, f64 => ryu, u32 => itoa, u64 => itoa, i32 => itoa, i64 => itoa);
