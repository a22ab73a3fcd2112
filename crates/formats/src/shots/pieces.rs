//! Reads shots in pieces, as their bits arrive. So a shot need not fit in memory, and its first bits need not wait for its last.

use std::io::{BufRead, Read};

use gf2::{BitMatrix, words};

use super::content::{self, Content};
use super::{Format, Layout, Reader};
use crate::Error;
use crate::error::{quoted, refuse};
use crate::text::{Source, buffered, utf8};

/// Some consecutive bits of one shot.
#[derive(Clone, Debug, Default)]
pub struct Piece {
    /// The place of its first bit in the shot, and of the bit after its last.
    pub start: usize,
    /// The shot ends with the piece if this is the number of its bits.
    pub end: usize,
    /// The places of the ones in the shot, in ascending order.
    pub ones: Vec<usize>,
}

/// Reads `01` and `b8` in pieces. In the other formats, each shot is one piece.
pub struct PieceReader<'a> {
    input: Input<'a>,
    layout: Layout,
    /// The bits of the current shot that have been read.
    position: usize,
    shots_read: usize,
}

enum Input<'a> {
    /// With whether a shot has all its digits, and only its line has yet to end.
    Digits(Source<'a>, bool),
    Packed(Source<'a>),
    Whole(Box<Reader<'a>>, BitMatrix),
}

impl<'a> PieceReader<'a> {
    /// Any observables that the layout has must be [kept](Layout::keeping_observables).
    pub fn new(reader: impl Read + 'a, format: Format, layout: Layout) -> Result<Self, Error> {
        let input = match (content::recognise(reader, format, &layout)?, format) {
            (Content::Shots(reader), Format::Text01) => Input::Digits(utf8(reader)?, false),
            (Content::Shots(reader), Format::B8) => Input::Packed(buffered(reader)),
            (Content::Shots(reader) | Content::Array(reader) | Content::Archive(reader), _) => {
                Input::Whole(Reader::new(reader, format, layout)?.into(), BitMatrix::default())
            }
        };
        Ok(Self { input, layout, position: 0, shots_read: 0 })
    }

    /// Replaces `piece` with the next one. It waits only if no bit has arrived. Returns `false` at the end of the input.
    pub fn read(&mut self, piece: &mut Piece) -> Result<bool, Error> {
        let width = self.layout.kept();
        (piece.start, piece.end) = (self.position, self.position);
        piece.ones.clear();
        let outcome = match &mut self.input {
            Input::Digits(source, is_full) => digits(source, is_full, width, piece),
            Input::Packed(source) => packed(source, width, piece),
            Input::Whole(reader, shots) => return whole(reader, shots, piece),
        };
        let shot = self.shots_read + usize::from(!matches!(self.input, Input::Digits(_, true)));
        outcome.map_err(|error| Error::invalid(format!("shot {shot}: {error}")))?;
        if piece.end == piece.start && piece.start > 0 {
            refuse!("the input ends inside shot {shot}, after {} of its {width} bits", piece.start);
        }
        self.shots_read += usize::from(piece.end == width);
        self.position = if piece.end == width { 0 } else { piece.end };
        Ok(piece.end > piece.start)
    }
}

fn digits(source: &mut Source, is_full: &mut bool, width: usize, piece: &mut Piece) -> Result<(), Error> {
    loop {
        let bytes = source.fill_buf()?;
        let count = bytes.iter().take(width - piece.start).take_while(|byte| b"01".contains(byte)).count();
        match bytes.first() {
            None => return Ok(()),
            Some(_) if count > 0 && *is_full => refuse!("expected a shot of {width} bits, found more"),
            Some(_) if count > 0 => {
                piece.ones.extend(
                    (piece.start..).zip(&bytes[..count]).filter(|(_, byte)| **byte == b'1').map(|(bit, _)| bit),
                );
                piece.end += count;
                *is_full = piece.end == width;
                source.consume(count);
                return Ok(());
            }
            Some(b'\n' | b'\r') if piece.start > 0 => refuse!("expected a shot of {width} bits, found {}", piece.start),
            Some(b'\n' | b'\r') => *is_full = false,
            Some(b' ' | b'\t') if piece.start == 0 => {}
            Some(_) => {
                let found = quoted(&String::from_utf8_lossy(bytes)).to_string();
                refuse!("a shot in the 01 format holds only 0 and 1, not {found}; for another format, pass --in-format")
            }
        }
        source.consume(1);
    }
}

fn packed(source: &mut Source, width: usize, piece: &mut Piece) -> Result<(), Error> {
    let bytes = source.fill_buf()?;
    let count = bytes.len().min((width - piece.start).div_ceil(8));
    piece.end = width.min(piece.start + 8 * count);
    for (first, &byte) in (piece.start..).step_by(8).zip(&bytes[..count]) {
        piece.ones.extend(words::support(&[byte.into()]).map(|bit| first + bit).filter(|&bit| bit < width));
    }
    source.consume(count);
    Ok(())
}

fn whole(reader: &mut Reader, shots: &mut BitMatrix, piece: &mut Piece) -> Result<bool, Error> {
    reader.read(1, shots)?;
    if shots.row_count() > 0 {
        piece.end = shots.column_count();
        piece.ones.extend(words::support(shots.row_words(0)));
    }
    Ok(shots.row_count() > 0)
}
