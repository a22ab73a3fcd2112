//! Reads the files of a run in step, a few shots at a time. It serves the command line and Python, and may change.

mod source;

use std::path::PathBuf;
use std::sync::Arc;

use decoding::Problem;
use formats::shots::{Format, Layout};
use gf2::{BitMatrix, words};

use self::source::{Bits, Chances, Source};
use crate::{Device, Error, Readout, Shots};

/// A file with a row of bits for each shot.
#[derive(Clone, Debug)]
pub struct BitFile {
    /// `-` is standard input.
    pub path: PathBuf,
    /// One of Stim's.
    pub format: Format,
    /// What a message adds to its name.
    pub hint: String,
}

impl BitFile {
    /// Without a hint.
    pub fn new(path: PathBuf, format: Format) -> Self {
        Self { path, format, hint: String::new() }
    }
}

/// What the main file holds.
#[derive(Clone, Debug)]
pub enum Content {
    /// Detection events or syndromes.
    Events,
    /// The same, each followed by its observables.
    EventsAndObservables,
    /// The measurements of a circuit, which may need sweep bits.
    Measurements(Device, Option<BitFile>),
}

/// The files of a run.
#[derive(Clone, Debug)]
pub struct Files {
    /// The one that the others go with.
    pub main: BitFile,
    /// What that holds.
    pub content: Content,
    /// The observables that flipped.
    pub observables: Option<BitFile>,
    /// With the variable that each bit erases, if it has one.
    pub erasures: Option<(BitFile, Vec<Option<usize>>)>,
    /// The chance of each misreading. It needs `readout`.
    pub misread: Option<PathBuf>,
    /// The leakage flags. They need `readout`.
    pub leaked: Option<BitFile>,
    /// What turns those two into priors.
    pub readout: Option<Arc<Readout>>,
}

/// The open files of a run.
pub struct Reader {
    files: Files,
    problem: Problem,
    main: Bits,
    sweep: Option<Bits>,
    observables: Option<Bits>,
    erasures: Option<Bits>,
    misread: Option<Chances>,
    leaked: Option<Bits>,
    /// It comes after the good shots before it.
    error: Option<Error>,
}

impl Files {
    /// The main file alone.
    pub fn new(main: BitFile, content: Content) -> Self {
        Self { main, content, observables: None, erasures: None, misread: None, leaked: None, readout: None }
    }

    /// Reads the files through once, so that a mistake shows before any work. A pipe cannot be read twice, and is left out.
    pub fn check(&self, problem: &Problem) -> Result<(), Error> {
        let mut reader = self.open(problem)?;
        let mut counts = Vec::new();
        for source in reader.sources().filter(|source| source.is_regular_file()) {
            counts.push((source.name().to_owned(), source.count()?));
        }
        let named = counts.iter().map(|(name, count)| (name.as_str(), *count));
        named.clone().zip(named.skip(1)).try_for_each(|(first, second)| Error::require_same_shots(first, second))
    }

    /// A reader of shots for this problem. It opens each file when it first needs it.
    pub fn open(&self, problem: &Problem) -> Result<Reader, Error> {
        let events = Layout::new(problem.check_count(), problem.observables().row_count());
        let (main, sweep) = match &self.content {
            Content::Events => (Bits::new(&self.main, "syndromes", events), None),
            Content::EventsAndObservables => (Bits::new(&self.main, "syndromes", events.keeping_observables()), None),
            Content::Measurements(device, sweep) => {
                let sweep_layout = Layout::of_measurements(device.sweep_bit_count(sweep.is_some())?);
                let main = Bits::new(&self.main, "measurements", Layout::of_measurements(device.measurement_count()?));
                let main = main.mistakable_for("detection events", problem.check_count());
                (main, sweep.as_ref().map(|file| Bits::new(file, "sweep bits", sweep_layout)))
            }
        };
        let flips = Layout::new(0, problem.observables().row_count()).keeping_observables();
        let width = self.readout.as_ref().map_or(0, |readout| readout.measurement_count());
        Ok(Reader {
            main,
            sweep,
            observables: self.observables.as_ref().map(|file| Bits::new(file, "observables", flips)),
            erasures: self
                .erasures
                .as_ref()
                .map(|(file, bits)| Bits::new(file, "erasures", Layout::new(bits.len(), 0))),
            misread: self.misread.as_ref().map(|path| Chances::new(path, width)),
            leaked: self.leaked.as_ref().map(|file| Bits::new(file, "leakage flags", Layout::of_measurements(width))),
            files: self.clone(),
            problem: problem.clone(),
            error: None,
        })
    }

