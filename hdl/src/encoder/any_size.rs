//! The loader of the encoder of every 5G size, which has no program to go by.
//!
//! It keeps a segment's payload and CRC in a RAM while the layout is searched for. The walk then picks
//! each bit from there, and adds the parity-check bits.

use tripolar_model::Crc;
use tripolar_model::nr::{Rntis, Sizes};

use super::loader::Loaded;
use crate::datapath::crc::times_x;
use crate::datapath::select::{choose, exceeds, one_hot};
use crate::matching::spread;
use crate::nr::{LayoutInputs, PARITY_PERIOD, Placed, Size, layout};
use crate::rtl::{Builder, Expr, ReadPort, WritePort, bundle, cat};

bundle! {
    /// The loader's inputs.
    pub struct SizedInputs {
        /// Synchronous reset.
        rst,
        /// The frame's code.
        size: Size,
        /// Its RNTI.
        rnti,
        /// Load its next segment.
        start,
        /// A payload bit is here.
        present,
        /// That bit.
        payload,
        /// The frame's tlast has passed.
        ended,
    }
}

bundle! {
    /// The loader's outputs.
    pub struct SizedLoader {
        /// For the unpacker and the workspace.
        bits: Loaded,
        /// A frame of a forbidden size has ended.
        refused,
    }
}

/// A segment's payload and CRC as they are made.
struct Message {
    take: Expr,
    is_last: Expr,
    /// They are not all in the RAM yet.
    filling: Expr,
    port: WritePort,
}

/// Adds the loader to `parent`.
pub fn sized_loader(parent: &mut Builder, sizes: Sizes, outer: &SizedInputs) -> SizedLoader {
    let doc = "Gives each bit of a segment with its place, in the order of decoding. A frame of a forbidden\n\
               size is dropped up to its tlast.";
    let mut m = Builder::new("loader", doc);
    let inputs = m.inputs_for(outer);
    let SizedInputs { rst, size, .. } = &inputs;
    let dropping = m.reg("dropping_reg", 1);
    let refused = m.wire("drops_last", &dropping & &inputs.ended);
    m.update(
        &dropping,
        (&size.sized & &size.forbidden) | (&dropping & !&refused),
    )
    .reset(rst, 0);
    let message = message(&mut m, &inputs);

    m.comment("The walk waits for the message.");
    let to_layout = LayoutInputs {
        rst: rst.clone(),
        request: inputs.start.clone(),
        in_use: false.into(),
        size: size.clone(),
        ready: !&message.filling,
        stop: m.forward("ends_walk", 1),
    };
    let layout = layout(&mut m, sizes, &to_layout);
    let Placed {
        u_index, residue, ..
    } = &layout.bit;
    let taken = m.wire("taken", layout.valid & &to_layout.ready);
    m.drive(&to_layout.stop, &taken & &layout.bit.is_end);
    let read = ReadPort {
        enable: true.into(),
        address: layout.bit.ordinal.clone(),
    };
    let stored = m.ram("message", message.port, read);
    let stored = m.pipe("stored_reg", stored);
    let place = spread(&mut m, u_index.clone(), &size.matching.shift);
    let place = m.delay("place", place, 3);
    let [carries, is_check] = [
        ("carries", &layout.bit.carries),
        ("is_check", &layout.bit.is_check),
    ]
    .map(|(name, flag)| m.delay(name, flag & &taken, 2));

    m.comment("A parity-check bit is the sum of the earlier bits with its index modulo 5.");
    let residue = m.delay("residue", residue.resize(3), 2);
    let sums = m.reg("sums_reg", PARITY_PERIOD);
    let is_set = m.wire("is_set", carries & stored);
    m.update(
        &sums,
        &sums ^ one_hot(&residue, PARITY_PERIOD).mask(&is_set),
    )
    .reset(&inputs.start, 0);
    let dictated = is_check & choose(&residue, &sums.pieces(PARITY_PERIOD));

    m.comment("");
    let outputs = SizedLoader {
        bits: Loaded {
            take: message.take | &dropping,
            is_last: dropping.select(&inputs.ended, message.is_last),
            write: m.delay_strobe("taken", taken, 3, rst),
            value: m.pipe("value_reg", is_set | dictated),
            place,
            loaded: m.delay_strobe("stop", to_layout.stop.clone(), 3, rst),
        },
        refused,
    };
    m.finish_in(parent, "loader", outer, outputs)
}

