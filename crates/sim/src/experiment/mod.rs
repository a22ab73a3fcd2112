mod channels;
mod treatment;

use std::ops::Range;
use std::sync::Arc;

use bp::{Decoder, Problem};
use decoders::Spec;
use device::Device;
use inputs::analyser;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

pub(crate) use self::treatment::Treatment;
use crate::metadata::Guesses;
use crate::sampler::{Sampler, Shots};
use crate::sectors::Sectors;
use crate::streamed::{self, Streamed};
use crate::{DecoderSpec, Error, Extent, Stream};

/// A source of shots, and the problem of decoding them. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Experiment {
    problem: Problem,
    /// Under depolarizing and biased noise, the problems of the X errors alone and of the Z errors alone.
    sectors: Option<[Problem; 2]>,
    draw: Draw,
    /// If the problem is that of a circuit.
    device: Option<Device>,
    /// If its shots are decoded while they arrive. The problem is then only the frame of those.
    streamed: Option<Arc<Streamed>>,
    exceeds_full_mixing: bool,
    metadata: Value,
    /// The metadata without what was guessed from a model or its name.
    stated_metadata: Value,
    /// The metadata with the guesses that version 0.2 made.
    metadata_of_0_2: Value,
    is_built: bool,
    treatment: Treatment,
    /// A hash of all that the shots depend on.
    fingerprint: [u8; 32],
}

/// Where the shots come from.
#[derive(Clone, Debug)]
enum Draw {
    Faults(Arc<Sampler>),
    /// The sampler strikes qubits, with an alternative for each Pauli.
    Erasures(Arc<Sampler>),
    Circuit(Arc<analyser::Sampler>),
}

impl Experiment {
    /// The faults of a problem, such as a detector error model, each drawn with its prior.
    pub fn model(name: &str, problem: Problem) -> Self {
        Self::independent(problem, json!({ "dem": name }))
    }

    pub(crate) fn independent(problem: Problem, metadata: Value) -> Self {
        let draw = Draw::Faults(Sampler::independent(problem.priors()).into());
        Self::new(problem, draw, metadata)
    }

    pub(crate) fn of_circuit(problem: Problem, sampler: Arc<analyser::Sampler>, metadata: Value) -> Self {
        Self::new(problem, Draw::Circuit(sampler.clone()), metadata).depending_on(sampler.text().as_bytes())
    }

    pub(crate) fn of_stream(model: &::stream::Model, mut metadata: Value) -> Result<Self, Error> {
        let streamed = Streamed::new(model)?;
        metadata["stream"] = true.into();
        let identity = format!("stream {} of {}", streamed::METHOD_VERSION, model.detector_count());
        let of_frame = Self::independent(streamed.frame().clone(), metadata).depending_on(identity.as_bytes());
        Ok(Self { streamed: Some(streamed.into()), ..of_frame })
    }

    pub(crate) fn streamed(&self) -> Option<&Arc<Streamed>> {
        self.streamed.as_ref()
    }

    fn new(problem: Problem, draw: Draw, metadata: Value) -> Self {
        let (fingerprint, stated_metadata) = (fingerprint(&problem), metadata.clone());
        Self {
            problem,
            sectors: None,
            draw,
            device: None,
            streamed: None,
            exceeds_full_mixing: false,
            metadata_of_0_2: metadata.clone(),
            metadata,
            stated_metadata,
            is_built: true,
            treatment: Treatment::default(),
            fingerprint,
        }
    }

    /// The same, with this circuit behind its problem.
    #[doc(hidden)]
    pub fn with_device(self, device: Option<Device>) -> Self {
        Self { device, ..self }
    }

    /// The circuit behind its problem, if there is one.
    #[doc(hidden)]
    pub fn device(&self) -> Option<&Device> {
        self.device.as_ref()
    }

    /// The same, with each fault of its problem drawn by itself, though its circuit may have disjoint channels.
    #[doc(hidden)]
    pub fn sampling_its_model(&self) -> Self {
        let Self { draw, fingerprint, .. } = Self::independent(self.problem.clone(), Value::Null);
        Self { draw, fingerprint, ..self.clone() }
    }

    /// For shots that depend on more than the problem says.
    fn depending_on(self, more: &[u8]) -> Self {
        Self { fingerprint: Sha256::new().chain_update(self.fingerprint).chain_update(more).finalize().into(), ..self }
    }

