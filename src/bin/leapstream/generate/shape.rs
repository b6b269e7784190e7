//! `-n` and `--shape`: how many samples there are, and how they are laid out.

use anyhow::Result;
use leapstream::Stream;

use crate::options::count;
use crate::report::{note, refuse};

/// A count; `None` is endless.
#[derive(Clone, Copy)]
pub struct Length(pub Option<u64>);

pub fn length(text: &str) -> Result<Length, String> {
    Ok(Length(if text.eq_ignore_ascii_case("inf") { None } else { Some(count(text)?) }))
}

#[derive(Clone, Copy)]
pub struct Shape {
    /// `None` is endless.
    pub rows: Option<u64>,
    /// `None` is a flat list.
    pub columns: Option<u64>,
}

/// Reads `ROWS,COLUMNS` or `ROWS`, also as NumPy prints a shape.
pub fn parse(text: &str) -> Result<Shape, String> {
    let inner = text.trim().trim_start_matches('(').trim_end_matches(')').trim_end_matches(',');
    let (rows, columns) = match inner.split(',').map(str::trim).collect::<Vec<_>>()[..] {
        [rows] => (rows, None),
        [rows, columns] => (rows, Some(count(columns)?)),
        _ => return Err("a shape is ROWS,COLUMNS, such as 1000,52".into()),
    };
    if columns == Some(0) {
        return Err("a row needs at least one column".into());
    }
    Ok(Shape { rows: length(rows)?.0, columns })
}

impl Shape {
    /// The shape that `--shape` means for a stream that stands at the first sample.
    pub fn fitted_to(self, stream: &Stream) -> Result<Self> {
        let dimensions = stream.generator().dimensions().map(|dimensions| dimensions as u64);
        let shape = Self { columns: self.columns.or(dimensions), ..self };
        if shape.rows.is_some_and(|rows| rows.checked_mul(shape.width()).is_none()) {
            refuse!("the shape has more than 2^64 samples");
        }
        // A quasi-random state's second word is the next coordinate.
        if let Some(dimensions) = dimensions.filter(|&own| own != shape.width() || stream.state()[1] != 0) {
            note!(
                "warning: the rows are not points, so their values depend on each other; a point has dim={dimensions} values, and --skip counts values"
            );
        }
        Ok(shape)
    }

    /// The samples in a row.
    pub fn width(self) -> u64 {
        self.columns.unwrap_or(1)
    }

    pub fn samples(self) -> Option<u64> {
        self.rows.map(|rows| rows * self.width())
    }
}
