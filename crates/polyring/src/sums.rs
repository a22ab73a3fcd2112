//! Reads a sum of group elements as people type it and as papers print it: `1 + x^3*y`, `1 − x⁻¹y²`, `\pi^{2} + (xy)^2`.
//!
//! ```text
//! sum      term, with + or − between terms, which are the same modulo 2
//! term     0, 1, or factors side by side, with or without * between them
//! factor   a symbol or a sum in brackets, with or without an exponent
//! ```

/// Brackets inside one another.
const MAX_DEPTH: usize = 16;
/// The terms of a product of sums, before any cancel.
const MAX_EXPANDED_TERMS: usize = 4096;
/// What TeX and typesetting add, and what stands for it.
const SPELLINGS: [(&str, &str); 13] = [
    ("$", ""),
    (r"\left", ""),
    (r"\right", ""),
    (r"\cdot", "*"),
    (r"\pi", "pi"),
    ("π", "pi"),
    ("𝜋", "pi"),
    ("·", "*"),
    ("⋅", "*"),
    ("−", "-"),
    ("–", "-"),
    ("ˆ", "^"),
    ("**", "^"),
];
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
const ON_THE_LINE: &str = "0123456789-";

/// The group whose elements are summed.
pub trait Terms {
    /// An element of it.
    type Element: Copy;

    /// The name of each generator, with its element.
    fn symbols(&self) -> Vec<(&'static str, Self::Element)>;
    /// The identity.
    fn one(&self) -> Self::Element;
    /// The product.
    fn product(&self, left: Self::Element, right: Self::Element) -> Self::Element;
    /// The exponent may be negative.
    fn power(&self, element: Self::Element, exponent: i64) -> Self::Element;
}

/// The terms in the order of the text. Equal ones are left to the caller to cancel. The error is a reason.
pub fn parse<T: Terms>(text: &str, group: &T) -> Result<Vec<T::Element>, String> {
    let plain = plainly(text);
    let mut parser = Parser { rest: plain.trim_start(), group, symbols: group.symbols() };
    let terms = parser.sum(0)?;
    if parser.rest.is_empty() { Ok(terms) } else { Err(parser.unexpected()) }
}

/// The text in ASCII, as far as it can be.
fn plainly(text: &str) -> String {
    let respelt = SPELLINGS.iter().fold(text.to_owned(), |text, (printed, typed)| text.replace(printed, typed));
    let (mut plain, mut is_raised) = (String::new(), false);
    for letter in respelt.chars() {
        let lowered = SUPERSCRIPTS.chars().zip(ON_THE_LINE.chars()).find(|(raised, _)| *raised == letter);
        plain.extend((lowered.is_some() && !is_raised).then_some('^'));
        // A digit after an exponent is no part of it.
        plain.extend((lowered.is_none() && is_raised).then_some(' '));
        is_raised = lowered.is_some();
        // A PDF gives its variables as mathematical italics.
        let upright = ('𝑎'..='𝑧').zip('a'..='z').find(|(italic, _)| *italic == letter);
        plain.push(lowered.or(upright).map_or(letter, |(_, ascii)| ascii));
    }
    plain
}

struct Parser<'a, T: Terms> {
    /// It never starts with a space.
    rest: &'a str,
    group: &'a T,
    symbols: Vec<(&'static str, T::Element)>,
}

impl<T: Terms> Parser<'_, T> {
    fn take(&mut self, start: &str) -> bool {
        self.rest.strip_prefix(start).inspect(|rest| self.rest = rest.trim_start()).is_some()
    }

    /// Takes an opening bracket, and returns the one that closes it.
    fn take_bracket(&mut self) -> Option<&'static str> {
        [("(", ")"), ("{", "}")].into_iter().find(|(open, _)| self.take(open)).map(|(_, close)| close)
    }

    fn close(&mut self, bracket: &str) -> Result<(), String> {
        if self.take(bracket) { Ok(()) } else { Err(format!("a bracket is never closed: expected {bracket}")) }
    }

    fn ends_a_term(text: &str) -> bool {
        text.trim_start().chars().next().is_none_or(|next| "+-)}".contains(next))
    }

    fn sum(&mut self, depth: usize) -> Result<Vec<T::Element>, String> {
        if depth > MAX_DEPTH {
            return Err(format!("it has more than {MAX_DEPTH} brackets inside one another"));
        }
        let mut terms = self.term(depth)?;
        while self.take("+") || self.take("-") {
            terms.extend(self.term(depth)?);
        }
        Ok(terms)
    }

    fn term(&mut self, depth: usize) -> Result<Vec<T::Element>, String> {
        for (digit, terms) in [("0", vec![]), ("1", vec![self.group.one()])] {
            if self.rest.strip_prefix(digit).is_some_and(Self::ends_a_term) && self.take(digit) {
                return Ok(terms);
            }
        }
        let mut product = self.factor(depth)?;
        while !Self::ends_a_term(self.rest) {
            self.take("*");
            let factor = self.factor(depth)?;
            product = self.multiplied(&product, &factor)?;
        }
        Ok(product)
    }

    fn factor(&mut self, depth: usize) -> Result<Vec<T::Element>, String> {
        let base = if let Some(bracket) = self.take_bracket() {
            let inner = self.sum(depth + 1)?;
            self.close(bracket)?;
            inner
        } else {
            let symbol = self.symbols.iter().find(|(name, _)| self.rest.starts_with(name));
            let &(name, element) = symbol.ok_or_else(|| self.unexpected())?;
            self.take(name);
            vec![element]
        };
        if !self.take("^") {
            return Ok(base);
        }
        match (&base[..], self.exponent()?) {
            (&[element], exponent) => Ok(vec![self.group.power(element, exponent)]),
            (_, ..=-1) => Err("only a single term can have a negative exponent".into()),
            ([], 1..) => Ok(base),
            (_, exponent) => (0..exponent).try_fold(vec![self.group.one()], |power, _| self.multiplied(&power, &base)),
        }
    }

    fn exponent(&mut self) -> Result<i64, String> {
        let bracket = self.take_bracket();
        let sign = if self.take("-") { "-" } else { "" };
        let digits = &self.rest[..self.rest.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(self.rest.len())];
        let number = format!("{sign}{digits}");
        let exponent = number.parse().map_err(|_| format!("the exponent {number:?} is not an integer below 2^63"))?;
        self.take(digits);
        bracket.map_or(Ok(()), |bracket| self.close(bracket))?;
        Ok(exponent)
    }

    fn multiplied(&self, left: &[T::Element], right: &[T::Element]) -> Result<Vec<T::Element>, String> {
        if left.len() * right.len() > MAX_EXPANDED_TERMS {
            return Err(format!("it has more than {MAX_EXPANDED_TERMS} terms once its brackets are multiplied out"));
        }
        Ok(left.iter().flat_map(|&left| right.iter().map(move |&right| self.group.product(left, right))).collect())
    }

    fn unexpected(&self) -> String {
        let names: Vec<_> = self.symbols.iter().map(|(name, _)| *name).collect();
        let found = if self.rest.is_empty() { "nothing".into() } else { format!("{:?}", self.rest) };
        format!("expected 1 or a power of {}, found {found}", names.join(" or "))
    }
}
