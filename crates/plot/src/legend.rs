//! The legend stands below the chart, where it hides no point, in as many columns as fit.

use crate::picture::{Anchor, Font, Picture, Pixel};
use crate::style::{GAP, GREY, LINE, SMALL_TEXT, Style};

const SYMBOL_WIDTH: i32 = 30;

#[derive(Clone, Copy)]
pub(crate) enum Symbol {
    Series {
        style: Style,
        is_extrapolated: bool,
    },
    UpperBound,
    /// With its place among the marks.
    Mark(usize),
}

/// Writes some entries from the row `top`, down each column in turn. Returns the first free row below them.
pub(crate) fn write(picture: &mut Picture, font: &Font, entries: &[(&str, Symbol)], top: i32, width: i32) -> i32 {
    let (room, indent) = (width - GAP, SYMBOL_WIDTH + GAP);
    let wrapped: Vec<_> =
        entries.iter().map(|&(label, symbol)| (font.wrap(label, SMALL_TEXT, room - indent - GAP), symbol)).collect();
    let widest =
        wrapped.iter().flat_map(|(lines, _)| lines).map(|line| font.width(line, SMALL_TEXT)).max().unwrap_or(0);
    let column_count = (room / (indent + widest + GAP)).max(1);
    let rows = entries.len().div_ceil(column_count as usize).max(1);
    let mut below = top;
    for (column, entries) in (0..).zip(wrapped.chunks(rows)) {
        let (left, mut row) = (GAP + column * (room / column_count), top);
        for (lines, symbol) in entries {
            draw(picture, *symbol, (left + SYMBOL_WIDTH / 2, row + LINE / 2));
            for (place, line) in (0..).zip(lines) {
                picture.text(line, (left + indent, row + LINE * place + LINE / 2), SMALL_TEXT, Anchor::Start);
            }
            row += LINE * lines.len().max(1) as i32;
        }
        below = below.max(row);
    }
    below
}

fn draw(picture: &mut Picture, symbol: Symbol, (x, y): Pixel) {
    match symbol {
        Symbol::Series { style, is_extrapolated } => {
            picture.segment([(x - SYMBOL_WIDTH / 2, y), (x + SYMBOL_WIDTH / 2, y)], style.colour, 2, is_extrapolated);
            picture.marker(style, (x, y), is_extrapolated);
        }
        Symbol::UpperBound => picture.arrow((x, y - 8), 17, GREY),
        Symbol::Mark(place) => picture.mark([(x - SYMBOL_WIDTH / 2, y), (x + SYMBOL_WIDTH / 2, y)], place),
    }
}
