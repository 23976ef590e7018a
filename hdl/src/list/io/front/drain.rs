//! Reads a full bank out in natural order.

use crate::cell;
use crate::cells::{Adder, Clip, SymbolMagnitude};
use crate::datapath::messages::{Messages, Planes};
use crate::list::tables::directory::Sizes;
use crate::matching::sub_block_order;
use crate::rtl::{Builder, Expr, bits_for, bundle, cat};
use crate::settings::Settings;
use crate::stream::FrameInfo;

bundle! {
    /// The drain's inputs.
    pub struct DrainInputs {
        /// Synchronous reset.
        rst,
        /// The filling bank holds a whole segment.
        full,
        /// Its frame.
        frame: FrameInfo,
        /// The segment is its second.
        second,
        /// The code uses every 2^shift-th place.
        shift,
        /// The places at the end of the order of sending that are certain.
        shortened,
        /// The magnitude bits that this code's root does not have.
        excess,
        /// The frame store has room.
        space,
        /// What the address of two clocks ago held.
        sum,
    }
}

bundle! {
    /// The drain's outputs. The last five hold still through a segment.
    pub struct DrainOutputs {
        /// The full bank is taken.
        handover,
        /// The bank that fills.
        bank,
        /// Both banks are being cleared.
        wiping,
        /// A place is read.
        reading,
        /// That place.
        address,
        /// Where sums are scaled: one message is here.
        counted,
        /// Its magnitude, or 0 if it is shortened.
        counted_magnitude,
        /// Messages of the root.
        messages: Planes,
        /// Set for a shortened place, whose message is the largest.
        out_certain,
        /// Messages are going out.
        out_valid,
        /// The segment's last messages come in the next clock.
        out_ending,
        /// The frame's tid.
        out_code,
        /// Its RNTI.
        out_rnti,
        /// It has ended early.
        out_short,
        /// Its tid has no code, so this is an erased segment of code 0.
        out_unknown,
        /// The segment is its second.
        out_second,
    }
}

/// The clocks from one handover to the earliest next, for a code of length `n`.
pub fn clocks(n: usize) -> usize {
    n + 3
}

/// What a place of a bank holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sums {
    /// One symbol, as a sign and a magnitude.
    Single,
    /// A sum of symbols in two's complement, each unit of which is one of a message.
    Added,
    /// A sum of 8-bit LLRs, which takes a clock more to be scaled.
    Scaled,
}

impl Sums {
    pub fn of(settings: &Settings, repeats: &Expr) -> Self {
        match (settings.any_size, repeats.width()) {
            (Some(_), _) => Self::Scaled,
            (None, 0) => Self::Single,
            (None, _) => Self::Added,
        }
    }
}

/// Adds the drain to `parent`.
pub fn drain(parent: &mut Builder, sizes: Sizes, sums: Sums, outer: &DrainInputs) -> DrainOutputs {
    let doc = format!(
        "Hands on a full bank's messages, {} at a time. After a reset it has both banks cleared.",
        sizes.piece
    );
    let mut m = Builder::new("drain", doc);
    let inputs = m.inputs_for(outer);
    let DrainInputs {
        rst, frame, shift, ..
    } = &inputs;

    let place_bits = sizes.n.ilog2() as usize;
    let [busy, reading, wiping, bank] =
        ["busy_reg", "reading_reg", "wiping_reg", "bank_reg"].map(|name| m.reg(name, 1));
    let [address, stride] = ["address_reg", "stride_reg"].map(|name| m.reg(name, place_bits));
    let handover = m.wire("start", &inputs.full & &inputs.space & !&busy);
    let strides = (0..place_bits).map(|bit| match bits_for(bit) <= shift.width() {
        true => shift.is(bit),
        false => false.into(),
    });
    m.update(&stride, cat(strides))
        .when(&handover)
        .reset(rst, 1);
    let next = m.wire(
        "next",
        address
            .resize(place_bits + 1)
            .add(stride.resize(place_bits + 1)),
    );
    m.update(&address, next.resize(place_bits))
        .when(&reading)
        .reset(rst, 0);
    m.update(&reading, &handover | (&reading & !next.top_bit()))
        .reset(rst, 1);
    let scaling = usize::from(sums == Sums::Scaled);
    let asked = m.delay_strobe("reading", reading.clone(), scaling, rst);
    let fetched = m.strobe("fetched_reg", &asked, rst);
    let arrived = m.strobe("arrived_reg", &fetched, rst);
    let done = m.strobe("done_reg", fetched & !asked, rst);
    m.update(&busy, &handover | (&busy & !&done)).reset(rst, 1);
    m.update(&wiping, false).when(&done).reset(rst, 1);
    m.update(&bank, !&bank).when(&handover).reset(rst, 0);
    let mut hold = |name: &str, value: &Expr| m.latch(format!("{name}_reg"), value, &handover);
    let out_code = hold("code", &frame.frame_tid);
    let out_rnti = hold("rnti", &frame.rnti);
    let out_short = hold("short", &frame.short);
    let out_unknown = hold("unknown", &frame.unknown);
    let out_second = hold("second", &inputs.second);
    let shortened = hold("shortened", &inputs.shortened);
    let excess = hold("excess", &inputs.excess);

    let certain = is_certain(&mut m, &address, &shortened);
    let certain = m.delay("certain", certain, scaling);
    let excess = excess.resize(sizes.root_bits);
    let message = clipped(&mut m, &inputs.sum, sums, &excess, &certain);
    let counted = (&arrived & !&wiping).resize(scaling);
    let counted_magnitude = message.magnitude_of(0).mask(&!&certain);
    let mut gather = |name: &str, bit: &Expr| {
        let register = m.reg(format!("{name}_reg"), sizes.piece);
        m.update(&register, register.shift_in(bit));
        register
    };
    let messages = message.map_named(&mut gather).planes();
    let out_certain = match shortened.width() {
        0 => Expr::zeros(sizes.piece),
        _ => gather("certain", &certain),
    };
    let count = m.reg("count_reg", bits_for(sizes.piece - 1));
    m.update(&count, count.plus(1)).reset(!&arrived, 0);
    let completes = arrived & count.is(sizes.piece - 1) & !&wiping;
    let out_valid = m.strobe("valid_reg", completes, rst);

    m.comment("");
    let outputs = DrainOutputs {
        counted,
        counted_magnitude: counted_magnitude.resize(scaling * sizes.root_bits),
        out_ending: done & !&wiping,
        handover,
        bank,
        wiping,
        reading,
        address,
        messages,
        out_certain,
        out_valid,
        out_code,
        out_rnti,
        out_short,
        out_unknown,
        out_second,
    };
    m.finish_in(parent, "drain", outer, outputs)
}

