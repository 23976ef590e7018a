//! The font of a PNG: DejaVu Sans, set from left to right with kerning.

use ttf_parser::{Face, GlyphId, OutlineBuilder};
use zeno::{Command, PathBuilder, Point};

/// The glyph of a character that a font lacks: an empty box.
const MISSING: GlyphId = GlyphId(0);

pub struct Font(Face<'static>);

impl Font {
    pub fn built_in() -> Self {
        Self(Face::parse(dejavu::sans::regular(), 0).expect("the built-in font is sound"))
    }

    /// Whether `character` comes out as it should. Hebrew and Arabic would run the wrong way.
    pub fn shows(&self, character: char) -> bool {
        let right_to_left = matches!(character, '\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fefc}');
        self.0.glyph_index(character).is_some() && !right_to_left
    }

    /// The height of a small letter, in ems.
    pub fn x_height(&self) -> f32 {
        let bounds = self.0.glyph_bounding_box(self.glyph('x'));
        bounds.map_or(0.5, |bounds| f32::from(bounds.y_max) * self.unit())
    }

    /// The shape of a line of text and its width, in ems from the start of its baseline, y down.
    pub fn outline(&self, text: &str) -> (Vec<Command>, f32) {
        let mut pen = Pen {
            path: Vec::new(),
            left: 0.0,
            unit: self.unit(),
        };
        let mut last = None;
        for glyph in text.chars().map(|character| self.glyph(character)) {
            pen.left += f32::from(last.and_then(|last| self.kerning(last, glyph)).unwrap_or(0));
            self.0.outline_glyph(glyph, &mut pen);
            pen.left += f32::from(self.0.glyph_hor_advance(glyph).unwrap_or(0));
            last = Some(glyph);
        }
        (pen.path, pen.left * pen.unit)
    }

    fn glyph(&self, character: char) -> GlyphId {
        let glyph = self.0.glyph_index(character);
        glyph.filter(|_| self.shows(character)).unwrap_or(MISSING)
    }

    fn kerning(&self, left: GlyphId, right: GlyphId) -> Option<i16> {
        let mut tables = self.0.tables().kern?.subtables.into_iter();
        tables.find_map(|table| table.glyphs_kerning(left, right))
    }

    fn unit(&self) -> f32 {
        1.0 / f32::from(self.0.units_per_em())
    }
}

/// Gathers glyphs, which come in the font's units with y up.
struct Pen {
    path: Vec<Command>,
    left: f32,
    unit: f32,
}

impl Pen {
    fn at(&self, x: f32, y: f32) -> Point {
        Point::new(self.left + x, -y) * self.unit
    }
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.move_to(self.at(x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.line_to(self.at(x, y));
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.path.quad_to(self.at(x1, y1), self.at(x, y));
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        (self.path).curve_to(self.at(x1, y1), self.at(x2, y2), self.at(x, y));
    }

    fn close(&mut self) {
        self.path.close();
    }
}
