//! sinter's CSV. Each row is an increment, and rows with the same `strong_id` add up.

mod python_json;

use std::collections::BTreeMap;
use std::io::Read;

use resources::memory::Growth;
use serde_json::Value;

use crate::Error;
use crate::error::{quoted, refuse};
use crate::text::{Lines, integer, real};

/// The first line of a file, without its line break.
pub const HEADER: &str = "shots,errors,discards,seconds,decoder,strong_id,json_metadata,custom_counts";

/// About what a row takes with its two maps, and what each byte of its text adds.
const BYTES_PER_ROW: usize = 1500;
const BYTES_PER_BYTE: usize = 4;

/// One row.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// Shots taken, discarded ones included.
    pub shots: u64,
    /// Shots that failed.
    pub errors: u64,
    /// Shots rejected by postselection.
    pub discards: u64,
    /// Time spent, summed over cores.
    pub seconds: f64,
    /// The decoder's name.
    pub decoder: String,
    /// A hash of the experiment and of every setting.
    pub strong_id: String,
    /// A description of the experiment. Python's `Infinity` and `NaN` are text here, and are written back as they were.
    pub json_metadata: Value,
    /// Further counts, which add up like the shots.
    pub custom_counts: BTreeMap<String, u64>,
    /// The metadata as it was written, where `json_metadata` would print in another way.
    spelling: Option<String>,
    /// sinter allows these among its custom counts.
    negative_counts: BTreeMap<String, i64>,
    /// What the shots, the errors and the discards have beyond 64 bits.
    excess: [u128; 3],
}

impl Row {
    /// The shots, the errors and the discards. Authors write a computed rate as a count of 10²⁰ shots or more, which the
    /// fields themselves give as `u64::MAX`.
    pub fn exact_counts(&self) -> [u128; 3] {
        let fields = [self.shots, self.errors, self.discards];
        std::array::from_fn(|place| match fields[place] {
            u64::MAX => u128::from(u64::MAX) + self.excess[place],
            count => count.into(),
        })
    }

    fn set_counts(&mut self, counts: [u128; 3]) {
        [self.shots, self.errors, self.discards] = counts.map(|count| count.try_into().unwrap_or(u64::MAX));
        self.excess = counts.map(|count| count.saturating_sub(u64::MAX.into()));
    }

    /// Adds another row's counts and time.
    pub fn add(&mut self, other: &Self) {
        let (own, others) = (self.exact_counts(), other.exact_counts());
        self.set_counts(std::array::from_fn(|place| own[place].saturating_add(others[place])));
        self.seconds += other.seconds;
        for (key, &count) in &other.custom_counts {
            let total = self.custom_counts.entry(key.clone()).or_default();
            *total = total.saturating_add(count);
        }
        for (key, &count) in &other.negative_counts {
            let total = self.negative_counts.entry(key.clone()).or_default();
            *total = total.saturating_add(count);
        }
    }

    /// The row as one line of CSV, with its line break. Line breaks in a name become spaces.
    pub fn to_line(&self) -> String {
        let mut counts: BTreeMap<_, _> =
            self.custom_counts.iter().map(|(key, &count)| (key, i128::from(count))).collect();
        self.negative_counts.iter().for_each(|(key, &count)| *counts.entry(key).or_default() += i128::from(count));
        let counts = if counts.is_empty() { String::new() } else { serde_json::to_string(&counts).unwrap_or_default() };
        let is_current = |text: &String| python_json::parse(text).is_ok_and(|value| value == self.json_metadata);
        let metadata = self.spelling.clone().filter(is_current).unwrap_or_else(|| self.json_metadata.to_string());
        let numbers = self.exact_counts().map(|count| count.to_string());
        let names = [&self.decoder, &self.strong_id].map(|name| name.replace(['\n', '\r'], " "));
        let fields = numbers.into_iter().chain([format!("{:.6}", self.seconds)]).chain(names).chain([metadata, counts]);
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(fields).expect("writing to memory cannot fail");
        String::from_utf8_lossy(&writer.into_inner().expect("writing to memory cannot fail")).into_owned()
    }
}

/// The rows of a file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Table {
    /// The rows under each header. There are several where files were joined end to end.
    pub sections: Vec<Vec<Row>>,
    /// The number of a last line that was cut short, and so left out.
    pub torn_line: Option<usize>,
    /// The number and the text of the last line, if it has no line break.
    pub unfinished_line: Option<(usize, String)>,
    /// Whether the last header has exactly the columns of [`HEADER`], so that [`Row::to_line`] fits under it.
    pub has_standard_header: bool,
}