    /// The detection events of all shots.
    pub fn all_events(&self, problem: &Problem) -> Result<BitMatrix, Error> {
        const SHOTS_AT_ONCE: usize = 1024;
        let (mut reader, mut events) = (self.open(problem)?, BitMatrix::zeros(0, problem.check_count()));
        let mut growth = resources::memory::Growth::new("the shots");
        while let Some(shots) = reader.read(SHOTS_AT_ONCE)? {
            for row in (0..shots.events.row_count()).map(|shot| shots.events.row_words(shot)) {
                growth.add(2 * size_of_val(row)).map_err(decoding::Error::from)?;
                events.push_words(row);
            }
        }
        Ok(events)
    }
}

impl Reader {
    /// Up to `most` shots, or fewer where the input pauses. `None` at the end.
    pub fn read(&mut self, most: usize) -> Result<Option<Shots>, Error> {
        self.error.take().map_or(Ok(()), Err)?;
        let mut rows = BitMatrix::default();
        self.error = self.main.read(most, &mut rows).err();
        let count = rows.row_count();
        if count == 0 {
            self.error.take().map_or(Ok(()), Err)?;
            self.sources().skip(1).try_for_each(Source::require_end)?;
            return Ok(None);
        }

        let exactly = |source: &mut Option<Bits>| source.as_mut().map(|source| source.read_exactly(count)).transpose();
        let mut shots = match &self.files.content {
            Content::Events => Shots { events: rows, ..Shots::default() },
            Content::EventsAndObservables => split(&rows, self.problem.check_count()),
            Content::Measurements(device, _) => device.convert(&rows, exactly(&mut self.sweep)?.as_ref())?,
        };
        shots.flips = exactly(&mut self.observables)?.or(shots.flips);
        if let (Some(rows), Some((_, variables))) = (exactly(&mut self.erasures)?, &self.files.erasures) {
            shots.erasures = Some(erased_variables(&rows, variables, self.problem.variable_count()));
        }
        if let Some(readout) = &self.files.readout {
            let misread = self.misread.as_mut().map(|source| source.read_exactly(count)).transpose()?;
            shots.changes = Some(readout.changes(misread.as_deref(), exactly(&mut self.leaked)?.as_ref())?);
        }
        Ok(Some(shots))
    }

    /// The main one first.
    fn sources(&mut self) -> impl Iterator<Item = &mut dyn Source> {
        let others =
            [&mut self.sweep, &mut self.observables, &mut self.erasures, &mut self.leaked].into_iter().flatten();
        let bits = [&mut self.main].into_iter().chain(others).map(|source| source as &mut dyn Source);
        bits.chain(self.misread.iter_mut().map(|source| source as &mut dyn Source))
    }
}

fn split(rows: &BitMatrix, detector_count: usize) -> Shots {
    let mut events = BitMatrix::zeros(rows.row_count(), detector_count);
    let mut flips = BitMatrix::zeros(rows.row_count(), rows.column_count() - detector_count);
    for shot in 0..rows.row_count() {
        words::truncate_into(events.row_words_mut(shot), rows.row_words(shot), detector_count);
        (0..flips.column_count()).for_each(|bit| flips.set(shot, bit, rows.get(shot, detector_count + bit)));
    }
    Shots { events, flips: Some(flips), ..Shots::default() }
}

fn erased_variables(rows: &BitMatrix, variables: &[Option<usize>], variable_count: usize) -> BitMatrix {
    let mut erasures = BitMatrix::zeros(rows.row_count(), variable_count);
    for shot in 0..rows.row_count() {
        let erased = words::support(rows.row_words(shot)).filter_map(|bit| variables[bit]);
        erased.for_each(|variable| erasures.set(shot, variable, true));
    }
    erasures
}
