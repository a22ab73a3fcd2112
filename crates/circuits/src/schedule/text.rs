//! A schedule as text: a line for each check, or for each type, with a column for each layer.

use codes::{CssCode, Pauli, TwoBlock};

use super::{Schedule, TermTimes, Times};
use crate::Error;

const HEADER: &str = "mbbp schedule 1";
const IDLE: &str = "-";
const MAX_DEPTH: usize = 4096;

/// The names of the terms: A1, A2, …, B1, B2, ….
fn term_names(two_block: &TwoBlock) -> Vec<String> {
    let blocks = ["A", "B"].into_iter().zip(two_block.terms());
    blocks.flat_map(|(block, terms)| (1..=terms.len()).map(move |number| format!("{block}{number}"))).collect()
}

fn qubit_names(code: &CssCode, pauli: Pauli, check: usize) -> Vec<String> {
    code.checks(pauli).row(check).iter().map(usize::to_string).collect()
}

impl Schedule {
    /// The schedule's file. Given the terms of a two-block code whose checks all do alike, it has a line for each type:
    ///
    /// ```text
    /// mbbp schedule 1
    /// X:  - A2 B2 B1 B3 A1 A3
    /// Z: A1 A3 B1 B2 B3 A2  -
    /// ```
    ///
    /// Otherwise it has a line for each check, such as `X0: 4 - 1 0`, which names qubits. `#` starts a comment.
    pub fn to_text(&self, two_block: Option<&TwoBlock>) -> String {
        let by_terms = two_block.filter(|two_block| two_block.code() == self.code);
        let by_terms = by_terms
            .and_then(|two_block| Some((TermTimes::of(&self.code, &self.times, two_block)?, term_names(two_block))));
        let mut text = format!("{HEADER}\n");
        for pauli in [Pauli::X, Pauli::Z] {
            if let Some((times, names)) = &by_terms {
                text += &self.line(&pauli.to_string(), names, &times.0[pauli as usize], 2);
                continue;
            }
            let width = self.code.n().to_string().len();
            for (check, times) in self.times[pauli as usize].iter().enumerate() {
                let label = format!("{pauli}{check:<width$}");
                text += &self.line(&label, &qubit_names(&self.code, pauli, check), times, width);
            }
        }
        text
    }

    fn line(&self, label: &str, names: &[String], times: &[usize], width: usize) -> String {
        let mut cells = vec![IDLE; self.depth()];
        names.iter().zip(times).for_each(|(name, &time)| cells[time] = name);
        let cells: String = cells.into_iter().map(|cell| format!(" {cell:>width$}")).collect();
        format!("{:1$}{cells}\n", format!("{}:", label.trim_end()), label.len() + 1)
    }

    /// Reads what [`to_text`](Self::to_text) writes, and verifies it for this code. The first line may be left out.
    pub fn from_text(text: &str, code: &CssCode, two_block: Option<&TwoBlock>) -> Result<Self, Error> {
        let two_block = two_block.filter(|two_block| two_block.code() == *code);
        let rows = [Pauli::X, Pauli::Z].map(|pauli| vec![None; code.checks(pauli).row_count()]);
        let mut reader = Reader { code, two_block, rows };
        for (index, line) in text.lines().enumerate() {
            let content = line.split('#').next().unwrap_or_default();
            let cells: Vec<_> = content.split(|c: char| c.is_whitespace() || ":,;\"".contains(c)).collect();
            let cells: Vec<_> = cells.into_iter().filter(|cell| !cell.is_empty()).collect();
            reader.read(&cells).map_err(|reason| Error::Syntax { line: index + 1, reason })?;
        }
        Self::from_times(code, [reader.finish(Pauli::X)?, reader.finish(Pauli::Z)?])
    }
}

struct Reader<'a> {
    code: &'a CssCode,
    two_block: Option<&'a TwoBlock>,
    /// For each type and check, the times once they are read.
    rows: [Vec<Option<Vec<usize>>>; 2],
}

impl Reader<'_> {
    fn read(&mut self, cells: &[&str]) -> Result<(), String> {
        let [label, layers @ ..] = cells else { return Ok(()) };
        if *label == "mbbp" {
            let is_known = cells.join(" ") == HEADER;
            return if is_known { Ok(()) } else { Err(format!("this version reads files that start with {HEADER:?}")) };
        }
        let bad_label = || format!("expected a line that starts with X, Z or a check such as X0, found {label:.40}");
        let (pauli, check) = label.split_at_checked(1).ok_or_else(bad_label)?;
        let pauli: Pauli = pauli.parse().map_err(|_| bad_label())?;
        if check.is_empty() {
            return self.read_type(pauli, layers);
        }
        let check: usize = check.parse().map_err(|_| bad_label())?;
        let count = self.rows[pauli as usize].len();
        if check >= count {
            return Err(format!("there is no {label}: the code has {count} {pauli} checks, counted from 0"));
        }
        self.store(pauli, check, times_of(&qubit_names(self.code, pauli, check), layers)?)
    }

    fn read_type(&mut self, pauli: Pauli, layers: &[&str]) -> Result<(), String> {
        let two_block = self.two_block.ok_or("only a two-block code has terms; give each check a line of its own")?;
        let times = times_of(&term_names(two_block), layers)?;
        let [x_times, z_times] = TermTimes([times.clone(), times]).expand(self.code, two_block);
        let rows = if pauli == Pauli::X { x_times } else { z_times };
        rows.into_iter().enumerate().try_for_each(|(check, times)| self.store(pauli, check, times))
    }

    fn store(&mut self, pauli: Pauli, check: usize, times: Vec<usize>) -> Result<(), String> {
        match self.rows[pauli as usize][check].replace(times) {
            Some(_) => Err(format!("{pauli}{check} already has a line")),
            None => Ok(()),
        }
    }

    fn finish(&mut self, pauli: Pauli) -> Result<Times, Error> {
        let rows = self.rows[pauli as usize].drain(..).enumerate();
        rows.map(|(check, times)| times.ok_or(Error::MissingCheck(pauli, check))).collect()
    }
}

/// The layer in which each name stands. Each must stand in exactly one.
fn times_of(names: &[String], layers: &[&str]) -> Result<Vec<usize>, String> {
    if layers.len() > MAX_DEPTH {
        return Err(format!("{} layers exceed the limit of {MAX_DEPTH}", layers.len()));
    }
    let mut times = vec![None; names.len()];
    for (time, cell) in layers.iter().enumerate().filter(|(_, cell)| **cell != IDLE) {
        let Some(place) = names.iter().position(|name| name.eq_ignore_ascii_case(cell)) else {
            return Err(format!("expected {IDLE} or one of {:.200}, found {cell:.40}", names.join(" ")));
        };
        if times[place].replace(time).is_some() {
            return Err(format!("{cell} stands twice"));
        }
    }
    names.iter().zip(times).map(|(name, time)| time.ok_or_else(|| format!("{name} is missing"))).collect()
}