/// Reads a file. A last line that has no line break and is not a whole row counts as torn, and is no error.
pub fn read(reader: impl Read) -> Result<Table, Error> {
    Lines::new(reader)?.parse(|lines| {
        let mut table = Table::default();
        let (mut header, mut delimiter, mut growth) = (Vec::new(), b',', Growth::new("the results file"));
        while let Some(line) = lines.next_content("sep=")? {
            growth.add(BYTES_PER_ROW + BYTES_PER_BYTE * line.len())?;
            let line = line.to_owned();
            let is_unfinished = !lines.was_terminated();
            table.unfinished_line = is_unfinished.then(|| (lines.number(), lines.untrimmed().into()));
            if !lines.was_unicode() && !is_unfinished {
                refuse!("the text is in a legacy code page; save it as UTF-8");
            }
            if is_unfinished && HEADER.starts_with(&line) && line != HEADER {
                table.torn_line = Some(lines.number());
            } else if let Some(found) = [b',', b';', b'\t'].into_iter().find(|&candidate| is_header(&line, candidate)) {
                header = split(&line.to_ascii_lowercase(), found)?;
                delimiter = found;
                table.has_standard_header = split(&line, found)?.join(",") == HEADER && delimiter == b',';
                table.sections.push(Vec::new());
            } else if let Some(rows) = table.sections.last_mut() {
                let fields = split(&line, delimiter)?;
                // A row cut inside its last field still has the right number of fields.
                let is_cut = line.matches('"').count() % 2 == 1;
                match parse_row(&header, &fields) {
                    _ if fields.iter().all(String::is_empty) => {}
                    Ok(row) if !(is_unfinished && is_cut) => rows.push(row),
                    Err(error) if !is_unfinished => return Err(error),
                    _ => table.torn_line = Some(lines.number()),
                }
            } else {
                refuse!("not a results file: expected the header {HEADER:?}, found {}", quoted(&line));
            }
        }
        Ok(table)
    })
}

fn is_header(line: &str, delimiter: u8) -> bool {
    let line = &line.to_ascii_lowercase();
    line.contains("strong_id")
        && split(line, delimiter).is_ok_and(|names| {
            ["shots", "errors", "strong_id"].iter().all(|&name| names.iter().any(|found| found == name))
        })
}

fn split(line: &str, delimiter: u8) -> Result<Vec<String>, Error> {
    let mut builder = csv::ReaderBuilder::new();
    let mut reader = builder.has_headers(false).delimiter(delimiter).trim(csv::Trim::All).from_reader(line.as_bytes());
    let record = reader.records().next().transpose().map_err(Error::invalid)?.unwrap_or_default();
    Ok(record.iter().map(str::to_owned).collect())
}

fn parse_row(header: &[String], fields: &[String]) -> Result<Row, Error> {
    if fields.len() != header.len() {
        refuse!("the row has {} fields, but the header has {}", fields.len(), header.len());
    }
    let optional = |name: &str| header.iter().position(|column| column == name).map(|place| fields[place].as_str());
    let field = |name| optional(name).ok_or_else(|| Error::invalid(format!("the column {name} is missing")));
    let bad_json = |name: &str, error| Error::invalid(format!("bad {name}: {error}"));
    let metadata = field("json_metadata")?;
    let json_metadata = python_json::parse(metadata).map_err(|error| bad_json("json_metadata", error))?;
    let printed = json_metadata.to_string();
    let counts: BTreeMap<String, i128> = match optional("custom_counts") {
        None | Some("") => BTreeMap::new(),
        Some(counts) => serde_json::from_str(counts).map_err(|error| bad_json("custom_counts", error))?,
    };
    if counts.values().any(|&count| count < i64::MIN.into() || count > u64::MAX.into()) {
        refuse!("a custom count is beyond 64 bits");
    }
    let (negative, others): (Vec<_>, Vec<_>) = counts.into_iter().partition(|(_, count)| *count < 0);
    // What is no number at all gets the message of any other whole number.
    let count = |name| field(name).and_then(|text| text.parse().or_else(|_| integer(text).map(u128::from)));
    let [shots, errors, discards] = [count("shots")?, count("errors")?, count("discards")?];
    let mut row = Row {
        seconds: real(&field("seconds")?.replace(',', "."))?,
        decoder: field("decoder")?.into(),
        strong_id: field("strong_id")?.into(),
        json_metadata,
        custom_counts: others.into_iter().map(|(key, count)| (key, count as u64)).collect(),
        spelling: (printed != metadata).then(|| metadata.into()),
        negative_counts: negative.into_iter().map(|(key, count)| (key, count as i64)).collect(),
        ..Row::default()
    };
    row.set_counts([shots, errors, discards]);
    if errors.saturating_add(discards) > shots {
        refuse!("the row has more errors and discards than shots");
    }
    if !(0.0..f64::INFINITY).contains(&row.seconds) {
        refuse!("the row's time of {} seconds is impossible", row.seconds);
    }
    Ok(row)
}
