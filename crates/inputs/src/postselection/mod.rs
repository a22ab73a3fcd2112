//! Which detectors discard a shot.

mod rule;

use std::path::Path;

use decoding::Problem;
use formats::gf2::BitVector;

use self::rule::Rule;
use crate::{Error, files};

/// The detectors that discard a shot if any of them fires.
///
/// ```
/// let model = inputs::model("detector(0, 1) D0\ndetector(2, 0) D1\ndetector D2".as_bytes())?;
/// let mask = inputs::Postselection::load("coords[1]==1 or len(coords)==0")?.mask(&model)?;
/// assert_eq!(mask.support().collect::<Vec<_>>(), [0, 2]);
/// # Ok::<(), inputs::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Postselection(Choice);

#[derive(Clone, Debug, PartialEq)]
enum Choice {
    Mask(BitVector),
    Rule(Rule),
}

impl From<BitVector> for Postselection {
    fn from(mask: BitVector) -> Self {
        Self(Choice::Mask(mask))
    }
}

impl Postselection {
    /// From the path of a file with one `01` row, or from a rule in Python's syntax.
    ///
    /// A rule has numbers, `index`, `coords[i]` and `len(coords)`, with `+ - * %`, comparisons, `not`, `and`, `or` and
    /// parentheses. A comparison with a coordinate that a detector lacks is false.
    pub fn load(text: &str) -> Result<Self, Error> {
        match Self::file(text) {
            Some(path) => Self::from_file(path),
            None => text
                .parse()
                .map(|rule| Self(Choice::Rule(rule)))
                .map_err(|cause| Error::Rule { text: text.into(), cause }),
        }
    }

    /// From a file with one `01` row.
    pub fn from_file(path: &Path) -> Result<Self, Error> {
        files::read(path, formats::shots::read_row).map(Self::from)
    }

    /// The file that this text names, unless it is a rule.
    pub fn file(text: &str) -> Option<&Path> {
        let looks_like_rule = text.contains("coords") || text.contains(['=', '<', '>', '%']);
        Some(Path::new(text)).filter(|path| path.exists() || !looks_like_rule)
    }

    /// A one for each such detector of a problem.
    pub fn mask(&self, problem: &Problem) -> Result<BitVector, Error> {
        let (detectors, annotations) = (problem.check_count(), problem.structure().annotations());
        match &self.0 {
            Choice::Mask(mask) if mask.len() == detectors => Ok(mask.clone()),
            Choice::Mask(mask) => Err(Error::MaskWidth { mask: mask.len(), detectors }),
            Choice::Rule(rule) => {
                Ok((0..detectors).map(|index| rule.holds(index, annotations.coordinates(index))).collect())
            }
        }
    }
}
