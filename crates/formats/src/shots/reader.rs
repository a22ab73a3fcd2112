use std::io::Read;

use gf2::{BitMatrix, words};

use super::array::ShotArray;
use super::binary::Binary;
use super::content::{self, Content};
use super::{Format, Layout, textual};
use crate::Error;
use crate::text::{Lines, buffered};

/// Reads shots a batch at a time.
pub struct Reader<'a> {
    input: Input<'a>,
    format: Format,
    layout: Layout,
    row: Vec<u64>,
}

enum Input<'a> {
    Text(Lines<'a>),
    Binary(Binary<'a>),
    Array(ShotArray<'a>),
}

impl<'a> Reader<'a> {
    /// A reader of shots with this format and layout.
    pub fn new(reader: impl Read + 'a, format: Format, layout: Layout) -> Result<Self, Error> {
        let input = match content::recognise(reader, format, &layout)? {
            Content::Array(reader) => Input::Array(ShotArray::new(reader, &layout)?),
            Content::Archive(reader) => Input::Array(ShotArray::from_archive(reader, &layout)?),
            Content::Shots(reader) if format.is_binary() => Input::Binary(Binary::new(buffered(reader))),
            Content::Shots(reader) => Input::Text(Lines::new(reader)?),
        };
        Ok(Self { input, format, layout, row: vec![0; words::count(layout.kept())] })
    }

    /// Replaces `shots` with up to `most` shots, one to a row. It is left without rows at the end of the input.
    ///
    /// A batch ends early where the input pauses between shots. After an error, `shots` holds the good shots before it.
    pub fn read(&mut self, most: usize, shots: &mut BitMatrix) -> Result<(), Error> {
        shots.reset(0, self.layout.kept());
        let (format, layout, row) = (self.format, &self.layout, &mut self.row);
        while shots.row_count() < most {
            row.fill(0);
            let (has_shot, is_drained) = match &mut self.input {
                Input::Text(lines) => {
                    (lines.parse(|lines| textual::read(lines, format, layout, row))?, lines.is_drained())
                }
                Input::Binary(binary) => (binary.read(format, layout, row)?, binary.is_drained(format)),
                Input::Array(array) => (array.read(layout, row)?, false),
            };
            if has_shot {
                shots.push_words(row);
            }
            if !has_shot || is_drained {
                break;
            }
        }
        Ok(())
    }
}
