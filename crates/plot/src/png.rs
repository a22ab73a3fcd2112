use tiny_skia::{Color, FillRule, LineJoin, Paint, PathBuilder, Pixmap, Stroke, Transform};
use ttf_parser::OutlineBuilder;

use crate::picture::{Anchor, Colour, Font, Picture, Pixel, Shape, Text};

const ZOOM: u32 = 2;
const MOST_PIXELS: u64 = 100_000_000;
/// How far the baseline of a text lies below its middle, in ems.
const BASELINE: f32 = 0.33;

pub(crate) fn render(picture: &Picture) -> Result<Vec<u8>, String> {
    let (width, height) = (picture.size.0 * ZOOM, picture.size.1 * ZOOM);
    let image = (u64::from(width) * u64::from(height) <= MOST_PIXELS).then(|| Pixmap::new(width, height));
    let mut image = image.flatten().ok_or("the legend is too long for a PNG")?;
    image.fill(Color::WHITE);
    let (font, zoom) = (Font::new(), Transform::from_scale(ZOOM as f32, ZOOM as f32));
    for shape in &picture.shapes {
        match shape {
            Shape::Line { path, colour, width } => {
                let stroke = Stroke { width: *width as f32, line_join: LineJoin::Bevel, ..Stroke::default() };
                through(path).iter().for_each(|path| image.stroke_path(path, &paint(*colour), &stroke, zoom, None));
            }
            Shape::Polygon { corners, colour } => {
                through(corners)
                    .iter()
                    .for_each(|path| image.fill_path(path, &paint(*colour), FillRule::Winding, zoom, None));
            }
            Shape::Text(text) => write(&mut image, &font, text, zoom),
        }
    }
    image.encode_png().map_err(|error| error.to_string())
}

fn paint((red, green, blue): Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, u8::MAX);
    paint
}

fn through(pixels: &[Pixel]) -> Option<tiny_skia::Path> {
    let (&(x, y), rest) = pixels.split_first()?;
    let mut path = PathBuilder::new();
    path.move_to(x as f32, y as f32);
    rest.iter().for_each(|&(x, y)| path.line_to(x as f32, y as f32));
    path.finish()
}

fn write(image: &mut Pixmap, font: &Font, text: &Text, zoom: Transform) {
    let (share_before, degrees) = match text.anchor {
        Anchor::Start => (0.0, 0.0),
        Anchor::Middle => (0.5, 0.0),
        Anchor::End => (1.0, 0.0),
        Anchor::Upright => (0.5, -90.0),
    };
    let scale = font.scale(text.size);
    // A font's y axis points upwards.
    let mut pen = zoom
        .pre_translate(text.at.0 as f32, text.at.1 as f32)
        .pre_rotate(degrees)
        .pre_translate(-share_before * font.width(&text.text, text.size) as f32, BASELINE * text.size)
        .pre_scale(scale, -scale);
    for (glyph, width) in font.glyphs(&text.text) {
        let mut outline = Outline(PathBuilder::new());
        font.0.outline_glyph(glyph, &mut outline);
        if let Some(path) = outline.0.finish() {
            image.fill_path(&path, &paint((0, 0, 0)), FillRule::Winding, pen, None);
        }
        pen = pen.pre_translate(width, 0.0);
    }
}

struct Outline(PathBuilder);

impl OutlineBuilder for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
