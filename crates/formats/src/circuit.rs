//! The text of a Stim circuit. The crate `analyser` parses it.

use std::io::Read;

use resources::memory::Growth;

use crate::Error;
use crate::limits::{MAX_CIRCUIT_BYTES, within};
use crate::text::Lines;

/// The text as UTF-8, with each line trimmed and ended by a line feed.
pub fn read(reader: impl Read) -> Result<String, Error> {
    Lines::new(reader)?.parse(|lines| {
        let (mut text, mut growth) = (String::new(), Growth::new("the circuit"));
        while let Some(line) = lines.next()? {
            within((text.len() + line.len()) as u64, MAX_CIRCUIT_BYTES, "bytes of a circuit")?;
            growth.add(line.len() + 1)?;
            text.push_str(line);
            text.push('\n');
        }
        Ok(text)
    })
}
