//! Colours, lines and markers. Curves differ in shape as well as colour, so they survive grey print.

use std::f64::consts::TAU;

use plotters::style::RGBColor;

/// Plotters rounds to whole units, so a pixel is this many of them.
pub const UNITS_PER_PIXEL: f64 = 8.0;
/// Plotters' SVG back end divides a font's size by this.
pub const FONT_SCALE: f64 = 1.24;

/// The palette of Okabe and Ito, which stays distinct with colour blindness, less its pale yellow.
pub const PALETTE: [RGBColor; 7] = [
    RGBColor(0x00, 0x72, 0xB2),
    RGBColor(0xD5, 0x5E, 0x00),
    RGBColor(0x00, 0x9E, 0x73),
    RGBColor(0xCC, 0x79, 0xA7),
    RGBColor(0xE6, 0x9F, 0x00),
    RGBColor(0x00, 0x00, 0x00),
    RGBColor(0x56, 0xB4, 0xE9),
];

pub const GREY: RGBColor = RGBColor(0x66, 0x66, 0x66);

#[derive(Clone, Copy, PartialEq)]
pub enum Line {
    Solid,
    Dashed,
    Dotted,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Marker {
    Disc,
    Square,
    Triangle,
    Diamond,
    Star,
    /// Small enough for a thousand in a row.
    Dot,
    SmallRing,
    SmallCross,
    /// Hollow and large, so that the line beneath shows.
    Ring,
    Cross,
    /// A bar with an arrow down from it.
    UpperBound,
}

/// A marker as paths around its centre, in pixels.
pub enum Shape {
    Filled(Vec<(f64, f64)>),
    Strokes(Vec<Vec<(f64, f64)>>),
}

impl Marker {
    pub fn shape(self) -> Shape {
        match self {
            Self::Disc => Shape::Filled(polygon(20, 0.0, |_| 3.6)),
            Self::Square => Shape::Filled(polygon(4, 0.5, |_| 4.5)),
            Self::Triangle => Shape::Filled(polygon(3, 0.0, |_| 5.0)),
            Self::Diamond => Shape::Filled(polygon(4, 0.0, |_| 4.7)),
            Self::Star => Shape::Filled(polygon(10, 0.0, |i| [5.6, 2.6][i % 2])),
            Self::Dot => Shape::Filled(polygon(10, 0.0, |_| 2.2)),
            Self::SmallRing => ring(2.4),
            Self::SmallCross => cross(2.2),
            Self::Ring => ring(6.5),
            Self::Cross => cross(5.0),
            Self::UpperBound => Shape::Strokes(vec![
                vec![(-5.0, 0.0), (5.0, 0.0)],
                vec![(0.0, 0.0), (0.0, 10.0)],
                vec![(-3.0, 6.0), (0.0, 10.0), (3.0, 6.0)],
            ]),
        }
    }
}

fn ring(radius: f64) -> Shape {
    let mut path = polygon(24, 0.0, |_| radius);
    path.push(path[0]);
    Shape::Strokes(vec![path])
}

fn cross(arm: f64) -> Shape {
    Shape::Strokes(vec![
        vec![(-arm, -arm), (arm, arm)],
        vec![(-arm, arm), (arm, -arm)],
    ])
}

/// Corners at equal angles, the first `turn` corners clockwise from the top.
fn polygon(corners: usize, turn: f64, radius: impl Fn(usize) -> f64) -> Vec<(f64, f64)> {
    let corner = |i| {
        let angle = TAU * (i as f64 + turn) / corners as f64;
        (radius(i) * angle.sin(), -radius(i) * angle.cos())
    };
    (0..corners).map(corner).collect()
}

/// How a series is drawn.
#[derive(Clone, Copy)]
pub struct Style {
    pub colour: RGBColor,
    pub line: Option<Line>,
    pub marker: Option<Marker>,
}

impl Style {
    /// A solid line with markers. Seven colours and five shapes repeat only after 35 curves.
    pub fn nth(index: usize) -> Self {
        use Marker::{Diamond, Disc, Square, Star, Triangle};
        Self {
            colour: PALETTE[index % PALETTE.len()],
            line: Some(Line::Solid),
            marker: Some([Disc, Square, Triangle, Diamond, Star][index % 5]),
        }
    }

    pub fn line(colour: RGBColor, line: Line) -> Self {
        Self {
            colour,
            line: Some(line),
            marker: None,
        }
    }

    pub fn markers(colour: RGBColor, marker: Marker) -> Self {
        Self {
            colour,
            line: None,
            marker: Some(marker),
        }
    }
}
