//! Reads results files, and says what the user should know about them.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::Result;
use formats::results::Row;
use inputs::files::{self, describe};

use crate::terminal;

pub(crate) fn warn_torn(path: &Path, line: Option<usize>) {
    if let Some(line) = line {
        terminal::say("warning", format_args!("{}: line {line} is torn (cut short), and was dropped", describe(path)));
    }
}

/// The sum of these result files.
pub(crate) fn sum(paths: &[PathBuf]) -> Result<Vec<Row>> {
    let mut sections = Vec::new();
    let mut merged = Vec::new();
    for path in paths {
        let table = files::read(path, formats::results::read)?;
        warn_torn(path, table.torn_line);
        sections.extend(table.sections);
        merged.push((path, sections.len()));
    }
    let rows = sim::merge(&sections).map_err(|error| {
        let culprit = merged.iter().find(|(_, end)| sim::merge(&sections[..*end]).is_err());
        anyhow::Error::new(error).context(culprit.map(|(path, _)| describe(path)).unwrap_or_default())
    })?;
    warn_of_other_methods(&rows);
    Ok(rows)
}

fn warn_of_other_methods(rows: &[Row]) {
    let mut seen = HashSet::new();
    for row in rows.iter().filter(|row| !row.json_metadata.is_null()) {
        let point = format!("{} on {}", row.decoder, row.json_metadata);
        if let Some(point) = seen.replace(point) {
            let causes = "from an older method of that decoder, or from another input of that name";
            terminal::say("warning", format_args!("some rows of {point} come {causes}; they are kept apart"));
        }
    }
}
