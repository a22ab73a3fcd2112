//! One probability for each variable, as a row or a column of text, or as an `.npy` array.

use std::io::Read;

use crate::error::refuse;
use crate::limits::{MAX_DIMENSION, within};
use crate::text::{Lines, cell_value, cells, peek, probability};
use crate::{Error, npy};

/// Reads the probabilities.
pub fn read(reader: impl Read) -> Result<Vec<f64>, Error> {
    let (head, reader) = peek(crate::text::unpacked(reader)?, 6)?;
    let mut priors = Vec::new();
    if head.starts_with(npy::MAGIC) {
        let array = npy::Array::open(reader)?;
        within(array.len as u64, MAX_DIMENSION, "priors")?;
        if array.shape.iter().filter(|&&size| size > 1).count() > 1 {
            refuse!("the priors must be one row or one column, not an array of shape {:?}", array.shape);
        }
        array.for_each(|_, value| probability(value).map(|prior| priors.push(prior)))?;
        return Ok(priors);
    }
    Lines::new(reader)?.parse(|lines| {
        while let Some(line) = lines.next_content("#")? {
            // "0,01" could be one prior or two.
            if line
                .strip_prefix("0,0")
                .is_some_and(|rest| !rest.is_empty() && rest.bytes().all(|byte| byte.is_ascii_digit()))
            {
                refuse!("the priors seem to have decimal commas; write them with points");
            }
            for cell in cells(line)? {
                priors.push(probability(cell_value(cell)?)?);
            }
            within(priors.len() as u64, MAX_DIMENSION, "priors")?;
        }
        Ok(priors)
    })
}
