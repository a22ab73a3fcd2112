//! Holds a user's decoder to what the simulator relies on, so that its mistakes become errors that name it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use bp::{Batch, Decoder, Decodings, Error, Problem};
use gf2::BitMatrix;

pub(super) type Build = dyn Fn(&Problem) -> Result<Box<dyn Decoder>, Error> + Send + Sync;

pub(super) struct Guest {
    name: Arc<str>,
    build: Arc<AssertUnwindSafe<Box<Build>>>,
    problem: Problem,
    decoder: Box<dyn Decoder>,
}

impl Guest {
    pub(super) fn new(
        name: Arc<str>,
        build: Arc<AssertUnwindSafe<Box<Build>>>,
        problem: &Problem,
    ) -> Result<Self, Error> {
        let decoder = without_panic(&name, || (build.0)(problem))?;
        Ok(Self { name, build, problem: problem.clone(), decoder })
    }
}

impl Decoder for Guest {
    fn problem(&self) -> &Problem {
        &self.problem
    }

    fn decode_into(&mut self, syndromes: &BitMatrix, out: &mut Decodings) -> Result<(), Error> {
        self.decode_shots_into(&Batch::new(syndromes), out)
    }

    fn decode_shots_into(&mut self, batch: &Batch, out: &mut Decodings) -> Result<(), Error> {
        // A decoder that forgets to do this would otherwise be judged on what is left of its last batch.
        out.prepare_batch(&self.problem, batch)?;
        without_panic(&self.name, || self.decoder.decode_shots_into(batch, out))?;

        let expected = (batch.len(), self.problem.variable_count());
        let found = (out.corrections().row_count(), out.corrections().column_count());
        if found == expected {
            return Ok(());
        }
        Err(Error::Failed(format!(
            "the decoder {} gave {} corrections of {} bits, for {} shots of {} variables",
            self.name, found.0, found.1, expected.0, expected.1
        )))
    }

    fn fork(&self) -> Result<Box<dyn Decoder>, Error> {
        let decoder = without_panic(&self.name, || match self.decoder.fork() {
            Err(Error::Unsupported(_)) => (self.build.0)(&self.problem),
            fork => fork,
        })?;
        Ok(Box::new(Self {
            name: self.name.clone(),
            build: self.build.clone(),
            problem: self.problem.clone(),
            decoder,
        }))
    }

    fn explanation(&self) -> Option<String> {
        self.decoder.explanation()
    }
}

/// A panic on a worker's thread would end the process, and lose the counts since the last save.
fn without_panic<T>(name: &str, work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
        Err(Error::Failed(format!("the decoder {name} panicked: {}", message.unwrap_or("it gave no reason"))))
    })
}