    /// Stands for an experiment that there was no time to build. It has only its label.
    pub(crate) fn unbuilt(metadata: Value) -> Result<Self, Error> {
        let nothing = Problem::new(gf2::SparseMatrix::zeros(0, 0), Vec::new())?;
        Ok(Self { is_built: false, ..Self::independent(nothing, metadata) })
    }

    /// False for a point that a [sweep with a deadline](crate::Sweep::within) left out.
    #[doc(hidden)]
    pub fn is_built(&self) -> bool {
        self.is_built
    }

    /// The same shots under another label.
    pub fn with_metadata(self, metadata: Value) -> Self {
        Self { stated_metadata: metadata.clone(), metadata_of_0_2: metadata.clone(), metadata, ..self }
    }

    /// Adds the pairs where the metadata lacks their keys. Of two with one key, the later one wins.
    pub(crate) fn with_guesses(mut self, guesses: &Guesses) -> Self {
        for (metadata, pairs) in
            [(&mut self.metadata, &guesses.pairs), (&mut self.metadata_of_0_2, &guesses.pairs_of_0_2)]
        {
            for (key, value) in pairs.iter().filter(|(key, _)| self.stated_metadata[key].is_null()) {
                metadata[key] = value.clone();
            }
        }
        self
    }

    /// Its metadata in versions 0.2 and 0.1, where that differs. The latter made no guesses.
    pub(crate) fn earlier_labels(&self) -> impl Iterator<Item = &Value> {
        [&self.metadata_of_0_2, &self.stated_metadata].into_iter().filter(|&label| *label != self.metadata)
    }

    /// The same, with this value in each of its labels.
    pub(crate) fn with_label(mut self, key: &str, value: Value) -> Self {
        for label in [&mut self.metadata, &mut self.stated_metadata, &mut self.metadata_of_0_2] {
            label[key] = value.clone();
        }
        self
    }

    /// Its rounds and its logical qubits. Where the metadata gives no k, each observable counts as a qubit.
    pub fn extent(&self) -> Extent {
        let mut extent = Extent::of(&self.metadata);
        let observable_count = self.problem.observables().row_count();
        extent.qubits = extent.qubits.or((observable_count > 0).then_some(observable_count as f64));
        extent
    }

    /// If a file's name gives a k that its observables do not. The name's k may mean something else altogether.
    pub(crate) fn doubt_about_k(&self) -> Option<String> {
        let (k, observables) = (self.metadata["k"].as_f64()?, self.problem.observables().row_count());
        (self.stated_metadata["k"].is_null() && k != observables as f64).then(|| {
            format!(
                "{}: its name says k={k}, but its observables number {observables}; rates per round and per qubit take \
                 {k} logical qubits, unless the metadata gives another k",
                self.name()
            )
        })
    }

    /// Whether its shots come with erasures, of which the decoder is told.
    pub(crate) fn has_erasures(&self) -> bool {
        matches!(self.draw, Draw::Erasures(_))
    }

    /// Whether its variables are the X, then the Z, then the Y errors of a code.
    pub(crate) fn has_y_errors(&self) -> bool {
        self.sectors.is_some()
    }

    /// The problem. Under depolarizing and biased noise its variables are the X, then the Z, then the Y errors. For a
    /// [stream](crate::Setup::stream) it may have fewer rounds than a shot, and so do the shots of [`sample`](Self::sample).
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// What result files say about the experiment.
    pub fn metadata(&self) -> &Value {
        &self.metadata
    }

    /// The name of its code or model.
    pub fn name(&self) -> &str {
        crate::metadata::NAME_KEYS.iter().find_map(|key| self.stated_metadata[key].as_str()).unwrap_or_default()
    }

