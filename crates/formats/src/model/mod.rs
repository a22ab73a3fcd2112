//! Stim's detector error models.
//!
//! ```
//! let model = formats::model::read("error(0.1) D0 D1 ^ D1 L0\nerror(0.2) D0 L0".as_bytes())?;
//! // Both lines have the same effect, so they merge into one fault.
//! assert_eq!((model.checks.row_count(), model.priors.len()), (2, 1));
//! assert!((model.priors[0] - 0.26).abs() < 1e-12);
//! # Ok::<(), formats::Error>(())
//! ```

mod block;
mod edges;
mod error_model;
mod notes;
mod syntax;
mod writer;

use std::io::Read;

use resources::memory::Growth;

use self::block::Block;
pub use self::error_model::ErrorModel;
use self::syntax::Instruction;
pub use self::writer::write;
use crate::Error;
use crate::error::refuse;
use crate::limits::{MAX_NESTING, within};
use crate::text::Lines;

/// Reads a model. Its size is checked before any loop is unrolled.
pub fn read(reader: impl Read) -> Result<ErrorModel, Error> {
    Lines::new(reader)?.parse(|lines| parse(lines, false))?.unroll(|_, _| {})
}

/// Like [`read`], and tells `on_line` the column that each `error` line became, with loops unrolled. A line without any
/// effect has none.
pub fn read_with(reader: impl Read, mut on_line: impl FnMut(Option<usize>)) -> Result<ErrorModel, Error> {
    read_with_probabilities(reader, |column, _| on_line(column))
}

/// Like [`read_with`], and tells each line's own probability too.
#[doc(hidden)]
pub fn read_with_probabilities(
    reader: impl Read,
    on_line: impl FnMut(Option<usize>, f64),
) -> Result<ErrorModel, Error> {
    Lines::new(reader)?.parse(|lines| parse(lines, true))?.unroll(on_line)
}

fn parse(lines: &mut Lines, keeps_empty_faults: bool) -> Result<Block, Error> {
    let mut block = Block::default();
    // The blocks around the current one, each with the count and line of the loop that interrupted it.
    let mut outer: Vec<(Block, u64, usize)> = Vec::new();
    let (mut targets, mut growth) = (Vec::new(), Growth::new("the model"));
    loop {
        let number = lines.number() + 1;
        let Some(mut rest) = lines.next()? else { break };
        while let Some(instruction) = syntax::next_instruction(&mut rest, &mut targets)? {
            growth.add(block::BYTES_PER_LINE + size_of_val(&targets[..]))?;
            match instruction {
                Instruction::Error(probability) => block.add_fault(probability, &targets, keeps_empty_faults)?,
                Instruction::Declare(coordinates) => block.declare(&targets, coordinates)?,
                Instruction::Shift(count, coordinates) => block.shift(count, coordinates),
                Instruction::Repeat(count) => {
                    outer.push((std::mem::take(&mut block), count, number));
                    within(outer.len() as u64, MAX_NESTING, "nested repeat blocks")?;
                }
                Instruction::Close => {
                    let Some((parent, count, opened)) = outer.pop() else { refuse!("this }} closes no repeat block") };
                    let body = std::mem::replace(&mut block, parent);
                    block.add_loop(count, body).map_err(|error| error.at(opened))?;
                }
            }
        }
    }
    match outer.pop() {
        Some((_, _, opened)) => Err(Error::invalid("this repeat block is never closed").at(opened)),
        None => Ok(block),
    }
}