fn message(m: &mut Builder, inputs: &SizedInputs) -> Message {
    m.comment(
        "The message: any filler, the payload, any padding, and the CRC with the RNTI on its end.",
    );
    let SizedInputs {
        rst, size, start, ..
    } = inputs;
    let width = size.carriers.width();
    let [filling, in_payload, at_filler, second] = [
        "filling_reg",
        "in_payload_reg",
        "at_filler_reg",
        "second_reg",
    ]
    .map(|name| m.reg(name, 1));
    let [ordinal, left, to_come] =
        ["ordinal_reg", "left_reg", "to_come_reg"].map(|name| m.reg(name, width));
    let take = m.wire("wants", &filling & &in_payload & !&at_filler);
    let step = m.wire("step", &filling & (!&take | &inputs.present));
    let moves = m.wire("moves", start | &step);
    let less_one = |number: &Expr| number.add(Expr::ones(width));
    m.update(&ordinal, ordinal.plus(1))
        .when(&step)
        .reset(start, 0);
    m.update(&left, start.select(&size.carriers, less_one(&left)))
        .when(&moves);
    m.update(&to_come, start.select(&size.share, less_one(&to_come)))
        .when(&moves);
    let ends_payload = m.wire("ends_payload", &in_payload & to_come.is(1));
    m.update(&in_payload, start | (&in_payload & !&ends_payload))
        .when(&moves);
    m.update(&at_filler, start & &size.filler & !&second)
        .when(&moves);
    let ends = m.wire("ends", &step & left.is(1));
    m.update(&filling, start | (&filling & !&ends))
        .reset(rst, 0);
    m.update(&second, true).when(ends).reset(&size.sized, 0);

    let crc_bits = Crc::CRC24C.width();
    let of_crc = |value: &dyn Fn(Crc) -> Expr| {
        let uplink = size.has_checks.select(value(Crc::CRC6), value(Crc::CRC11));
        size.is_uci.select(uplink, value(Crc::CRC24C))
    };
    let in_crc = m.wire("in_crc", of_crc(&|crc| !exceeds(&left, crc.width())));
    let taps = of_crc(&|crc| {
        Expr::constant(
            (crc.polynomial() as usize) << (crc_bits - crc.width()),
            crc_bits,
        )
    });
    let crc = m.reg("crc_reg", crc_bits);
    // While the CRC goes out, it is its own input, so it only shifts.
    let bit = m.wire(
        "message_bit",
        in_crc.select(crc.top_bit(), &inputs.payload & &take),
    );
    let fed = m.wire("fed", &crc ^ cat([Expr::zeros(crc_bits - 1), bit.clone()]));
    let ones = Crc::CRC24C.remainder(&[true; 24]) as usize;
    let opening = Expr::constant(ones, crc_bits).mask(&size.is_dci);
    m.update(&crc, start.select(opening, times_x(&fed, &taps)))
        .when(moves);
    // Bit j of the RNTI is due when j + 1 bits are left.
    let mut masks = inputs.rnti.pieces(Rntis::BITS);
    masks.rotate_right(1);
    let mask = choose(&left, &masks) & &size.is_dci & !exceeds(&left, Rntis::BITS);
    Message {
        take,
        is_last: ends_payload & (!size.matching.split.any() | second),
        filling,
        port: WritePort {
            enable: step,
            address: ordinal,
            data: bit ^ mask,
        },
    }
}
