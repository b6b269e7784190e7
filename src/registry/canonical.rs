//! One spelling for each generator, so that specifications are compared by what they mean.

use super::named_generator::Generator;
use crate::syntax::Parameters;

/// The value of a parameter that is left out, as the generators' parsers read it.
fn default_of(parameters: &Parameters, key: &str) -> Option<String> {
    match key {
        "step" => spelling(parameters, "bits").or_else(|| default_of(parameters, "bits")),
        "c" => Some("0".into()),
        "bits" => Some("32".into()),
        "op" => Some("add".into()),
        "k" => Some("256".into()),
        "scramble" => Some("affine".into()),
        _ => None,
    }
}

fn spelling(parameters: &Parameters, key: &str) -> Option<String> {
    let text = parameters.text(key).ok()?;
    Some(match (key, parameters.integers(key)) {
        ("of" | "by", _) => text.parse().map_or(text.into(), |inner: Generator| inner.canonical()),
        (_, Ok(numbers)) => {
            // Coefficients count modulo m.
            let modulus = parameters.integer("m").ok().filter(|_| key == "a");
            let reduced = numbers.into_iter().map(|number| modulus.map_or(number, |m| number.rem_euclid(m)));
            reduced.map(|number| number.to_string()).collect::<Vec<_>>().join("/")
        }
        _ => text.into(),
    })
}

impl Generator {
    /// The specification with its numbers in decimal, and without the values that are defaults.
    pub(crate) fn canonical(&self) -> String {
        let parameters = self.parameters();
        let item = |key: &&str| {
            let value =
                spelling(parameters, key).filter(|value| Some(value) != default_of(parameters, key).as_ref());
            Some(format!("{key}={}", value?))
        };
        let items: Vec<String> = self.info().parameters.iter().filter_map(item).collect();
        if items.is_empty() {
            self.info().name.into()
        } else {
            format!("{}:{}", self.info().name, items.join(","))
        }
    }
}

/// Generators are equal when their parameters have the same values, however those were written.
impl PartialEq for Generator {
    fn eq(&self, other: &Self) -> bool {
        self.parameters() == other.parameters() || self.canonical() == other.canonical()
    }
}

impl Eq for Generator {}
