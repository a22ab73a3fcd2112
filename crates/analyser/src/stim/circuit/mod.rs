//! A circuit as a tree of instructions, each with its line.

mod applications;
mod dialect;
mod size;
mod syntax;

use std::collections::HashMap;

use resources::memory::Growth;
use stabilizer_qec::circuit::Instr;

pub(super) use self::applications::Label;
use self::size::Size;
pub(super) use self::syntax::plainly_written;
use self::syntax::{Statement, Written};
use crate::Error;

/// Loops inside one another. Each is a frame on the stack for whatever goes through the circuit.
const MAX_NESTING: u64 = 100;
/// What a basic step takes: its place in a vector, and a vector of its own.
const BYTES_PER_STEP: usize = size_of::<Item>() + 32;
/// The most that the library allocates for one target, as when a Y in a product becomes eight steps.
const MOST_BYTES_PER_TARGET: usize = 12 * BYTES_PER_STEP;

/// A place in [`Circuit::tags`].
pub(super) type Tag = u32;

pub(super) enum Item {
    /// It has a label only in a circuit that was [split](Circuit::split).
    Instruction {
        line: usize,
        tag: Tag,
        steps: Instr,
        label: Option<Box<Label>>,
    },
    Loop {
        count: u64,
        tag: Tag,
        body: Vec<Item>,
    },
}

pub(super) struct Circuit {
    pub(super) items: Vec<Item>,
    /// Each tag's text. The first is empty, and stands for none.
    pub(super) tags: Vec<String>,
    pub(super) size: Size,
    /// About what the tree takes.
    pub(super) bytes: usize,
    pub(super) has_leakage: bool,
    /// The line and the name of the first instruction that declares noise for another simulator.
    foreign_noise: Option<(usize, String)>,
}

impl Circuit {
    pub(super) fn parse(text: &str) -> Result<Self, Error> {
        Self::parse_with(text, |parser, line, written| parser.add(line, written, None))
    }

    /// The same circuit with an instruction for each application of a gate, as if `H 0 1` were `H 0` and `H 1`.
    pub(super) fn split(text: &str) -> Result<Self, Error> {
        Self::parse_with(text, |parser, line, written| {
            applications::of(written).iter().try_for_each(|targets| {
                let arguments = written.arguments.clone();
                let single = Written { name: written.name.clone(), tag: written.tag, arguments, targets };
                parser.add(line, &single, Some(Label::new(&single).into()))
            })
        })
    }

    fn parse_with(text: &str, add: impl Fn(&mut Parser, usize, &Written) -> Result<(), Error>) -> Result<Self, Error> {
        let mut parser = Parser::new();
        for (line, mut rest) in (1..).zip(text.lines()) {
            refuse_other_files(line, rest)?;
            while let Some(statement) = syntax::next_statement(&mut rest).map_err(|reason| Error::at(line, reason))? {
                match statement {
                    Statement::Instruction(written) => add(&mut parser, line, &written)?,
                    Statement::Repeat { count, tag } => parser.open(line, count, tag)?,
                    Statement::Close => parser.close(line)?,
                }
            }
        }
        parser.finish()
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        let warning = |(line, name): &(usize, String)| {
            format!("line {line}: {name} does nothing, as in Stim, so any noise that it stands for is left out")
        };
        self.foreign_noise.iter().map(warning).collect()
    }

    /// The detectors with which a pass of a loop begins, or what follows a loop. A loop without detectors has none.
    pub(super) fn round_starts(&self) -> Vec<usize> {
        /// With the number of detectors. The circuit has been held to the limit on those.
        fn starts_in(items: &[Item]) -> (Vec<usize>, usize) {
            let (mut starts, mut detector_count) = (Vec::new(), 0);
            for item in items {
                match item {
                    Item::Instruction { steps, .. } => {
                        detector_count += usize::from(matches!(steps, Instr::Detector { .. }))
                    }
                    Item::Loop { count, body, .. } => {
                        let (inner, per_pass) = starts_in(body);
                        for _ in (0..*count).take_while(|_| per_pass > 0) {
                            let of_pass = [0].iter().chain(&inner).chain([&per_pass]);
                            starts.extend(of_pass.map(|start| detector_count + start));
                            detector_count += per_pass;
                        }
                    }
                }
            }
            starts.dedup();
            (starts, detector_count)
        }
        starts_in(&self.items).0
    }

    /// The library gives some tags a meaning, which its sampler of leakage and its converter would act on.
    pub(super) fn without_tags(mut self) -> Self {
        self.tags.iter_mut().for_each(String::clear);
        self
    }

    pub(super) fn into_library(self) -> stabilizer_qec::circuit::Circuit {
        fn convert(items: Vec<Item>, tags: &[String]) -> Vec<Instr> {
            let instruction = |item| match item {
                Item::Instruction { tag, steps, .. } => dialect::with_tag(steps, &tags[tag as usize]),
                Item::Loop { count, tag, body } => {
                    Instr::Repeat { count, body: convert(body, tags), tag: tags[tag as usize].clone() }
                }
            };
            items.into_iter().map(instruction).collect()
        }
        stabilizer_qec::circuit::Circuit { instrs: convert(self.items, &self.tags) }
    }
}

