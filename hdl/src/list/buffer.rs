//! Holds the next frame while the decoder works on the current one.

use super::shape::Shape;
use crate::datapath::cells::Messages;
use crate::rtl::{Builder, Module, ReadPort, WritePort, bits_for};

pub fn frame_buffer(shape: &Shape) -> Module {
    let last = shape.words() - 1;
    let mut m = Builder::new(
        "frame_buffer",
        "Holds one frame in RAM, and gives it to an idle decoder a word every clock.",
    );
    let rst = m.input("rst", 1, "Synchronous reset");
    let ending = m.input("ending", 1, "The frame's last word comes in the next clock");
    let write = m.input("write", 1, "A word has come");
    let word = Messages::input(&mut m, "in_", shape.word, "The word");
    let busy = m.input("busy", 1, "The decoder holds a frame");

    let [write_at, read_at] = ["write_reg", "read_reg"].map(|name| m.reg(name, bits_for(last)));
    let [occupied, full, reading] =
        ["occupied_reg", "full_reg", "reading_reg"].map(|name| m.reg(name, 1));
    let emptying = m.wire("emptying", &reading & read_at.is(last));
    let occupied_next = m.wire("occupied_next", ending | (&occupied & !&emptying));
    m.update(&occupied, &occupied_next).reset(&rst, 0);
    let room = m.strobe("room_reg", !occupied_next, &rst);
    m.update(&full, occupied & !&emptying).reset(&rst, 0);
    m.update(&reading, reading.select(!&emptying, &full & !busy))
        .reset(&rst, 0);
    m.update(&write_at, write_at.plus(1))
        .when(&write)
        .reset(&rst, 0);
    m.update(&read_at, read_at.plus(1)).reset(!&reading, 0);
    let valid = m.strobe("valid_reg", &reading, &rst);
    let write = WritePort {
        enable: write,
        address: write_at,
        data: word.pack(),
    };
    let read = ReadPort {
        enable: reading,
        address: read_at,
    };
    let word = Messages::unpack(&m.ram("frame", write, read));

    m.comment("");
    m.output("room", room, "Input beats may be taken");
    m.output("waiting", full, "A whole frame is here");
    m.output("emptied", emptying, "Its last word is being read");
    m.output("valid", valid, "A word is going out");
    word.output(&mut m, "", "That word");
    m.finish()
}
