//! The one place where bytes become lines of text.

use std::io::{BufRead, BufReader, Cursor, ErrorKind, Read};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use crate::Error;
use crate::error::{quoted, refuse};
use crate::limits::MAX_LINE_BYTES;

const GZIP_MAGIC: &[u8] = b"\x1f\x8b";
/// The most that one look ahead takes.
const PEEK_BYTES: usize = 4096;

pub(crate) type Source<'a> = BufReader<Box<dyn Read + 'a>>;

pub(crate) fn buffered<'a>(reader: impl Read + 'a) -> Source<'a> {
    BufReader::with_capacity(1 << 16, Box::new(reader))
}

/// The first `count` bytes, and a reader that still starts with them.
pub(crate) fn peek<'a>(mut reader: impl Read + 'a, count: u64) -> Result<(Vec<u8>, impl Read + 'a), Error> {
    let mut head = Vec::new();
    reader.by_ref().take(count).read_to_end(&mut head)?;
    Ok((head.clone(), Cursor::new(head).chain(reader)))
}

/// Like [`peek`], but it stops as soon as the bytes so far are `enough`. A pipe may have no more until it gets an answer.
pub(crate) fn peek_until<'a>(
    mut reader: impl Read + 'a,
    enough: impl Fn(&[u8]) -> bool,
) -> Result<(Vec<u8>, Box<dyn Read + 'a>), Error> {
    let (mut head, mut buffer) = (Vec::new(), [0; PEEK_BYTES]);
    while !enough(&head) {
        match reader.read(&mut buffer) {
            Ok(0) => break,
            Ok(count) => head.extend(&buffer[..count]),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error.into()),
        }
    }
    Ok((head.clone(), Box::new(Cursor::new(head).chain(reader))))
}

/// Two bytes tell the packing and the encoding of a text. An empty first line may be all there is for now.
fn tells_the_encoding(head: &[u8]) -> bool {
    head.len() >= 2 || head == b"\n"
}

/// The content of a file that may be gzipped.
pub(crate) fn unpacked<'a>(reader: impl Read + 'a) -> Result<Box<dyn Read + 'a>, Error> {
    let (head, reader) = peek_until(reader, tells_the_encoding)?;
    Ok(if head.starts_with(GZIP_MAGIC) { Box::new(MultiGzDecoder::new(reader)) } else { reader })
}

/// The text as UTF-8 without a byte-order mark. Unmarked UTF-16 shows by the zero byte in its first character.
pub(crate) fn utf8<'a>(reader: impl Read + 'a) -> Result<Source<'a>, Error> {
    let (head, reader) = peek_until(unpacked(reader)?, tells_the_encoding)?;
    let encoding = match head[..] {
        [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => Some(UTF_16BE),
        [0xef, 0xbb, ..] => None,
        _ => return Ok(buffered(reader)),
    };
    Ok(buffered(DecodeReaderBytesBuilder::new().encoding(encoding).strip_bom(true).build(reader)))
}

