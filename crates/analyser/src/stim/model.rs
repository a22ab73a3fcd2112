//! Writes what the walk has found as a detector error model.

use std::collections::HashSet;
use std::fmt::Write;

use resources::memory::Growth;

use super::circuit::{Circuit, Tag};
use super::walk::{Entry, OBSERVABLE, Target, moved};
use crate::Error;

const INDENT: &str = "    ";

#[derive(Default)]
pub(super) struct Written {
    pub(super) text: String,
    /// The places of the gauge among the `error` lines, with loops unrolled.
    pub(super) gauge_lines: Vec<usize>,
}

/// `entries` come last first.
pub(super) fn write(entries: &[Entry], circuit: &Circuit) -> Result<Written, Error> {
    let mut writer = Writer {
        written: Written::default(),
        tags: &circuit.tags,
        line: String::new(),
        depth: 0,
        shift: 0,
        error_lines: 0,
        is_detector_named: vec![false; circuit.size.detectors as usize],
        named_observables: HashSet::new(),
        growth: Growth::new("the model of the circuit"),
    };
    writer.write_block(entries)?;
    Ok(writer.written)
}

struct Writer<'a> {
    written: Written,
    tags: &'a [String],
    line: String,
    depth: usize,
    /// What the `shift_detectors` so far add up to.
    shift: u64,
    error_lines: usize,
    /// Those that a fault has named need no line of their own, unless they have more to say.
    is_detector_named: Vec<bool>,
    named_observables: HashSet<Target>,
    growth: Growth,
}

impl Writer<'_> {
    fn write_block(&mut self, entries: &[Entry]) -> Result<(), Error> {
        for entry in entries.iter().rev() {
            match *entry {
                Entry::Fault { ref targets, tag, chance } => {
                    self.written.gauge_lines.extend(chance.is_gauge.then_some(self.error_lines));
                    self.error_lines = self.error_lines.saturating_add(1);
                    targets.iter().for_each(|&target| self.note_named(target));
                    self.write_line("error", tag, &[chance.p], targets, "")?;
                }
                Entry::Detector { target, ref coordinates, tag } => {
                    if tag != 0 || !coordinates.is_empty() || !self.is_detector_named[target as usize] {
                        self.write_line("detector", tag, coordinates, &[target], "")?;
                    }
                }
                Entry::Observable { target, tag } => {
                    if tag != 0 || !self.named_observables.contains(&target) {
                        self.write_line("logical_observable", tag, &[], &[target], "")?;
                    }
                }
                Entry::ShiftCoordinates { ref coordinates, tag } => {
                    self.write_line("shift_detectors", tag, coordinates, &[], " 0")?
                }
                Entry::Loop { count, detectors_a_pass, tag, ref body } => {
                    self.write_loop(count, detectors_a_pass, tag, body)?
                }
            }
        }
        Ok(())
    }

    fn write_loop(&mut self, count: u64, detectors_a_pass: u64, tag: Tag, body: &[Entry]) -> Result<(), Error> {
        let (shift_before, lines_before) = (self.shift, self.error_lines);
        self.write_line("repeat", tag, &[], &[], &format!(" {count} {{"))?;
        self.depth += 1;
        self.write_block(body)?;
        // Inner loops have made a part of the shift.
        let rest = detectors_a_pass - (self.shift - shift_before);
        if rest > 0 {
            self.write_line("shift_detectors", 0, &[], &[], &format!(" {rest}"))?;
        }
        self.depth -= 1;
        self.shift = shift_before + count * detectors_a_pass;
        self.error_lines =
            (self.error_lines - lines_before).saturating_mul(count as usize).saturating_add(lines_before);
        self.write_line("}", 0, &[], &[], "")
    }

    fn note_named(&mut self, target: Target) {
        if target & OBSERVABLE == 0 {
            self.is_detector_named[target as usize] = true;
        } else {
            self.named_observables.insert(target);
        }
    }

    fn write_line(
        &mut self,
        name: &str,
        tag: Tag,
        numbers: &[f64],
        targets: &[Target],
        end: &str,
    ) -> Result<(), Error> {
        let line = &mut self.line;
        line.clear();
        line.extend(std::iter::repeat_n(INDENT, self.depth).chain([name]));
        if tag != 0 {
            line.extend(["[", &self.tags[tag as usize], "]"]);
        }
        for (place, number) in numbers.iter().enumerate() {
            _ = write!(line, "{}{number}", if place == 0 { "(" } else { ", " });
        }
        line.extend(numbers.first().map(|_| ')'));
        for &target in targets {
            let letter = if target & OBSERVABLE == 0 { 'D' } else { 'L' };
            _ = write!(line, " {letter}{}", moved(target, self.shift) & !OBSERVABLE);
        }
        line.extend([end, "\n"]);
        self.growth.add(line.len())?;
        self.written.text.push_str(line);
        Ok(())
    }
}
