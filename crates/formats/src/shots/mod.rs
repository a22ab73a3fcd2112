//! Stim's shot formats, streamed. Under any of them, the reader also takes an array that NumPy saved.
//!
//! ```
//! use formats::gf2::BitMatrix;
//! use formats::shots::{Format, Layout, Reader, Writer};
//!
//! let mut shots = BitMatrix::default();
//! Reader::new("0110\n0000\n".as_bytes(), Format::Text01, Layout::new(4, 0))?.read(100, &mut shots)?;
//! let mut writer = Writer::new(Vec::new(), Format::Dets, 'D');
//! writer.write(&shots)?;
//! assert_eq!(writer.finish()?, b"shot D1 D2\nshot\n");
//! # Ok::<(), formats::Error>(())
//! ```

mod array;
mod binary;
mod content;
mod pieces;
mod probabilities;
mod reader;
mod row;
mod textual;
mod writer;

use std::str::FromStr;

#[doc(hidden)]
pub use self::pieces::{Piece, PieceReader};
pub use self::probabilities::ProbabilityReader;
pub use self::reader::Reader;
#[doc(hidden)]
pub use self::row::read_row;
pub use self::writer::Writer;
use crate::Error;
use crate::error::{quoted, refuse};

/// A shot format. It parses from Stim's name for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `01`: a line of digits for each shot.
    Text01,
    /// `b8`: packed bits, lowest first, each shot padded to a byte.
    B8,
    /// `dets`: lines such as `shot D3 L0`.
    Dets,
    /// `hits`: lines such as `3,7`.
    Hits,
    /// `r8`: the lengths of the runs of zeros, as bytes.
    R8,
    /// `ptb64`: each bit of 64 shots in one word.
    Ptb64,
}

impl Format {
    fn is_binary(self) -> bool {
        matches!(self, Self::B8 | Self::R8 | Self::Ptb64)
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Ok(match name {
            "01" => Self::Text01,
            "b8" => Self::B8,
            "dets" => Self::Dets,
            "hits" => Self::Hits,
            "r8" => Self::R8,
            "ptb64" => Self::Ptb64,
            _ => refuse!("unknown shot format {}: expected 01, b8, dets, hits, r8 or ptb64", quoted(name)),
        })
    }
}

/// The bits of a shot. A reader returns the detectors, and skips the observables unless it is
/// [told otherwise](Self::keeping_observables).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Layout {
    /// The number of detectors.
    pub detectors: usize,
    /// The number of observables.
    pub observables: usize,
    /// Whether the observables follow the detectors in the file. `dets` names its bits, so it needs no telling.
    pub has_observables: bool,
    keeps_observables: bool,
    /// The letter of a bit in the `dets` format.
    letter: &'static str,
}

impl Layout {
    /// Shots that hold the detectors alone.
    pub fn new(detectors: usize, observables: usize) -> Self {
        Self { detectors, observables, has_observables: false, keeps_observables: false, letter: "D" }
    }

    /// Shots of this many measurements or sweep bits, which `dets` calls `M`.
    pub fn of_measurements(count: usize) -> Self {
        Self { letter: "M", ..Self::new(count, 0) }
    }

    /// Shots that end with their observables, which a reader then returns too.
    pub fn keeping_observables(self) -> Self {
        Self { has_observables: true, keeps_observables: true, ..self }
    }

    /// Sets [`has_observables`](Self::has_observables).
    pub fn with_appended_observables(self, has_observables: bool) -> Self {
        Self { has_observables, ..self }
    }

    /// What to add to the message about a shot that has this many bits.
    fn hint(&self, bits: usize) -> &'static str {
        if bits == self.detectors + self.observables { ", as if observables were appended" } else { "" }
    }

    /// The bits that a reader returns.
    fn kept(&self) -> usize {
        if self.keeps_observables { self.width() } else { self.detectors }
    }

    fn width(&self) -> usize {
        self.detectors + if self.has_observables { self.observables } else { 0 }
    }
}
