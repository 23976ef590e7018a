//! Codes that are written at run time: the RAM beside each table, and the words that fill it.
//!
//! Each tid has a slot of equal size in every RAM. A row's address has a top bit that is set for
//! the RAM and clear for the ROM, so the designs that the core was made from work from reset.

use super::code::Code;
use super::contents::{Contents, TABLES, TableId};
use super::directory::{DirectoryRow, FrontRow};
use super::seal;
use crate::datapath::select::{choose, exceeds};
use crate::datapath::table::{Column, Table};
use crate::list::shape::Shape;
use crate::matching::Parameters;
use crate::rtl::{Builder, Bundle, Expr, Layout, ReadPort, WritePort, bits_for, bundle, cat};

/// The bits of a bus word.
pub const WORD_BITS: usize = 32;

/// An address's `table` for a tid's control word.
pub const CONTROL: usize = 0;

/// That for the [`seal`] of its load.
pub const SEAL: usize = TABLES.len() + 1;

/// The columns of the directory that a core of revision 0 does not have.
const REVISED_COLUMNS: [&str; 2] = ["needed", "last_beat"];

/// The most symbols in a segment of TS 38.212.
const LONGEST_SEGMENT: usize = 8192;

/// The length of its shortest mother code.
const SHORTEST_NR_CODE: usize = 32;

bundle! {
    /// A byte address on the bus, from its low bits up.
    pub struct Address {
        /// The byte within the bus word.
        byte,
        /// The bus word within the row.
        chunk,
        /// The row within the slot.
        row,
        /// The slot.
        tid,
        /// The table, counted from 1; 0 for the tid's control word, and 6 for its seal.
        table,
    }
}

bundle! {
    /// A write, as it goes round the core to every copy of every table.
    pub struct Write {
        /// The bus word.
        data,
        /// Its [`Address`].
        address,
        /// Set for the one clock in which it is written.
        write,
    }
}

/// How the RAM of a table keeps a column.
#[derive(Clone, Copy)]
enum Storage {
    /// In this many bits.
    Bits(usize),
    /// Not at all: it has this value in every code.
    Fixed(usize),
    /// Not at all: the core is of a revision without it.
    Absent,
}

/// The RAM of one table.
struct TableRam {
    fields: Vec<(Column, Storage)>,
    /// A slot has 2^row_bits rows.
    row_bits: usize,
    /// The width of the address of the ROM beside it.
    rom_bits: usize,
}

/// The room that a core has for loaded codes.
pub struct Space {
    pub tid_bits: usize,
    /// Whether a load ends with a seal.
    pub is_sealed: bool,
    rams: Vec<TableRam>,
}

impl TableRam {
    fn layout(&self) -> Layout {
        let stored = self
            .fields
            .iter()
            .filter_map(|(column, storage)| match *storage {
                Storage::Bits(width) => Some((&column.name, width)),
                Storage::Fixed(_) | Storage::Absent => None,
            });
        Layout::new(stored)
    }

    /// The bus words in a row.
    fn chunks(&self) -> usize {
        self.layout().width().div_ceil(WORD_BITS)
    }
}

impl Space {
    /// A slot holds as many rows as the largest of `codes` has, up to the next power of two.
    pub fn new(shape: &Shape, codes: &[Code], roms: &[Contents]) -> Self {
        let passes = codes
            .iter()
            .map(|code| code.program.passes.len())
            .fold(1, usize::max);
        let bits = codes
            .iter()
            .map(|code| code.design.k().next_multiple_of(shape.beat_bits))
            .fold(1, usize::max);
        let rows = [1, passes, passes, passes, bits];
        let mut space = Self {
            tid_bits: shape.tid_bits,
            is_sealed: true,
            rams: (rows.iter().zip(roms))
                .map(|(rows, rom)| TableRam {
                    fields: Vec::new(),
                    row_bits: bits_for(rows - 1),
                    rom_bits: bits_for(rom.notes.len() - 1),
                })
                .collect(),
        };
        let mut roms: Vec<Vec<Column>> = roms.iter().map(|rom| rom.columns.clone()).collect();
        let directory = &mut roms[TableId::Directory as usize];
        for (column, limit) in directory.iter_mut().zip(space.directory_limits(shape)) {
            column.most = column.most.max(limit);
        }
        for (ram, columns) in space.rams.iter_mut().zip(roms) {
            let field = |column: Column| {
                let storage = match column.most > 0 || column.varies() {
                    true => Storage::Bits(bits_for(column.most.max(column.largest()))),
                    false => Storage::Fixed(column.largest()),
                };
                (column, storage)
            };
            ram.fields = columns.into_iter().map(field).collect();
        }
        space
    }

