//! Goes down the reliability sequence, and marks the bits that are not frozen (5.3.1.2).

use tripolar_model::Crc;
use tripolar_model::nr::any_size::WEAK_BITS;
use tripolar_model::nr::{RELIABILITY_ORDER, Sizes};

use super::limits::index_bits;
use super::sizer::Size;
use crate::datapath::crc::times_x;
use crate::datapath::select::exceeds;
use crate::datapath::table::{Column, Table};
use crate::matching::{spread, sub_block_order};
use crate::rtl::{Builder, Expr, bits_for, bundle, cat, pack};

/// The clocks from a row's address to its bit's mark.
pub const SEARCH_DEPTH: usize = 5;
/// The length of the shortest mother code.
const SHORTEST: usize = 32;
/// The width of an index in a code with parity-check bits, whose N is at most 256.
const CHECKED_INDEX_BITS: usize = 8;

bundle! {
    /// What a bit of u is for. With neither flag it is frozen.
    pub struct Mark {
        /// It carries the payload or its CRC.
        carries,
        /// It is a step of its own: one of the weakest, or else a parity-check bit.
        alone,
    }
}

bundle! {
    /// The search's inputs.
    pub struct SearchInputs {
        /// Synchronous reset.
        rst,
        /// Starts a search.
        start,
        /// The code, until it is found.
        size: Size,
    }
}

bundle! {
    /// The search's outputs.
    pub struct Search {
        /// A bit is to be marked.
        marking,
        /// Its index.
        index,
        /// Its mark.
        mark,
        /// The last mark has been written.
        found,
        /// From then on, the lowest index that has one.
        lowest,
        /// From then on, the CRC of a payload of zeros.
        target,
    }
}

/// Adds the search to `parent`.
pub fn search(parent: &mut Builder, sizes: Sizes, outer: &SearchInputs) -> Search {
    let doc = "Marks the K most reliable bits that rate matching leaves usable, one a clock, and then any\n\
               parity-check bits.";
    let mut m = Builder::new("search", doc);
    let SearchInputs { rst, start, size } = m.inputs_for(outer);
    let bits = size.last_index.width();

    let searching = m.reg("searching_reg", 1);
    let row = m.reg("row_reg", bits + 1);
    let first_row = cat([&true.into(), &size.last_index]);
    m.update(
        &row,
        searching.select(row.add(Expr::ones(bits + 1)), first_row),
    );
    let index = sequence(sizes).read(&mut m, "sequence", &row)["index"].resize(bits);
    let index = m.pipe("index_s2", index);
    let is_usable = is_usable(&mut m, &size, &index);
    let weight = (0..CHECKED_INDEX_BITS).map(|bit| index.bit(bit).resize(4));
    let weight = weight
        .reduce(|sum, bit| sum.add(bit))
        .expect("an index has bits");
    let weight = m.delay("weight", weight, SEARCH_DEPTH - 2);
    let index = m.delay("index", index, SEARCH_DEPTH - 2);
    let halted = m.wire("halted", !&searching);
    let arrived = m.delay_strobe("arrived", searching.clone(), SEARCH_DEPTH, &halted);
    let counts = m.wire("counts", &searching & arrived & is_usable);

    m.comment("The count goes from K down to 1, and on to -2 for the parity-check bits.");
    let width = size.carriers.width() + 1;
    let left = m.reg("left_reg", width);
    m.update(
        &left,
        start.select(size.carriers.resize(width), left.add(Expr::ones(width))),
    )
    .when(&start | &counts);
    let is_beyond = m.wire("is_beyond", left.top_bit() | left.is(0));
    let is_last = size
        .has_checks
        .select(left.is((1 << width) - 2), left.is(1));
    let ends = m.wire("ends", &counts & is_last);
    m.update(&searching, &start | (&searching & !&ends))
        .reset(&rst, 0);
    let closing = m.strobe("closing_reg", ends, &rst);
    let mark = Mark {
        carries: !&closing & (!&is_beyond | (&size.has_light_check & !left.top_bit())),
        alone: &closing | left.top_bit() | !exceeds(&left, WEAK_BITS),
    };

    m.comment(
        "The first of the lightest rows among the K may become a parity-check bit at the end.",
    );
    let least = m.reg("least_weight_reg", 4);
    let is_lighter = m.wire(
        "is_lighter",
        &counts & !is_beyond & weight.less_than(&least),
    );
    m.update(&least, weight).when(&is_lighter).reset(&start, 15);
    let lightest = m.latch("lightest_reg", index.resize(CHECKED_INDEX_BITS), is_lighter);
    let replaces = m.wire("replaces", &closing & &size.has_light_check);
    let lowest = m.reg("lowest_reg", bits);
    m.update(&lowest, &index)
        .when(&counts & index.less_than(&lowest))
        .reset(&start, (1 << bits) - 1);

    m.comment(
        "A DCI's CRC covers 24 ones before the payload (7.3.2). They are K places from its end.",
    );
    let crc = Crc::CRC24C;
    let target = m.reg("target_reg", crc.width());
    let taps = Expr::constant(crc.polynomial() as usize, crc.width());
    let next = start.select(size.is_dci.fill(crc.width()), times_x(&target, &taps));
    m.update(&target, next).when(&start | &counts);

    m.comment("");
    let outputs = Search {
        index: m.pipe("index_reg", replaces.select(lightest.resize(bits), index)),
        marking: m.strobe("marking_reg", counts | replaces, &rst),
        mark: m.pipe("mark_reg", pack(&mark)),
        found: m.strobe("found_reg", closing, &rst),
        lowest,
        target,
    };
    m.finish_in(parent, "search", outer, outputs)
}

/// Whether rate matching leaves the bit at `index` usable, three clocks later.
fn is_usable(m: &mut Builder, size: &Size, index: &Expr) -> Expr {
    m.comment(
        "A bit is frozen if its place is not sent, or if puncturing has weakened it (5.4.1.1).",
    );
    let place = spread(m, index.clone(), &size.matching.shift);
    let place = m.pipe("place_s3", place);
    let rank = sub_block_order(m, "sub_block", &place, true);
    let rank = m.pipe("from_end_s4", rank ^ size.shortens.fill(place.width()));
    let quadruple = cat([Expr::zeros(2), place]);
    let is_weakened = m.pipe("weakened_s4", quadruple.less_than(&size.least_usable));
    m.pipe("usable_s5", !is_weakened & !rank.less_than(&size.unsent))
}

/// Each length has its own rows, so that a short code takes few clocks.
fn sequence(sizes: Sizes) -> Table {
    let lengths = (bits_for(SHORTEST - 1)..=index_bits(sizes)).map(|level| 1 << level);
    let of_length = |n: usize| {
        let indices = RELIABILITY_ORDER.into_iter().map(usize::from);
        let own = indices.filter(move |&index| index < n).enumerate();
        own.map(move |(rank, index)| (Some(index), format!("N = {n}, rank {rank}")))
    };
    let unused = std::iter::repeat_n((None, "not read".to_owned()), SHORTEST);
    let (indices, notes): (Vec<_>, Vec<_>) = unused.chain(lengths.flat_map(of_length)).unzip();
    let doc = "Table 5.3.1.2-1 of TS 38.212. Rows N to 2N - 1 have its entries below N, the least reliable first.";
    let column = Column::new("index", "A bit of u", indices);
    Table::new("reliability_rom", doc, &notes, vec![column])
}
