//! A rule on a detector's coordinates: the part of Python's expressions that sinter's users write.
//!
//! As in Python, a truth is the number 1 or 0. A coordinate that a detector lacks is NaN, and makes any comparison false.

use std::str::FromStr;

/// Parsing and evaluating recurse, so the stack limits a rule's length and its depth.
const MOST_TOKENS: usize = 500;
const MOST_NESTING: usize = 20;
/// The binary operators, from those that bind least. `not` comes between `and` and the comparisons.
const LEVELS: [&[&str]; 5] = [&["or"], &["and"], COMPARISONS, &["+", "-"], &["*", "%"]];
const COMPARISONS: &[&str] = &["==", "!=", "<=", ">=", "<", ">"];
const COMPARISON_LEVEL: usize = 2;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Rule {
    Number(f64),
    Index,
    CoordinateCount,
    /// A negative place counts from the end.
    Coordinate(isize),
    Not(Box<Rule>),
    Binary(Box<Rule>, &'static str, Box<Rule>),
}

impl Rule {
    pub(super) fn holds(&self, index: usize, coordinates: &[f64]) -> bool {
        is_true(self.value(index, coordinates))
    }

    fn value(&self, index: usize, coordinates: &[f64]) -> f64 {
        match self {
            Self::Number(number) => *number,
            Self::Index => index as f64,
            Self::CoordinateCount => coordinates.len() as f64,
            Self::Coordinate(place) => {
                let place = usize::try_from(*place).ok().or(coordinates.len().checked_add_signed(*place));
                place.and_then(|place| coordinates.get(place)).copied().unwrap_or(f64::NAN)
            }
            Self::Not(inner) => f64::from(!inner.holds(index, coordinates)),
            Self::Binary(left, operator, right) => {
                apply(left.value(index, coordinates), operator, right.value(index, coordinates))
            }
        }
    }
}

fn is_true(value: f64) -> bool {
    value.abs() > 0.0
}

fn apply(left: f64, operator: &str, right: f64) -> f64 {
    match operator {
        "or" if is_true(left) => left,
        "and" if !is_true(left) => left,
        "or" | "and" => right,
        "==" => f64::from(left == right),
        "!=" => f64::from(is_true(left - right)),
        "<=" => f64::from(left <= right),
        ">=" => f64::from(left >= right),
        "<" => f64::from(left < right),
        ">" => f64::from(left > right),
        "+" => left + right,
        "-" => left - right,
        "*" => left * right,
        _ => left - right * (left / right).floor(),
    }
}

impl FromStr for Rule {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut parser = Parser { rest: text.trim_start(), taken: 0, nesting: 0 };
        let rule = parser.expression(0)?;
        if parser.rest.is_empty() { Ok(rule) } else { Err(parser.unexpected("an operator")) }
    }
}

struct Parser<'a> {
    rest: &'a str,
    taken: usize,
    nesting: usize,
}

