use std::io::Read;
use std::ops::RangeInclusive;
use std::path::Path;

use codes::gf2::SparseMatrix;
use codes::{Bicycle, Construction, CssCode, TwoBlock, catalogue};

use crate::files::{self, describe, label};
use crate::{Error, suggestion};

/// The most qubits for which information sets bound the distance in about a second.
const QUICKLY_BOUNDED: usize = 2000;

/// A code, with what is known from the way in which it was given.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NamedCode {
    /// The name that its results carry.
    pub name: String,
    /// Its checks.
    pub css: CssCode,
    /// Its formula, if it came from one or has the matrices of a code in the catalogue.
    pub formula: Option<String>,
    /// Its polynomials, if that formula is a bicycle code's.
    pub bicycle: Option<Bicycle>,
    /// Its terms, if it is known to be a two-block code.
    pub two_block: Option<TwoBlock>,
    /// The bounds on its distance, where its family or the catalogue gives any.
    pub distance: Option<RangeInclusive<usize>>,
    /// A doubt about its files that the user should hear.
    pub warning: Option<String>,
}

impl NamedCode {
    /// A code that is given by its checks. If they are those of a code in the catalogue, it is treated as that code.
    pub fn new(name: String, css: CssCode) -> Self {
        match catalogued(css.n()).find(|construction| construction.css == css) {
            Some(construction) => Self::constructed(name, construction),
            None => Self { name, css, formula: None, bicycle: None, two_block: None, distance: None, warning: None },
        }
    }

    pub(crate) fn constructed(name: String, construction: Construction) -> Self {
        let Construction { css, formula, bicycle, two_block, distance, .. } = construction;
        Self { name, css, formula: Some(formula), bicycle, two_block, distance, warning: None }
    }

    /// The code with these checks.
    pub fn from_matrices(name: String, hx: SparseMatrix, hz: SparseMatrix) -> Result<Self, Error> {
        match CssCode::new(hx, hz) {
            Ok(css) => Ok(Self::new(name, css)),
            Err(error @ codes::Error::NotCommuting { .. }) => Err(not_css(error)),
            Err(error) => Err(error.into()),
        }
    }

    /// The code that `text` names: a catalogue name, a formula, `hgp:FILE[:FILE]`, or a [file](Self::from_file).
    pub fn load(text: &str, transpose: bool) -> Result<Self, Error> {
        if let Some(paths) = text.strip_prefix("hgp:") {
            return Self::hypergraph_product(paths, transpose);
        }
        let path = Path::new(text);
        let looks_like_a_file = || text == "-" || path.exists() || (path.extension().is_some() && !text.contains(':'));
        match text.parse() {
            Ok(construction) => Ok(Self::constructed(text.into(), construction)),
            Err(_) if looks_like_a_file() => Self::from_file(path, transpose),
            Err(error @ codes::Error::UnknownCode(_)) => Err(misspelt(text).unwrap_or_else(|| not_css(error))),
            Err(error) => Err(error.into()),
        }
    }

    /// Where codes are named after different files of one name, gives each as many folders as tell them apart.
    ///
    /// `texts` has what each was [loaded](Self::load) from.
    #[doc(hidden)]
    pub fn tell_apart(codes: &mut [Self], texts: &[impl AsRef<Path>]) {
        for ((code, text), label) in codes.iter_mut().zip(texts).zip(files::labels(texts)) {
            if text.as_ref().is_file() && code.name == files::label(text.as_ref()) {
                code.name = label;
            }
        }
    }

    /// The files that [`load`](Self::load) reads for this text.
    #[doc(hidden)]
    pub fn files(text: &str) -> Vec<&Path> {
        match text.strip_prefix("hgp:") {
            Some(paths) => factor_paths(paths),
            None if (text == "-" || Path::new(text).exists()) && text.parse::<Construction>().is_err() => {
                vec![text.as_ref()]
            }
            None => Vec::new(),
        }
    }

    fn hypergraph_product(paths: &str, transpose: bool) -> Result<Self, Error> {
        let paths = factor_paths(paths);
        let checks = paths.iter().map(|path| files::matrix(path, "h", transpose)).collect::<Result<Vec<_>, _>>()?;
        let css = CssCode::hypergraph_product(&checks[0], &checks[checks.len() - 1])?;
        Ok(Self::new(format!("hgp:{}", paths.into_iter().map(label).collect::<Vec<_>>().join(":")), css))
    }

    /// The code in a code JSON file, or in an `.npz` with `hx` and `hz`, whose matrices `transpose` applies to.
    pub fn from_file(path: &Path, transpose: bool) -> Result<Self, Error> {
        files::read(path, |reader| Self::read(label(path), reader, transpose))
    }

