//! The tables of the core of every 5G size. They are RAM, which the planner fills for each segment.
//!
//! The directory has a row for each segment in the core, by its serial number. The other tables are
//! rings, in which a segment takes as many rows as it needs until its payload has been sent.

use tripolar_model::nr::any_size::{EVIDENCE_FRACTION_BITS, MESSAGE_LEVELS};
use tripolar_model::nr::{Kind, Sizes};

use super::contents::TableId;
use super::costs::{CommonCosts, Step, Weights, row_sizes, weight_name};
use super::directory::DirectoryRow;
use super::positions::PositionRow;
use super::program::{Flags, ProgramRow};
use super::syndrome::column_name;
use crate::datapath::table::Table;
use crate::list::shape::Shape;
use crate::nr::{PARITY_PERIOD, SYNDROME_BITS, most_carriers};
use crate::rtl::{
    Builder, Bundle, Expr, Field, Layout, ReadPort, WritePort, bits_for, bundle, cat,
};

/// The rows that the planner may write after it has been told that the program's ring is full.
pub const SLACK_ROWS: usize = 8;
/// Each frame in flight brings the rings to so many rows, which two of the usual DCIs fit in.
const ROWS_A_FRAME: usize = 256;
/// A unit of distance is half a bit of evidence.
pub const DISTANCE_SHIFT: usize = EVIDENCE_FRACTION_BITS - 1;

bundle! {
    /// The columns that the directory has beside a [`DirectoryRow`].
    pub struct PlannedRow {
        /// The passes of its first period.
        opening,
        /// The passes of each later one.
        rounds,
        /// Its size is forbidden.
        forbidden,
        /// The largest distance at which it does not look like noise.
        allowance,
        /// It does at any distance.
        hopeless,
    }
}

/// A RAM, by when it is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ram {
    /// The directory's columns that are known before the walk.
    Sizes,
    /// Those that the walk finds.
    Passes,
    /// Those that come from the symbols.
    Noise,
    Program,
    Costs,
    Syndrome,
    Positions,
}

const RAMS: [(Ram, &str, TableId); 7] = [
    (Ram::Sizes, "sizes", TableId::Directory),
    (Ram::Passes, "passes", TableId::Directory),
    (Ram::Noise, "noise", TableId::Directory),
    (Ram::Program, "program", TableId::Program),
    (Ram::Costs, "costs", TableId::Costs),
    (Ram::Syndrome, "syndrome", TableId::Syndrome),
    (Ram::Positions, "positions", TableId::Positions),
];

/// Where a column is kept.
#[derive(Clone, Copy)]
enum Source {
    /// So many bits of a RAM.
    In(Ram, usize),
    Fixed(usize),
}

struct Column {
    name: String,
    doc: &'static str,
    source: Source,
}

/// A row for one RAM.
pub struct Write {
    pub ram: Ram,
    pub enable: Expr,
    pub row: Expr,
    /// The value of each column that it keeps.
    pub values: Vec<(String, Expr)>,
}

/// The sizes of the tables.
pub struct Rings {
    /// The most passes of a segment.
    pub most_passes: usize,
    pub pass_bits: usize,
    pub position_bits: usize,
    code_bits: usize,
    columns: Vec<(TableId, Column)>,
}

fn columns(row: &impl Bundle<Item = Source>) -> Vec<Column> {
    let column = |(field, &source): (Field, &Source)| Column {
        name: field.name.to_owned(),
        doc: field.doc(),
        source,
    };
    row.fields().into_iter().map(column).collect()
}

/// A block of four has at most three steps, unless it holds a weak bit or a parity-check bit. Each
/// stored node takes two passes, and the selection and the output one each.
fn most_passes(shape: &Shape, sizes: Sizes) -> usize {
    let steps = match shape.block {
        1 => shape.n,
        _ => 3 * shape.n / 4 + 8,
    };
    steps.min(most_carriers(sizes)) + 2 * shape.n / shape.fold
}

