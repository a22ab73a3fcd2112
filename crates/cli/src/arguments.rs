//! The arguments that several commands share.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use gf2::SparseMatrix;
use inputs::{NamedCode, files};

use crate::terminal;

pub(crate) const CODE_HELP: &str = "A catalogue name (bb144), a formula (ub:63:1+x+x^6:3, gb:24:A:B, \
    bb:12,6:x^3+y+y^2:y^3+x+x^2, coprime:7,9:A:B), a code JSON file, or an .npz with hx and hz";
pub(crate) const DECODER_HELP: &str = "auto, mbbp, relay, bposd, bplsd or bp, with optional settings, as in auto:effort=4, \
    mbbp:tau=1,rule=lms, bposd:schedule=parallel,scale=0.625,order=7 or bp:iters=50";
pub(crate) const THREADS_HELP: &str = "The number of threads, or 0 for one a core. It changes no result";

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
        Ok(files::matrix(path, name, self.transpose)?)
    }

    pub(crate) fn transpose_hint(&self) -> &'static str {
        files::transpose_hint(self.transpose)
    }

    /// The code that `text` names, or else the one in the two files.
    pub(crate) fn code(&self, text: Option<&str>) -> Result<NamedCode> {
        let code = match (text, &self.hx, &self.hz) {
            (Some(text), ..) => NamedCode::load(text, self.transpose)?,
            (_, Some(hx), Some(hz)) => NamedCode::from_matrix_files(hx, hz, self.transpose)?,
            _ => bail!("name a code, or give --hx and --hz"),
        };
        code.warning.iter().for_each(|warning| terminal::say("warning", warning));
        Ok(code)
    }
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
