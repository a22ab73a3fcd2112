//! The few shapes that a chart is made of, in pixels from the top left.

use ttf_parser::{Face, GlyphId};

use crate::style::{GREY, Style, WHITE};

const LONGEST_TEXT: usize = 200;
const DASH: f64 = 5.0;
const MARK_DASHES: [f64; 4] = [DASH, 2.0, 10.0, f64::INFINITY];

pub(crate) type Pixel = (i32, i32);
pub(crate) type Colour = (u8, u8, u8);

#[derive(Default)]
pub(crate) struct Picture {
    pub(crate) size: (u32, u32),
    /// From the back to the front, on white.
    pub(crate) shapes: Vec<Shape>,
}

impl Picture {
    pub(crate) fn line(&mut self, path: Vec<Pixel>, colour: Colour, width: u32) {
        self.shapes.push(Shape::Line { path, colour, width });
    }

    pub(crate) fn segment(&mut self, ends: [Pixel; 2], colour: Colour, width: u32, is_dashed: bool) {
        self.dashes(ends, colour, width, if is_dashed { DASH } else { f64::INFINITY });
    }

    /// The line of a mark. Those of a chart differ in the length of their dashes.
    pub(crate) fn mark(&mut self, ends: [Pixel; 2], place: usize) {
        self.dashes(ends, GREY, 2, MARK_DASHES[place % MARK_DASHES.len()]);
    }

    fn dashes(&mut self, [from, to]: [Pixel; 2], colour: Colour, width: u32, length: f64) {
        let (across, down) = (f64::from(to.0 - from.0), f64::from(to.1 - from.1));
        // An odd number of pieces puts a dash at each end.
        let pieces = (across.hypot(down) / length) as u32 | 1;
        let end = |piece: u32| {
            let share = f64::from(piece) / f64::from(pieces);
            (from.0 + (across * share).round() as i32, from.1 + (down * share).round() as i32)
        };
        (0..pieces).step_by(2).for_each(|piece| self.line(vec![end(piece), end(piece + 1)], colour, width));
    }

    pub(crate) fn rectangle(&mut self, (left, top): Pixel, (right, bottom): Pixel, colour: Colour) {
        self.shapes
            .push(Shape::Polygon { corners: vec![(left, top), (right, top), (right, bottom), (left, bottom)], colour });
    }

    pub(crate) fn text(&mut self, text: &str, at: Pixel, size: f32, anchor: Anchor) {
        self.shapes.push(Shape::Text(Text { text: writable(text), at, size, anchor }));
    }

    pub(crate) fn marker(&mut self, style: Style, (x, y): Pixel, is_hollow: bool) {
        let corners: Vec<_> = style.marker.iter().map(|(across, down)| (x + across, y + down)).collect();
        let outline = corners.iter().chain(corners.first()).copied().collect();
        self.shapes.push(Shape::Polygon { corners, colour: if is_hollow { WHITE } else { style.colour } });
        if is_hollow {
            self.line(outline, style.colour, 2);
        }
    }

    /// Downwards from this place.
    pub(crate) fn arrow(&mut self, (x, y): Pixel, length: i32, colour: Colour) {
        self.line(vec![(x, y), (x, y + length - 6)], colour, 2);
        self.shapes.push(Shape::Polygon {
            corners: vec![(x - 4, y + length - 8), (x + 4, y + length - 8), (x, y + length)],
            colour,
        });
    }

    #[cfg(test)]
    pub(crate) fn assert_texts_are_apart(&self) {
        let font = Font::new();
        let spans = |text: &Text| {
            let (width, half, (x, y)) = (font.width(&text.text, text.size), text.size as i32 / 2, text.at);
            match text.anchor {
                Anchor::Start => [x..x + width, y - half..y + half],
                Anchor::Middle => [x - width / 2..x + width / 2, y - half..y + half],
                Anchor::End => [x - width..x, y - half..y + half],
                Anchor::Upright => [x - half..x + half, y - width / 2..y + width / 2],
            }
        };
        let texts: Vec<_> = self
            .shapes
            .iter()
            .filter_map(|shape| if let Shape::Text(text) = shape { Some(text) } else { None })
            .collect();
        for (place, text) in texts.iter().enumerate() {
            let [across, down] = spans(text);
            let is_inside =
                across.start.min(down.start) >= 0 && across.end <= self.size.0 as i32 && down.end <= self.size.1 as i32;
            assert!(is_inside, "{} leaves the picture", text.text);
            for other in &texts[..place] {
                let meet = spans(text)
                    .into_iter()
                    .zip(spans(other))
                    .all(|(one, other)| one.start < other.end && other.start < one.end);
                assert!(!meet, "{} overlaps {}", text.text, other.text);
            }
        }
    }
}