impl Rings {
    pub fn new(shape: &Shape, sizes: Sizes) -> Self {
        let most_passes = most_passes(shape, sizes);
        let rows = |least: usize| bits_for(least.max(ROWS_A_FRAME * shape.in_flight) - 1);
        let mut rings = Self {
            most_passes,
            pass_bits: rows(most_passes + SLACK_ROWS + 1),
            position_bits: rows(most_carriers(sizes)),
            code_bits: shape.code_bits(),
            columns: Vec::new(),
        };
        let syndrome = (0..shape.block).map(|place| Column {
            name: column_name(place),
            doc: "What that bit of the block adds",
            source: Source::In(Ram::Syndrome, SYNDROME_BITS),
        });
        let tables = [
            (TableId::Directory, rings.directory(shape, sizes)),
            (TableId::Program, program(shape)),
            (TableId::Costs, costs(shape, sizes)),
            (TableId::Syndrome, syndrome.collect()),
            (TableId::Positions, positions(shape, sizes)),
        ];
        for (table, columns) in tables {
            (rings.columns).extend(columns.into_iter().map(|column| (table, column)));
        }
        rings
    }

    fn directory(&self, shape: &Shape, sizes: Sizes) -> Vec<Column> {
        use Source::{Fixed, In};
        let common = DirectoryRow {
            first_pass: In(Ram::Sizes, self.pass_bits),
            first_bit: In(Ram::Sizes, self.position_bits),
            second_bit: Fixed(0),
            last_word: In(Ram::Sizes, shape.stored_levels),
            systematic: Fixed(0),
            takes_rnti: In(Ram::Sizes, 1),
            needed: In(Ram::Sizes, bits_for(most_carriers(sizes))),
        };
        let share = In(Ram::Passes, self.share_bits(shape));
        let own = PlannedRow {
            opening: share,
            rounds: share,
            forbidden: In(Ram::Sizes, 1),
            allowance: In(Ram::Noise, allowance_bits(shape)),
            hopeless: In(Ram::Noise, 1),
        };
        columns(&common).into_iter().chain(columns(&own)).collect()
    }

    /// The width of the passes that a segment has in a period. With one in flight nobody counts.
    pub fn share_bits(&self, shape: &Shape) -> usize {
        match shape.in_flight {
            1 => 0,
            frames => bits_for(self.most_passes / frames + frames),
        }
    }

    pub fn address_bits(&self, table: TableId) -> usize {
        match table {
            TableId::Directory => self.code_bits,
            TableId::Positions => self.position_bits,
            TableId::Program | TableId::Costs | TableId::Syndrome => self.pass_bits,
        }
    }

    fn word(&self, ram: Ram) -> Layout {
        Layout::new(
            self.columns
                .iter()
                .filter_map(|(_, column)| match column.source {
                    Source::In(own, width) if own == ram => Some((&column.name, width)),
                    _ => None,
                }),
        )
    }

    /// The bus that writes the tables: a port for each RAM.
    fn bus(&self) -> Layout {
        Layout::new(RAMS.into_iter().flat_map(|(ram, name, table)| {
            let widths = [1, self.address_bits(table), self.word(ram).width()];
            let names = ["write", "row", "word"].map(|part| format!("{name}_{part}"));
            names.into_iter().zip(widths)
        }))
    }

    pub fn bus_bits(&self) -> usize {
        self.bus().width()
    }

    /// The bus, from a write for each RAM.
    pub fn drive(&self, writes: &[Write]) -> Expr {
        cat(RAMS.map(|(ram, _, table)| {
            let write = writes.iter().find(|write| write.ram == ram);
            let write = write.expect("every RAM is written");
            let word = self.word(ram);
            let value = |(name, width): (&str, usize)| {
                let found = write.values.iter().find(|(own, _)| own == name);
                found.expect("every column is written").1.resize(width)
            };
            let row = write.row.resize(self.address_bits(table));
            cat([write.enable.clone(), row, cat(word.fields().map(value))])
        }))
    }

