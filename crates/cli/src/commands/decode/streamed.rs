//! `decode --stream`: decodes each shot while its bits arrive, on the thread that reads them.

use std::ops::Range;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use formats::shots::{Layout, Piece, PieceReader, Reader, Writer};
use gf2::{BitMatrix, BitVector};
use inputs::files;
use stream::{Prediction, Stream};

use super::Arguments;
use super::log::Log;
use super::truth::Mistakes;
use crate::arguments::seconds;
use crate::output::{self, Output};
use crate::terminal;

#[derive(clap::Args)]
pub(super) struct StreamOptions {
    /// Decode each shot of --circuit or --dem while its bits arrive, and answer as soon as its last is in
    #[arg(long, conflicts_with_all = ["plain", "code", "hx", "erasures", "misread", "leaked", "measurements", "sweep"])]
    pub(super) stream: bool,
    /// With --stream, begin no further look once a round or a shot's end has taken this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, requires = "stream", allow_hyphen_values = true)]
    deadline: Option<Duration>,
}

impl Arguments {
    pub(super) fn decode_stream(&self, output: Option<Output>, report: Option<Output>) -> Result<()> {
        let mut settings = self.decoder.stream_settings()?;
        settings.deadline = self.streaming.deadline;
        let model = self.models.one_for_a_stream()?;
        let observable_count = model.observable_count();
        ensure!(
            observable_count > 0 || !self.truth.count_mistakes,
            "there are no observables, so no mistakes to count"
        );
        let mut shot = Shot::new(Stream::new(&model, &settings)?)?;
        if self.explain {
            terminal::say("note", shot.stream.explanation());
        }

        let layout = Layout::new(shot.ending.end, observable_count);
        let appended = if self.shots.in_includes_appended_observables { observable_count } else { 0 };
        let layout = if appended > 0 { layout.keeping_observables() } else { layout };
        let mut pieces = files::read(&self.shots.input, |file| PieceReader::new(file, self.shots.in_format, layout))?;
        let mut truths = self.truths(observable_count)?;
        let mut writer = output.map(|output| Writer::new(output, self.out_format, 'L'));
        let mut log = Log::new(report, settings.deadline.is_some())?;
        let mut mistakes = self.truth.count_mistakes.then(Mistakes::default);

        let (mut piece, mut predicted, mut truth) =
            (Piece::default(), BitMatrix::default(), BitVector::zeros(appended));
        while pieces.read(&mut piece).with_context(|| files::describe(&self.shots.input))? {
            if let Some(prediction) = shot.take(&piece)? {
                predicted = (&prediction.flips).into();
                writer.iter_mut().try_for_each(|writer| writer.write(&predicted))?;
                log.add(&prediction.report, prediction.is_late)?;
                log.flush()?;
            }
            ones_in(&piece, shot.ending.end..usize::MAX).for_each(|observable| truth.flip(observable as usize));
            if piece.end == shot.ending.end + appended {
                let own = (&std::mem::replace(&mut truth, BitVector::zeros(appended))).into();
                let truth = truths.as_mut().map_or(Ok(own), Truths::next)?;
                mistakes.iter_mut().for_each(|mistakes| mistakes.add(&predicted, &truth));
            }
        }
        truths.map_or(Ok(()), Truths::require_end)?;
        writer.map_or(Ok(()), |writer| output::finish(writer.finish()?))?;
        log.finish()?;
        mistakes.map_or(Ok(()), |mistakes| output::print(&format!("{mistakes}\n")))
    }

    fn truths(&self, observable_count: usize) -> Result<Option<Truths>> {
        let Some(file) = self.truth.file() else { return Ok(None) };
        let layout = Layout::new(0, observable_count).keeping_observables();
        let reader = files::read(&file.path, |opened| Reader::new(opened, file.format, layout))?;
        Ok(Some(Truths { reader, name: files::describe(&file.path) }))
    }
}

/// Hands the pieces of a shot to a stream, and holds back the bits that finish it.
struct Shot {
    stream: Stream,
    ending: Range<usize>,
    /// The ones among those, counted from the first.
    last_ones: Vec<u64>,
}

impl Shot {
    fn new(stream: Stream) -> Result<Self> {
        let len = usize::try_from(stream.model().detector_count())?;
        Ok(Self { ending: len - stream.model().ending_len() as usize..len, stream, last_ones: Vec::new() })
    }

    /// Returns the prediction if the piece has the last detector.
    fn take(&mut self, piece: &Piece) -> Result<Option<Prediction>> {
        let pushed = piece.start..piece.end.min(self.ending.start);
        self.stream.push_events(pushed.len() as u64, ones_in(piece, pushed))?;
        self.last_ones.extend(ones_in(piece, self.ending.clone()));
        let is_last = (piece.start + 1..=piece.end).contains(&self.ending.end);
        Ok(is_last
            .then(|| self.stream.finish_events(self.ending.len() as u64, self.last_ones.drain(..)))
            .transpose()?)
    }
}

/// Those of a piece among some bits of its shot, counted from the first of those.
fn ones_in(piece: &Piece, bits: Range<usize>) -> impl Iterator<Item = u64> {
    let first = bits.start;
    piece.ones.iter().filter(move |one| bits.contains(one)).map(move |one| (one - first) as u64)
}

/// The file of `--obs-in`.
struct Truths {
    reader: Reader<'static>,
    name: String,
}

impl Truths {
    fn read(&mut self) -> Result<BitMatrix> {
        let mut row = BitMatrix::default();
        self.reader.read(1, &mut row).with_context(|| self.name.clone())?;
        Ok(row)
    }

    fn next(&mut self) -> Result<BitMatrix> {
        let row = self.read()?;
        ensure!(row.row_count() > 0, "{}: it has fewer shots than the detection events", self.name);
        Ok(row)
    }

    fn require_end(mut self) -> Result<()> {
        ensure!(self.read()?.row_count() == 0, "{}: it has more shots than the detection events", self.name);
        Ok(())
    }
}