    /// Why its shots are not independent faults with the priors of its problem, if they are not.
    pub fn dependence(&self) -> Option<&'static str> {
        match &self.draw {
            _ if self.streamed.is_some() => Some("the shots of a stream are never held whole"),
            Draw::Erasures(_) => Some("under erasure, a qubit flips only if it is erased, and the decoder is told"),
            Draw::Circuit(sampler) if sampler.has_leakage() => Some("in the circuit, one leak causes many faults"),
            Draw::Circuit(_) => {
                Some("the circuit has disjoint channels, such as heralded erasure, which its model only approximates")
            }
            Draw::Faults(_) if self.exceeds_full_mixing => {
                Some("depolarizing noise above 0.75 is no set of independent faults")
            }
            Draw::Faults(_) => None,
        }
    }

    /// For a circuit with disjoint channels, the experiment of the independent faults that come nearest to it, and the
    /// channel that they miss by most. Any other experiment stays as it is.
    #[doc(hidden)]
    pub fn with_independent_faults(&self) -> Result<(Self, Option<analyser::InexactChannel>), Error> {
        let Draw::Circuit(sampler) = &self.draw else { return Ok((self.clone(), None)) };
        let nearest = sampler.independent_model().map_err(inputs::Error::from)?;
        let Self { problem, draw, fingerprint, .. } =
            Self::independent(inputs::model(nearest.model.as_bytes())?, Value::Null);
        Ok((Self { problem, draw, fingerprint, device: None, ..self.clone() }, nearest.worst_channel))
    }

    /// Builds a decoder. Under depolarizing and biased noise, it decodes the two sectors apart, unless it is `auto`
    /// with the joint graph on.
    pub fn decoder(&self, spec: &DecoderSpec) -> Result<Box<dyn Decoder>, Error> {
        self.decoder_from(Spec::from(*spec).uses_correlations(), |problem| spec.build(problem))
    }

    pub(crate) fn decoder_from(
        &self,
        uses_correlations: bool,
        build: impl Fn(&Problem) -> Result<Box<dyn Decoder>, bp::Error>,
    ) -> Result<Box<dyn Decoder>, Error> {
        Ok(match &self.sectors {
            Some([x_errors, z_errors]) if !uses_correlations && !self.has_decoder_model() => {
                Box::new(Sectors::new(self.problem.clone(), [build(x_errors)?, build(z_errors)?]))
            }
            _ => self
                .decoded_device()
                .iter()
                .fold(build(self.decoded_problem())?, |decoder, device| device.with_heralds(decoder)),
        })
    }

    /// Replaces `shots` with the shots of a stream that have these indices.
    pub fn sample(&self, stream: Stream, indices: Range<u64>, shots: &mut Shots) {
        let key = self.key(stream);
        let count = indices.end.saturating_sub(indices.start) as usize;
        shots.reset(&self.problem, count, self.has_erasures());
        match &self.draw {
            Draw::Faults(sampler) => sampler.sample(key, indices, |shot, site, alternative| {
                shots.add_fault(&self.problem, shot, alternative * sampler.site_count() + site);
            }),
            Draw::Erasures(sampler) => sampler.sample(key, indices, |shot, qubit, pauli| {
                let variables = (qubit..self.problem.variable_count()).step_by(sampler.site_count());
                for (sector, variable) in variables.enumerate() {
                    shots.erase(shot, variable);
                    if pauli >> sector & 1 == 1 {
                        shots.add_fault(&self.problem, shot, variable);
                    }
                }
            }),
            Draw::Circuit(sampler) => {
                let seed = key.iter().take(8).fold(0, |seed, &byte| seed << 8 | u64::from(byte));
                sampler.sample(seed, indices, &mut shots.syndromes, shots.other_flips.get_or_insert_default());
            }
        }
    }

    /// What seeds the shots of a stream.
    pub(crate) fn key(&self, stream: Stream) -> [u8; 32] {
        Sha256::new().chain_update(self.fingerprint).chain_update(stream.label()).finalize().into()
    }

    pub(crate) fn fingerprint(&self) -> [u8; 32] {
        self.fingerprint
    }
}

pub(crate) fn require_probability(p: f64) -> Result<(), Error> {
    if (0.0..=1.0).contains(&p) { Ok(()) } else { Err(Error::Probability(p)) }
}

fn fingerprint(problem: &Problem) -> [u8; 32] {
    let mut hash = Sha256::new();
    for matrix in [problem.graph().checks(), problem.observables()] {
        hash.update((matrix.row_count() as u64).to_le_bytes());
        for row in matrix.rows() {
            [row.len()].iter().chain(row).for_each(|&number| hash.update((number as u32).to_le_bytes()));
        }
    }
    problem.priors().iter().for_each(|prior| hash.update(prior.to_le_bytes()));
    hash.finalize().into()
}
