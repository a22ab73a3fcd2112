//! One shot of `01`, `dets` or `hits`, written to a zeroed row.

use gf2::words;

use super::{Format, Layout};
use crate::Error;
use crate::error::{quoted, refuse};
use crate::text::{Lines, integer};

/// Returns `false` at the end of the input.
pub(super) fn read(lines: &mut Lines, format: Format, layout: &Layout, row: &mut [u64]) -> Result<bool, Error> {
    // A blank line is a shot in `hits`, and in `01` when a shot has no bits.
    let skips_blanks = format == Format::Dets || format == Format::Text01 && layout.width() > 0;
    while let Some(line) = lines.next()? {
        let outcome = match format {
            _ if line.is_empty() && skips_blanks => continue,
            Format::Dets => dets(line, layout, row),
            Format::Hits => hits(line, layout, row),
            _ => digits(line, layout, row),
        };
        return outcome.map(|()| true).map_err(|error| other_format(line, format).unwrap_or(error));
    }
    Ok(false)
}

/// The error for a line that looks like that of another format.
fn other_format(line: &str, format: Format) -> Option<Error> {
    let is_junk = |letter: char| !letter.is_ascii_graphic() && !letter.is_whitespace();
    let looks = match format {
        _ if line.contains(is_junk) => "binary: for b8, r8 or ptb64",
        Format::Text01 | Format::Hits if line.starts_with("shot") => "in the dets format: for that",
        _ => return None,
    };
    Some(Error::invalid(format!("the shots seem to be {looks}, pass --in-format")))
}

fn digits(line: &str, layout: &Layout, row: &mut [u64]) -> Result<(), Error> {
    let bytes = line.as_bytes();
    // The digits 0 and 1 differ only in their lowest bit. Looking at every byte, with no early exit, lets this vectorise.
    let stray_bits = bytes.iter().fold(0, |stray, byte| stray | (byte ^ b'0'));
    if stray_bits > 1 {
        refuse!("a shot in the 01 format holds only 0 and 1, not {}", quoted(line.trim_start_matches(['0', '1'])));
    }
    if bytes.len() != layout.width() {
        refuse!("expected a shot of {} bits, found {}{}", layout.width(), bytes.len(), layout.hint(bytes.len()));
    }
    words::from_low_bits(row, &bytes[..layout.kept()]);
    Ok(())
}

fn index(token: &str, count: usize, what: &str) -> Result<usize, Error> {
    match integer(token)? {
        index if index < count as u64 => Ok(index as usize),
        index => refuse!("{what} {index} is out of range: there are {count}"),
    }
}

fn dets(line: &str, layout: &Layout, row: &mut [u64]) -> Result<(), Error> {
    let mut tokens = line.split_whitespace();
    if tokens.next() != Some("shot") {
        refuse!("a line in the dets format starts with \"shot\", not {}", quoted(line));
    }
    for token in tokens {
        let bit = match token.split_at_checked(1) {
            Some((letter, digits)) if letter == layout.letter => {
                index(digits, layout.detectors, if letter == "D" { "detector" } else { "bit" })?
            }
            Some(("L", digits)) => layout.detectors + index(digits, layout.observables, "observable")?,
            _ => refuse!("expected a target such as {}0 or L0, found {}", layout.letter, quoted(token)),
        };
        if bit < layout.kept() {
            row[bit / 64] |= 1 << (bit % 64);
        }
    }
    Ok(())
}

fn hits(line: &str, layout: &Layout, row: &mut [u64]) -> Result<(), Error> {
    for token in line.split(',').filter(|_| !line.is_empty()) {
        let bit = index(token.trim(), layout.width(), "bit")?;
        if bit < layout.kept() {
            words::flip(row, bit);
        }
    }
    Ok(())
}
