//! The `key=value,…` list after a generator's or distribution's name.

use std::fmt;

use super::count::parse_integer;
use super::find_by_name;
use crate::error::{Error, Result, ensure};

/// Splits `name:parameters` at the first colon.
pub fn split_name(text: &str) -> (&str, &str) {
    text.split_once(':').unwrap_or((text, ""))
}

/// Named parameters, in the order of their owner's keys.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Parameters {
    owner: &'static str,
    values: Vec<(&'static str, String)>,
}

impl Parameters {
    pub const fn none(owner: &'static str) -> Self {
        Self { owner, values: Vec::new() }
    }

    /// Reads `key=value,…`, allowing each of `keys` once.
    pub fn parse(owner: &'static str, keys: &[&'static str], text: &str) -> Result<Self> {
        let mut parameters = Self::none(owner);
        for item in text.split(',').map(str::trim).filter(|item| !item.is_empty()) {
            ensure!(!keys.is_empty(), InvalidParameter, "{owner} takes no parameters, but got '{item}'");
            let Some((key, value)) = item.split_once('=') else {
                return Err(Error::InvalidParameter(format!(
                    "'{item}' has no name; write {owner}:{}=…, with / between the items of a list",
                    keys.join("=…,")
                )));
            };
            // A value that is itself a specification keeps the keys that are not ours.
            if let Some((_, inner)) = parameters.values.last_mut().filter(|(_, value)| value.contains(':'))
                && !keys.contains(&key.trim().to_lowercase().as_str())
            {
                *inner += &format!(",{}", item.to_lowercase());
                continue;
            }
            let key = find_by_name(&format!("{owner} parameter"), key, keys, |key| key)?;
            ensure!(!parameters.has(key), InvalidParameter, "{owner}: {key} is given twice");
            parameters.values.push((key, value.trim().to_lowercase()));
        }
        parameters.values.sort_by_key(|(key, _)| keys.iter().position(|known| known == key));
        Ok(parameters)
    }

    pub fn has(&self, key: &str) -> bool {
        self.values.iter().any(|(name, _)| *name == key)
    }

    pub fn text(&self, key: &str) -> Result<&str> {
        let entry = self.values.iter().find(|(name, _)| *name == key);
        entry
            .map(|(_, value)| value.as_str())
            .ok_or_else(|| Error::InvalidParameter(format!("{} needs the parameter {key}=…", self.owner)))
    }

    pub fn integer(&self, key: &str) -> Result<i128> {
        self.to_integer(key, self.text(key)?)
    }

    pub fn integer_within(&self, key: &str, range: std::ops::RangeInclusive<usize>) -> Result<usize> {
        let value = usize::try_from(self.integer(key)?).ok().filter(|value| range.contains(value));
        value.ok_or_else(|| {
            self.malformed(
                key,
                self.text(key).unwrap_or_default(),
                &format!("from {} to {}", range.start(), range.end()),
            )
        })
    }

    /// A list with / between its items.
    pub fn integers(&self, key: &str) -> Result<Vec<i128>> {
        self.text(key)?.split('/').map(|item| self.to_integer(key, item)).collect()
    }

    pub fn real(&self, key: &str) -> Result<f64> {
        self.to_real(key, self.text(key)?)
    }

    /// A list with / between its items.
    pub fn reals(&self, key: &str) -> Result<Vec<f64>> {
        self.text(key)?.split('/').map(|item| self.to_real(key, item.trim())).collect()
    }

    /// Whichever of the names for one parameter is given, or else the first.
    pub fn one_of<'a>(&self, keys: &[&'a str]) -> Result<&'a str> {
        let mut given = keys.iter().filter(|key| self.has(key));
        let key = given.next().unwrap_or(&keys[0]);
        let twice =
            |other| Error::InvalidParameter(format!("{}: give {key} or {other}, not both", self.owner));
        given.next().map_or(Ok(key), |other| Err(twice(other)))
    }

    pub fn real_or(&self, key: &str, default: f64) -> Result<f64> {
        if self.has(key) { self.real(key) } else { Ok(default) }
    }

    fn to_integer(&self, key: &str, text: &str) -> Result<i128> {
        let value = parse_integer(text).ok().and_then(|value| value.try_into().ok());
        value.ok_or_else(|| self.malformed(key, text, "a whole number below 2^127"))
    }

    fn to_real(&self, key: &str, text: &str) -> Result<f64> {
        let value = text.parse().or_else(|_| self.to_integer(key, text).map(|whole| whole as f64));
        value.map_err(|_| self.malformed(key, text, "a number"))
    }

    fn malformed(&self, key: &str, text: &str, expected: &str) -> Error {
        Error::InvalidParameter(format!("{}: {key} must be {expected}, not '{text}'", self.owner))
    }
}

/// The whole specification, which parses back to the same parameters.
impl fmt::Display for Parameters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.owner)?;
        for (index, (key, value)) in self.values.iter().enumerate() {
            write!(f, "{}{key}={value}", if index == 0 { ':' } else { ',' })?;
        }
        Ok(())
    }
}
