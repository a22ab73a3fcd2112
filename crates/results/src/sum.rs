//! Adds up results files by their paths.

use std::collections::HashSet;
use std::io::Write;
use std::path::{Path, PathBuf};

use formats::paths::{self, describe};
use formats::results::{HEADER, Row};

use crate::split;
use crate::torn::{self, Torn};
use crate::{Error, Output};

/// The [merged](crate::merge) rows of some files.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Sum {
    /// One for each `strong_id`.
    pub rows: Vec<Row>,
    /// What the user should know about them.
    pub warnings: Vec<String>,
    foreign_torn_lines: Vec<(PathBuf, usize)>,
}

impl Sum {
    /// Reads the files. The figures of estimates are as each run left them; the crate `estimate` makes them afresh.
    ///
    /// The path `-` stands for standard input.
    pub fn of_files(paths: &[PathBuf]) -> Result<Self, Error> {
        let (mut sections, mut ends, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        let mut foreign_torn_lines = Vec::new();
        for path in paths {
            let file = paths::open(path).map_err(|cause| Error::Open { path: path.clone(), cause })?;
            let mut table = formats::results::read(file).map_err(|error| Error::from(error).in_file(path))?;
            if let Some(Torn { line, is_ours }) = torn::find(&mut table) {
                warnings.push(format!("{}: {}", describe(path), torn::notice(line)));
                foreign_torn_lines.extend((!is_ours).then(|| (path.clone(), line)));
            }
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
        Ok(Self { rows, warnings, foreign_torn_lines })
    }
}

/// Writes the sum of some files to `out`, which may be one of them. `finish` has the last word on the rows. It returns
/// the [warnings](Sum::warnings).
pub fn merge_files(paths: &[PathBuf], out: &Path, finish: impl FnOnce(&mut Vec<Row>)) -> Result<Vec<String>, Error> {
    let mut output = Output::for_sum_of(paths, out)?;
    let Sum { mut rows, mut warnings, foreign_torn_lines } = Sum::of_files(paths)?;
    if let Some((path, line)) = foreign_torn_lines.iter().find(|(path, _)| output.replaces(path)) {
        return Err(Error::ForeignTornLine(*line).in_file(path));
    }
    finish(&mut rows);
    writeln!(output, "{HEADER}")?;
    let mut readable = rows.into_iter().flat_map(split::into_readable);
    readable.try_for_each(|row| output.write_all(row.to_line().as_bytes()))?;
    warnings.extend(output.finish()?);
    Ok(warnings)
}
