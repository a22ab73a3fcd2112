//! One folder of Google's layout.

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use device::files::{BitFile, Content, Files};
use formats::gf2::{BitMatrix, BitVector, SparseMatrix};
use formats::shots::Format;
use mbbp::bp::{Decoder, Problem};
use rayon::prelude::*;
use sim::DecoderSpec;
use sim::inputs::{NamedModel, files};

const CIRCUIT: &str = "circuit_noisy.stim";
const PREDICTIONS: &str = "obs_flips_predicted_by_";

pub(super) struct Experiment {
    folder: PathBuf,
    pub(super) name: String,
    /// The name without its rounds.
    pub(super) series: String,
    pub(super) rounds: u32,
}

/// Whose predictions they are, in the order of the table.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Source {
    LearnedPriors,
    GivenPriors,
    Folder,
}

pub(super) struct Failures {
    pub(super) decoder: String,
    pub(super) source: Source,
    /// A one for each shot that failed.
    pub(super) shots: BitVector,
    /// The time a shot on one core, for our decoders.
    pub(super) micros: Option<f64>,
}

fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = folder.read_dir().with_context(|| files::describe(folder))?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

impl Experiment {
    pub(super) fn all_in(folder: &Path) -> Result<Vec<Self>> {
        entries(folder)?.into_iter().filter(|folder| folder.join(CIRCUIT).exists()).map(Self::new).collect()
    }

    fn new(folder: PathBuf) -> Result<Self> {
        let name = files::label(&folder);
        let rounds_in = |word: &str| word.strip_prefix('r')?.parse().ok().filter(|&rounds: &u32| rounds > 0);
        let rounds =
            name.split('_').find_map(rounds_in).with_context(|| format!("{name} does not name its rounds, as _r05"))?;
        let series = name.split('_').filter(|word| rounds_in(word).is_none()).collect::<Vec<_>>().join("_");
        Ok(Self { folder, name, series, rounds })
    }

    /// Those of each of `decoders` with learned priors and with the circuit's, and then of the predictions in the folder.
    ///
    /// The even shots are decoded by what was learned from the odd ones, and the reverse.
    pub(super) fn run(&self, decoders: &[DecoderSpec]) -> Result<Vec<Failures>> {
        let given =
            files::read(&self.folder.join(CIRCUIT), |file| NamedModel::from_circuit(self.name.clone(), file))?.problem;
        let events = read(&self.folder.join("detection_events.b8"), Format::B8, given.check_count())?;
        let flips_in = |path: &Path| {
            let flips = read(path, Format::Text01, given.observables().row_count())?;
            ensure!(flips.row_count() == events.row_count(), "{} has another number of shots", path.display());
            Ok(flips)
        };
        let truth = flips_in(&self.folder.join("obs_flips_actual.01"))?;
        let failures = |decoder: &str, source, predicted: BitMatrix, micros| {
            let shots = (0..truth.row_count()).map(|shot| predicted.row_words(shot) != truth.row_words(shot)).collect();
            Failures { decoder: decoder.into(), source, shots, micros }
        };

        let halves = [0, 1].map(|first| every_other(&events, first));
        let explainer: DecoderSpec = jobs::LEARNING_DECODER.parse()?;
        let learn_from =
            |half| learn::learn(&given, half, |problem| explainer.build(problem), &Default::default(), |_| {});
        let learned = [learn_from(&halves[1])?.problem, learn_from(&halves[0])?.problem];
        let mut all = Vec::new();
        let unchanged = [given.clone(), given.clone()];
        for (suffix, source, problems) in
            [(", learned", Source::LearnedPriors, learned), ("", Source::GivenPriors, unchanged)]
        {
            for decoder in decoders {
                let (predicted, micros) = predict(decoder, &problems, &halves)?;
                all.push(failures(&format!("{decoder}{suffix}"), source, predicted, Some(micros)));
            }
        }
        for path in entries(&self.folder)? {
            if let Some(decoder) =
                files::label(&path).strip_prefix(PREDICTIONS).and_then(|rest| rest.strip_suffix(".01"))
            {
                all.push(failures(&decoder.replace('_', " "), Source::Folder, flips_in(&path)?, None));
            }
        }
        Ok(all)
    }
}

fn read(path: &Path, format: Format, width: usize) -> Result<BitMatrix> {
    let shape = Problem::new(SparseMatrix::zeros(width, 0), Vec::new())?;
    Ok(Files::new(BitFile::new(path.into(), format), Content::Events).all_events(&shape)?)
}

fn every_other(shots: &BitMatrix, first: usize) -> BitMatrix {
    let mut half = BitMatrix::zeros(0, shots.column_count());
    (first..shots.row_count()).step_by(2).for_each(|shot| half.push_words(shots.row_words(shot)));
    half
}

/// The flips of all shots in their order, each half by its own problem, and the µs a shot.
fn predict(spec: &DecoderSpec, problems: &[Problem; 2], halves: &[BitMatrix; 2]) -> Result<(BitMatrix, f64)> {
    let of_half = |(problem, half): (&Problem, &BitMatrix)| {
        let (mut decoder, started) = (spec.build(problem)?, Instant::now());
        Ok((problem.flips(decoder.decode_batch(half)?.corrections())?, started.elapsed().as_secs_f64()))
    };
    let outcomes = problems.par_iter().zip(halves).map(of_half).collect::<Result<Vec<_>>>()?;
    let count = halves[0].row_count() + halves[1].row_count();
    let mut flips = BitMatrix::zeros(0, outcomes[0].0.column_count());
    (0..count).for_each(|shot| flips.push_words(outcomes[shot % 2].0.row_words(shot / 2)));
    Ok((flips, 1e6 * (outcomes[0].1 + outcomes[1].1) / count as f64))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_half_is_decoded_by_what_the_other_has_taught() {
        let root = tempfile::tempdir().unwrap();
        let folder = root.path().join("d3_r01");
        std::fs::create_dir(&folder).unwrap();
        let write = |name: &str, content: Vec<u8>| std::fs::write(folder.join(name), content).unwrap();
        // The circuit blames the first detector on the other two qubits. In truth it is the first that flips.
        let circuit = "X_ERROR(0.005) 0\nX_ERROR(0.1) 1 2\nM 0 1 2\n\
            DETECTOR rec[-2] rec[-3]\nDETECTOR rec[-1] rec[-2]\nOBSERVABLE_INCLUDE(0) rec[-3]";
        write(CIRCUIT, circuit.into());
        write("obs_flips_predicted_by_saying_yes.01", b"1\n".repeat(1000));
        let run = |period_of_events: [u8; 10]| {
            let events = period_of_events.repeat(100);
            let flips = events.iter().flat_map(|&events| if events == 0b01 { *b"1\n" } else { *b"0\n" });
            write("obs_flips_actual.01", flips.collect());
            write("detection_events.b8", events);
            Experiment::all_in(root.path()).unwrap()[0].run(&[DecoderSpec::default()]).unwrap()
        };
        let all = run([0b01, 0b01, 0, 0, 0, 0, 0, 0, 0, 0]);
        let counts: Vec<_> = all.iter().map(|one| (one.decoder.as_str(), one.shots.weight())).collect();
        assert_eq!(counts, [("auto, learned", 0), ("auto", 200), ("saying yes", 800)]);

        // The odd shots now bear the circuit out, so they cannot teach what the even ones need.
        let all = run([0b01, 0b11, 0, 0b10, 0, 0, 0, 0, 0, 0]);
        assert_eq!(all[0].shots.support().filter(|shot| shot % 2 == 0).count(), 100);
    }
}
