//! JSON as Python writes it, which has three numbers that JSON lacks.

use serde_json::Value;

const NUMBERS: [&str; 3] = ["-Infinity", "Infinity", "NaN"];

/// Those numbers become strings. So does the escape of a lone surrogate, which a file's name can put into a string.
pub(super) fn parse(text: &str) -> Result<Value, serde_json::Error> {
    serde_json::from_str(text).or_else(|error| {
        let quoted = with_numbers_quoted(text);
        serde_json::from_str(&quoted)
            .or_else(|_| serde_json::from_str(&quoted.replace(r"\ud", r"\\ud")))
            .map_err(|_| error)
    })
}

fn with_numbers_quoted(mut rest: &str) -> String {
    let mut quoted = String::new();
    let (mut is_in_string, mut is_escaped) = (false, false);
    while let Some(letter) = rest.chars().next() {
        if let Some(number) = NUMBERS.iter().find(|number| !is_in_string && rest.starts_with(**number)) {
            quoted += &format!("\"{number}\"");
            rest = &rest[number.len()..];
            continue;
        }
        is_in_string ^= letter == '"' && !is_escaped;
        is_escaped = letter == '\\' && !is_escaped;
        quoted.push(letter);
        rest = &rest[letter.len_utf8()..];
    }
    quoted
}
