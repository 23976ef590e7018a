//! The FIFO that takes up back-pressure behind a pipeline that cannot stall.

use crate::rtl::{Builder, Expr, Module, ReadPort, WritePort, bits_for};

/// A FIFO of at least `places` words of `width` bits, each reserved before it is written.
pub fn fifo(width: usize, places: usize) -> Module {
    let address_bits = bits_for(places - 1);
    let doc = format!(
        "A FIFO of {} frames. A place is reserved as a frame enters the datapath.",
        1 << address_bits
    );
    let mut m = Builder::new("output_fifo", doc);
    let rst = m.input("rst", 1, "Synchronous reset");
    let reserve = m.input("reserve", 1, "A frame enters the datapath");
    let write = m.input("write", 1, "A frame leaves it");
    let data = m.input("data", width, "That frame");
    let taken = m.input("taken", 1, "The head, if valid, is taken");

    let [write_at, read_at, owed] =
        ["write_reg", "read_reg", "reserved_reg"].map(|name| m.reg(name, address_bits + 1));
    let valid = m.reg("valid_reg", 1);
    let stored = m.wire("stored", !write_at.equals(&read_at));
    let vacant = m.wire("vacant", !&valid | taken);
    let read = m.wire("read", &stored & &vacant);
    m.update(&write_at, write_at.plus(1))
        .when(&write)
        .reset(&rst, 0);
    m.update(&read_at, read_at.plus(1))
        .when(&read)
        .reset(&rst, 0);
    m.update(&valid, stored).when(vacant).reset(&rst, 0);
    let write = WritePort {
        enable: write,
        address: write_at.resize(address_bits),
        data,
    };
    let head = m.ram(
        "frames",
        write,
        ReadPort {
            enable: read.clone(),
            address: read_at.resize(address_bits),
        },
    );

    m.comment(
        "room_reg is a clock old, so it leaves a place for the frame that may have entered since.",
    );
    m.update(
        &owed,
        reserve.select(owed.plus(1), owed.subtract(Expr::constant(1, owed.width()))),
    )
    .when(&reserve ^ read)
    .reset(&rst, 0);
    let room = m.strobe(
        "room_reg",
        owed.less_than(Expr::constant((1 << address_bits) - 1, owed.width())),
        &rst,
    );
    m.output("room", room, "Another frame may enter the datapath");
    m.output("valid", valid, "There is a head");
    m.output("head", head, "The oldest frame");
    m.finish()
}
