//! Finds the main loop in the text of a circuit or a model, and gives it another count.
//!
//! It reads only loops and detectors, and leaves every mistake to the real parsers.

use std::ops::Range;

/// Of the outermost loops, the one with the most detectors, or the last of several such.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct MainLoop {
    /// The count that the text states, and where it does.
    pub(crate) passes: u64,
    place: Range<usize>,
    /// The detectors of one pass.
    pub(crate) pass_len: u64,
    /// The detectors that a circuit declares after it.
    pub(crate) detectors_after: u64,
    /// Whether no instruction follows it.
    pub(crate) is_last: bool,
}

impl MainLoop {
    pub(crate) fn find(text: &str, is_circuit: bool) -> Option<Self> {
        let mut main: Option<Self> = None;
        // For each open loop, the detectors before it in its own block, and its count.
        let mut open: Vec<(u64, u64, Range<usize>)> = Vec::new();
        let mut detectors = 0u64;
        for statement in statements(text) {
            let before = detectors;
            let mut closed = None;
            match statement.name.to_ascii_lowercase().as_str() {
                "repeat" => open.push((std::mem::take(&mut detectors), statement.number(text)?, statement.operands)),
                "detector" if is_circuit => detectors = detectors.saturating_add(1),
                "shift_detectors" => detectors = detectors.saturating_add(statement.number(text)?),
                "}" => {
                    let (outside, passes, place) = open.pop()?;
                    closed = Some(Self { passes, place, pass_len: detectors, detectors_after: 0, is_last: true });
                    detectors = outside.saturating_add(detectors.saturating_mul(passes));
                }
                _ => {}
            }
            if !open.is_empty() {
                continue;
            }
            let added = closed.as_ref().map_or_else(|| detectors - before, Self::len);
            if let Some(main) = &mut main {
                (main.detectors_after, main.is_last) = (main.detectors_after.saturating_add(added), false);
            }
            if closed.is_some() && added >= main.as_ref().map_or(1, Self::len) {
                main = closed;
            }
        }
        main
    }

    /// The detectors of all its passes.
    fn len(&self) -> u64 {
        self.pass_len.saturating_mul(self.passes)
    }

    pub(crate) fn text_with(&self, text: &str, passes: u64) -> String {
        format!("{} {passes} {}", &text[..self.place.start], &text[self.place.end..])
    }
}

/// `name[tag](arguments) operands`, or a closing brace.
struct Statement<'a> {
    name: &'a str,
    /// Their place in the text.
    operands: Range<usize>,
}

impl Statement<'_> {
    fn number(&self, text: &str) -> Option<u64> {
        text[self.operands.clone()].trim().parse().ok()
    }
}

fn statements(text: &str) -> impl Iterator<Item = Statement<'_>> {
    let mut rest = text;
    std::iter::from_fn(move || {
        loop {
            rest = rest.trim_start_matches(|letter: char| letter.is_whitespace() || letter == '{');
            let Some(comment) = rest.strip_prefix('#') else { break };
            rest = comment.split_once('\n')?.1;
        }
        let is_name = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
        let first_len = rest.chars().next()?.len_utf8();
        let name;
        (name, rest) = rest.split_at(rest.find(|letter| !is_name(letter)).unwrap_or(rest.len()).max(first_len));
        for (opening, closing) in [('[', ']'), ('(', ')')] {
            rest =
                rest.strip_prefix(opening).and_then(|inner| inner.split_once(closing)).map_or(rest, |(_, after)| after);
        }
        let start = text.len() - rest.len();
        let len = if name == "}" { 0 } else { rest.find(['\n', '#', '{', '}']).unwrap_or(rest.len()) };
        rest = &rest[len..];
        Some(Statement { name, operands: start..start + len })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_longest_outer_loop_is_found_past_tags_comments_and_inner_loops() {
        let text = "REPEAT 2 {\nDETECTOR\n}\n# REPEAT 99 {\nrepeat[a}#{] 7 { # }\nDETECTOR[}](1, 2) rec[-1]\nREPEAT 3 {\n\
                    DETECTOR }\n}\nDETECTOR\nREPEAT 4 {\nDETECTOR\n}";
        let main = MainLoop::find(text, true).unwrap();
        assert_eq!((main.passes, main.pass_len, main.detectors_after, main.is_last), (7, 4, 5, false));
        assert_eq!(main.text_with(text, 40), text.replace(" 7 ", " 40 "));
    }

    #[test]
    fn a_model_counts_its_shifts_and_a_loop_without_detectors_is_none() {
        let main = MainLoop::find("repeat 5 {\ndetector(1) D0\nshift_detectors(0, 1) 6\n}", false).unwrap();
        assert_eq!((main.passes, main.pass_len, main.is_last), (5, 6, true));
        assert_eq!(MainLoop::find("REPEAT 5 {\nH 0\n}\nDETECTOR", true), None);
    }
}
