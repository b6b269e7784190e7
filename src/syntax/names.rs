//! Looks names up regardless of letter case, with a suggestion for a near miss.

use crate::error::{Error, Result};

/// Finds the item called `wanted`; `kind` says what was sought in the error.
pub fn find_by_name<T: Copy>(
    kind: &str,
    wanted: &str,
    items: &[T],
    name_of: impl Fn(T) -> &'static str,
) -> Result<T> {
    let folded = wanted.trim().to_lowercase().replace('_', "-");
    if let Some(&item) = items.iter().find(|&&item| name_of(item) == folded) {
        return Ok(item);
    }
    let names: Vec<&str> = items.iter().map(|&item| name_of(item)).collect();
    Err(unknown(kind, wanted, &folded, &names))
}

fn unknown(kind: &str, wanted: &str, folded: &str, names: &[&str]) -> Error {
    let nearest = names
        .iter()
        .map(|name| (strsim::jaro_winkler(name, folded), name))
        .filter(|(similarity, _)| *similarity > 0.78)
        .max_by(|a, b| a.0.total_cmp(&b.0));
    let advice = match nearest {
        Some((_, name)) => format!("did you mean '{name}'?"),
        None if names.is_empty() => "there are none".to_owned(),
        None => format!("choose from {}", names.join(", ")),
    };
    Error::UnknownName(format!("unknown {kind} '{wanted}'; {advice}"))
}
