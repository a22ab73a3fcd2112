//! Saves a code: whole, as single matrices, or as an entry for the qLDPC Challenge.

use std::io::Write;
use std::path::{Path, PathBuf};

use distance::codes::gf2::SparseMatrix;
use distance::codes::{CssCode, Pauli};
use inputs::NamedCode;
use inputs::files::has_extension;
use sim::Output;
use sim::serde_json::json;

use crate::misleading_name;

/// The Challenge's schema allows no longer name.
const LONGEST_NAME: usize = 200;

/// A code that cannot be saved.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The options do not fit.
    #[error("{0}")]
    Options(String),
    /// A file cannot be written.
    #[error(transparent)]
    File(#[from] sim::Error),
    /// The code does not fit a file's format.
    #[error("{}: {cause}", path.display())]
    Format {
        /// The file.
        path: PathBuf,
        /// What is wrong.
        cause: formats::Error,
    },
    /// The code has no distance.
    #[error(transparent)]
    Distance(#[from] distance::Error),
    /// The logical operators are too large.
    #[error(transparent)]
    Memory(#[from] resources::memory::Shortage),
}

/// The files that a code goes to.
pub struct Export {
    /// An `.npz`, or else JSON.
    pub whole: Option<PathBuf>,
    /// Whether that holds the logical operators too.
    pub with_logicals: bool,
    /// For H_X, H_Z, and the logical X and Z operators.
    pub matrices: [Option<PathBuf>; 4],
    /// An entry for the Challenge.
    pub challenge: Option<PathBuf>,
    /// The authors of that entry.
    pub authors: Vec<String>,
    /// For the proof of each of its two distances.
    pub proof: distance::Settings,
}

impl Export {
    /// All of them.
    pub fn paths(&self) -> Vec<&Path> {
        [&self.whole, &self.challenge].into_iter().chain(&self.matrices).flatten().map(PathBuf::as_path).collect()
    }

    /// Refuses options that do not fit together.
    pub fn check(&self) -> Result<(), Error> {
        let is_unwritable =
            |path: &&PathBuf| ["npz", "npy", "json"].iter().any(|extension| has_extension(path, extension));
        let complaint = match self.matrices.iter().flatten().find(is_unwritable) {
            Some(path) => format!("{}: a matrix is saved as MatrixMarket (.mtx) or .alist", path.display()),
            None if self.with_logicals && self.whole.is_none() => {
                "the logical operators go into the file of --save".into()
            }
            None if !self.authors.is_empty() && self.challenge.is_none() => {
                "an author is for the entry of --challenge".into()
            }
            None => return Ok(()),
        };
        Err(Error::Options(complaint))
    }

    /// Nothing is replaced until all files are written. `warn` hears each warning.
    pub fn save(&self, code: &NamedCode, mut warn: impl FnMut(String)) -> Result<(), Error> {
        let checks = [Pauli::X, Pauli::Z].map(|pauli| code.css.checks(pauli));
        let needs_logicals = self.with_logicals || self.matrices[2..].iter().any(Option::is_some);
        let logicals = needs_logicals.then(|| logicals(&code.css)).transpose()?;
        let mut outputs = Vec::new();
        let mut write = |path: &Path, format: &str, content: &dyn Fn(&mut Output) -> Result<(), formats::Error>| {
            misleading_name(path, format).into_iter().for_each(&mut warn);
            let mut output = Output::create(path)?;
            let written = content(&mut output).and_then(|()| Ok(output.flush()?));
            outputs.push(output);
            written.map_err(|cause| match cause {
                formats::Error::Io(cause) => Error::File(sim::Error::Io(cause)),
                cause => Error::Format { path: path.into(), cause },
            })
        };

        let matrices: Vec<_> =
            ["hx", "hz", "lx", "lz"].into_iter().zip(checks.into_iter().chain(logicals.iter().flatten())).collect();
        for (path, (_, matrix)) in
            self.matrices.iter().zip(&matrices).filter_map(|(path, matrix)| Some((path.as_ref()?, matrix)))
        {
            match has_extension(path, "alist") {
                true => write(path, "alist", &|file| Ok(formats::matrix::write_alist(file, matrix)?))?,
                false => write(path, "mtx", &|file| Ok(formats::matrix::write_matrix_market(file, matrix)?))?,
            }
        }
        if let Some(path) = &self.whole {
            let logicals = logicals.as_ref().filter(|_| self.with_logicals);
            if has_extension(path, "npz") {
                let arrays = &matrices[..if logicals.is_some() { 4 } else { 2 }];
                write(path, "npz", &|file| formats::code::write_arrays(file, arrays))?;
            } else {
                let further = Vec::from_iter(
                    logicals.map(|logicals| ("logicals", formats::code::operators_text(logicals.each_ref()))),
                );
                write(path, "json", &|file| {
                    Ok(formats::code::write_with(file, &code.name, code.css.k(), checks, &further)?)
                })?;
            }
        }
        if let Some(path) = &self.challenge {
            let entry = self.challenge_entry(code)?;
            write(path, "json", &|file| Ok(file.write_all(&entry)?))?;
            if self.authors.is_empty() {
                warn("the entry's author is \"anonymous\"; name yours with --author".into());
            }
        }
        for output in outputs {
            output.finish_with_warning()?.into_iter().for_each(&mut warn);
        }
        Ok(())
    }

    /// In version 0.1 of the schema at github.com/unitaryfoundation/qldpc-challenge.
    fn challenge_entry(&self, code: &NamedCode) -> Result<Vec<u8>, Error> {
        let css = &code.css;
        let side = |pauli| {
            let found = distance::exact(css, &self.proof.clone().with_pauli(pauli))?;
            let confidence = if found.is_exact() { "exact" } else { "upper_bound" };
            Ok::<_, Error>((
                found.upper(),
                json!({ "value": found.upper(), "confidence": confidence, "witness": found.witness() }),
            ))
        };
        let ((x_distance, x_side), (z_distance, z_side)) = (side(Pauli::X)?, side(Pauli::Z)?);
        let d = x_distance.min(z_distance);
        let authors = if self.authors.is_empty() { json!(["anonymous"]) } else { json!(self.authors) };
        let construction = code
            .formula
            .as_ref()
            .map_or("given by its check matrices".into(), |formula| format!("mbbp formula {formula}"));
        let further = [
            ("schema_version", json!("0.1")),
            ("code_type", json!("CSS")),
            ("provenance", json!({ "authors": authors, "construction": construction })),
            ("distance", json!({ "d": d, "X": x_side, "Z": z_side })),
        ];
        let name: String =
            format!("[[{},{},{d}]] {}", css.n(), css.k(), code.name).chars().take(LONGEST_NAME).collect();
        // The schema has no empty check.
        let checks = [Pauli::X, Pauli::Z].map(|pauli| {
            SparseMatrix::from_rows(css.n(), css.checks(pauli).rows().filter(|row| !row.is_empty()))
                .expect("the rows are the code's")
        });
        let mut entry = Vec::new();
        let further = further.map(|(key, value)| (key, value.to_string()));
        formats::code::write_with(&mut entry, &name, css.k(), checks.each_ref(), &further).map_err(sim::Error::Io)?;
        Ok(entry)
    }
}

fn logicals(code: &CssCode) -> Result<[SparseMatrix; 2], Error> {
    resources::memory::require(code.k() * code.n() / 4, "the logical operators")?;
    Ok([Pauli::X, Pauli::Z].map(|pauli| code.logicals(pauli).to_sparse()))
}
