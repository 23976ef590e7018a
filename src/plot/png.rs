//! A canvas of pixels for plotters. It has a built-in font, so that a figure looks the same on every
//! machine, and it smooths edges and places text as a viewer of the SVG does.

use std::convert::Infallible;

use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
};
use zeno::{Command, Fill, Join, Mask, PathBuilder, Stroke, Style, Transform, Vector};

use super::font::Font;
use super::style::{FONT_SCALE, UNITS_PER_PIXEL};

/// Dots to one of plotters' units: 300 dots an inch at a width of 4.8 inches.
const ZOOM: f32 = 2.0 / UNITS_PER_PIXEL as f32;

type Drawn = Result<(), DrawingErrorKind<Infallible>>;

/// An image in rows of red, green and blue.
pub struct Raster {
    units: (u32, u32),
    width: u32,
    height: u32,
    pixels: Vec<[u8; 3]>,
    font: Font,
}

impl Raster {
    /// A white image, of a size in plotters' units.
    pub fn new(units: (u32, u32)) -> Self {
        let [width, height] = [units.0, units.1].map(|side| (side as f32 * ZOOM) as u32);
        Self {
            units,
            width,
            height,
            pixels: vec![[u8::MAX; 3]; width as usize * height as usize],
            font: Font::built_in(),
        }
    }

    pub fn encode(&self) -> Result<Vec<u8>, png::EncodingError> {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.width, self.height);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.pixels.as_flattened())?;
        writer.finish()?;
        Ok(file)
    }

    /// Blends `colour` in, by how much of each pixel the shape covers.
    fn paint(&mut self, path: &[Command], style: Style, to_dots: Transform, colour: BackendColor) {
        let mut mask = Mask::new(path);
        let (coverage, area) = mask.style(style).transform(Some(to_dots)).render();
        let rows = (area.top..).zip(coverage.chunks(area.width.max(1) as usize));
        for (y, row) in rows.filter(|(y, _)| (0..self.height as i32).contains(y)) {
            for (x, &covered) in (area.left..).zip(row) {
                if covered > 0 && (0..self.width as i32).contains(&x) {
                    let share = colour.alpha * f64::from(covered) / 255.0;
                    let pixel = &mut self.pixels[y as usize * self.width as usize + x as usize];
                    for (old, new) in pixel.iter_mut().zip(<[u8; 3]>::from(colour.rgb)) {
                        let mixed = share * f64::from(new) + (1.0 - share) * f64::from(*old);
                        *old = mixed.round() as u8;
                    }
                }
            }
        }
    }

    fn shape(
        &mut self,
        corners: impl IntoIterator<Item = BackendCoord>,
        style: Style,
        colour: BackendColor,
    ) -> Drawn {
        let mut path: Vec<Command> = Vec::new();
        for (x, y) in corners {
            let to = (x as f32 * ZOOM, y as f32 * ZOOM);
            match path.is_empty() {
                true => path.move_to(to),
                false => path.line_to(to),
            };
        }
        if path.len() > 1 {
            self.paint(&path, style, Transform::IDENTITY, colour);
        }
        Ok(())
    }
}

impl DrawingBackend for &mut Raster {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        self.units
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, colour: BackendColor) -> Drawn {
        self.fill_polygon([(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1)], &colour)
    }

    fn draw_line<S: BackendStyle>(
        &mut self,
        from: BackendCoord,
        to: BackendCoord,
        style: &S,
    ) -> Drawn {
        self.draw_path([from, to], style)
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Drawn {
        let mut pen = Stroke::new(style.stroke_width() as f32 * ZOOM);
        self.shape(path, pen.join(Join::Round).into(), style.color())
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> Drawn {
        self.shape(corners, Fill::NonZero.into(), style.color())
    }

    fn draw_rect<S: BackendStyle>(
        &mut self,
        (left, top): BackendCoord,
        (right, bottom): BackendCoord,
        style: &S,
        filled: bool,
    ) -> Drawn {
        let outline = [
            (left, top),
            (right, top),
            (right, bottom),
            (left, bottom),
            (left, top),
        ];
        match filled {
            true => self.fill_polygon(outline, style),
            false => self.draw_path(outline, style),
        }
    }

    fn draw_text<S: BackendTextStyle>(
        &mut self,
        text: &str,
        style: &S,
        (x, y): BackendCoord,
    ) -> Drawn {
        let (outline, width) = self.font.outline(text);
        // In ems from the anchor to the start of the baseline, as plotters' SVG has them.
        let right = match style.anchor().h_pos {
            HPos::Left => 0.0,
            HPos::Center => -width / 2.0,
            HPos::Right => -width,
        };
        let down = match style.anchor().v_pos {
            VPos::Top => 0.76,
            VPos::Center => self.font.x_height() / 2.0,
            VPos::Bottom => -self.font.x_height() / 2.0,
        };
        let em = (style.size() / FONT_SCALE) as f32 * ZOOM;
        let (cos, sin) = style.transform().transform(1, 0);
        let along = Vector::new(cos as f32, sin as f32) * em;
        let across = Vector::new(-along.y, along.x);
        let start = Vector::new(x as f32, y as f32) * ZOOM + along * right + across * down;
        let to_dots = Transform::new(along.x, along.y, across.x, across.y, start.x, start.y);
        self.paint(&outline, Fill::NonZero.into(), to_dots, style.color());
        Ok(())
    }
}
