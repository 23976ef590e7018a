//! Goes through the marked bits in the order of decoding, and says what each one carries.

use tripolar_model::Crc;
use tripolar_model::nr::{INPUT_ORDER, Rntis};

use super::search::Mark;
use crate::datapath::crc::{remainders, times_x};
use crate::datapath::select::{exceeds, one_hot};
use crate::datapath::table::{Column, Table};
use crate::rtl::{Builder, Bundle, Expr, bits_for, bundle, cat};

/// The width of a column of the parity check.
///
/// A downlink CRC has all of it, with the RNTI in its low 16 bits. An uplink CRC has its top bits.
/// With parity-check bits, the lowest five add up the bits at each index modulo 5.
pub const SYNDROME_BITS: usize = 24;
/// A parity-check bit is the sum of the earlier bits at a multiple of this from it (5.3.1.2).
pub const PARITY_PERIOD: usize = 5;

bundle! {
    /// A bit of u.
    pub struct Placed {
        /// Its index.
        u_index,
        /// That is N - 1. Frozen bits follow until the walk is stopped.
        is_end,
        /// It carries the payload or its CRC. A DCI's padding does not count.
        carries,
        /// It is a parity-check bit.
        is_check,
        /// It carries, and may share a step with others.
        joins,
        /// It carries the payload.
        is_payload,
        /// Which bit of the payload and its CRC it carries.
        ordinal,
        /// Its index modulo 5, from wherever the walk began.
        residue,
        /// What it adds to the syndrome.
        column,
    }
}

bundle! {
    /// The placer's inputs.
    pub struct PlacerInputs {
        /// Synchronous reset.
        rst,
        /// Starts a walk.
        start,
        /// With that, the first index.
        lowest,
        /// With that, N - 1.
        last_index,
        /// With that, K.
        carriers,
        /// With that, the payload's bits.
        share,
        /// With that: the code is UCI.
        is_uci,
        /// With that: it has parity-check bits.
        has_checks,
        /// The bit on offer is taken.
        ready,
        /// Ends the walk.
        stop,
        /// The mark that was last read.
        mark,
    }
}

bundle! {
    /// The placer's outputs.
    pub struct Placer {
        /// A walk is under way.
        walking,
        /// A mark is to be read.
        reading,
        /// Its index.
        read_at,
        /// A mark has been read, and is to be cleared.
        clearing,
        /// Its index.
        clear_at,
        /// A bit is on offer.
        valid,
        /// That bit.
        bit: Placed,
    }
}

/// What a carrier holds.
struct Content {
    ordinal: Expr,
    column: Expr,
}

/// Adds the placer to `parent`. `has_uplink` says whether any code can be UCI.
pub fn placer(parent: &mut Builder, has_uplink: bool, outer: &PlacerInputs) -> Placer {
    let doc =
        "Reads the marks from the lowest on, one a clock. The whole pipeline waits with a bit.";
    let mut m = Builder::new("placer", doc);
    let inputs = m.inputs_for(outer);
    let PlacerInputs {
        rst, start, ready, ..
    } = &inputs;
    let mut hold = |name: &str, value: &Expr| m.latch(format!("{name}_reg"), value, start);
    let last_index = hold("last_index", &inputs.last_index);
    let carriers = hold("carriers", &inputs.carriers);
    let share = hold("share", &inputs.share);
    let is_uci = hold("uci", &(&inputs.is_uci & has_uplink));
    let has_checks = hold("checks", &(&inputs.has_checks & has_uplink));
    let walking = m.reg("walking_reg", 1);
    m.update(&walking, start | (&walking & !&inputs.stop))
        .reset(rst, 0);
    let idle = m.wire("idle", !&walking);

    m.comment("Stage 0 asks for a mark, and stage 2 has it.");
    let flow = m.forward("flow", 1);
    let read_at = m.reg("index_s0", last_index.width());
    m.update(&read_at, idle.select(&inputs.lowest, read_at.plus(1)))
        .when(&idle | &flow);
    let (mut index, mut marked) = (read_at.clone(), walking.clone());
    for stage in 1..=2 {
        index = m.latch(format!("index_s{stage}"), index, &flow);
        let register = m.reg(format!("valid_s{stage}"), 1);
        m.update(&register, marked).when(&flow).reset(&idle, 0);
        marked = register;
    }
    let mark = m.latch("mark_s2", &inputs.mark, &flow);
    let mark = m.unpack("mark", &mark, &Mark::from_fn(|_| 1));
    let carries = m.wire("has_carrier", &marked & &mark.carries);
    let takes = m.wire("takes", &carries & ready);
    let (is_listed, downlink) = interleaved(&mut m, &carriers, &idle, &takes);
    let passes = m.wire("passes", !carries | &is_uci | is_listed);
    m.drive(&flow, ready & &passes);
    let residue = m.reg("residue_s2", bits_for(PARITY_PERIOD - 1));
    m.update(&residue, residue.plus(1))
        .when(&flow)
        .reset(&idle | (&flow & residue.top_bit()), 0);
    let uplink = in_order(
        &mut m,
        carriers.width(),
        &has_checks,
        &residue,
        &idle,
        &takes,
    );

    m.comment(
        "Stage 3. A short DCI is padded to 12 bits, with zeros that the decoder takes as frozen.",
    );
    let ordinal = is_uci.select(uplink.ordinal, downlink.ordinal.resize(carriers.width()));
    let ordinal = m.wire("ordinal_s2", ordinal);
    let is_payload = m.wire("payload_s2", ordinal.less_than(share));
    let is_free = m.wire(
        "free_s2",
        &mark.carries & (&is_payload | exceeds(&ordinal, 11)),
    );
    let bit = Placed {
        is_end: index.equals(last_index),
        u_index: index.clone(),
        is_check: !&mark.carries & &mark.alone & &has_checks,
        joins: &is_free & !&mark.alone,
        carries: is_free,
        is_payload: is_payload & &mark.carries,
        ordinal,
        residue: residue.resize(usize::from(has_uplink) * residue.width()),
        column: is_uci.select(uplink.column.mask(&mark.carries), downlink.column),
    };
    let bit = bit.map(|field, value| m.latch(format!("{}_s3", field.name), value, ready));
    let valid = m.reg("valid_s3", 1);
    m.update(&valid, &marked & passes)
        .when(ready)
        .reset(&idle, 0);

    m.comment("");
    let outputs = Placer {
        reading: flow,
        read_at,
        clearing: marked & &walking,
        clear_at: index,
        valid: valid & &walking,
        walking,
        bit,
    };
    m.finish_in(parent, "placer", outer, outputs)
}