/// Lines that end in LF, CRLF or CR.
pub(crate) struct Lines<'a> {
    source: Source<'a>,
    line: String,
    number: usize,
    after_cr: bool,
    is_held: bool,
    was_terminated: bool,
    was_unicode: bool,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(reader: impl Read + 'a) -> Result<Self, Error> {
        Ok(Self {
            source: utf8(reader)?,
            line: String::new(),
            number: 0,
            after_cr: false,
            is_held: false,
            was_terminated: true,
            was_unicode: true,
        })
    }

    /// Runs a parser, and blames the current line for its errors.
    pub(crate) fn parse<T>(&mut self, parser: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        parser(self).map_err(|error| error.at(self.number))
    }

    pub(crate) fn number(&self) -> usize {
        self.number
    }

    /// The next line, trimmed.
    pub(crate) fn next(&mut self) -> Result<Option<&str>, Error> {
        Ok(self.advance()?.then(|| self.line.trim()))
    }

    /// The next line that is not blank and does not start with `comment`.
    pub(crate) fn next_content(&mut self, comment: &str) -> Result<Option<&str>, Error> {
        while self.advance()? {
            let line = self.line.trim_start();
            // Skipping a row that starts with a spreadsheet's error value would lose it without a word.
            let is_error_cell =
                ["#DIV/0!", "#N/A", "#NAME?", "#NUM!", "#REF!", "#VALUE!"].iter().any(|cell| line.starts_with(cell));
            if !line.is_empty() && (is_error_cell || !line.starts_with(comment)) {
                return Ok(Some(self.line.trim()));
            }
        }
        Ok(None)
    }

    /// Makes the next call return the current line again.
    pub(crate) fn hold(&mut self) {
        self.is_held = true;
    }

    /// The current line with its padding.
    pub(crate) fn untrimmed(&self) -> &str {
        &self.line
    }

    /// Whether the current line ended in a line break.
    pub(crate) fn was_terminated(&self) -> bool {
        self.was_terminated
    }

    /// Whether the current line was valid UTF-8 or UTF-16.
    pub(crate) fn was_unicode(&self) -> bool {
        self.was_unicode
    }

    /// Whether reading on may have to wait for the source.
    pub(crate) fn is_drained(&self) -> bool {
        self.source.buffer().len() <= usize::from(self.after_cr)
    }

    fn advance(&mut self) -> Result<bool, Error> {
        if std::mem::take(&mut self.is_held) {
            return Ok(true);
        }
        if std::mem::take(&mut self.after_cr) && self.source.fill_buf()?.first() == Some(&b'\n') {
            self.source.consume(1);
        }
        let mut bytes = std::mem::take(&mut self.line).into_bytes();
        bytes.clear();
        loop {
            let buffer = self.source.fill_buf()?;
            if buffer.is_empty() && bytes.is_empty() {
                return Ok(false);
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let taken = end.unwrap_or(buffer.len());
            if bytes.len() + taken > MAX_LINE_BYTES {
                return Err(
                    Error::invalid(format!("longer than the limit of {MAX_LINE_BYTES} bytes")).at(self.number + 1)
                );
            }
            bytes.extend_from_slice(&buffer[..taken]);
            self.after_cr = buffer.get(taken) == Some(&b'\r');
            self.was_terminated = end.is_some();
            let is_complete = end.is_some() || buffer.is_empty();
            self.source.consume(taken + usize::from(end.is_some()));
            if is_complete {
                break;
            }
        }
        self.number += 1;
        // Comments may be in any code page. Anywhere else, the replacement characters fail to parse.
        let text = String::from_utf8(bytes);
        self.was_unicode = text.is_ok();
        self.line = text.unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned());
        Ok(true)
    }
}

pub(crate) fn integer(token: &str) -> Result<u64, Error> {
    match token.parse() {
        Ok(value) => Ok(value),
        Err(_) if !token.is_empty() && token.bytes().all(|byte| byte.is_ascii_digit()) => {
            refuse!("the number {} exceeds every limit", quoted(token))
        }
        Err(_) => refuse!("expected a whole number, found {}", quoted(token)),
    }
}

pub(crate) fn real(token: &str) -> Result<f64, Error> {
    token.parse().map_err(|_| Error::invalid(format!("expected a number, found {}", quoted(token))))
}

pub(crate) fn probability(value: f64) -> Result<f64, Error> {
    if !(0.0..=1.0).contains(&value) {
        refuse!("a probability must be in [0, 1], not {value}");
    }
    Ok(value)
}

/// The cells of a row of a table, which are separated by semicolons, commas or white space and may be quoted.
pub(crate) fn cells(line: &str) -> Result<Vec<&str>, Error> {
    let is_padding = |c: char| c.is_whitespace() || c == '"';
    let line =
        if line.starts_with("sep=") { "" } else { line.trim_end_matches(|c| is_padding(c) || c == ',' || c == ';') };
    let Some(separator) = [';', ','].into_iter().find(|&separator| line.contains(separator)) else {
        return Ok(line.split(is_padding).filter(|cell| !cell.is_empty()).collect());
    };
    let cells: Vec<_> = line.split(separator).map(|cell| cell.trim_matches(is_padding)).collect();
    if let Some(empty) = cells.iter().position(|cell| cell.is_empty()) {
        refuse!("cell {} is empty", empty + 1);
    }
    Ok(cells)
}

/// A cell's number. A comma that survived [`cells`] stood between semicolons, so it is a decimal comma.
pub(crate) fn cell_value(cell: &str) -> Result<f64, Error> {
    if cell.contains(',') { real(&cell.replace(',', ".")) } else { real(cell) }
}
