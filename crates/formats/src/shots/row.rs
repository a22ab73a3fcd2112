use std::io::Read;

use gf2::BitVector;

use crate::Error;
use crate::error::refuse;
use crate::text::Lines;

/// Reads a file of one `01` row, of any length. Spaces or commas may stand between its bits.
pub fn read_row(reader: impl Read) -> Result<BitVector, Error> {
    Lines::new(reader)?.parse(|lines| {
        let Some(line) = lines.next_content("#")? else { refuse!("expected one row of 0 and 1, found none") };
        let bits = line.chars().filter(|&letter| !letter.is_whitespace() && letter != ',');
        if let Some(other) = bits.clone().find(|letter| !matches!(letter, '0' | '1')) {
            refuse!("expected one row of 0 and 1, found {other:?}");
        }
        let row = bits.map(|letter| letter == '1').collect();
        if lines.next_content("#")?.is_some() {
            refuse!("expected one row of 0 and 1, found a second");
        }
        Ok(row)
    })
}
