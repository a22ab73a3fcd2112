use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use serde_json::Value;

use super::entry::{Entry, require_key};
use super::naming::{listed, plain};
use crate::Error;

/// Where one sign starts another, the longer comes first.
const SIGNS: [&str; 7] = ["!=", "<=", ">=", "==", "=", "<", ">"];
/// Numbers that were computed, such as 0.1 + 0.2, count as equal within this share.
const TOLERANCE: f64 = 1e-9;

/// A condition on a row's decoder or metadata, such as `decoder=auto`, `basis!=x` or `p<=0.01`.
///
/// A row must pass all filters, but of several `=` on one key any will do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Filter {
    key: String,
    sign: &'static str,
    value: String,
}

impl FromStr for Filter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let bad = |expected: &str| Error::Syntax(format!("bad filter {text:?}: expected {expected}"));
        let (key, rest) = text.split_at(text.find(['=', '!', '<', '>']).unwrap_or(0));
        let sign = SIGNS.into_iter().find(|sign| rest.starts_with(sign)).filter(|_| !key.trim().is_empty());
        let sign = sign.ok_or_else(|| bad("KEY=VALUE, or one of != < <= > >= in place of ="))?;
        let value = rest[sign.len()..].trim();
        if sign.starts_with(['<', '>']) && value.parse::<f64>().is_err() {
            return Err(bad(&format!("a number after {sign}")));
        }
        Ok(Self { key: key.trim().into(), sign: if sign == "==" { "=" } else { sign }, value: value.into() })
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}{}", self.key, self.sign, self.value)
    }
}

impl Filter {
    fn passes(&self, label: &Value) -> bool {
        let order = match (label.as_f64(), self.value.parse::<f64>()) {
            (Some(own), Ok(other)) if (own - other).abs() <= TOLERANCE * own.abs() => Some(Ordering::Equal),
            (Some(own), Ok(other)) => own.partial_cmp(&other),
            // Python prints True where JSON has true.
            _ if label.is_boolean() => plain(label).eq_ignore_ascii_case(&self.value).then_some(Ordering::Equal),
            _ => (plain(label) == self.value).then_some(Ordering::Equal),
        };
        match self.sign {
            "=" => order.is_some_and(Ordering::is_eq),
            "!=" => !order.is_some_and(Ordering::is_eq),
            "<" => order.is_some_and(Ordering::is_lt),
            "<=" => order.is_some_and(Ordering::is_le),
            ">" => order.is_some_and(Ordering::is_gt),
            _ => order.is_some_and(Ordering::is_ge),
        }
    }

    fn is_alternative_to(&self, other: &Self) -> bool {
        self == other || (self.key == other.key && self.sign == "=" && other.sign == "=")
    }
}

/// It refuses a filter that leaves nothing, and says what would have passed.
pub(super) fn apply<'a>(filters: &[Filter], mut entries: Vec<Entry<'a>>) -> Result<Vec<Entry<'a>>, Error> {
    if entries.is_empty() {
        return Ok(entries);
    }
    let keys = filters.iter().map(|filter| require_key(&entries, &filter.key)).collect::<Result<Vec<_>, _>>()?;
    for (filter, key) in filters.iter().zip(keys) {
        let alternatives = || filters.iter().filter(|other| other.is_alternative_to(filter));
        let passes = |entry: &Entry| alternatives().any(|one| one.passes(entry.label(&key)));
        if !entries.iter().any(passes) {
            let values = listed(entries.iter().map(|entry| entry.label(&key)));
            return Err(Error::Options(format!("no result is left with {filter}: {key} is {values}")));
        }
        entries.retain(passes);
    }
    Ok(entries)
}
