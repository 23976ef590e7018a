//! Draws panels one above another, each with its legend beneath it.

use anyhow::Result;
use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::png::Raster;
use super::style::{FONT_SCALE, Line, Shape, Style, UNITS_PER_PIXEL};
use super::{Panel, Series};

const FONT: &str = "DejaVu Sans, Verdana, sans-serif";

// Lengths in pixels.
const WIDTH: f64 = 720.0;
const LEFT: f64 = 70.0;
const RIGHT: f64 = 22.0;
const TITLE_HEIGHT: f64 = 38.0;
const X_LABELS_HEIGHT: f64 = 48.0;
const LEGEND_GAP: f64 = 10.0;
const LEGEND_ROW: f64 = 20.0;
const LEGEND_SAMPLE: f64 = 34.0;
const TEXT_SIZE: f64 = 13.0;
/// A generous mean width of the font's characters, as a share of its size.
const CHARACTER_WIDTH: f64 = 0.56;

type Canvas<B> = DrawingArea<B, Shift>;
type Spot = (i32, i32);

/// A back end whose errors can be passed on.
trait Surface: DrawingBackend<ErrorType: 'static> {}
impl<B: DrawingBackend<ErrorType: 'static>> Surface for B {}

pub fn svg(panels: &[Panel]) -> Result<String> {
    let (mut svg, size) = (String::new(), size(panels));
    draw(SVGBackend::with_string(&mut svg, size), panels)?;
    // The view box keeps the fine units.
    let in_units = format!(r#"width="{}" height="{}""#, size.0, size.1);
    let height = f64::from(size.1) / UNITS_PER_PIXEL;
    let in_pixels = format!(r#"width="{WIDTH}" height="{height}" stroke-linejoin="round""#);
    Ok(svg.replacen(&in_units, &in_pixels, 1))
}

pub fn png(panels: &[Panel]) -> Result<Vec<u8>> {
    let mut raster = Raster::new(size(panels));
    draw(&mut raster, panels)?;
    Ok(raster.encode()?)
}

fn size(panels: &[Panel]) -> (u32, u32) {
    let height: f64 = panels.iter().map(full_height).sum();
    (units(WIDTH) as u32, units(height) as u32)
}

fn draw(surface: impl Surface, panels: &[Panel]) -> Result<()> {
    let canvas = surface.into_drawing_area();
    canvas.fill(&WHITE)?;
    let mut top = 0.0;
    for panel in panels {
        draw_panel(&canvas, panel, top)?;
        top += full_height(panel);
    }
    Ok(canvas.present()?)
}

fn full_height(panel: &Panel) -> f64 {
    let legend = Legend::of(panel).rows as f64 * LEGEND_ROW;
    TITLE_HEIGHT + panel.height + X_LABELS_HEIGHT + legend + 2.0 * LEGEND_GAP
}

fn draw_panel(canvas: &Canvas<impl Surface>, panel: &Panel, top: f64) -> Result<()> {
    let centre = spot((LEFT + WIDTH - RIGHT) / 2.0, top + TITLE_HEIGHT / 2.0);
    let title = Label::fitted(&panel.title, TEXT_SIZE + 2.0, WIDTH - LEFT - RIGHT);
    title.draw(canvas, centre, HPos::Center)?;

    let height = panel.height + X_LABELS_HEIGHT;
    let area = (canvas.clone()).shrink(spot(0.0, top + TITLE_HEIGHT), spot(WIDTH - RIGHT, height));
    let mut chart = ChartBuilder::on(&area)
        .margin_left(units(10.0))
        .x_label_area_size(units(X_LABELS_HEIGHT))
        .y_label_area_size(units(LEFT - 10.0))
        .build_cartesian_2d(panel.x.clone(), panel.y.clone())?;
    chart
        .configure_mesh()
        .light_line_style(pen(RGBColor(0xEC, 0xEC, 0xEC), 0.6))
        .bold_line_style(pen(RGBColor(0xCC, 0xCC, 0xCC), 0.8))
        .axis_style(pen(BLACK, 1.0))
        .set_all_tick_mark_size(units(4.0))
        .label_style(font(TEXT_SIZE))
        .axis_desc_style(font(TEXT_SIZE + 1.0))
        .x_desc(&panel.x.title)
        .y_desc(&panel.y.title)
        .draw()?;
    let (x, y) = chart.plotting_area().get_pixel_range();
    let frame = [(x.start, y.start), (x.end, y.start), (x.end, y.end)];
    canvas.draw(&PathElement::new(frame, pen(BLACK, 1.0)))?;

    for series in &panel.series {
        draw_series(canvas, series, |point| chart.backend_coord(&point))?;
    }
    Legend::of(panel).draw(canvas, top + TITLE_HEIGHT + height + LEGEND_GAP)
}

fn draw_series(
    canvas: &Canvas<impl Surface>,
    series: &Series,
    place: impl Fn((f64, f64)) -> Spot,
) -> Result<()> {
    for &(x, [low, high]) in &series.intervals {
        let ((x, low), (_, high)) = (place((x, low)), place((x, high)));
        let cap = |y| [(x - units(3.0), y), (x + units(3.0), y)];
        for path in [[(x, low), (x, high)], cap(low), cap(high)] {
            canvas.draw(&PathElement::new(path, pen(series.style.colour, 1.0)))?;
        }
    }
    let spots: Vec<Spot> = series.points.iter().map(|&point| place(point)).collect();
    draw_line(canvas, series.style, &spots)?;
    (spots.iter()).try_for_each(|&spot| draw_marker(canvas, series.style, spot))
}

fn draw_line(canvas: &Canvas<impl Surface>, style: Style, spots: &[Spot]) -> Result<()> {
    let pen = pen(style.colour, 1.75);
    let dashed = |on, off| DashedPathElement::new(spots.to_vec(), units(on), units(off), pen);
    match style.line {
        None => {}
        Some(Line::Solid) => canvas.draw(&PathElement::new(spots, pen))?,
        Some(Line::Dashed) => canvas.draw(&dashed(7.0, 4.0))?,
        Some(Line::Dotted) => canvas.draw(&dashed(2.0, 3.0))?,
    }
    Ok(())
}

fn draw_marker(canvas: &Canvas<impl Surface>, style: Style, (x, y): Spot) -> Result<()> {
    let moved = |path: &[(f64, f64)]| -> Vec<Spot> {
        (path.iter().map(|&(dx, dy)| (x + units(dx), y + units(dy)))).collect()
    };
    match style.marker.map(|marker| marker.shape()) {
        None => {}
        Some(Shape::Filled(path)) => canvas.draw(&Polygon::new(moved(&path), style.colour))?,
        Some(Shape::Strokes(paths)) => {
            for path in paths {
                canvas.draw(&PathElement::new(moved(&path), pen(style.colour, 1.4)))?;
            }
        }
    }
    Ok(())
}

/// The labelled series in as many columns as fit, filled downward.
struct Legend<'a> {
    entries: Vec<&'a Series>,
    rows: usize,
    column_width: f64,
}

impl<'a> Legend<'a> {
    fn of(panel: &'a Panel) -> Self {
        let labelled = panel.series.iter().filter(|s| !s.label.is_empty());
        let entries: Vec<&Series> = labelled.collect();
        let longest = entries.iter().map(|s| s.label.chars().count()).max();
        let text = longest.unwrap_or(0) as f64 * CHARACTER_WIDTH * TEXT_SIZE;
        let room = WIDTH - LEFT - RIGHT;
        let columns = (room / (LEGEND_SAMPLE + text + 16.0)).floor().max(1.0);
        Self {
            rows: entries.len().div_ceil(columns as usize),
            column_width: room / columns,
            entries,
        }
    }

    fn draw(&self, canvas: &Canvas<impl Surface>, top: f64) -> Result<()> {
        for (index, series) in self.entries.iter().enumerate() {
            let x = LEFT + (index / self.rows) as f64 * self.column_width;
            let y = top + ((index % self.rows) as f64 + 0.5) * LEGEND_ROW;
            let end = x + LEGEND_SAMPLE;
            draw_line(canvas, series.style, &[spot(x, y), spot(end, y)])?;
            draw_marker(canvas, series.style, spot((x + end) / 2.0, y))?;
            let label = Label::fitted(&series.label, TEXT_SIZE, self.column_width - LEGEND_SAMPLE);
            label.draw(canvas, spot(end + 7.0, y), HPos::Left)?;
        }
        Ok(())
    }
}

struct Label {
    text: String,
    size: f64,
}

impl Label {
    /// Text made smaller until it fits `room`, without the characters that XML forbids.
    fn fitted(text: &str, size: f64, room: f64) -> Self {
        let forbidden = |c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}');
        Self {
            text: text.replace(forbidden, " "),
            size: size.min(room / (text.chars().count() as f64 * CHARACTER_WIDTH)),
        }
    }

    fn draw(&self, canvas: &Canvas<impl Surface>, at: Spot, side: HPos) -> Result<()> {
        let style = font(self.size).pos(Pos::new(side, VPos::Center));
        Ok(canvas.draw_text(&self.text, &style, at)?)
    }
}

fn units(pixels: f64) -> i32 {
    (pixels * UNITS_PER_PIXEL).round() as i32
}

fn spot(x: f64, y: f64) -> Spot {
    (units(x), units(y))
}

fn pen(colour: RGBColor, width: f64) -> ShapeStyle {
    colour.stroke_width(units(width) as u32)
}

fn font(pixels: f64) -> TextStyle<'static> {
    (FONT, pixels * UNITS_PER_PIXEL * FONT_SCALE)
        .into_font()
        .into()
}
