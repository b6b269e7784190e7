//! Reads text, with a column for each stream unless it is one sequence.

use super::columns::Column;
use super::files::{Batch, TableFile};
use super::layout::Layout;
use super::lines::{Line, Lines};
use super::notation::Base;
use super::sequence::{Form, Sequence};
use super::{InputOptions, excerpt};
use crate::error::{Error, Result, ensure};

struct Text {
    lines: Lines,
    layout: Layout,
    leftover: Option<String>,
}

pub fn open(mut lines: Lines, options: &InputOptions, notes: &mut Vec<String>) -> Result<Box<dyn TableFile>> {
    ensure!(!lines.ahead.is_empty(), Data, "it has no values");
    let start_at = |first: usize, lines: &mut Lines, notes: &mut Vec<String>| {
        let above = lines.ahead.drain(..first).next_back();
        if let Some((above, line)) = above.zip(lines.ahead.front()) {
            notes.push(format!(
                "the values start on line {}; '{}' was taken as a header",
                line.number,
                excerpt(&above.text)
            ));
        }
    };
    if let Some((form, first)) = Form::detect(&lines.ahead) {
        start_at(first, &mut lines, notes);
        return Ok(Box::new(Sequence::new(lines, form, options, notes)?));
    }
    lines.ahead.iter().try_for_each(Line::expect_whole)?;
    let layout = Layout::detect(&lines.ahead, options, notes)?;
    start_at(layout.first, &mut lines, notes);
    for base in layout.columns.iter().map(|column| layout.bases[column.position]) {
        let note = match base {
            Base::Decimal => continue,
            Base::Grouped(mark) => format!("'{mark}' was read as the mark between thousands"),
            Base::Hex => "its digits were read as hex".into(),
            Base::Binary => "its digits were read as binary".into(),
        };
        if !notes.contains(&note) {
            notes.push(note);
        }
    }
    Ok(Box::new(Text { lines, layout, leftover: None }))
}

impl TableFile for Text {
    fn columns(&self) -> &[Column] {
        &self.layout.columns
    }

    fn fill(&mut self, rows: usize, batch: &mut Batch) -> Result<()> {
        let Layout { dialect, bases, columns, .. } = &self.layout;
        while batch.lines.len() < rows
            && let Some(line) = self.lines.next()?
        {
            line.expect_whole()?;
            let (number, fields) = (line.number, dialect.fields(&line.text));
            let (found, expected) = (fields.len(), bases.len());
            ensure!(
                found <= expected,
                Data,
                "line {number} has {found} fields, but other lines have {expected}: '{}'",
                excerpt(&line.text)
            );
            // Numbers that were wrapped in rows seldom fill the last.
            let is_short = columns.iter().any(|column| column.position >= found)
                && columns.iter().all(|&Column { position, .. }| {
                    position >= found || bases[position].parse(fields[position]).is_some()
                })
                && !dialect.ends_with_separator(&line.text);
            if is_short && self.lines.next()?.is_none() {
                self.leftover = Some(format!("the last row, on line {number}, is short and was left out"));
                break;
            }
            for &Column { position, .. } in columns {
                let field = fields.get(position).copied().unwrap_or("");
                batch.values.push(bases[position].parse(field).ok_or_else(|| match field {
                    "" => Error::Data(format!("line {number} has no value in column {}", position + 1)),
                    _ => Error::Data(format!("line {number}: '{}' is not a finite number", excerpt(field))),
                })?);
            }
            batch.lines.push(number);
        }
        Ok(())
    }

    fn leftover(&self) -> Option<String> {
        self.leftover.clone()
    }
}
