//! Prints aligned columns.

use anyhow::Result;

use crate::output::print;

const SPACING: usize = 2;
/// A longer cell sticks out, and does not widen its column.
const WIDEST: usize = 200;
/// The first columns of a run's table say which point a row is.
const NAMING_COLUMNS: usize = 3;

/// A name, and the cells below it.
type Column = Vec<String>;

pub(crate) fn print_table<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> Result<()> {
    let rows: Vec<_> = [header.map(String::from)].into_iter().chain(rows).collect();
    let columns: Vec<Column> = (0..N).map(|column| rows.iter().map(|row| row[column].clone()).collect()).collect();
    print(&aligned(&columns))
}

/// Prints rows that all name the same columns. A column is left out if no row has a cell for it. A table that is too wide for
/// its terminal is printed in parts.
pub(crate) fn print_columns(rows: &[Vec<(&str, Option<String>)>]) -> Result<()> {
    let Some(first) = rows.first() else { return Ok(()) };
    let used = (0..first.len()).filter(|&column| rows.iter().any(|row| row[column].1.is_some()));
    let cells = |column: usize| rows.iter().map(move |row| row[column].1.clone().unwrap_or("-".into()));
    let columns = used.map(|column| [first[column].0.into()].into_iter().chain(cells(column)).collect()).collect();
    let terminal = console::Term::stdout();
    let room = terminal.size_checked().filter(|_| terminal.is_term()).map_or(usize::MAX, |(_, width)| width.into());
    print(&parts(columns, room).iter().map(|part| aligned(part)).collect::<Vec<_>>().join("\n"))
}

/// Each part repeats the naming columns, or where those are long the rows' numbers.
fn parts(columns: Vec<Column>, room: usize) -> Vec<Vec<Column>> {
    if total_width(&columns) <= room {
        return vec![columns];
    }
    let (naming, others) = columns.split_at(NAMING_COLUMNS.min(columns.len()));
    let numbers = ["#".into()].into_iter().chain((1..columns[0].len()).map(|row| row.to_string())).collect();
    let (repeated, rest) =
        if total_width(naming) <= room / 2 { (naming.to_vec(), others) } else { (vec![numbers], &columns[..]) };
    let mut parts: Vec<Vec<Column>> = Vec::new();
    for column in rest {
        match parts.last_mut() {
            Some(part) if total_width(part) + SPACING + width(column) <= room => part.push(column.clone()),
            _ => parts.push(repeated.iter().chain([column]).cloned().collect()),
        }
    }
    parts
}

fn width(column: &Column) -> usize {
    column.iter().map(|cell| cell.chars().count()).max().unwrap_or(0).min(WIDEST)
}

fn total_width(columns: &[Column]) -> usize {
    columns.iter().map(|column| width(column) + SPACING).sum::<usize>().saturating_sub(SPACING)
}

fn aligned(columns: &[Column]) -> String {
    let widths: Vec<_> = columns.iter().map(width).collect();
    let line = |row: usize| {
        let cells: String = columns
            .iter()
            .zip(&widths)
            .map(|(column, width)| format!("{:width$}{:SPACING$}", column[row], ""))
            .collect();
        crate::terminal::printable(cells.trim_end()) + "\n"
    };
    (0..columns.first().map_or(0, Vec::len)).map(line).collect()
}
