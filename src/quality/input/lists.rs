//! A distribution whose lists are in files, as in `tabulated:data=@energies.csv#kev`.

use std::fmt::Write;
use std::path::Path;

use super::files::Batch;
use super::{InputOptions, Source};
use crate::AnyDistribution;
use crate::error::{Error, Result, ensure};
use crate::syntax::split_name;

/// No distribution takes a longer list.
const LONGEST: usize = 1 << 22;

/// Parses a distribution in which any list can be `@FILE` or `@FILE#COLUMN`. It keeps that text as its name. The notes say
/// what was assumed of the files.
pub fn distribution_with_files(text: &str) -> Result<(AnyDistribution, Vec<String>)> {
    if !text.contains("=@") {
        return Ok((text.parse()?, Vec::new()));
    }
    let (name, given) = split_name(text);
    let (mut spelled, mut notes) = (format!("{name}:"), Vec::new());
    for item in given.split(',') {
        let Some((key, place)) = item.split_once("=@") else {
            spelled += &format!("{item},");
            continue;
        };
        let (path, column) = match place.rsplit_once('#') {
            Some((path, column)) if !Path::new(place).exists() => (path, Some(column)),
            _ => (place, None),
        };
        let (source, mut own_notes) = (Source::of_path(Path::new(path))?, Vec::new());
        let list =
            read(source, column, &mut own_notes).map_err(|error| Error::Data(format!("{path}: {error}")))?;
        spelled += &format!("{key}={list},");
        notes.extend(own_notes.into_iter().map(|note| format!("{path}: {note}")));
    }
    notes.dedup();
    Ok((spelled.parse::<AnyDistribution>()?.labelled(text), notes))
}

/// What the files of such a distribution held, as a hash.
pub fn fingerprint_of_files(distribution: &AnyDistribution) -> Option<String> {
    distribution.to_string().contains("=@").then(|| format!("{:016x}", distribution.fingerprint()))
}

/// A column's numbers, with / between them.
fn read(source: Source, column: Option<&str>, notes: &mut Vec<String>) -> Result<String> {
    let options = InputOptions {
        columns: column.into_iter().map(String::from).collect(),
        is_list: true,
        ..InputOptions::default()
    };
    let (mut table, mut batch) = (source.open(&options, notes)?, Batch::default());
    let width = table.columns().len();
    ensure!(width == 1, Data, "it has {width} columns; name one after the file, as in #2 or #energy");
    if let Err(error) = table.fill(LONGEST + 1, &mut batch) {
        // A histogram has one more edge than weights, so its last row can have a gap.
        let mut rest = Batch::default();
        let is_last_row = table.fill(1, &mut rest).is_ok() && rest.values.is_empty();
        if !is_last_row || !error.to_string().contains("has no value") {
            return Err(error);
        }
    }
    notes.extend(table.leftover());
    ensure!(batch.values.len() <= LONGEST, Data, "it has more than 2^22 numbers");
    let mut list = String::new();
    for value in batch.values {
        _ = write!(list, "{}{value}", if list.is_empty() { "" } else { "/" });
    }
    Ok(list)
}
