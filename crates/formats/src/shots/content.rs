//! Tells from its first bytes whether a shot file is something else than its format says. Any bytes are shots in `b8`, so
//! a wrong file would be decoded without a word.

use std::io::Read;

use flate2::read::MultiGzDecoder;

use super::{Format, Layout};
use crate::error::refuse;
use crate::text::peek_until;
use crate::{Error, npy};

/// With the only method of compression that gzip has.
const GZIP: &[u8] = b"\x1f\x8b\x08";
const ZIP: &[u8] = b"PK\x03\x04";
/// So many bytes of text do not come about by chance.
const SURELY_TEXT: usize = 8;

pub(super) enum Content<'a> {
    /// What the format says.
    Shots(Box<dyn Read + 'a>),
    /// From `numpy.save`.
    Array(Box<dyn Read + 'a>),
    /// From `numpy.savez`.
    Archive(Box<dyn Read + 'a>),
}

pub(super) fn recognise<'a>(reader: impl Read + 'a, format: Format, layout: &Layout) -> Result<Content<'a>, Error> {
    let (mut head, mut reader) = head_of(reader, format, layout)?;
    if head.starts_with(GZIP) {
        (head, reader) = head_of(MultiGzDecoder::new(reader), format, layout)?;
    }
    if head.starts_with(npy::MAGIC) {
        return Ok(Content::Array(reader));
    }
    if head.starts_with(ZIP) {
        return Ok(Content::Archive(reader));
    }
    if format.is_binary() && is_text(&head) {
        refuse!("the shots are text, not binary; name their format with --in-format, or leave that out for 01");
    }
    Ok(Content::Shots(reader))
}

/// It waits for more only while a signature is still possible, and never once a whole shot of `b8` has come.
fn head_of<'a>(
    reader: impl Read + 'a,
    format: Format,
    layout: &Layout,
) -> Result<(Vec<u8>, Box<dyn Read + 'a>), Error> {
    let is_a_shot = |head: &[u8]| format == Format::B8 && head.len() >= layout.width().div_ceil(8).max(1);
    let is_undecided =
        |head: &[u8]| [GZIP, ZIP, npy::MAGIC].iter().any(|mark| mark.len() > head.len() && mark.starts_with(head));
    peek_until(reader, |head| is_a_shot(head) || !is_undecided(head))
}

fn is_text(head: &[u8]) -> bool {
    let is_01 = head.iter().all(|byte| b"01\r\n".contains(byte)) && head.contains(&b'\n') && !head.starts_with(b"\n");
    head.len() >= SURELY_TEXT && (is_01 || head.starts_with(b"shot D") || head.starts_with(b"shot\nshot"))
}
