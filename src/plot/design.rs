//! A design's bit reliabilities and its ROM.

use tripolar_model::{Design, NodeWeights, Tables};

use super::style::{GREY, Marker, PALETTE, Style};
use super::{Axis, Panel, Series};
use crate::report::{code_name, design_point, messages_name};

const HEIGHT: f64 = 230.0;
/// The best bits' probabilities go far below this, and would flatten the ones that matter.
const FLOOR: f64 = 1e-12;

/// Each bit's error probability under SC.
pub fn reliabilities(design: &Design) -> Panel {
    let distributions = design.bit_distributions();
    let probability = |bit: usize| distributions[bit].ln_error_probability().exp();
    let is_info = design.info_mask();
    let bits = |label, colour, marker, info: bool| {
        let bits = (0..design.n()).filter(|&bit| is_info[bit] == info);
        let points = bits.map(|bit| (bit as f64, probability(bit).max(FLOOR)));
        Series::new(label, Style::markers(colour, marker), points)
    };
    let lowest = (0..design.n()).map(probability).fold(1.0, f64::min);
    let title = match lowest < FLOOR {
        true => "Error probability (cut at 10⁻¹²)",
        false => "Error probability",
    };
    let plain = || code_name(design.n(), design.k(), design.construction());
    let code = design.nr().map_or_else(plain, |code| code.to_string());
    Panel {
        title: format!(
            "{code}: {} SC at {}",
            messages_name(design.levels()),
            design_point(design)
        ),
        x: Axis::indices("Bit index", design.n()),
        y: Axis::log(title, [lowest.max(FLOOR), 1.0]),
        height: HEIGHT,
        series: vec![
            bits("frozen", PALETTE[4], Marker::SmallCross, false),
            bits("information", PALETTE[0], Marker::Dot, true),
        ],
    }
}

/// The integer costs that a core holds.
pub fn rom(design: &Design) -> Vec<Panel> {
    let title = |what| format!("{} ROM: {what}", design.metric());
    match design.tables() {
        Tables::Leaf(costs) => {
            let panel = |what, info| rom_panel(design, title(what), leaf(design, costs, info));
            vec![panel("information bits", true), panel("frozen bits", false)]
        }
        Tables::Node(levels) => {
            let panel = |what, weight| rom_panel(design, title(what), node(levels, weight));
            vec![
                panel("weight of a disagreement", |node| node.disagreement),
                panel("weight of an erasure", |node| node.erasure),
            ]
        }
    }
}

fn rom_panel(design: &Design, title: String, series: Vec<Series>) -> Panel {
    let costs = series.iter().flat_map(|series| &series.points);
    // Room above the top points, and a range long enough for whole ticks.
    let costs = costs.map(|point| point.1 + 1.0).chain([0.0, 6.0]);
    Panel {
        title,
        x: Axis::indices("Bit index", design.n()),
        y: Axis::linear("Integer cost", costs),
        height: HEIGHT,
        series,
    }
}

/// The cost of deciding 0. Deciding 1 on an information bit costs the same on the negated message.
fn leaf(design: &Design, costs: &[[[u16; 2]; 3]], info: bool) -> Vec<Series> {
    let is_info = design.info_mask();
    let message = |label, index: usize, colour, marker| {
        let bits = (0..design.n()).filter(|&bit| is_info[bit] == info);
        let points = bits.map(|bit| (bit as f64, f64::from(costs[bit][index][0])));
        Series::new(label, Style::markers(colour, marker), points)
    };
    vec![
        message("message disagrees", 0, PALETTE[1], Marker::SmallCross),
        message("erased", 1, GREY, Marker::SmallRing),
        message("agrees", 2, PALETTE[0], Marker::Dot),
    ]
}

/// A series for each level of the tree, with each node over the middle of its bits. Zeros are left
/// out: the hardware has no counter for them.
fn node(levels: &[Vec<NodeWeights>], weight: fn(&NodeWeights) -> u16) -> Vec<Series> {
    let series = |(level, nodes): (usize, &Vec<NodeWeights>)| {
        let size = 1usize << level;
        let used = nodes
            .iter()
            .enumerate()
            .filter(|(_, node)| weight(node) > 0);
        let place = |(block, node)| ((block as f64 + 0.5) * size as f64, f64::from(weight(node)));
        let (label, style) = match level {
            0 => ("leaves".into(), Style::markers(GREY, Marker::Dot)),
            _ => (format!("{size}-bit nodes"), Style::nth(level - 1)),
        };
        let style = Style {
            line: None,
            ..style
        };
        Series::new(&label, style, used.map(place))
    };
    levels.iter().enumerate().map(series).collect()
}
