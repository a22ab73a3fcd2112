//! Opens what the user names: codes, matrices, error models and results.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use bp::Problem;
use codes::{Bicycle, CssCode};
use formats::results::Row;
use gf2::SparseMatrix;

use crate::terminal;

pub(crate) const CODE_HELP: &str = "A catalogue name (bb144), a formula (ub:63:1+x+x^6:3, gb:24:A:B, \
    bb:12,6:x^3+y+y^2:y^3+x+x^2, coprime:7,9:A:B), a code JSON file, or an .npz with hx and hz";
pub(crate) const DECODER_HELP: &str = "auto, mbbp, bposd or bp, with optional settings, as in auto:effort=4, \
    mbbp:tau=1,rule=lms, bposd:schedule=parallel,scale=0.625,order=7 or bp:iters=50";
pub(crate) const THREADS_HELP: &str = "The number of threads, or 0 for one a core. It changes no result";

/// A file, or standard input for `-`.
pub(crate) fn open(path: &Path) -> Result<Box<dyn Read + Send>> {
    if path == "-" {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(path).with_context(|| format!("cannot open {}", path.display()))?))
}

pub(crate) fn describe(path: &Path) -> String {
    if path == "-" { "standard input".into() } else { path.display().to_string() }
}

pub(crate) fn read<T>(
    path: &Path,
    reader: impl FnOnce(Box<dyn Read + Send>) -> Result<T, formats::Error>,
) -> Result<T> {
    reader(open(path)?).with_context(|| describe(path))
}

/// The name that results carry. Without the folder, a run resumes from wherever it is started.
pub(crate) fn label(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

pub(crate) fn model(path: &Path) -> Result<Problem> {
    let model = read(path, formats::model::read)?;
    Ok(Problem::new(model.checks, model.priors)?.with_observables(model.observables)?)
}

pub(crate) fn warn_torn(path: &Path, line: Option<usize>) {
    if let Some(line) = line {
        terminal::say("warning", format_args!("{}: line {line} is torn (cut short), and was dropped", describe(path)));
    }
}

/// The sum of these result files.
pub(crate) fn results(paths: &[PathBuf]) -> Result<Vec<Row>> {
    let mut sections = Vec::new();
    let mut merged = Vec::new();
    for path in paths {
        let table = read(path, formats::results::read)?;
        warn_torn(path, table.torn_line);
        sections.extend(table.sections);
        merged.push((path, sections.len()));
    }
    sim::merge(&sections).map_err(|error| {
        let culprit = merged.iter().find(|(_, end)| sim::merge(&sections[..*end]).is_err());
        anyhow::Error::new(error).context(culprit.map(|(path, _)| describe(path)).unwrap_or_default())
    })
}

pub(crate) struct Code {
    pub(crate) name: String,
    pub(crate) css: CssCode,
    pub(crate) bicycle: Option<Bicycle>,
}

// Doc comments on the fields of `Args` structs are the text of `--help`.
#[derive(clap::Args)]
pub(crate) struct MatrixFiles {
    /// H_X, in place of a code: MatrixMarket, alist, .npz, .npy or dense text
    #[arg(long, value_name = "FILE", requires = "hz", conflicts_with = "code")]
    hx: Option<PathBuf>,
    /// H_Z, in place of a code
    #[arg(long, value_name = "FILE", requires = "hx")]
    hz: Option<PathBuf>,
    /// Transpose the check matrices, as alist files written by ldpc need
    #[arg(long)]
    transpose: bool,
}

impl MatrixFiles {
    pub(crate) fn are_given(&self) -> bool {
        self.hx.is_some()
    }

    /// `name` picks from a file that holds several matrices.
    pub(crate) fn matrix(&self, path: &Path, name: &str) -> Result<SparseMatrix> {
        let mut options = formats::matrix::Options::default();
        (options.is_alist, options.name) = (has_extension(path, "alist"), Some(name.into()));
        let matrix = read(path, |file| formats::matrix::read(file, &options))?;
        Ok(if self.transpose { matrix.transpose() } else { matrix })
    }

    pub(crate) fn transpose_hint(&self) -> &'static str {
        if self.transpose { "try without --transpose" } else { "an alist written by ldpc needs --transpose" }
    }

    /// The code that `text` names, or else the one in the two files.
    pub(crate) fn code(&self, text: Option<&str>) -> Result<Code> {
        let from_file = |name, css| Code { name, css, bicycle: None };
        let text = match (text, &self.hx, &self.hz) {
            (Some(text), ..) => text,
            (_, Some(hx), Some(hz)) => return Ok(from_file(format!("{}+{}", label(hx), label(hz)), self.css(hx, hz)?)),
            _ => bail!("name a code, or give --hx and --hz"),
        };
        let path = Path::new(text);
        let css = match text.parse::<Bicycle>() {
            Ok(bicycle) => return Ok(Code { name: text.into(), css: bicycle.code(), bicycle: Some(bicycle) }),
            Err(_) if has_extension(path, "npz") => self.css(path, path)?,
            Err(_) if path.exists() || text == "-" || has_extension(path, "json") => json_code(path)?,
            Err(error) => return Err(error.into()),
        };
        Ok(from_file(label(path), css))
    }

    fn css(&self, hx_path: &Path, hz_path: &Path) -> Result<CssCode> {
        let (hx, hz) = (self.matrix(hx_path, "hx")?, self.matrix(hz_path, "hz")?);
        let may_be_transposed =
            hx.row_count() == hz.row_count() && hx.row_count() > hx.column_count().max(hz.column_count());
        let hint = if may_be_transposed {
            format!(" (more rows than columns; {})", self.transpose_hint())
        } else {
            String::new()
        };
        let code =
            CssCode::new(hx, hz).with_context(|| format!("{} and {}{hint}", describe(hx_path), describe(hz_path)))?;
        if may_be_transposed {
            terminal::say("warning", format_args!("the matrices may be transposed{hint}"));
        }
        Ok(code)
    }
}

fn json_code(path: &Path) -> Result<CssCode> {
    let file = read(path, formats::code::read)?;
    let (stated, (hx, hz)) = (file.k(), file.into_checks());
    let code = CssCode::new(hx, hz).with_context(|| describe(path))?;
    if let Some(stated) = stated {
        ensure!(
            stated == code.k() as u64,
            "{}: the file says k = {stated}, but its checks give k = {}",
            describe(path),
            code.k()
        );
    }
    Ok(code)
}

pub(crate) fn seconds(text: &str) -> Result<std::time::Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| std::time::Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds, 0 or more")
}

/// A count, also written as 1e6 or 1_000_000.
pub(crate) fn count(text: &str) -> Result<u64, &'static str> {
    let text = text.replace('_', "");
    let whole = |value: f64| (value.fract() == 0.0 && (0.0..1e19).contains(&value)).then_some(value as u64);
    text.parse().ok().or_else(|| whole(text.parse().ok()?)).ok_or("expected a whole number, such as 10000 or 1e6")
}
