//! From a frame's channel, A and E to its lengths and its rate matching.

use tripolar_model::Crc;
use tripolar_model::nr::{Code, Kind, Rntis, Sizes};

use super::limits::{index_bits, longest_payload, most_carriers};
use crate::datapath::select::{exceeds, or_zeros, thermometer_count};
use crate::matching::{Parameters, spread};
use crate::rtl::{Builder, Expr, bits_for, bundle, cat};

/// The width of `s_axis_tuser`.
pub const REQUEST_BITS: usize = 96;
/// The most coded bits of one segment (5.4.1.3).
pub const LONGEST_SEGMENT: usize = 8192;
/// The side of the triangle that holds them.
const LONGEST_SIDE: usize = 128;
/// The stage of the sizer's pipeline that knows whether a size is allowed, and its last.
const VERDICT_STAGE: usize = 5;
const LAST_STAGE: usize = 10;
/// The most clocks from `start` to `sized`.
pub const SIZING_CLOCKS: usize = VERDICT_STAGE + LAST_STAGE + LONGEST_SIDE + 5;
/// The channel, A and E of the code that stands in for a forbidden one. Its reply is one beat.
const STAND_IN: [usize; 3] = [1, 1, 36];

bundle! {
    /// The fields of `s_axis_tuser`.
    pub struct Request {
        /// 0 for a PBCH, 1 for a DCI, 2 for UCI.
        channel,
        /// A, the payload's bits.
        payload_bits,
        /// E, the coded bits.
        coded_bits,
        /// A DCI is accepted for any RNTI.
        any_rnti,
        /// Nothing reads these.
        reserved,
        /// The RNTIs for which it is accepted otherwise.
        rntis,
    }
}

impl Request {
    /// The fields of `tuser`, as wires of `m`.
    pub fn of(m: &mut Builder, tuser: &Expr) -> Self {
        let widths = Request {
            channel: 2,
            payload_bits: 11,
            coded_bits: 15,
            any_rnti: 1,
            reserved: 3,
            rntis: Rntis::MOST * Rntis::BITS,
        };
        m.unpack("request", tuser, &widths)
    }

    /// The sizer's inputs, for a frame that has begun at `start`.
    pub fn to_sizer(&self, rst: &Expr, start: &Expr) -> SizerInputs {
        SizerInputs {
            rst: rst.clone(),
            start: start.clone(),
            channel: self.channel.clone(),
            payload_bits: self.payload_bits.clone(),
            coded_bits: self.coded_bits.clone(),
        }
    }
}

bundle! {
    /// The sizer's inputs.
    pub struct SizerInputs {
        /// Synchronous reset.
        rst,
        /// A frame has begun.
        start,
        /// With that: 0 for a PBCH, 1 for a DCI, 2 for UCI.
        channel,
        /// With that, A.
        payload_bits,
        /// With that, E.
        coded_bits,
    }
}

bundle! {
    /// A segment's code. It holds from `sized` until the next frame begins.
    pub struct Size {
        /// The size has just been worked out.
        sized,
        /// The standard forbids it, and the rest describes a stand-in.
        forbidden,
        /// The frame is a DCI.
        is_dci,
        /// It is UCI.
        is_uci,
        /// It has a CRC of 6 bits, and 3 parity-check bits.
        has_checks,
        /// One of those takes a row of the least weight.
        has_light_check,
        /// The payload bits of a segment, with any filler.
        share,
        /// A zero stands before the first segment's payload.
        filler,
        /// K: the share, any padding and the CRC.
        carriers,
        /// N - 1.
        last_index,
        /// The places that are not sent, times 2^shift.
        unsent,
        /// They are the last in the order of sending, and not the first.
        shortens,
        /// Puncturing freezes a bit if 4 times its place is below this.
        least_usable,
        /// The order of sending.
        matching: Parameters,
    }
}

/// What follows from the channel and A, and E for one segment.
struct Lengths {
    is_dci: Expr,
    is_uci: Expr,
    has_checks: Expr,
    split: Expr,
    share: Expr,
    carriers: Expr,
    coded: Expr,
    /// `coded` less one.
    last_symbol: Expr,
    /// `coded` less `carriers`, in two's complement.
    spare: Expr,
}

