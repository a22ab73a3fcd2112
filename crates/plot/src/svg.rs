use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::picture::{Anchor, Colour, Picture, Shape, Text};

/// `plotters` sizes a font by the height of its lines.
const LINE_HEIGHT: f64 = 1.24;

pub(crate) fn render(picture: &Picture) -> Result<String, DrawingAreaErrorKind<std::io::Error>> {
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, picture.size).into_drawing_area();
    let rgb = |&(red, green, blue): &Colour| RGBColor(red, green, blue);
    area.fill(&WHITE)?;
    for shape in &picture.shapes {
        match shape {
            Shape::Line { path, colour, width } => {
                area.draw(&PathElement::new(&path[..], rgb(colour).stroke_width(*width)))
            }
            Shape::Polygon { corners, colour } => area.draw(&Polygon::new(&corners[..], rgb(colour).filled())),
            Shape::Text(text) => area.draw_text(&text.text, &style(text), text.at),
        }?;
    }
    area.present()?;
    drop(area);
    Ok(svg)
}

fn style(text: &Text) -> TextStyle<'static> {
    let font = ("sans-serif", f64::from(text.size) * LINE_HEIGHT).into_font();
    let (font, anchor) = match text.anchor {
        Anchor::Start => (font, HPos::Left),
        Anchor::Middle => (font, HPos::Center),
        Anchor::End => (font, HPos::Right),
        Anchor::Upright => (font.transform(FontTransform::Rotate270), HPos::Center),
    };
    TextStyle::from(font).pos(Pos::new(anchor, VPos::Center))
}
