//! Rows of values of a fixed size.

use std::io::Read;

use super::columns::{self, Column};
use super::files::{Batch, TableFile};
use super::{InputOptions, Reader, ShortDType, read_failure};
use crate::distribution::sample::DType;
use crate::error::{Result, ensure};
use crate::quality::scale::Number;

const BYTES_AT_ONCE: usize = 1 << 18;
/// Random words leave this many bits unused about once in 10^9 files.
const LEAST_UNUSED_BITS: f64 = 40.0;

/// A type of value.
#[derive(Clone, Copy)]
pub struct Element {
    pub size: usize,
    /// Appends the values of little-endian bytes.
    decode: fn(&[u8], &mut Vec<Number>),
}

impl Element {
    /// From NumPy's letter and size in bytes.
    pub fn of(code: &str) -> Option<Self> {
        fn of<T: bytemuck::Pod + Into<Number>>() -> Option<Element> {
            let decode = |bytes: &[u8], out: &mut Vec<Number>| {
                out.extend(
                    bytes
                        .chunks_exact(size_of::<T>())
                        .map(|bytes| bytemuck::pod_read_unaligned::<T>(bytes).into()),
                )
            };
            Some(Element { size: size_of::<T>(), decode })
        }
        match code {
            "f4" => of::<f32>(),
            "f8" => of::<f64>(),
            "u1" | "b1" => of::<u8>(),
            "u2" => of::<u16>(),
            "u4" => of::<u32>(),
            "u8" => of::<u64>(),
            "i1" => of::<i8>(),
            "i2" => of::<i16>(),
            "i4" => of::<i32>(),
            "i8" => of::<i64>(),
            _ => None,
        }
    }

    /// From Rust's name.
    fn named(name: &str) -> Self {
        let code = name[1..].parse().map(|bits: usize| format!("{}{}", &name[..1], bits / 8));
        code.ok().and_then(|code| Self::of(&code)).expect("every dtype has a code")
    }
}

/// A value's place in a row.
#[derive(Clone, Copy)]
pub struct Field {
    pub offset: usize,
    pub element: Element,
    pub is_big_endian: bool,
}

pub struct Binary {
    pub reader: Reader,
    pub row_bytes: usize,
    /// The values in a row of the file, of which `columns` are taken.
    pub fields: Vec<Field>,
    pub columns: Vec<Column>,
    /// How many rows the header promises.
    pub promised: Option<u64>,
    pub bytes_read: u64,
}

/// The type of a raw file's values, by its name.
fn guess_type(start: &[u8]) -> &'static str {
    let values_as = |name: &str| {
        let (element, mut values) = (Element::named(name), Vec::new());
        (element.decode)(start, &mut values);
        (values.into_iter().map(Number::value).collect::<Vec<_>>(), element.size)
    };
    // Random words are almost never all floats of moderate size. Two f32 values also make a moderate f64, but the low
    // half of a true f64 is noise.
    let is_plausible = |name: &&str| {
        let (values, _) = values_as(name);
        values.iter().all(|&x| x == 0.0 || (1e-15..1e15).contains(&x.abs()))
            && values.iter().any(|&x| x != 0.0)
    };
    // Small numbers, such as a bit in each byte, leave the most bits unused when they are read in their own type.
    let unused_bits = |name: &str| {
        let (values, size) = values_as(name);
        let span =
            values.iter().copied().fold(f64::MIN, f64::max) - values.iter().copied().fold(f64::MAX, f64::min);
        let of_each = 8.0 * size as f64 - (span + 1.0).log2();
        if of_each >= 1.0 && span > 0.0 { of_each * (values.len() - 1) as f64 } else { 0.0 }
    };
    let wholes = ["u32", "i32", "u8", "i8", "u16", "i16", "u64", "i64"].map(|name| (name, unused_bits(name)));
    let narrowest = wholes
        .into_iter()
        .fold(("u32", LEAST_UNUSED_BITS), |best, next| if next.1 > best.1 { next } else { best });
    ["f32", "f64"].into_iter().find(is_plausible).unwrap_or(narrowest.0)
}

impl Binary {
    pub fn raw(
        reader: Reader,
        start: &[u8],
        options: &InputOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let given = options.short_dtype.map(ShortDType::name).or(options.dtype.map(DType::name));
        let element = Element::named(given.unwrap_or_else(|| {
            let guess = guess_type(start);
            notes.push(format!("read as raw {guess}; give the dtype if it is another"));
            guess
        }));
        let (fields, columns) = (
            vec![Field { offset: 0, element, is_big_endian: false }],
            columns::only(&options.columns)?.into(),
        );
        Ok(Self { reader, row_bytes: element.size, fields, columns, promised: None, bytes_read: 0 })
    }

    /// Appends the chosen columns of the whole rows among these bytes.
    pub fn decode(&self, bytes: &[u8], out: &mut Vec<Number>) {
        let (first, rows) = (self.fields[0], bytes.chunks_exact(self.row_bytes));
        if first.element.size == self.row_bytes && !first.is_big_endian {
            return (first.element.decode)(bytes, out);
        }
        let (start, width, mut gathered, mut values) =
            (out.len(), self.columns.len(), Vec::new(), Vec::new());
        out.resize(start + rows.len() * width, Number::Integer(0));
        for (index, column) in self.columns.iter().enumerate() {
            let Field { offset, element: Element { size, decode }, is_big_endian } =
                self.fields[column.position];
            gathered.clear();
            rows.clone().for_each(|row| gathered.extend_from_slice(&row[offset..][..size]));
            if is_big_endian {
                gathered.chunks_exact_mut(size).for_each(<[u8]>::reverse);
            }
            decode(&gathered, &mut values);
            out[start..]
                .chunks_exact_mut(width)
                .zip(values.drain(..))
                .for_each(|(row, value)| row[index] = value);
        }
    }
}

impl TableFile for Binary {
    fn columns(&self) -> &[Column] {
        &self.columns
    }

    fn fill(&mut self, rows: usize, batch: &mut Batch) -> Result<()> {
        let (row_bytes, mut bytes) = (self.row_bytes as u64, Vec::with_capacity(BYTES_AT_ONCE));
        loop {
            let missing = rows.saturating_sub(batch.values.len() / self.columns.len()) as u64;
            let left = self.promised.map_or(u64::MAX, |promised| promised - self.bytes_read / row_bytes);
            let wanted = missing.min(left).min((BYTES_AT_ONCE as u64).div_ceil(row_bytes)) * row_bytes;
            bytes.clear();
            let found =
                self.reader.by_ref().take(wanted).read_to_end(&mut bytes).map_err(read_failure)? as u64;
            self.bytes_read += found;
            self.decode(&bytes, &mut batch.values);
            if found < wanted || wanted == 0 {
                let (rows, size) = (self.bytes_read / row_bytes, self.fields[0].element.size);
                let is_whole = found == wanted || self.promised.is_none();
                ensure!(is_whole, Data, "it is cut short after {rows} rows of {size}-byte values");
                return Ok(());
            }
        }
    }

    fn leftover(&self) -> Option<String> {
        let size = self.row_bytes;
        match self.bytes_read % size as u64 {
            0 => None,
            1 => Some(format!("1 byte was left over after the last {size}-byte value")),
            bytes => Some(format!("{bytes} bytes were left over after the last {size}-byte value")),
        }
    }
}