    pub fn table(&self, table: TableId) -> Table {
        let (name, doc) = table.describe();
        let mut m = Builder::new(format!("{name}_table"), doc);
        let address = m.input("address", self.address_bits(table), "The row to read");
        let bus = m.input("load", self.bus_bits(), "The planner's writes");
        let bus = self.bus().unpack(&mut m, "load", &bus);
        let own =
            (self.columns.iter()).filter_map(|(own, column)| (*own == table).then_some(column));
        let own: Vec<&Column> = own.collect();
        for (ram, name, _) in RAMS.into_iter().filter(|&(.., own)| own == table) {
            let write = WritePort {
                enable: bus[&format!("{name}_write")].clone(),
                address: bus[&format!("{name}_row")].clone(),
                data: bus[&format!("{name}_word")].clone(),
            };
            let read = ReadPort {
                enable: true.into(),
                address: address.clone(),
            };
            let word = m.ram(&format!("{name}_ram"), write, read);
            let fields = self.word(ram).unpack(&mut m, name, &word);
            for column in &own {
                if matches!(column.source, Source::In(own, _) if own == ram) {
                    m.output(&column.name, &fields[&column.name], column.doc);
                }
            }
        }
        let fixed = own.iter().filter_map(|column| match column.source {
            Source::Fixed(value) => Some((column.name.clone(), value)),
            Source::In(_, width) => (width == 0).then(|| (column.name.clone(), 0)),
        });
        Table::of(m.finish(), fixed.collect())
    }
}

/// No position gives more than a bit of evidence.
pub fn allowance_bits(shape: &Shape) -> usize {
    bits_for((shape.n << EVIDENCE_FRACTION_BITS >> DISTANCE_SHIFT) - 1)
}

/// The sequencer counts the passes of a period, as their number is known only at the end.
fn program(shape: &Shape) -> Vec<Column> {
    let bits = |width| Source::In(Ram::Program, width);
    columns(&ProgramRow {
        index: bits(bits_for(shape.fold - 1)),
        level: bits(bits_for(shape.stored_levels)),
        pause: Source::Fixed(0),
        flags: Flags {
            frozen: Source::Fixed(0),
            ..Flags::from_fn(|_| bits(1))
        },
    })
}

fn costs(shape: &Shape, sizes: Sizes) -> Vec<Column> {
    use Source::Fixed;
    let (bits, uplink) = (
        |width| Source::In(Ram::Costs, width),
        usize::from(sizes.include(Kind::Uci)),
    );
    let mut all = columns(&CommonCosts {
        limit: Fixed(MESSAGE_LEVELS / 2),
        ceiling: Fixed((1 << shape.metric_bits) - 1),
        prune_threshold: Fixed(0),
        dynamic_frozen: bits(uplink),
        syndrome_bit: bits(uplink * bits_for(PARITY_PERIOD - 1)),
    });
    all.extend(columns(&Step {
        span: bits(bits_for(shape.block - 1)),
        parity: Fixed(0),
        indifferent: Fixed(0),
        last_weight: Fixed(1),
    }));
    for size in row_sizes(shape) {
        let weights = Weights {
            erasure: Fixed(0),
            disagreement: bits(usize::from(1 < size && size < shape.fold)),
        };
        all.extend(weights.fields().into_iter().map(|(field, &source)| Column {
            name: weight_name(size, field),
            doc: field.doc(),
            source,
        }));
    }
    all
}

/// The readout fills the last beat itself.
fn positions(shape: &Shape, sizes: Sizes) -> Vec<Column> {
    let bits = |width| Source::In(Ram::Positions, width);
    columns(&PositionRow {
        column: bits(bits_for(shape.fold - 1)),
        word: bits(shape.stored_levels),
        padding: Source::Fixed(0),
        last: bits(1),
        split: bits(sizes.include(Kind::Uci).into()),
    })
}

/// The values of a bundle, by the names of its fields.
pub fn values(row: &impl Bundle<Item = Expr>) -> Vec<(String, Expr)> {
    let fields = row.fields().into_iter();
    (fields.map(|(field, value)| (field.name.to_owned(), value.clone()))).collect()
}

/// The same for some columns that are named one by one.
pub fn named<const N: usize>(values: [(&str, Expr); N]) -> Vec<(String, Expr)> {
    Vec::from(values.map(|(name, value)| (name.to_owned(), value)))
}
