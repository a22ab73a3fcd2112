//! The few shapes that a chart is made of, in pixels from the top left.

use ttf_parser::{Face, GlyphId};

const LONGEST_TEXT: usize = 200;

pub(crate) type Pixel = (i32, i32);
pub(crate) type Colour = (u8, u8, u8);

pub(crate) struct Picture {
    pub(crate) size: (u32, u32),
    /// From the back to the front, on white.
    pub(crate) shapes: Vec<Shape>,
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

impl Text {
    pub(crate) fn new(text: &str, at: Pixel, size: f32, anchor: Anchor) -> Self {
        // XML has no way to write these characters at all.
        let is_unwritable = |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
        Self { text: text.replace(is_unwritable, " ").chars().take(LONGEST_TEXT).collect(), at, size, anchor }
    }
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

    pub(crate) fn width(&self, text: &str, size: f32) -> f32 {
        self.glyphs(text).map(|(_, width)| width).sum::<f32>() * self.scale(size)
    }
}
