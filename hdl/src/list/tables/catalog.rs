//! A core's codes, as the tables that its blocks read. Nothing else in the core knows a code.

use tripolar_model::{Design, InvalidValue};

use super::code::Code;
use super::contents::{Contents, TABLES, TableId};
use super::costs::cost_contents;
use super::directory::{DirectoryRow, FirstRows, directory_contents};
use super::loadable::Space;
use super::planned::{PlannedRow, Rings};
use super::positions::position_contents;
use super::program::Kind;
use super::syndrome::syndrome_contents;
use crate::datapath::table::{Fields, Table};
use crate::list::shape::Shape;
use crate::list::sharing::joint_shape;
use crate::rtl::{Builder, Bundle, Expr, bits_for};
use crate::settings::Settings;

pub struct Catalog<'a> {
    pub shape: Shape,
    pub codes: Vec<Code<'a>>,
    /// The room for codes that are written at run time.
    pub space: Option<Space>,
    /// The tables' sizes, in a core whose planner fills them.
    pub rings: Option<Rings>,
    tables: Vec<Table>,
    address_bits: Vec<usize>,
}

impl Code<'_> {
    /// Its rows of each of [`TABLES`].
    pub fn contents(&self, core: &Shape, first: FirstRows) -> [Contents; 5] {
        [
            directory_contents(self, core, first),
            self.program.contents(&self.shape, core),
            cost_contents(self, core),
            syndrome_contents(self),
            position_contents(self.design, core),
        ]
    }
}

impl<'a> Catalog<'a> {
    pub fn new(designs: &'a [Design], settings: &Settings) -> Result<Self, InvalidValue> {
        let shape = joint_shape(designs, settings)?;
        let codes: Vec<Code> = designs
            .iter()
            .map(|design| Code::new(design, &shape))
            .collect();
        if let Some(sizes) = shape.any_size {
            let rings = Rings::new(&shape, sizes);
            return Ok(Self {
                tables: Vec::from(TABLES.map(|table| rings.table(table))),
                address_bits: Vec::from(TABLES.map(|table| rings.address_bits(table))),
                rings: Some(rings),
                space: None,
                shape,
                codes,
            });
        }
        let mut roms: Vec<Contents> = Vec::new();
        for (number, code) in codes.iter().enumerate() {
            let rows = |table: TableId| roms.get(table as usize).map_or(0, |rom| rom.notes.len());
            let first = FirstRows {
                pass: rows(TableId::Program),
                bit: rows(TableId::Positions),
            };
            let mut own = code.contents(&shape, first);
            for note in own
                .iter_mut()
                .flat_map(|contents| &mut contents.notes)
                .filter(|_| codes.len() > 1)
            {
                *note = format!("code {number}: {note}");
            }
            match number {
                0 => roms.extend(own),
                _ => roms
                    .iter_mut()
                    .zip(own)
                    .for_each(|(rom, contents)| rom.append(contents)),
            }
        }
        let space = settings.loadable.then(|| Space::new(&shape, &codes, &roms));
        let table = |(table, rom): (TableId, &Contents)| {
            let (name, doc) = table.describe();
            let built_in = Table::new(&format!("{name}_rom"), doc, &rom.notes, rom.columns.clone());
            match &space {
                Some(space) => (space.table(table, &built_in), space.address_bits(table)),
                None => (built_in, bits_for(rom.notes.len() - 1)),
            }
        };
        let (tables, address_bits) = TABLES.into_iter().zip(&roms).map(table).unzip();
        Ok(Self {
            shape,
            codes,
            space,
            rings: None,
            tables,
            address_bits,
        })
    }

    pub fn address_bits(&self, table: TableId) -> usize {
        self.address_bits[table as usize]
    }

    /// The width of the bus that writes the tables. It is 0 if they are all ROM.
    pub fn load_bits(&self) -> usize {
        let loadable = self.space.as_ref().map(Space::bus_bits);
        (loadable.or(self.rings.as_ref().map(Rings::bus_bits))).unwrap_or(0)
    }

    /// Whether the tables can come to hold codes other than [`codes`](Self::codes).
    pub fn is_open(&self) -> bool {
        self.space.is_some() || self.rings.is_some()
    }

    /// Adds a copy of a table to `m`. Its row comes a clock after the address.
    pub fn read(&self, m: &mut Builder, table: TableId, address: &Expr, load: &Expr) -> Fields {
        let address = address.resize(self.address_bits(table));
        let mut inputs = vec![("address", &address)];
        inputs.extend(self.is_open().then_some(("load", load)));
        self.tables[table as usize].read_with(m, table.describe().0, &inputs)
    }

    /// Adds a copy of the directory to `m`, and gives the row of `code` a clock later.
    /// Only a core with a planner has the second part.
    pub fn look_up(&self, m: &mut Builder, code: &Expr, load: &Expr) -> (DirectoryRow, PlannedRow) {
        let row = self.read(m, TableId::Directory, code, load);
        let planned = match self.rings {
            Some(_) => row.bundle(),
            None => PlannedRow::from_fn(|_| Expr::zeros(0)),
        };
        (row.bundle(), planned)
    }

    /// Whether a frame may have two segments.
    pub fn has_segments(&self) -> bool {
        let any = self
            .codes
            .iter()
            .any(|code| code.design.rate_matching().segments > 1);
        any || (self.is_open() && self.shape.is_nr)
    }

    /// Whether any code needs a pass to find the path to output.
    pub fn selects(&self) -> bool {
        let any = self.codes.iter().any(|code| code.program.has(Kind::Select));
        any || (self.space.is_some() && self.shape.is_scored())
    }
}