/// Adds the sizer to `parent`.
pub fn sizer(parent: &mut Builder, sizes: Sizes, outer: &SizerInputs) -> Size {
    let doc = "Works out a code's lengths and rate matching (TS 38.212, 5.3.1 and 5.4.1). Its pipeline runs\n\
               freely, and settles while the size holds still.";
    let mut m = Builder::new("sizer", doc);
    let inputs = m.inputs_for(outer);
    let SizerInputs { rst, start, .. } = &inputs;

    m.comment("The size. A forbidden one gives way to a stand-in, which goes through once more.");
    let refused = m.forward("refused", 1);
    let mut hold = |name: &str, value: &Expr, stand_in: usize| {
        let register = m.reg(name, value.width());
        (m.update(&register, value).when(start)).reset(&refused, stand_in);
        register
    };
    let channel = hold("channel_reg", &inputs.channel, STAND_IN[0]);
    let a = hold("a_reg", &inputs.payload_bits, STAND_IN[1]);
    let e = hold("e_reg", &inputs.coded_bits, STAND_IN[2]);
    let forbidden = m.reg("forbidden_reg", 1);
    m.update(&forbidden, true).when(&refused).reset(start, 0);
    let judged = m.delay_strobe("loaded", start | &refused, VERDICT_STAGE + 1, rst);

    let lengths = lengths(&mut m, sizes, &channel, &a, &e);
    let is_forbidden = is_forbidden(&mut m, sizes, &lengths, [&channel, &a, &e]);
    m.drive(&refused, &judged & &is_forbidden);
    let allowed = judged & !is_forbidden;
    let settled = m.delay_strobe("allowed", allowed, LAST_STAGE - VERDICT_STAGE, rst);
    let (last_index, shortens) = mother_code(&mut m, sizes, &lengths);

    m.comment("The bits that are left out (5.4.1.2).");
    let bits = index_bits(sizes);
    let wide = lengths.spare.width();
    let surplus = (last_index.resize(wide)).subtract(lengths.last_symbol.resize(wide));
    let surplus = m.pipe("surplus_s7", surplus);
    let unused_bits = (!&last_index).gather((5..bits).rev());
    let shift = m.pipe("shift_s7", thermometer_count(&unused_bits));
    let left_out = or_zeros(&!surplus.top_bit(), &surplus.resize(bits));
    let left_out = m.pipe("left_out_s8", left_out);
    let punctured = m.pipe("punctured_s9", or_zeros(&!&shortens, &left_out));
    let unsent = spread(&mut m, left_out, &shift);
    let unsent = m.pipe("unsent_s9", unsent);
    let least_usable = least_usable(&mut m, &unsent, &punctured.any());

    let (sized, side, last_column) = triangle(&mut m, sizes, &lengths, &settled, rst);
    m.comment("");
    let uplink = usize::from(sizes.include(Kind::Uci));
    let narrow = bits_for(most_carriers(sizes));
    let size = Size {
        sized,
        forbidden,
        has_light_check: m.pipe(
            "light_s5",
            &lengths.has_checks & exceeds(&lengths.spare, 189),
        ),
        share: lengths.share.resize(narrow),
        filler: &lengths.split & a.bit(0),
        carriers: lengths.carriers.resize(narrow),
        last_index,
        unsent,
        shortens,
        least_usable,
        matching: Parameters {
            shift,
            last_column,
            side,
            filled: lengths.coded.resize(uplink * bits_for(LONGEST_SEGMENT)),
            punctured,
            sub_blocks: true.into(),
            reversed: Expr::zeros(0),
            odd: (&lengths.split & e.bit(0)).resize(uplink),
            split: lengths.split.resize(uplink),
        },
        is_dci: lengths.is_dci,
        is_uci: lengths.is_uci,
        has_checks: lengths.has_checks,
    };
    m.finish_in(parent, "size", outer, size)
}

fn lengths(m: &mut Builder, sizes: Sizes, channel: &Expr, a: &Expr, e: &Expr) -> Lengths {
    m.comment("Segments (6.3.1.2.1), the padding of a short DCI (7.3.1) and the CRC.");
    let uci = channel.is(2) & sizes.include(Kind::Uci);
    let is_long = exceeds(a, 1012) | (exceeds(a, 359) & exceeds(e, 1087));
    let split = m.pipe("split_s1", &uci & is_long);
    let has_checks = m.pipe("has_checks_s1", &uci & !exceeds(a, 19));
    let is_padded = m.pipe("padded_s1", !exceeds(a, 11));
    let (is_uci, is_dci) = (m.pipe("uci_s1", uci), m.pipe("dci_s1", channel.is(1)));
    let coded = m.pipe("coded_s2", split.select(e.shift_in(false), e));
    let width = a.width();
    let rounded = (a.bit(0) & &split).resize(width);
    let share = m.pipe("share_s2", split.select(a.shift_in(false), a).add(rounded));
    let number = |value: usize| Expr::constant(value, width);
    let uplink_crc = has_checks.select(number(Crc::CRC6.width()), number(Crc::CRC11.width()));
    let crc = is_uci.select(uplink_crc, number(Crc::CRC24C.width()));
    let carriers = m.pipe("carriers_s3", is_padded.select(number(12), &share).add(crc));
    let last_symbol = m.pipe("last_symbol_s3", coded.add(Expr::ones(e.width())));
    let wide = e.width() + 1;
    let spare = coded.resize(wide).subtract(carriers.resize(wide));
    Lengths {
        spare: m.pipe("spare_s4", spare),
        is_dci,
        is_uci,
        has_checks,
        split,
        share,
        carriers,
        coded,
        last_symbol,
    }
}

