//! Adds up results files by their paths.

use std::collections::HashSet;
use std::io::Write;
use std::path::{Path, PathBuf};

use formats::results::{HEADER, Row};
use inputs::files::{self, describe};

use crate::{Error, Output};

/// The [merged](crate::merge) rows of some files.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Sum {
    /// One for each `strong_id`.
    pub rows: Vec<Row>,
    /// What the user should know about them.
    pub warnings: Vec<String>,
}

impl Sum {
    /// Reads the files. The path `-` stands for standard input.
    pub fn of_files(paths: &[PathBuf]) -> Result<Self, Error> {
        let (mut sections, mut ends, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        for path in paths {
            let table = files::read(path, formats::results::read)?;
            let torn = table
                .torn_line
                .map(|line| format!("{}: line {line} is torn (cut short), and was dropped", describe(path)));
            warnings.extend(torn);
            sections.extend(table.sections);
            ends.push((path, sections.len()));
        }
        let rows = crate::merge(&sections).map_err(|error| {
            let culprit = ends.iter().find(|(_, end)| crate::merge(&sections[..*end]).is_err());
            error.in_file(culprit.map_or(Path::new(""), |(path, _)| path))
        })?;
        let mut seen = HashSet::new();
        for row in rows.iter().filter(|row| !row.json_metadata.is_null()) {
            if let Some(point) = seen.replace(format!("{} on {}", row.decoder, row.json_metadata)) {
                let causes = "from an older method of that decoder, or from another input of that name";
                warnings.push(format!("some rows of {point} come {causes}; they are kept apart"));
            }
        }
        Ok(Self { rows, warnings })
    }
}

/// Writes the sum of some files to `out`, which may be one of them. It returns the [warnings](Sum::warnings).
pub fn merge_files(paths: &[PathBuf], out: &Path) -> Result<Vec<String>, Error> {
    let mut output = Output::create(out)?;
    let Sum { rows, warnings } = Sum::of_files(paths)?;
    writeln!(output, "{HEADER}")?;
    rows.iter().try_for_each(|row| output.write_all(row.to_line().as_bytes()))?;
    output.finish()?;
    Ok(warnings)
}
