//! Figures, as SVG or PNG.

mod axis;
pub mod design;
pub mod explore;
pub mod fer;
mod figure;
mod font;
mod png;
pub mod rates;
mod style;

use std::path::{Path, PathBuf};

use tripolar_sim::files::write_atomic;

use crate::{Error, Result};
use axis::Axis;
use style::Style;

/// Points drawn in one style.
struct Series {
    /// The legend's text. An empty one has no entry.
    label: String,
    style: Style,
    points: Vec<(f64, f64)>,
    /// Error bars: x, and the ends in y.
    intervals: Vec<(f64, [f64; 2])>,
}

impl Series {
    fn new(label: &str, style: Style, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self {
            label: label.to_owned(),
            style,
            points: points.into_iter().collect(),
            intervals: Vec::new(),
        }
    }
}

/// One pair of axes, with its title and legend. A figure is one or more.
pub struct Panel {
    /// The text above it.
    pub title: String,
    x: Axis,
    y: Axis,
    /// The height between the axes, in pixels.
    height: f64,
    series: Vec<Series>,
}

/// Where a figure goes. The name's ending chooses the format.
#[derive(Clone)]
pub struct ImagePath(PathBuf);

impl ImagePath {
    /// Refuses a name that ends in neither `.svg` nor `.png`.
    pub fn parse(name: &str) -> Result<Self> {
        let path = Self(name.into());
        match path.ends_in("svg") || path.ends_in("png") {
            true => Ok(path),
            false => Err(Error::input("a figure's name must end in .svg or .png")),
        }
    }

    /// `NAME.svg` and `NAME.png` in `folder`.
    pub fn both(folder: &Path, name: &str) -> [Self; 2] {
        ["svg", "png"].map(|ending| Self(folder.join(format!("{name}.{ending}"))))
    }

    /// The file.
    pub fn path(&self) -> &Path {
        &self.0
    }

    fn ends_in(&self, ending: &str) -> bool {
        (self.0.extension()).is_some_and(|own| own.eq_ignore_ascii_case(ending))
    }
}

/// Writes the figure made of `panels` to each of `paths`.
pub fn save(panels: &[Panel], paths: &[ImagePath]) -> Result {
    for path in paths {
        let image = match path.ends_in("png") {
            true => figure::png(panels),
            false => figure::svg(panels).map(String::into_bytes),
        };
        write_atomic(path.path(), image.map_err(Error::failed)?).map_err(Error::input)?;
    }
    Ok(())
}

/// The characters of titles and legends that a PNG among `paths` shows as empty boxes, as its
/// built-in font cannot set them. An SVG leaves them to its viewer's fonts.
pub fn missing_glyphs(panels: &[Panel], paths: &[ImagePath]) -> String {
    let mut missing = String::new();
    if paths.iter().any(|path| path.ends_in("png")) {
        let font = font::Font::built_in();
        let labels = panels.iter().flat_map(|panel| &panel.series);
        let labels = labels.map(|series| &series.label);
        let texts = panels.iter().map(|panel| &panel.title).chain(labels);
        for character in texts.flat_map(|text| text.chars()) {
            if !(character.is_control() || font.shows(character) || missing.contains(character)) {
                missing.push(character);
            }
        }
    }
    missing
}