/// The downlink's next carrier, and whether that is known yet. It `takes` one if so.
fn interleaved(m: &mut Builder, carriers: &Expr, idle: &Expr, takes: &Expr) -> (Expr, Content) {
    m.comment(
        "The input interleaver counts from the CRC's end, so one table serves every K (5.3.1.1).\n\
         Its rows for the bits that a code does not have are passed over.",
    );
    let bits = bits_for(INPUT_ORDER.len() - 1);
    let is_listed = m.reg("listed_reg", 1);
    let moves = m.wire("moves", !&is_listed | takes);
    let row = m.reg("row_reg", bits);
    let following = m.wire("following_row", row.plus(1));
    let address = m.wire("row", moves.select(following, &row));
    m.update(&row, &address).reset(idle, (1 << bits) - 1);
    let fields = input_table().read(m, "interleaver", &address);
    let mut is_read = !idle;
    for name in ["row_valid_reg", "power_valid_reg"] {
        let register = m.reg(name, 1);
        m.update(&register, is_read).when(&moves).reset(idle, 0);
        is_read = register;
    }
    let power = m.latch("power_reg", fields["power"].resize(bits + 1), &moves);
    let column = m.latch("remainder_reg", &fields["remainder"], &moves);
    let ordinal = m.wire("from_start", carriers.resize(bits + 1).add(!power));
    m.update(&is_listed, is_read & !ordinal.top_bit())
        .when(&moves)
        .reset(idle, 0);
    let content = Content {
        ordinal: m.latch("downlink_ordinal_reg", ordinal.resize(bits), &moves),
        column: m.latch("downlink_column_reg", column.resize(SYNDROME_BITS), &moves),
    };
    (is_listed, content)
}

fn input_table() -> Table {
    let count = INPUT_ORDER.len();
    let remainders = remainders(Crc::CRC24C, count);
    let entries = INPUT_ORDER.map(usize::from);
    let columns = vec![
        Column::new(
            "power",
            "The bits that follow it, up to the CRC's end",
            entries.map(|entry| Some(count - 1 - entry)),
        ),
        Column::new(
            "remainder",
            "x to that power, modulo the CRC's polynomial",
            entries.map(|entry| Some(remainders[entry] as usize)),
        ),
    ];
    let notes = entries.map(|entry| format!("bit {entry} of {count}"));
    let doc =
        "Table 5.3.1.1-1 of TS 38.212: the bits of a downlink message, in the order of decoding.";
    Table::new("interleaver_rom", doc, &notes, columns)
}

/// The uplink's next carrier, which is simply the next bit.
fn in_order(
    m: &mut Builder,
    bits: usize,
    has_checks: &Expr,
    residue: &Expr,
    idle: &Expr,
    takes: &Expr,
) -> Content {
    m.comment(
        "A word is a multiple of g(x) if its mirror image is one of g's. So bit j of UCI has the\n\
         column x^j modulo that mirror image, whatever K is.",
    );
    let ordinal = m.reg("uplink_ordinal_reg", bits);
    m.update(&ordinal, ordinal.plus(1))
        .when(takes)
        .reset(idle, 0);
    let width = Crc::CRC11.width();
    let mirrored = |crc: Crc| {
        let whole = Expr::constant(
            crc.polynomial() as usize | 1 << crc.width(),
            crc.width() + 1,
        );
        let taps = whole.gather((1..=crc.width()).rev());
        cat([Expr::zeros(width - crc.width()), taps])
    };
    let taps = has_checks.select(mirrored(Crc::CRC6), mirrored(Crc::CRC11));
    let power = m.reg("uplink_column_reg", width);
    m.update(&power, times_x(&power, &taps))
        .when(takes)
        .reset(idle, 1 << (width - 1));
    // With parity-check bits, only the syndrome's bits above an RNTI's are checked.
    debug_assert!(SYNDROME_BITS - Crc::CRC6.width() >= Rntis::BITS);
    let sums = one_hot(residue, PARITY_PERIOD).mask(has_checks);
    Content {
        ordinal,
        column: cat([sums.resize(SYNDROME_BITS - width), power]),
    }
}
