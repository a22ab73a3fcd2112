//! Last lines that are cut short, and whose they are.

use std::collections::HashSet;

use formats::results::{HEADER, Row, Table};

use crate::Stream;

/// A line of one of these is known for ours even where it is a file's first. Any other decoder needs a whole row of ours.
const BUILT_IN_DECODERS: [&str; 6] = ["auto", "mbbp", "relay", "bposd", "bplsd", "bp"];
const ID_DIGITS: usize = 64;
const SECONDS_DECIMALS: usize = 6;

/// A last line that is no whole row.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Torn {
    pub(crate) line: usize,
    /// Whether it is the start of a line as we write them. sinter pads its numbers, and we do not.
    pub(crate) is_ours: bool,
}

/// What the user is told of a torn line.
pub(crate) fn notice(line: usize) -> String {
    format!("line {line} is torn (cut short), and was dropped")
}

/// Cut just before its last field, one of our rows still parses, but no longer says which shots it holds. This takes
/// such a row out of the table.
pub(crate) fn find(table: &mut Table) -> Option<Torn> {
    let (line, text) = table.unfinished_line.as_ref()?;
    let decoders = our_decoders(table);
    if table.torn_line.is_some() {
        return Some(Torn {
            line: *line,
            is_ours: HEADER.starts_with(text.as_str()) || starts_like_ours(text, &decoders),
        });
    }
    let rows = table.sections.last_mut()?;
    let is_cut = text.ends_with(',') && rows.last().is_some_and(|row| row.shots > 0 && row.custom_counts.is_empty());
    let decimals =
        text.split(',').nth(3).and_then(|seconds| seconds.split_once('.')).map(|(_, decimals)| decimals.len());
    let is_ours = starts_like_ours(text, &decoders) && decimals == Some(SECONDS_DECIMALS);
    (is_cut && is_ours).then(|| rows.pop()).map(|_| Torn { line: *line, is_ours })
}

/// Their names, without any settings.
fn our_decoders(table: &Table) -> HashSet<String> {
    let is_ours = |row: &&Row| row.custom_counts.keys().any(|key| key.starts_with(Stream::PREFIX));
    let seen = table.sections.iter().flatten().filter(is_ours).map(|row| without_settings(&row.decoder));
    seen.chain(BUILT_IN_DECODERS).map(String::from).collect()
}

fn without_settings(decoder: &str) -> &str {
    decoder.split([':', ' ']).next().unwrap_or_default()
}

fn starts_like_ours(text: &str, decoders: &HashSet<String>) -> bool {
    let mut fields = text.splitn(5, ',');
    let is_number = |field: &str| field.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    if !fields.by_ref().take(4).all(is_number) {
        return false;
    }
    let rest = fields.next().unwrap_or_default();
    let (decoder, rest) = match rest.strip_prefix('"') {
        Some(quoted) => quoted.split_once("\",").map_or((quoted, None), |(decoder, rest)| (decoder, Some(rest))),
        None => rest.split_once(',').map_or((rest, None), |(decoder, rest)| (decoder, Some(rest))),
    };
    let name = without_settings(decoder);
    let is_whole = rest.is_some() || name != decoder;
    let is_our_decoder = decoders.iter().any(|ours| if is_whole { ours == name } else { ours.starts_with(name) });
    let is_our_id = |rest: &str| {
        let (id, is_whole) = rest.split_once(',').map_or((rest, false), |(id, _)| (id, true));
        id.bytes().all(|byte| byte.is_ascii_hexdigit())
            && (id.len() == ID_DIGITS || (!is_whole && id.len() < ID_DIGITS))
    };
    is_our_decoder && rest.is_none_or(is_our_id)
}
