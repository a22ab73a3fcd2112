use std::collections::HashMap;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::path::Path;

use formats::results::{self, HEADER, Row};

use crate::destination::Destination;
use crate::spans::{self, Holdings, Span};
use crate::{Counts, Details, Error, Stream};
use crate::{lock, torn};

/// A [results file](crate) that runs append to and resume from. It is locked while open.
pub struct Ledger {
    file: File,
    holdings: Holdings,
    /// The file as it was opened, with one row for each `strong_id`.
    points: Vec<Row>,
    torn_line: Option<usize>,
    is_locked: bool,
}

impl Ledger {
    /// Opens or creates a file, and drops a torn last line of ours. A file that it refuses is left untouched.
    pub fn open(path: &Path) -> Result<Self, Error> {
        // Windows cannot shorten a file through a handle for appending. Its lock keeps all other writers out, so there it is
        // enough to seek to the end.
        let mut file =
            File::options().read(true).write(true).append(!cfg!(windows)).create(true).truncate(false).open(path)?;
        let is_locked = lock::is_taken(file.try_lock())?;
        // What a log already holds is no results, and is not ours to resume.
        let is_log = Destination::of(path).is_ok_and(|destination| destination == Destination::StandardError);
        let (mut bytes, len) = (Vec::new(), if is_log { 0 } else { file.metadata()?.len() });
        resources::memory::require(len as usize, "the results file").map_err(formats::Error::from)?;
        bytes.reserve_exact(len as usize);
        (&mut file).take(len).read_to_end(&mut bytes)?;
        let mut table = results::read(&bytes[..])?;
        let is_utf16_or_packed = bytes.iter().take(4).any(|&byte| byte == 0) || bytes.starts_with(b"\x1f\x8b");
        if (!table.sections.is_empty() && !table.has_standard_header) || is_utf16_or_packed {
            return Err(Error::ForeignLayout);
        }
        let whole_lines = bytes.iter().rposition(|byte| b"\r\n".contains(byte)).map_or(0, |end| end + 1);
        let torn = torn::find(&mut table);
        if let Some(torn) = torn.filter(|torn| !torn.is_ours) {
            return Err(Error::ForeignTornLine(torn.line));
        }
        let (points, holdings) = (crate::merge(&table.sections)?, Holdings::of(&table.sections)?);

        let mut ledger = Self { file, holdings, points, torn_line: torn.map(|torn| torn.line), is_locked };
        if torn.is_some() {
            ledger.file.set_len(whole_lines as u64)?;
        } else if whole_lines < bytes.len() {
            ledger.write("\n")?;
        }
        if table.sections.is_empty() {
            ledger.write(&format!("{HEADER}\n"))?;
        }
        Ok(ledger)
    }

    /// The number of the torn line that was dropped on opening.
    pub fn torn_line(&self) -> Option<usize> {
        self.torn_line
    }

    /// What the user should hear about the file.
    pub fn warnings(&self) -> Vec<String> {
        let torn = self.torn_line.map(torn::notice);
        let unlocked = (!self.is_locked).then(|| {
            "the file cannot be locked here; a second run on it would take the same shots, and the file would then be refused".into()
        });
        torn.into_iter().chain(unlocked).collect()
    }

    /// The file as it was opened, with one row for each `strong_id`.
    pub fn points(&self) -> &[Row] {
        &self.points
    }

    /// What the file holds of a point and a stream, from shot 0 up to the first gap.
    pub fn counts(&self, strong_id: &str, stream: Stream) -> Counts {
        self.spans_before_gap(strong_id, stream).fold(Counts::default(), |total, span| total.plus(&span.counts))
    }

    /// The details of those same shots.
    pub fn details(&self, strong_id: &str, stream: Stream) -> Details {
        let mut total = Details::default();
        self.spans_before_gap(strong_id, stream).for_each(|span| total.add_all(&span.details));
        total
    }

    fn spans_before_gap(&self, strong_id: &str, stream: Stream) -> impl Iterator<Item = &Span> + use<'_> {
        let mut reached = 0;
        self.holdings
            .spans(strong_id, stream)
            .take_while(move |span| span.first == std::mem::replace(&mut reached, span.end()))
    }

    /// The first shot that the file holds beyond that gap, if it holds any.
    pub fn end_of_gap(&self, strong_id: &str, stream: Stream) -> Option<u64> {
        let reached = self.counts(strong_id, stream).shots;
        self.holdings.spans(strong_id, stream).map(|span| span.first).find(|&first| first > reached)
    }

    /// Whether the file holds any shot of a point and a stream.
    pub fn holds(&self, strong_id: &str, stream: Stream) -> bool {
        self.holdings.spans(strong_id, stream).next().is_some()
    }

    /// Whether any of those is in a row of version 0.1, which has no range.
    pub fn holds_unranged(&self, strong_id: &str, stream: Stream) -> bool {
        self.holdings.spans(strong_id, stream).any(|span| !span.has_range)
    }

    /// Refuses to add to the point of this row if the file has shots of it that name no stream.
    pub fn require_named_shots(&self, row: &Row) -> Result<(), Error> {
        if self.holdings.has_nameless_shots(&row.strong_id) { Err(spans::nameless_shots(row)) } else { Ok(()) }
    }

    /// Appends any row, as that of a stream's shots from `first` on. It refuses shots that the file holds.
    pub fn append(&mut self, mut row: Row, stream: Stream, first: u64) -> Result<(), Error> {
        spans::mark(&mut row, stream, first);
        let end = first.saturating_add(row.shots);
        if self.holdings.spans(&row.strong_id, stream).any(|span| span.first < end && first < span.end()) {
            return Err(spans::same_shots(&row));
        }
        self.require_named_shots(&row)?;
        self.write(&row.to_line())?;
        self.holdings.add(&row, &mut HashMap::new())
    }

    /// Writes all of `text` or, on a full disk, none of it.
    fn write(&mut self, text: &str) -> Result<(), Error> {
        if lock::is_unlinked(&self.file) {
            return Err(Error::Replaced);
        }
        // sinter takes no lock, so the file may have grown since the last write.
        let before = self.file.metadata()?.len();
        if cfg!(windows) {
            self.file.seek(SeekFrom::End(0))?;
        }
        let written = self.file.write(text.as_bytes())?;
        if let Err(error) = self.file.write_all(&text.as_bytes()[written..]) {
            if self.file.metadata().is_ok_and(|now| now.len() == before + written as u64) {
                _ = self.file.set_len(before);
            }
            return Err(error.into());
        }
        Ok(())
    }
}
