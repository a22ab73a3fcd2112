//! One instruction of a model: `name[tag](arguments) targets # comment`.

use decoding::structure::Annotations;
use smallvec::SmallVec;

use crate::Error;
use crate::error::{quoted, refuse};
use crate::limits::{MAX_DETECTORS, MAX_DIMENSION, MAX_OBSERVABLES, within};
use crate::text::{integer, probability, real};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Target {
    Detector(u32),
    Observable(u32),
}

pub(super) type Coordinates = SmallVec<[f64; 4]>;

pub(super) enum Instruction {
    Error(f64),
    /// `detector` and `logical_observable`.
    Declare(Coordinates),
    Shift(u64, Coordinates),
    Repeat(u64),
    Close,
}

/// Takes an instruction off the front of a line, and leaves its targets in `targets`.
pub(super) fn next_instruction(rest: &mut &str, targets: &mut Vec<Target>) -> Result<Option<Instruction>, Error> {
    let line = rest.trim_start();
    if line.is_empty() || line.starts_with('#') {
        return Ok(None);
    }
    if let Some(after) = line.strip_prefix('}') {
        *rest = after;
        return Ok(Some(Instruction::Close));
    }
    let (name, after) =
        line.split_at(line.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(line.len()));
    let (_tag, after) = enclosed(after, '[', ']')?;
    let (arguments, after) = enclosed(after, '(', ')')?;
    let operands;
    (operands, *rest) = after.split_at(after.find(['#', '{', '}']).unwrap_or(after.len()));

    let is = |keyword: &str| name.eq_ignore_ascii_case(keyword);
    let instruction = if is("error") {
        parse_targets(operands, targets)?;
        let Some(argument) = arguments else { refuse!("an error needs a probability, as in error(0.1)") };
        Instruction::Error(probability(real(argument.trim())?)?)
    } else if is("detector") || is("logical_observable") {
        parse_targets(operands, targets)?;
        Instruction::Declare(coordinates(arguments))
    } else if is("shift_detectors") {
        Instruction::Shift(
            within(integer(operands.trim())?, MAX_DETECTORS, "detectors")? as u64,
            coordinates(arguments),
        )
    } else if is("repeat") {
        let Some(after) = rest.strip_prefix('{') else { refuse!("a repeat needs a {{ on its line") };
        *rest = after;
        Instruction::Repeat(within(integer(operands.trim())?, MAX_DIMENSION, "repetitions")? as u64)
    } else if is_gate(name) {
        refuse!(
            "{} belongs to a circuit, not an error model; pass it with --circuit, or run `stim analyze_errors`",
            quoted(name)
        )
    } else {
        refuse!("unknown instruction {}", quoted(line))
    };
    Ok(Some(instruction))
}

/// They change no fault, so a list that cannot be read counts as none, and one that is too long is cut.
fn coordinates(arguments: Option<&str>) -> Coordinates {
    let values = arguments.into_iter().flat_map(|list| list.split(',')).take(Annotations::MOST_AXES);
    values.map(|value| value.trim().parse().ok()).collect::<Option<_>>().unwrap_or_default()
}

/// Stim's gates are written in capitals, and the common ones are known in any case.
fn is_gate(name: &str) -> bool {
    let common = ["r", "rx", "h", "m", "mx", "mr", "cx", "cnot", "cz", "tick", "x_error", "qubit_coords"];
    let is_capitals =
        name.starts_with(|c: char| c.is_ascii_uppercase()) && !name.contains(|c: char| c.is_ascii_lowercase());
    is_capitals || common.iter().any(|gate| name.eq_ignore_ascii_case(gate))
}

fn enclosed(text: &str, open: char, close: char) -> Result<(Option<&str>, &str), Error> {
    match text.strip_prefix(open).map(|inner| inner.split_once(close)) {
        None => Ok((None, text)),
        Some(Some((inside, after))) => Ok((Some(inside), after)),
        Some(None) => refuse!("a {open} is never closed"),
    }
}

fn parse_targets(operands: &str, targets: &mut Vec<Target>) -> Result<(), Error> {
    targets.clear();
    for token in operands.split_whitespace().filter(|&token| token != "^") {
        let index =
            |digits, limit, what| Ok::<_, Error>(within(integer(digits)?.saturating_add(1), limit, what)? as u32 - 1);
        targets.push(match token.split_at_checked(1) {
            Some(("D" | "d", digits)) => Target::Detector(index(digits, MAX_DETECTORS, "detectors")?),
            Some(("L" | "l", digits)) => Target::Observable(index(digits, MAX_OBSERVABLES, "observables")?),
            _ if token.starts_with("rec[") => {
                refuse!("this is a circuit, not an error model; pass it with --circuit, or run `stim analyze_errors`")
            }
            _ => refuse!("expected a target such as D0 or L0, found {}", quoted(token)),
        });
    }
    Ok(())
}
