//! The way from the input port to the frame store.

use super::frames::{Arriving, Tag, rnti_bits, tag_widths};
use super::front::{self, Announced, Sizing, Surroundings};
use super::registers::Codes;
use super::traffic::Begun;
use crate::list::tables::catalog::Catalog;
use crate::list::tables::contents::TableId;
use crate::list::tables::directory::{FrontRow, front_sizes};
use crate::list::tables::loadable::directory_row;
use crate::rtl::{Builder, Bundle, Expr, cat, pack};
use crate::settings::Settings;
use crate::stream::{Ports, Tags};

/// What the way in is built between.
pub struct Intake<'a> {
    pub catalog: &'a Catalog<'a>,
    pub settings: &'a Settings,
    pub ports: &'a Ports,
    pub tags: &'a Tags,
    /// The store has room.
    pub space: &'a Expr,
    /// What the AXI4-Lite port has loaded, in a core that has one.
    pub codes: Option<&'a Codes>,
    /// What the planner gives, in a core that has one.
    pub plan: Option<(FrontRow, Sizing)>,
}

impl Intake<'_> {
    /// Adds the blocks that fill the store. Gives their symbols and, if one is a front end, the
    /// frame that has begun and what a planner is told.
    pub fn add(&self, m: &mut Builder) -> (Arriving, Begun, Announced) {
        match self.catalog.shape.has_front {
            true => self.through_front(m),
            false => {
                let words = self.catalog.shape.words();
                let received = words.receive(m, self.ports, self.settings, self.space);
                (
                    Arriving::of_one_code(received),
                    Begun::from_fn(|_| false.into()),
                    Announced::from_fn(|_| Expr::zeros(0)),
                )
            }
        }
    }

    fn through_front(&self, m: &mut Builder) -> (Arriving, Begun, Announced) {
        let (catalog, shape) = (self.catalog, &self.catalog.shape);
        let tids = 0..1 << shape.tid_bits;
        let mut defined = Expr::from_bits(tids.map(|tid| tid < catalog.codes.len()));
        let (mut stream, mut load) = (self.ports.input_stream(self.tags), Expr::zeros(0));
        if let Some(codes) = self.codes {
            // A frame keeps the row that its tid had as it began. One with no code gets the ROM's first.
            stream.tid = m.wire("directory_row", directory_row(&stream.tid, &codes.loaded));
            defined = cat([&codes.defined; 2]);
            load = codes.load.clone();
        }
        let around = Surroundings {
            ports: self.ports,
            stream,
            defined,
            space: self.space.clone(),
            state: match &self.plan {
                Some((_, state)) => state.clone(),
                None => Sizing::from_fn(|_| Expr::zeros(0)),
            },
        };
        let front =
            front::connect(
                m,
                front_sizes(shape),
                self.settings,
                around,
                |m, row| match &self.plan {
                    Some((code, _)) => code.clone(),
                    None => catalog.read(m, TableId::Directory, row, &load).bundle(),
                },
            );
        let (segment, widths) = (front.segment, tag_widths(shape));
        let tag = Tag {
            short: segment.short,
            unknown: segment.unknown.resize(widths.unknown),
            second: segment.second.resize(widths.second),
            code: segment.code,
        };
        let arriving = Arriving {
            ending: front.ending,
            write: front.valid,
            in_sign: front.messages.sign,
            in_magnitude: front.messages.magnitude,
            in_certain: front.certain.resize(shape.certain_bits() * shape.piece()),
            in_tag: pack(&tag),
            in_rnti: segment.rnti.resize(rnti_bits(shape)),
        };
        let begun = Begun {
            begun: front.begun,
            begun_tid: front.row,
            begun_unknown: front.begun_unknown,
        };
        (arriving, begun, front.announced)
    }
}