    /// Takes the layout of a stored core of revision 0, to give that core its words.
    pub fn revert_to_revision_0(&mut self) {
        self.is_sealed = false;
        for (column, storage) in &mut self.rams[TableId::Directory as usize].fields {
            if REVISED_COLUMNS.contains(&column.name.as_str()) {
                *storage = Storage::Absent;
            }
        }
    }

    /// What the seal's sum starts from: a sum of the sizes that a code's words depend on.
    pub fn seed(&self, shape: &Shape) -> u32 {
        let mut sizes = vec![
            shape.n,
            shape.fold,
            shape.in_flight,
            shape.list,
            shape.block,
        ];
        sizes.extend([shape.in_symbols, shape.beat_bits, self.tid_bits]);
        for ram in &self.rams {
            sizes.extend([ram.row_bits, ram.rom_bits]);
            sizes.extend(ram.fields.iter().flat_map(|(_, storage)| match *storage {
                Storage::Bits(width) => [width, 0],
                Storage::Fixed(value) => [0, value],
                Storage::Absent => [0, 0],
            }));
        }
        (sizes.into_iter()).fold(u32::MAX, |sum, size| seal::absorb(sum, size as u32))
    }

    /// For each column of the directory, its largest value in any code that the core can take.
    fn directory_limits(&self, shape: &Shape) -> Vec<usize> {
        let last_row = |table| (1 << self.address_bits(table)) - 1;
        let nr = usize::from(shape.is_nr);
        let common = DirectoryRow {
            first_pass: last_row(TableId::Program),
            first_bit: last_row(TableId::Positions),
            second_bit: nr * last_row(TableId::Positions),
            last_word: (1 << shape.stored_levels) - 1,
            systematic: 1,
            takes_rnti: shape.takes_rnti.into(),
            needed: usize::from(shape.crc_bits > 0) * (shape.n - 1),
        };
        let front = FrontRow {
            matching: Parameters {
                shift: shape.stored_levels,
                last_column: (nr * LONGEST_SEGMENT).max(shape.n) - 1,
                side: nr * (2 * LONGEST_SEGMENT).isqrt(),
                filled: nr * LONGEST_SEGMENT,
                punctured: nr * (shape.n - 1),
                sub_blocks: nr,
                reversed: 1,
                split: nr,
                odd: nr,
            },
            repeats: nr * (LONGEST_SEGMENT / shape.fold.max(SHORTEST_NR_CODE) - 1),
            shortened: nr * (shape.n - 1),
            excess: shape.largest_message(shape.n),
            // A zero may follow two segments.
            last_beat: (self.longest_frame(shape) + nr - 1) / shape.in_symbols,
        };
        let limits = common.fields().into_iter().chain(front.fields());
        limits.map(|(_, &limit)| limit).collect()
    }

    /// The rows of a table that one code can have.
    pub fn rows(&self, table: TableId) -> usize {
        1 << self.rams[table as usize].row_bits
    }

    /// The most symbols in a frame of a code that can be loaded.
    pub fn longest_frame(&self, shape: &Shape) -> usize {
        (2 * LONGEST_SEGMENT * usize::from(shape.is_nr)).max(shape.n)
    }

    pub fn address_bits(&self, table: TableId) -> usize {
        let ram = &self.rams[table as usize];
        1 + ram.rom_bits.max(self.tid_bits + ram.row_bits)
    }

    /// The widths of an address's fields.
    pub fn address(&self) -> Address<usize> {
        let most = |size: fn(&TableRam) -> usize| self.rams.iter().map(size).fold(0, usize::max);
        Address {
            byte: 2,
            chunk: bits_for(most(TableRam::chunks) - 1),
            row: most(|ram| ram.row_bits),
            tid: self.tid_bits,
            table: bits_for(SEAL),
        }
    }

    /// Whether `address` is that of a word: a control word, a seal, or one in a table's row.
    pub fn is_mapped(&self, address: &Address) -> Expr {
        let within = |table: usize, rows: usize, chunks: usize| match chunks {
            0 => false.into(),
            _ => {
                address.table.is(table)
                    & !exceeds(&address.row, rows - 1)
                    & !exceeds(&address.chunk, chunks - 1)
            }
        };
        let tables = (1..).zip(&self.rams);
        let tables = tables.map(|(table, ram)| within(table, 1 << ram.row_bits, ram.chunks()));
        let words = [CONTROL, SEAL].map(|table| within(table, 1, 1));
        cat(tables.chain(words)).any() & !address.byte.any()
    }

    /// The widths of a write's fields.
    fn bus(&self) -> Write<usize> {
        Write {
            data: WORD_BITS,
            address: Layout::of(&self.address()).width(),
            write: 1,
        }
    }

    pub fn bus_bits(&self) -> usize {
        Layout::of(&self.bus()).width()
    }