pub(crate) enum Shape {
    Line { path: Vec<Pixel>, colour: Colour, width: u32 },
    Polygon { corners: Vec<Pixel>, colour: Colour },
    Text(Text),
}

/// Black text, whose middle line passes through `at`.
pub(crate) struct Text {
    pub(crate) text: String,
    pub(crate) at: Pixel,
    /// The em, in pixels.
    pub(crate) size: f32,
    pub(crate) anchor: Anchor,
}

fn writable(text: &str) -> String {
    // XML has no way to write these characters at all.
    let is_unwritable = |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
    text.replace(is_unwritable, " ").chars().take(LONGEST_TEXT).collect()
}

/// Which point of a text stands at its place.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
    /// The middle of a text that runs upwards.
    Upright,
}

/// DejaVu Sans. It is wider than most, so what fits in it also fits in the font that shows an SVG.
pub(crate) struct Font(pub(crate) Face<'static>);

impl Font {
    pub(crate) fn new() -> Self {
        Self(Face::parse(dejavu::sans::regular(), 0).expect("the embedded font is valid"))
    }

    /// Each glyph with its width, in the font's units.
    pub(crate) fn glyphs(&self, text: &str) -> impl Iterator<Item = (GlyphId, f32)> {
        let glyphs = text.chars().map(|letter| self.0.glyph_index(letter).unwrap_or_default());
        glyphs.map(|glyph| (glyph, f32::from(self.0.glyph_hor_advance(glyph).unwrap_or(0))))
    }

    /// Pixels for each of the font's units.
    pub(crate) fn scale(&self, size: f32) -> f32 {
        size / f32::from(self.0.units_per_em())
    }

    /// In pixels.
    pub(crate) fn width(&self, text: &str, size: f32) -> i32 {
        (self.glyphs(text).map(|(_, width)| width).sum::<f32>() * self.scale(size)).ceil() as i32
    }

    /// The lines of a text that is at most `width` wide. They end at spaces where they can.
    pub(crate) fn wrap(&self, text: &str, size: f32, width: i32) -> Vec<String> {
        let (text, mut lines) = (writable(text), Vec::new());
        let mut rest = text.trim();
        while !rest.is_empty() {
            let fitting = self.fitting_start(rest, size, width);
            let ends_at_a_space = fitting == rest || rest[fitting.len()..].starts_with(' ');
            let end = if ends_at_a_space { fitting.len() } else { fitting.rfind(' ').unwrap_or(fitting.len()) };
            lines.push(rest[..end].into());
            rest = rest[end..].trim_start();
        }
        lines
    }

    /// A text that is at most `width` wide. Its middle goes if need be, since names tend to differ at their ends.
    pub(crate) fn shorten(&self, text: &str, size: f32, width: i32) -> String {
        let text = writable(text);
        if self.width(&text, size) <= width {
            return text;
        }
        let half = (width - self.width("…", size)) / 2;
        let backwards: String = text.chars().rev().collect();
        let end: String = self.fitting_start(&backwards, size, half).chars().rev().collect();
        format!("{}…{end}", self.fitting_start(&text, size, half))
    }

    /// At least one letter.
    fn fitting_start<'a>(&self, text: &'a str, size: f32, width: i32) -> &'a str {
        let starts = text.char_indices().map(|(place, letter)| &text[..place + letter.len_utf8()]);
        starts
            .enumerate()
            .take_while(|&(place, start)| place == 0 || self.width(start, size) <= width)
            .last()
            .map_or("", |(_, start)| start)
    }
}