/// What people pass for a circuit by mistake.
fn refuse_other_files(line: usize, text: &str) -> Result<(), Error> {
    const MODEL_STARTS: [&str; 4] = ["error(", "error[", "logical_observable ", "shift_detectors"];
    if MODEL_STARTS.iter().any(|start| text.starts_with(start)) {
        return Err(Error::IsModel);
    }
    if text.starts_with("http://") || text.starts_with("https://") {
        return Err(Error::at(
            line,
            "this is a link, not a circuit; in Crumble, export the circuit and save that text",
        ));
    }
    Ok(())
}

/// The circuit itself, or a loop that is not yet closed.
#[derive(Default)]
struct Block {
    items: Vec<Item>,
    size: Size,
    /// The measurements before its first pass.
    measurements_before: u64,
}

struct OpenLoop {
    outer: Block,
    line: usize,
    count: u64,
    tag: Tag,
}

struct Parser {
    block: Block,
    open_loops: Vec<OpenLoop>,
    tags: HashMap<String, Tag>,
    has_leakage: bool,
    foreign_noise: Option<(usize, String)>,
    bytes: usize,
    growth: Growth,
}

impl Parser {
    fn new() -> Self {
        Self {
            block: Block::default(),
            open_loops: Vec::new(),
            tags: HashMap::from([(String::new(), 0)]),
            has_leakage: false,
            foreign_noise: None,
            bytes: 0,
            growth: Growth::new("the circuit"),
        }
    }

    fn add(&mut self, line: usize, written: &Written, label: Option<Box<Label>>) -> Result<(), Error> {
        let target_count = written.targets.split([' ', '\t', '*']).count();
        resources::memory::require(MOST_BYTES_PER_TARGET * target_count, "a line of the circuit")?;
        let steps = dialect::lower(written).map_err(|reason| match written.targets.starts_with('D') {
            true if written.name == "DETECTOR" => Error::IsModel,
            _ => Error::at(line, reason),
        })?;
        let size = Size::of(&steps);
        if size.lookback > self.measurements_so_far() {
            return Err(Error::at(line, format!("rec[-{}] reaches before the first measurement", size.lookback)));
        }
        let follows_a_correlated_error =
            matches!(self.block.items.last(), Some(Item::Instruction { steps: Instr::Correlated { .. }, .. }));
        if matches!(steps, Instr::Correlated { chained: true, .. }) && !follows_a_correlated_error {
            return Err(Error::at(line, "ELSE_CORRELATED_ERROR must follow E or another ELSE_CORRELATED_ERROR"));
        }
        if dialect::is_foreign_noise(written) {
            self.foreign_noise.get_or_insert((line, written.name.clone()));
        }
        self.has_leakage |= dialect::is_leakage(&steps);

        let step_count = if let Instr::Gate { body, .. } = &steps { 1 + body.len() } else { 1 };
        self.grow(BYTES_PER_STEP * step_count + 2 * (written.targets.len() + written.tag.len()))?;
        let tag = self.tag(written.tag);
        self.block.items.push(Item::Instruction { line, tag, steps, label });
        self.block.size = self.block.size.then(size);
        Ok(())
    }

    fn open(&mut self, line: usize, count: u64, tag: &str) -> Result<(), Error> {
        let body = Block { measurements_before: self.measurements_so_far(), ..Block::default() };
        let (outer, tag) = (std::mem::replace(&mut self.block, body), self.tag(tag));
        self.open_loops.push(OpenLoop { outer, line, count, tag });
        Error::unless_within("loops inside one another", self.open_loops.len() as u64, MAX_NESTING)
    }

    fn close(&mut self, line: usize) -> Result<(), Error> {
        let Some(OpenLoop { outer, count, tag, .. }) = self.open_loops.pop() else {
            return Err(Error::at(line, "this } closes no REPEAT"));
        };
        let body = std::mem::replace(&mut self.block, outer);
        self.block.size = self.block.size.then(body.size.repeated(count));
        self.block.items.push(Item::Loop { count, tag, body: body.items });
        self.grow(BYTES_PER_STEP)
    }

    fn finish(self) -> Result<Circuit, Error> {
        if let Some(OpenLoop { line, .. }) = self.open_loops.last() {
            return Err(Error::at(*line, "this REPEAT is never closed"));
        }
        let Block { items, size, .. } = self.block;
        size.check()?;
        let mut tags = vec![String::new(); self.tags.len()];
        self.tags.into_iter().for_each(|(text, tag)| tags[tag as usize] = text);
        Ok(Circuit {
            items,
            tags,
            size,
            bytes: self.bytes,
            has_leakage: self.has_leakage,
            foreign_noise: self.foreign_noise,
        })
    }

    /// In the first pass of each open loop, where they are fewest.
    fn measurements_so_far(&self) -> u64 {
        self.block.measurements_before.saturating_add(self.block.size.measurements)
    }

    fn tag(&mut self, text: &str) -> Tag {
        let next = self.tags.len() as Tag;
        *self.tags.entry(text.into()).or_insert(next)
    }

    fn grow(&mut self, bytes: usize) -> Result<(), Error> {
        self.bytes += bytes;
        Ok(self.growth.add(bytes)?)
    }
}