    /// The table that has `rom` for the core's own codes, and RAM for the loaded ones.
    pub fn table(&self, table: TableId, rom: &Table) -> Table {
        let (ram, (name, doc)) = (&self.rams[table as usize], table.describe());
        let layout = ram.layout();
        let doc =
            format!("{doc}\nThe upper half of the addresses is RAM. A row there is {layout}.");
        let mut m = Builder::new(format!("{name}_table"), doc);
        let address = m.input("address", self.address_bits(table), "The row to read");
        let load = m.input(
            "load",
            self.bus_bits(),
            &Layout::of(&self.bus()).to_string(),
        );
        let load = m.unpack("load", &load, &self.bus());
        let target = m.unpack("target", &load.address, &self.address());
        let built_in = rom.read(&mut m, "built_in", &address.resize(ram.rom_bits));
        let is_loaded = m.pipe("is_loaded_reg", address.top_bit());
        let chunk = |chunk: usize| {
            let write = WritePort {
                enable: &load.write & target.table.is(table as usize + 1) & target.chunk.is(chunk),
                address: cat([&target.row.resize(ram.row_bits), &target.tid]),
                data: load
                    .data
                    .resize(WORD_BITS.min(layout.width() - chunk * WORD_BITS)),
            };
            let address = address.resize(write.address.width());
            m.ram(
                &format!("chunk{chunk}"),
                write,
                ReadPort {
                    enable: true.into(),
                    address,
                },
            )
        };
        let row = cat((0..ram.chunks()).map(chunk).collect::<Vec<_>>());
        let loaded = layout.unpack(&mut m, "loaded", &row);
        m.comment("");
        let mut constants = Vec::new();
        for (Column { name, doc, .. }, storage) in &ram.fields {
            match *storage {
                Storage::Bits(width) => m.output(
                    name,
                    is_loaded.select(&loaded[name], built_in[name].resize(width)),
                    doc,
                ),
                Storage::Fixed(value) => constants.push((name.clone(), value)),
                Storage::Absent => {}
            }
        }
        Table::of(m.finish(), constants)
    }

    /// The first row of a tid's slot.
    pub fn first_row(&self, table: TableId, tid: usize) -> usize {
        1 << (self.address_bits(table) - 1) | tid << self.rams[table as usize].row_bits
    }

    /// The address of a tid's one word in `table`, which is [`CONTROL`] or [`SEAL`].
    pub fn word_address(&self, table: usize, tid: usize) -> u32 {
        self.byte_address(&Address {
            byte: 0,
            chunk: 0,
            row: 0,
            tid,
            table,
        })
    }

    fn byte_address(&self, address: &Address<usize>) -> u32 {
        let widths = self.address();
        let placed = address.fields().into_iter().zip(widths.fields()).rev();
        placed.fold(0, |packed, ((_, &value), (_, width))| {
            packed << width | value as u32
        })
    }

    /// The writes that put `contents` in a tid's slot, or what it has too much of.
    pub fn slot_words(
        &self,
        table: TableId,
        tid: usize,
        contents: &Contents,
    ) -> Result<Vec<(u32, u32)>, String> {
        let ram = &self.rams[table as usize];
        let (rows, room) = (contents.notes.len(), 1 << ram.row_bits);
        if rows > room {
            let what = if table == TableId::Positions {
                "payload bits with their padding"
            } else {
                "passes"
            };
            return Err(format!(
                "it has {rows} {what}, and the core has room for {room}"
            ));
        }
        let mut words = Vec::new();
        for row in 0..rows {
            let mut bits = Vec::new();
            for (column, (_, storage)) in contents.columns.iter().zip(&ram.fields) {
                match (column.values[row], *storage) {
                    (value, Storage::Bits(width)) if bits_for(value.unwrap_or(0)) <= width => {
                        bits.extend((0..width).map(|bit| value.unwrap_or(0) >> bit & 1 == 1));
                    }
                    (value, Storage::Fixed(fixed)) if value.is_none_or(|value| value == fixed) => {}
                    (_, Storage::Absent) => {}
                    (value, _) => {
                        let (value, doc) = (value.unwrap_or(0), column.doc.to_lowercase());
                        return Err(format!(
                            "the core cannot hold its value {value} for \"{doc}\""
                        ));
                    }
                }
            }
            for (chunk, bits) in bits.chunks(WORD_BITS).enumerate() {
                let data = bits
                    .iter()
                    .rev()
                    .fold(0, |word, &bit| word << 1 | u32::from(bit));
                let address = Address {
                    byte: 0,
                    chunk,
                    row,
                    tid,
                    table: table as usize + 1,
                };
                words.push((self.byte_address(&address), data));
            }
        }
        Ok(words)
    }
}

/// A tid, under a flag that is set if its code is a loaded one: the row of the directory.
pub fn directory_row(tid: &Expr, loaded: &Expr) -> Expr {
    cat([tid.clone(), choose(tid, &loaded.pieces(loaded.width()))])
}
