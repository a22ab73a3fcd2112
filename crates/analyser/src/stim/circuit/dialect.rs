//! Hands an instruction to `stabilizer_qec`, and closes each difference between what that reads and what Stim does.
//!
//! | The library | Stim, and we |
//! |---|---|
//! | Reads rotations, leakage and more from the tags of `I`, `II`, `I_ERROR`, `II_ERROR` and `MPAD` | Give a tag no meaning |
//! | Takes arguments on `II`, and any sum of them on `I_ERROR` and `II_ERROR` | Refuse them |
//! | Lets disjoint probabilities sum to 1 + 10⁻¹² | Allow 1 + 10⁻⁷ |
//! | Refuses `!` on the targets of `E` and of the heralded channels, and a stray `*` on `E` | Take them. They change no flip |
//! | Counts brackets within a tag, skips an empty argument, and refuses anything after a brace | See [`syntax`](super::syntax) |
//!
//! The Python test `test_against_stim.py` holds the result against Stim on random circuits. Beyond Stim, we take Deltakit's
//! instructions for [leakage](crate::leakage), as the library does.

use stabilizer_qec::circuit::{Circuit, Instr};

use super::syntax::Written;

/// How far above 1 Stim lets disjoint probabilities sum, as they are often rounded.
const SUM_TOLERANCE: f64 = 1e-7;
/// The same for the library.
const LIBRARY_SUM_TOLERANCE: f64 = 1e-12;
/// Beyond these, no independent faults give a depolarizing channel.
const FULL_MIXING: [(&str, f64); 2] = [("DEPOLARIZE1", 3.0 / 4.0), ("DEPOLARIZE2", 15.0 / 16.0)];

const DISJOINT_CHANNELS: [&str; 5] =
    ["PAULI_CHANNEL_1", "PAULI_CHANNEL_2", "HERALDED_PAULI_CHANNEL_1", "I_ERROR", "II_ERROR"];

/// The instruction as the library's basic steps, without its tag. The error is a reason.
pub(super) fn lower(written: &Written) -> Result<Instr, String> {
    let name = written.name.as_str();
    let line = format!("{name}{} {}", parenthesised(&arguments(written)?), targets(written));
    // The library calls each text's first line "line 1".
    let parsed = Circuit::parse(&line).map_err(|reason| reason.trim_start_matches("line 1: ").to_owned());
    let mut circuit = parsed.map_err(|reason| match reason.starts_with("Gate not found") {
        true => format!("{name} is no instruction of Stim's"),
        false => reason,
    })?;
    circuit.check_runnable()?;
    circuit.instrs.pop().ok_or_else(|| format!("{name} is no instruction of Stim's"))
}

/// Whether it is one of Deltakit's, or a gate with Deltakit's arguments. The library turns those into tags.
pub(super) fn is_leakage(lowered: &Instr) -> bool {
    matches!(lowered, Instr::Gate { tag, .. } if !tag.is_empty())
}

/// Whether it declares noise for some other simulator, which Stim leaves out.
pub(super) fn is_foreign_noise(written: &Written) -> bool {
    let says_something = !written.tag.is_empty() || written.arguments.iter().any(|&p| p > 0.0);
    matches!(written.name.as_str(), "I_ERROR" | "II_ERROR") && says_something
}

/// The instruction with its tag, as the library prints it but with no meaning.
pub(super) fn with_tag(instruction: Instr, tag: &str) -> Instr {
    if tag.is_empty() {
        return instruction;
    }
    let (mut line, body) = match instruction {
        Instr::Gate { line, body, .. } => (line, body),
        basic => {
            let alone = Circuit { instrs: vec![basic] };
            (alone.to_stim().trim_end().into(), alone.instrs)
        }
    };
    line.insert_str(line.find(['(', ' ']).unwrap_or(line.len()), &format!("[{tag}]"));
    Instr::Gate { line, body, tag: tag.into() }
}

fn arguments(Written { name, arguments, .. }: &Written) -> Result<Vec<f64>, String> {
    if name == "II" && !arguments.is_empty() {
        return Err("II takes no arguments".into());
    }
    let sum: f64 = arguments.iter().sum();
    if let Some((_, most)) = FULL_MIXING.iter().find(|&&(channel, most)| channel == name && sum > most) {
        return Err(format!("{name}({sum}) is above {most}, and no error model can hold that"));
    }
    if !DISJOINT_CHANNELS.contains(&name.as_str()) || sum <= 1.0 + LIBRARY_SUM_TOLERANCE {
        return Ok(arguments.clone());
    }
    if sum > 1.0 + SUM_TOLERANCE {
        return Err(format!("the probabilities of {name} sum to {sum}, which is more than 1"));
    }
    Ok(arguments.iter().map(|p| p / sum).collect())
}

fn parenthesised(arguments: &[f64]) -> String {
    let numbers: Vec<_> = arguments.iter().map(f64::to_string).collect();
    if numbers.is_empty() { String::new() } else { format!("({})", numbers.join(",")) }
}

fn targets(Written { name, targets, .. }: &Written) -> String {
    match name.as_str() {
        "E" | "CORRELATED_ERROR" | "ELSE_CORRELATED_ERROR" => without_inversions(&targets.replace('*', " ")),
        "HERALDED_ERASE" | "HERALDED_PAULI_CHANNEL_1" => without_inversions(targets),
        _ => targets.to_string(),
    }
}

fn without_inversions(targets: &str) -> String {
    let plain = |target| str::strip_prefix(target, '!').filter(|rest| !rest.is_empty()).unwrap_or(target);
    targets.split_whitespace().map(plain).collect::<Vec<_>>().join(" ")
}
