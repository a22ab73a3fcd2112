//! What a hunt has found and done, and its file.

use std::collections::BTreeMap;

use codes::Pauli;
use gf2::BitVector;
use serde_json::{Value, json};

use super::plan::term_counts;
use super::{Hunt, Leader};
use crate::Error;
use crate::screen::Witness;

const VERSION_KEY: &str = "mbbp search";
const VERSION: u64 = 1;
const COUNT_KEY: &str = "codes";

/// The best codes of a [`Hunt`], and how far it has come.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Record {
    /// The settings that a resumed run must share. It is null in a new record.
    scope: Value,
    /// By n and k.
    pub(super) leaders: BTreeMap<(usize, usize), Leader>,
    /// By n and the name of the space.
    pub(super) spaces: BTreeMap<(usize, String), Done>,
}

/// How far one space has been searched.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Done {
    pub(super) rows: usize,
    /// Those rows as a share of all.
    pub(super) share: f64,
}

impl Done {
    pub(super) fn is_all(&self) -> bool {
        self.share >= 1.0
    }
}

impl Record {
    /// A copy, sorted by n and k.
    pub(super) fn leaders(&self) -> Vec<Leader> {
        self.leaders.values().cloned().collect()
    }

    /// JSON, with a line for the settings, one for each code, and one for each group.
    pub fn to_text(&self) -> String {
        let spaces = self
            .spaces
            .iter()
            .map(|((n, key), done)| json!({ "n": n, "group": key, "rows": done.rows, "share": done.share }));
        let mut head = self.scope.clone();
        head[COUNT_KEY] = self.leaders.len().into();
        let lines = [head].into_iter().chain(self.leaders.values().map(Leader::to_json)).chain(spaces);
        lines.map(|line| format!("{line}\n")).collect()
    }

    /// Reads what [`to_text`](Self::to_text) writes, and verifies each code and its witness. An empty text is a new
    /// record.
    pub fn from_text(text: &str) -> Result<Self, Error> {
        let mut record = Self::default();
        let lines = text.trim_start_matches('\u{feff}').lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
        for (line, number) in lines {
            let refuse = |reason: &str| Error::Record(format!("line {number} {reason}"));
            let line: Value = serde_json::from_str(line).unwrap_or_default();
            match line[VERSION_KEY].as_u64() {
                Some(VERSION) if record.scope.is_null() => record.scope = line,
                Some(VERSION) => return Err(refuse("begins a second search; each needs a file of its own")),
                Some(_) => return Err(refuse("is from a later version of mbbp")),
                None if record.scope.is_null() => return Err(refuse("is not the start of a search's record")),
                None => record.read(&line).ok_or_else(|| refuse("is damaged"))?,
            }
        }
        // Other codes were rejected in favour of one that has gone, so they must be seen again.
        let count = record.scope.as_object_mut().and_then(|scope| scope.remove(COUNT_KEY));
        if count != Some(record.leaders.len().into()) {
            record.spaces.clear();
        }
        Ok(record)
    }

    fn read(&mut self, line: &Value) -> Option<()> {
        let whole = |value: &Value| usize::try_from(value.as_u64()?).ok();
        let n = whole(&line["n"])?;
        if let Some(key) = line["group"].as_str() {
            self.spaces.insert((n, key.into()), Done { rows: whole(&line["rows"])?, share: line["share"].as_f64()? });
            return Some(());
        }
        let pauli: Pauli = line["pauli"].as_str()?.parse().ok()?;
        let witness = Witness { pauli, qubits: line["witness"].as_array()?.iter().map(whole).collect::<Option<_>>()? };
        let leader = Leader {
            formula: line["code"].as_str()?.into(),
            n,
            k: whole(&line["k"])?,
            lower: whole(&line["lower"])?,
            witness,
        };

        let code = leader.code().ok().filter(|code| (code.n(), code.k()) == (n, leader.k))?;
        let operator = BitVector::from_support(n, leader.witness.qubits.iter().copied()).ok()?;
        let is_logical = code.checks(pauli.dual()).mul_vector(&operator).ok()?.is_zero()
            && !code.logicals(pauli.dual()).mul_vector(&operator).ok()?.is_zero();
        let is_sound = is_logical && operator.weight() == leader.upper() && leader.lower <= leader.upper();
        is_sound.then(|| _ = self.leaders.insert((n, leader.k), leader))
    }

    /// Marks a new record as this hunt's, and refuses that of another.
    pub(super) fn adopt(&mut self, hunt: &Hunt) -> Result<(), Error> {
        let most_k = if *hunt.k.end() < usize::MAX { hunt.k.end().to_string() } else { String::new() };
        let scope = json!({
            VERSION_KEY: VERSION,
            "family": hunt.family.to_string(),
            "weight": hunt.weight,
            "terms": term_counts(hunt)[0],
            "k": format!("{}..{most_k}", hunt.k.start().max(&1)),
            "min_merit": hunt.min_merit,
            "shard": format!("{}/{}", hunt.shard.0 % hunt.shard.1, hunt.shard.1),
        });
        let keys = ["family", "weight", "terms", "k", "min_merit", "shard"];
        // Other programs write 0.0 as 0.
        let agree = |old: &Value, new: &Value| old == new || (old.is_number() && old.as_f64() == new.as_f64());
        if let Some(key) = keys.into_iter().find(|&key| !self.scope.is_null() && !agree(&self.scope[key], &scope[key]))
        {
            let (old, new) = (&self.scope[key], &scope[key]);
            return Err(Error::Record(format!("it holds another search, whose {key} is {old} and not {new}")));
        }
        self.scope = scope;
        Ok(())
    }
}

impl Leader {
    /// As `mbbp search --json` prints it.
    #[doc(hidden)]
    pub fn to_json(&self) -> Value {
        json!({
            "code": self.formula,
            "n": self.n,
            "k": self.k,
            "lower": self.lower,
            "upper": self.upper(),
            "copies": 1,
            "witness": self.witness.qubits,
            "pauli": self.witness.pauli.to_string(),
        })
    }
}
