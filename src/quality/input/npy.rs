//! NumPy's array files.

use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};

use super::binary::{Binary, Field};
use super::columns::{self, Column};
use super::literal::Literal;
use super::record::{LONGEST_ROW, MOST_FIELDS, Record, damaged};
use super::{InputOptions, Reader, excerpt, read_failure};
use crate::error::{Error, Result, ensure};
use crate::quality::samples::MOST_PAIRED;

pub const MAGIC: &[u8] = b"\x93NUMPY";
const LONGEST_HEADER: u32 = 1 << 24;
/// A pipe cannot go back for the next column, so an array in Fortran order has to be held.
const MOST_HELD_BYTES: u64 = 1 << 30;
const SURVEYED_ROWS: u64 = 64;
const MOST_NOTED: usize = 12;

#[derive(Clone, Copy)]
struct Header {
    /// Its own length in bytes.
    length: u64,
    /// The bytes of an item, of which a row has `width`.
    size: usize,
    is_by_columns: bool,
    rows: u64,
    width: usize,
}

impl Header {
    fn read(reader: &mut Reader, most_columns: usize) -> Result<(Self, Record)> {
        let mut start = [0; 12];
        reader.read_exact(&mut start[..10]).map_err(|_| damaged())?;
        ensure!(start.starts_with(MAGIC), Data, "it is not an npy file");
        let start_length = if start[6] > 1 { 12 } else { 10 };
        reader.read_exact(&mut start[10..start_length]).map_err(|_| damaged())?;
        let length = u32::from_le_bytes([start[8], start[9], start[10], start[11]]);
        ensure!(length <= LONGEST_HEADER, Data, "its npy header is damaged, or longer than 16 MiB");
        let mut bytes = vec![0; length as usize];
        reader.read_exact(&mut bytes).map_err(|_| damaged())?;
        // Before version 3 the text is Latin-1.
        let text: String = if start[6] < 3 {
            bytes.iter().copied().map(char::from).collect()
        } else {
            String::from_utf8_lossy(&bytes).into()
        };
        let header = Literal::parse(&text).ok_or_else(damaged)?;
        let record = Record::of(header.get("descr").ok_or_else(damaged)?)?;
        let shape = header.get("shape").and_then(Literal::lengths).ok_or_else(damaged)?;
        let widest = (most_columns / record.fields.len()).min(LONGEST_ROW / record.bytes) as u64;
        let (rows, width) = match shape.iter().copied().filter(|&size| size != 1).collect::<Vec<_>>()[..] {
            [] => (1, 1),
            [rows] => (rows, 1),
            [rows, width] if (1..=widest).contains(&width) => (rows, width),
            _ => {
                let shape: Vec<String> = shape.iter().map(u64::to_string).collect();
                return Err(Error::Data(format!(
                    "its shape is ({}); save one dimension, or up to {MOST_PAIRED} streams as columns",
                    excerpt(&shape.join(", "))
                )));
            }
        };
        rows.checked_mul(record.bytes as u64 * width).filter(|&bytes| bytes < 1 << 62).ok_or_else(damaged)?;
        let is_by_columns = width > 1 && header.get("fortran_order") == Some(&Literal::Word("True"));
        let length = start_length as u64 + u64::from(length);
        Ok((Self { length, size: record.bytes, is_by_columns, rows, width: width as usize }, record))
    }
}

/// Reads an array that is stored by columns as if it were stored by rows.
struct ByRows<S> {
    stored: S,
    header: Header,
    next_row: u64,
    ready: Cursor<Vec<u8>>,
}

impl<S: Read + Seek + Send + 'static> ByRows<S> {
    const BYTES_AT_ONCE: usize = 1 << 22;

    fn reader(stored: S, header: Header) -> Reader {
        Box::new(BufReader::new(Self { stored, header, next_row: 0, ready: Cursor::default() }))
    }
}