/// Whether the place at `address` is one of those that are `shortened` away, two clocks later.
fn is_certain(m: &mut Builder, address: &Expr, shortened: &Expr) -> Expr {
    m.comment("A shortened code leaves out the places that come last in the order of sending.");
    if shortened.width() == 0 {
        return false.into();
    }
    let bits = address.width() + 1;
    let rank = sub_block_order(m, "sub_block", address, true);
    let rank = m.pipe("rank_reg", rank).resize(bits);
    let beyond = m.wire("beyond", rank.add(shortened.resize(bits)));
    m.pipe("is_certain_reg", beyond.top_bit())
}

/// A place's message. `excess` has the width of the widest root's magnitude.
fn clipped(m: &mut Builder, sum: &Expr, sums: Sums, excess: &Expr, certain: &Expr) -> Messages {
    m.comment("The sum is clipped once, to the code's root.");
    let (sum_bits, root_bits) = (sum.width() - 1, excess.width());
    let (mut magnitude, mut sign) = sum.split(sum_bits);
    if sums != Sums::Single {
        let inputs = [("sign", &sign), ("rest", &magnitude)];
        let outputs = cell!(SymbolMagnitude, BITS = sum_bits).apply(m, "sum", &inputs);
        magnitude = outputs["magnitude"].clone();
    }
    if sums == Sums::Scaled {
        sign = m.pipe("negative_reg", sign);
        magnitude = three_eighths(m, &magnitude, root_bits);
    }
    let wide = magnitude.width();
    let clip = cell!(Clip, IN = wide, OUT = root_bits.min(wide));
    let clipped = clip.apply(m, "root", &[("wide", &magnitude)])["clipped"].resize(root_bits);
    let is_largest = m.wire("is_largest", certain | (&clipped & excess).any());
    Messages::new(&sign, &m.wire("level", is_largest.select(!excess, clipped)))
}

/// (3 `magnitude` + 2) / 8 a clock later, or some other number that does not fit `root_bits` if that
/// does not.
fn three_eighths(m: &mut Builder, magnitude: &Expr, root_bits: usize) -> Expr {
    m.comment("A symbol is an eighth of a nat, and a message a third. It is rounded up from three quarters on.");
    let bits = root_bits + 2;
    let clip = cell!(Clip, IN = magnitude.width(), OUT = bits);
    let once = clip.apply(m, "llr", &[("wide", magnitude)])["clipped"].clone();
    let once = m.pipe("llr_reg", once);
    let (twice, carry) = (cat([&true.into(), &once]), true.into());
    let inputs = [
        ("a", &once.resize(bits + 1)),
        ("b", &twice),
        ("carry", &carry),
    ];
    let thrice = cell!(Adder, BITS = bits + 1, SUM = bits + 2).apply(m, "thrice", &inputs);
    thrice["sum"].split(3).1
}
