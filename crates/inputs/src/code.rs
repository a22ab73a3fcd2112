use std::io::Read;
use std::path::Path;

use circuits::Schedule;
use codes::{Bicycle, CssCode};

use crate::Error;
use crate::files::{self, describe, has_extension, label};

/// A code, with what is known from the way in which it was given.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NamedCode {
    /// The name that its results carry.
    pub name: String,
    /// Its checks.
    pub css: CssCode,
    /// Its polynomials, if it came from the catalogue or a formula.
    pub bicycle: Option<Bicycle>,
    /// A doubt about its files that the user should hear.
    pub warning: Option<String>,
}

impl NamedCode {
    /// A code that is known only by its checks.
    pub fn new(name: String, css: CssCode) -> Self {
        Self { name, css, bicycle: None, warning: None }
    }

    /// The code that `text` names: a catalogue name, a formula, or a [file](Self::from_file).
    pub fn load(text: &str, transpose: bool) -> Result<Self, Error> {
        let path = Path::new(text);
        let looks_like_a_file =
            || text == "-" || has_extension(path, "npz") || has_extension(path, "json") || path.exists();
        match text.parse::<Bicycle>() {
            Ok(bicycle) => Ok(Self { name: text.into(), css: bicycle.code(), bicycle: Some(bicycle), warning: None }),
            Err(_) if looks_like_a_file() => Self::from_file(path, transpose),
            Err(error) => Err(error.into()),
        }
    }

    /// The code in a code JSON file, or in an `.npz` with `hx` and `hz`, whose matrices `transpose` applies to.
    pub fn from_file(path: &Path, transpose: bool) -> Result<Self, Error> {
        if has_extension(path, "npz") {
            return Ok(Self { name: label(path), ..Self::from_matrix_files(path, path, transpose)? });
        }
        Ok(Self::new(label(path), files::read(path, from_json)?))
    }

    /// The code whose H_X and H_Z are in these files.
    pub fn from_matrix_files(hx_path: &Path, hz_path: &Path, transpose: bool) -> Result<Self, Error> {
        let hx = files::matrix(hx_path, "hx", transpose)?;
        let hz = files::matrix(hz_path, "hz", transpose)?;
        let may_be_transposed =
            hx.row_count() == hz.row_count() && hx.row_count() > hx.column_count().max(hz.column_count());
        let hint =
            may_be_transposed.then(|| format!(" (more rows than columns; {})", files::transpose_hint(transpose)));
        let both = || format!("{} and {}{}", describe(hx_path), describe(hz_path), hint.as_deref().unwrap_or_default());
        let css = CssCode::new(hx, hz).map_err(|error| Error::from(error).in_file(both()))?;
        Ok(Self {
            warning: hint.map(|hint| format!("the matrices may be transposed{hint}")),
            ..Self::new(format!("{}+{}", label(hx_path), label(hz_path)), css)
        })
    }

    /// The order in which its memory circuits measure its checks.
    pub fn schedule(&self) -> Schedule {
        self.bicycle.as_ref().map_or_else(|| Schedule::for_code(&self.css), Schedule::for_bicycle)
    }
}

fn from_json(reader: impl Read) -> Result<CssCode, Error> {
    let file = formats::code::read(reader)?;
    let stated = file.k();
    let (hx, hz) = file.into_checks();
    let code = CssCode::new(hx, hz)?;
    match stated {
        Some(stated) if stated != code.k() as u64 => Err(Error::Dimension { stated, found: code.k() }),
        _ => Ok(code),
    }
}