    fn read(name: String, reader: impl Read, transpose: bool) -> Result<Self, Error> {
        let file = formats::code::read(reader).map_err(|error| match error {
            formats::Error::Io(_) | formats::Error::Memory(_) => error.into(),
            _ => not_css(error),
        })?;
        let (stated, is_bundle) = (file.k(), file.is_bundle());
        let (hx, hz) = file.into_checks();
        if is_bundle {
            let [hx, hz] = [hx, hz].map(|checks| if transpose { checks.transpose() } else { checks });
            return Self::from_unoriented(name, hx, hz, transpose);
        }
        let code = Self::from_matrices(name, hx, hz)?;
        match stated {
            Some(stated) if stated != code.css.k() as u64 => {
                Err(not_css(Error::Dimension { stated, found: code.css.k() }))
            }
            _ => Ok(code),
        }
    }

    /// The code whose H_X and H_Z are in these files.
    pub fn from_matrix_files(hx_path: &Path, hz_path: &Path, transpose: bool) -> Result<Self, Error> {
        let hx = files::matrix(hx_path, "hx", transpose)?;
        let hz = files::matrix(hz_path, "hz", transpose)?;
        let code = Self::from_unoriented(format!("{}+{}", label(hx_path), label(hz_path)), hx, hz, transpose);
        code.map_err(|error| error.in_file(format!("{} and {}", describe(hx_path), describe(hz_path))))
    }

    /// For matrices from files that cannot say which way round they are.
    fn from_unoriented(name: String, hx: SparseMatrix, hz: SparseMatrix, transpose: bool) -> Result<Self, Error> {
        if hx.row_count() != hz.row_count() || hx.row_count() <= hx.column_count().max(hz.column_count()) {
            return Self::from_matrices(name, hx, hz);
        }
        let hint = files::transpose_hint(transpose);
        let doubt = format!("the matrices may be transposed (more rows than columns; {hint})");
        match CssCode::new(hx, hz) {
            Ok(css) => Ok(Self { warning: Some(doubt), ..Self::new(name, css) }),
            Err(error) => Err(Error::from(error).in_file(doubt)),
        }
    }

    /// Its distance where that is known, and otherwise a quick upper bound on it, which is the same on any machine.
    pub fn default_rounds(&self) -> Result<u32, Error> {
        let bound = || {
            let is_quick = self.css.n() <= QUICKLY_BOUNDED;
            let found = is_quick.then(|| distance::upper_bound(&self.css, &distance::Settings::default()).ok());
            found.flatten().map(|distance| distance.upper())
        };
        let distance = self.distance.as_ref().map(|bounds| *bounds.end()).or_else(bound);
        distance.map(|distance| distance as u32).ok_or_else(|| Error::RoundsNeeded(self.name.clone()))
    }
}

/// The codes of the catalogue with so many qubits.
pub(crate) fn catalogued(n: usize) -> impl Iterator<Item = Construction> {
    let has_size = move |name: &str| name.trim_matches(char::is_alphabetic).parse() == Ok(n);
    catalogue::all().filter(move |entry| has_size(entry.name())).filter_map(|entry| entry.formula().parse().ok())
}

/// `paths` names one check matrix, or two with a colon between them.
fn factor_paths(paths: &str) -> Vec<&Path> {
    // A path may hold a colon of its own, as on Windows.
    let splits = || paths.match_indices(':').map(|(place, _)| (&paths[..place], &paths[place + 1..]));
    let split = splits().find(|(first, _)| Path::new(first).is_file()).or(splits().next());
    match split.filter(|_| !Path::new(paths).is_file()) {
        Some((first, second)) => vec![Path::new(first), Path::new(second)],
        None => vec![Path::new(paths)],
    }
}

fn not_css(cause: impl Into<Error>) -> Error {
    Error::NotCss(Box::new(cause.into()))
}

/// The error for an unknown name that is near to a known one.
fn misspelt(text: &str) -> Option<Error> {
    let families = Construction::FAMILIES.into_iter().chain(Construction::FURTHER_FAMILIES).chain(["hgp"]);
    let suggestion = match text.split_once(':') {
        Some((family, _)) => suggestion(family, families),
        None => {
            let size = text.trim_start_matches(|letter: char| !letter.is_ascii_digit());
            let lattices = ["surface", "toric", "colour"].map(|family| format!("{family}:{size}"));
            let catalogue = catalogue::all().map(|entry| entry.name()).chain(["gross"]);
            suggestion(text, catalogue.map(String::from).chain(lattices))
        }
    };
    (!suggestion.is_empty()).then(|| Error::MisspeltCode { text: text.into(), suggestion })
}