impl Parser<'_> {
    /// A word, a number or a sign.
    fn peek(&self) -> &str {
        let is_number = self.rest.starts_with(|letter: char| letter.is_ascii_digit());
        let is_exponent = |place: usize| is_number && self.rest[..place].ends_with(['e', 'E']);
        let goes_on = |&(place, letter): &(usize, char)| {
            letter.is_alphanumeric() || letter == '.' || (matches!(letter, '+' | '-') && is_exponent(place))
        };
        let word_len =
            self.rest.char_indices().find(|letter| !goes_on(letter)).map_or(self.rest.len(), |(place, _)| place);
        let sign_len = COMPARISONS.iter().find(|sign| self.rest.starts_with(**sign)).map(|sign| sign.len());
        let letter_len = self.rest.chars().next().map_or(0, char::len_utf8);
        &self.rest[..sign_len.unwrap_or(word_len.max(letter_len))]
    }

    fn advance(&mut self) {
        self.rest = self.rest[self.peek().len()..].trim_start();
        self.taken += 1;
    }

    fn takes(&mut self, token: &str) -> bool {
        (self.peek() == token).then(|| self.advance()).is_some()
    }

    fn expect(&mut self, tokens: &[&str]) -> Result<(), String> {
        tokens.iter().try_for_each(|token| if self.takes(token) { Ok(()) } else { Err(self.unexpected(token)) })
    }

    fn unexpected(&self, expected: &str) -> String {
        match self.peek() {
            "" => format!("expected {expected} at its end"),
            found => format!("expected {expected}, found {found:?}"),
        }
    }

    /// With no operator outside parentheses that binds less than those of this level.
    fn expression(&mut self, level: usize) -> Result<Rule, String> {
        if self.taken > MOST_TOKENS {
            return Err(format!("it has more than {MOST_TOKENS} words and signs; pass a file with the mask"));
        }
        let Some(operators) = LEVELS.get(level) else { return self.operand() };
        if level == COMPARISON_LEVEL && self.takes("not") {
            return Ok(Rule::Not(self.nested(level)?.into()));
        }
        let mut rule = self.expression(level + 1)?;
        let mut last_operand = None;
        while let Some(operator) = operators.iter().find(|operator| self.takes(operator)) {
            let right = self.expression(level + 1)?;
            rule = match last_operand.replace(right.clone()).filter(|_| level == COMPARISON_LEVEL) {
                // As in Python, a < b < c means a < b and b < c.
                Some(middle @ (Rule::Number(_) | Rule::Index | Rule::CoordinateCount | Rule::Coordinate(_))) => {
                    binary(rule, "and", binary(middle, operator, right))
                }
                Some(_) => return Err("join comparisons of a computed value with and".into()),
                None => binary(rule, operator, right),
            };
        }
        Ok(rule)
    }

    fn nested(&mut self, level: usize) -> Result<Rule, String> {
        if self.nesting == MOST_NESTING {
            return Err(format!("it has more than {MOST_NESTING} levels of nesting"));
        }
        self.nesting += 1;
        let inner = self.expression(level);
        self.nesting -= 1;
        inner
    }

    fn operand(&mut self) -> Result<Rule, String> {
        if self.takes("(") {
            let inner = self.nested(0)?;
            self.expect(&[")"]).map(|()| inner)
        } else if self.takes("-") {
            Ok(binary(Rule::Number(0.0), "-", self.nested(LEVELS.len())?))
        } else if self.takes("index") {
            Ok(Rule::Index)
        } else if self.takes("len") {
            self.expect(&["(", "coords", ")"]).map(|()| Rule::CoordinateCount)
        } else if self.takes("coords") {
            self.expect(&["["])?;
            let sign = if self.takes("-") { -1 } else { 1 };
            let place: isize = self.number("a whole number")?;
            self.expect(&["]"]).map(|()| Rule::Coordinate(sign * place))
        } else {
            self.number("a number, index, coords[…] or len(coords)").map(Rule::Number)
        }
    }

    fn number<T: FromStr>(&mut self, expected: &str) -> Result<T, String> {
        let number = self.peek().parse().map_err(|_| self.unexpected(expected))?;
        self.advance();
        Ok(number)
    }
}

fn binary(left: Rule, operator: &'static str, right: Rule) -> Rule {
    Rule::Binary(left.into(), operator, right.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mistake_is_named_and_no_nesting_overflows() {
        let cause = |text: &str| text.parse::<Rule>().unwrap_err();
        assert_eq!(cause("coords[3]=1"), "expected an operator, found \"=\"");
        assert_eq!(cause("coords[é]"), "expected a whole number, found \"é\"");
        assert_eq!(cause("(index < 3"), "expected ) at its end");
        for nested in ["(", "-", "not ", "1+"] {
            assert!(cause(&(nested.repeat(100_000) + "1")).contains("more than"));
        }
    }
}