impl<S: Read + Seek + Send + 'static> Read for ByRows<S> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let Header { length, size, rows, width, .. } = self.header;
        if self.ready.position() == self.ready.get_ref().len() as u64 {
            let count =
                (rows - self.next_row).min(Self::BYTES_AT_ONCE.div_ceil(width * size) as u64) as usize;
            let (mut turned, mut column) = (vec![0; count * width * size], vec![0; count * size]);
            for index in 0..width {
                self.stored
                    .seek(SeekFrom::Start(length + (index as u64 * rows + self.next_row) * size as u64))?;
                self.stored.read_exact(&mut column)?;
                for (row, value) in turned.chunks_exact_mut(width * size).zip(column.chunks_exact(size)) {
                    row[index * size..][..size].copy_from_slice(value);
                }
            }
            (self.next_row, self.ready) = (self.next_row + count as u64, Cursor::new(turned));
        }
        self.ready.read(out)
    }
}

fn by_rows(reader: Reader, seekable: Option<std::fs::File>, header: Header) -> Result<Reader> {
    let bytes = header.rows * (header.width * header.size) as u64;
    let expect_all = |found: u64| {
        ensure!(found >= bytes, Data, "it is cut short after {found} of its {bytes} bytes of values");
        Ok(())
    };
    if let Some(file) = seekable {
        expect_all(file.metadata().map_err(read_failure)?.len().saturating_sub(header.length))?;
        return Ok(ByRows::reader(file, header));
    }
    ensure!(
        bytes <= MOST_HELD_BYTES,
        Data,
        "it is in Fortran order and over 1 GiB, so it must be a file, not a pipe"
    );
    let mut held = Vec::new();
    expect_all(reader.take(bytes).read_to_end(&mut held).map_err(read_failure)? as u64)?;
    Ok(ByRows::reader(Cursor::new(held), Header { length: 0, ..header }))
}

pub fn open(
    mut reader: Reader,
    seekable: Option<std::fs::File>,
    options: &InputOptions,
    notes: &mut Vec<String>,
) -> Result<Binary> {
    let (header, record) =
        Header::read(&mut reader, if options.columns.is_empty() { MOST_PAIRED } else { MOST_FIELDS })?;
    let Header { size, rows, .. } = header;
    if header.is_by_columns {
        reader = by_rows(reader, seekable, header)?;
    }
    let (mut columns, mut fields) = (Vec::new(), Vec::new());
    for (item, (name, field)) in
        (0..header.width).flat_map(|item| record.fields.iter().map(move |field| (item, field)))
    {
        let name =
            if header.width > 1 && !name.is_empty() { format!("{name}[{item}]") } else { name.clone() };
        columns.push(Column { position: fields.len(), name });
        fields.push(Field { offset: item * size + field.offset, ..*field });
    }
    let (width, row_bytes) = (fields.len(), header.width * size);
    let mut table = Binary { reader, row_bytes, fields, columns, promised: Some(rows), bytes_read: 0 };
    if !options.columns.is_empty() {
        table.columns = columns::choose(&table.columns, &options.columns)?;
        return Ok(table);
    }

    // Padding is a field with no name.
    let others = record.others.iter().filter(|(name, _)| !name.is_empty()).take(MOST_NOTED);
    notes.extend(
        others.map(|(name, code)| format!("field '{name}' has the dtype '{code}', and was left out")),
    );
    let (mut start, mut values) = (Vec::new(), Vec::new());
    let surveyed = SURVEYED_ROWS.min(rows) * row_bytes as u64;
    table.reader.by_ref().take(surveyed).read_to_end(&mut start).map_err(read_failure)?;
    table.decode(&start, &mut values);
    table.reader = Box::new(Cursor::new(start).chain(table.reader));
    // Arrays seldom have row numbers, and a stream that merely counts must fail.
    let is_numbering = |column: &Column| {
        let wholes: Vec<_> =
            values.iter().skip(column.position).step_by(width).map(|value| value.whole()).collect();
        matches!(wholes[..], [Some(0), Some(1), ..] | [Some(1), Some(2), ..])
            && columns::numbers_rows(&wholes)
    };
    table.columns = columns::without_row_numbers(table.columns, is_numbering, notes);
    Ok(table)
}
