//! Where the numbers lie in an item of an npy file: one number, or the fields of a structured array.

use super::binary::{Element, Field};
use super::excerpt;
use super::literal::Literal;
use crate::error::{Error, Result, ensure};

pub const MOST_FIELDS: usize = 1 << 16;
pub const LONGEST_ROW: usize = 1 << 24;

#[derive(Default)]
pub struct Record {
    pub bytes: usize,
    /// Each number, with its name.
    pub fields: Vec<(String, Field)>,
    /// The name and dtype of each field that is no number of ours.
    pub others: Vec<(String, String)>,
}

pub fn damaged() -> Error {
    Error::Data("its npy header is damaged".into())
}

impl Record {
    /// From the header's `descr`.
    pub fn of(description: &Literal<'_>) -> Result<Self> {
        let mut record = Self::default();
        // An object's size is not stated, so what follows it could not be found.
        let is_laid_out = record.add("", description)?;
        match record.others.last() {
            Some((_, code)) if record.fields.is_empty() || !is_laid_out => {
                Err(Error::Data(format!("its dtype '{code}' is not an integer, float32 or float64")))
            }
            _ if record.fields.is_empty() => Err(damaged()),
            _ => Ok(record),
        }
    }

    /// Returns whether the size of all that it added is known.
    fn add(&mut self, name: &str, description: &Literal<'_>) -> Result<bool> {
        let members = match description {
            Literal::Text(code) => return self.add_value(name, code),
            Literal::Items(members) if !members.is_empty() => members,
            _ => return Err(damaged()),
        };
        for member in members {
            let Literal::Items(member) = member else { return Err(damaged()) };
            let [label, description, shape @ ..] = &member[..] else { return Err(damaged()) };
            // A title comes before the name.
            let label = if let Literal::Items(both) = label { both.last() } else { Some(label) };
            let Some(Literal::Text(own)) = label else { return Err(damaged()) };
            let own = if name.is_empty() { excerpt(own) } else { excerpt(&format!("{name}.{own}")) };
            let lengths = shape.first().map_or(Some(Vec::new()), Literal::lengths).ok_or_else(damaged)?;
            let count = lengths.iter().fold(1, |count: u64, &length| count.saturating_mul(length));
            ensure!(count > 0, Data, "its field '{own}' is empty");
            for index in 0..count {
                let own = if lengths.is_empty() { own.clone() } else { format!("{own}[{index}]") };
                if !self.add(&own, description)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn add_value(&mut self, name: &str, code: &str) -> Result<bool> {
        let plain = code.strip_prefix(['<', '>', '|', '=']).unwrap_or(code);
        let size = match Element::of(plain) {
            Some(element) => {
                let field = Field { offset: self.bytes, element, is_big_endian: code.starts_with('>') };
                self.fields.push((name.into(), field));
                Some(element.size)
            }
            None => {
                self.others.push((name.into(), excerpt(code)));
                // Dates end in their unit, and Unicode's length is in characters of four bytes.
                let length = plain.get(1..).and_then(|rest| rest.split('[').next()?.parse::<usize>().ok());
                length.map(|length| length.saturating_mul(if plain.starts_with('U') { 4 } else { 1 }))
            }
        };
        self.bytes = self.bytes.saturating_add(size.unwrap_or(0));
        let fits = self.fields.len() + self.others.len() <= MOST_FIELDS && self.bytes <= LONGEST_ROW;
        ensure!(fits, Data, "its records have over {MOST_FIELDS} fields or 16 MiB");
        Ok(size.is_some())
    }
}