fn is_forbidden(
    m: &mut Builder,
    sizes: Sizes,
    lengths: &Lengths,
    [channel, a, e]: [&Expr; 3],
) -> Expr {
    m.comment("A must suit the channel, and a segment must hold its bits in at most 8192.");
    let dci_fits = a.any() & !exceeds(a, longest_payload(Sizes::Downlink));
    let uci_fits = exceeds(a, 11) & !exceeds(a, longest_payload(sizes));
    let is_bch = channel.is(0) & a.is(Code::BCH.k()) & e.is(Code::BCH.e());
    let fits = is_bch | (&lengths.is_dci & dci_fits) | (&lengths.is_uci & uci_fits);
    let fits = m.pipe("fits_s2", fits);
    let spare = &lengths.spare;
    let too_short = spare.top_bit() | (&lengths.has_checks & !exceeds(spare, 2));
    let too_long = exceeds(&lengths.last_symbol, LONGEST_SEGMENT - 1);
    m.pipe("forbidden_s5", !fits | too_short | too_long)
}

/// N − 1, and whether a code of fewer than N symbols is shortened.
fn mother_code(m: &mut Builder, sizes: Sizes, lengths: &Lengths) -> (Expr, Expr) {
    m.comment(
        "N is above 2^b if 8K is, and E is by more than an eighth, or at all unless 16K < 9E (5.3.1).\n\
         The rate only matters below the longest N.",
    );
    let bits = index_bits(sizes);
    let (e, wide) = (lengths.coded.resize(bits), bits + 4);
    let eight = cat([&Expr::zeros(3), &e]).resize(wide);
    let nine = m.pipe("nine_e_s3", eight.add(e.resize(wide)));
    let seven = m.pipe("seven_e_s3", eight.subtract(e.resize(wide)));
    let sixteen = cat([&Expr::zeros(4), &lengths.carriers]).resize(wide);
    let is_low = m.pipe("low_rate_s4", sixteen.less_than(nine));
    let shortens = m.pipe("shortens_s4", seven.less_than(sixteen));
    let is_above = |bit: usize| {
        let (power, e) = (1 << bit, &lengths.coded);
        let by_length = exceeds(e, power + power / 8) | (exceeds(e, power) & !&is_low);
        let is_allowed = &lengths.is_uci | (power < Sizes::Downlink.longest());
        by_length & exceeds(&lengths.carriers, power / 8) & is_allowed
    };
    let high = m.pipe("length_s5", cat((5..bits).map(is_above)));
    (cat([Expr::ones(5), high]), shortens)
}

/// Four times the least place that puncturing leaves usable, for U places `unsent` of M.
fn least_usable(m: &mut Builder, unsent: &Expr, punctures: &Expr) -> Expr {
    m.comment("With U of M places punctured, it is M + 2U up to U = M/4, and 5M/4 + U from there (5.4.1.1).");
    let (bits, places) = (unsent.width() + 2, 1 << unsent.width());
    let few = cat([&false.into(), unsent]).resize(bits) | Expr::constant(places, bits);
    let many = unsent.resize(bits).plus(5 * places / 4);
    let least = exceeds(unsent, places / 4 - 1).select(many, few);
    m.pipe("least_usable_s10", or_zeros(punctures, &least))
}

/// Gives a strobe for the end of the work, the side of the channel interleaver's triangle, and the
/// last column that the walker counts to.
fn triangle(
    m: &mut Builder,
    sizes: Sizes,
    lengths: &Lengths,
    settled: &Expr,
    rst: &Expr,
) -> (Expr, Expr, Expr) {
    let bits = bits_for(LONGEST_SEGMENT - 1);
    let last_symbol = lengths.last_symbol.resize(bits);
    if !sizes.include(Kind::Uci) {
        return (settled.clone(), Expr::zeros(0), last_symbol);
    }
    m.comment("UCI's triangle grows by a row a clock, until it holds the segment (5.4.1.3).");
    let [growing, left, side] = [
        ("growing_reg", 1),
        ("left_reg", bits + 1),
        ("side_reg", bits_for(LONGEST_SIDE)),
    ]
    .map(|(name, width)| m.reg(name, width));
    let grows = m.wire("grows", &growing & !left.top_bit());
    m.update(&growing, settled | &grows).reset(rst, 0);
    let opening = cat([&last_symbol, &!&lengths.is_uci]);
    m.update(
        &left,
        settled.select(opening, left.add(!side.resize(bits + 1))),
    );
    m.update(&side, side.plus(1)).when(&grows).reset(settled, 0);
    let last_column = m.reg("last_column_reg", bits);
    m.update(&last_column, settled.select(last_symbol, side.resize(bits)))
        .when(settled | &grows);
    (
        m.strobe("sized_reg", growing & !grows, rst),
        side,
        last_column,
    )
}
