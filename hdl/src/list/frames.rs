//! Keeps the channel's messages of the frames in flight, and of as many that wait.

use super::shape::Shape;
use crate::datapath::messages::Messages;
use crate::datapath::select::choose;
use crate::rtl::{Builder, Expr, Module, ReadPort, WritePort, cat};

/// The symbols that the store takes at a time: half a word, or the frame if that is one word.
pub fn piece(shape: &Shape) -> usize {
    if shape.folds == 0 {
        shape.n
    } else {
        shape.fold / 2
    }
}

pub fn frame_store(shape: &Shape) -> Module {
    let frames = 1 << shape.frame_bits();
    let doc = format!(
        "Holds {frames} frames. A word is {} symbols of a frame's first half, and as many of its second.",
        shape.fold / 2
    );
    let mut m = Builder::new("frame_store", doc);
    let rst = m.input("rst", 1, "Synchronous reset");
    let ending = m.input("ending", 1, "A frame's last symbols come in the next clock");
    let write = m.input("write", 1, "Symbols have come");
    let bits = shape.magnitude_bits(shape.n);
    let incoming = Messages::input(&mut m, "in_", piece(shape), bits, "Those symbols");
    let short = m.input("in_short", 1, "With the last of them: the frame was padded");
    let taken = m.input("taken", 1, "The waiting frame is taken");
    let leaving = m.input("leaving", 1, "The oldest frame is no longer needed");
    let doc = "A frame's place, and a word of it";
    let address = m.input("address", shape.frame_bits() + shape.folds, doc);

    m.comment("Three pointers go round the store: to the frame that arrives, the next to decode, and the oldest.");
    let half_bits = usize::from(shape.folds > 0);
    let mut pointer = |name: &str, width: usize, step: &Expr| {
        let register = m.reg(name, width);
        m.update(&register, register.plus(1))
            .when(step)
            .reset(&rst, 0);
        register
    };
    let position = pointer(
        "write_reg",
        shape.folds + half_bits + shape.frame_bits() + 1,
        &write,
    );
    let next = pointer("next_reg", shape.frame_bits() + 1, &taken);
    let oldest = pointer("oldest_reg", shape.frame_bits(), &leaving);
    let (word, rest) = position.split(shape.folds);
    let (half, arriving) = rest.split(half_bits);
    let [word, half, arriving] = [
        ("write_word", word),
        ("write_half", half),
        ("write_frame", arriving),
    ]
    .map(|(name, field)| m.wire(name, field));
    let place = arriving.resize(shape.frame_bits());
    let held = m.reg("held_reg", shape.frame_bits() + 1);
    let change = cat([true.into(), leaving.fill(shape.frame_bits())]);
    m.update(&held, held.add(change))
        .when(ending ^ &leaving)
        .reset(&rst, 0);
    let awake = m.strobe("awake_reg", true, &rst);
    let flag = |i: usize| m.latch(format!("frame{i}_short_reg"), &short, &write & place.is(i));
    let flags: Vec<Expr> = (0..frames).map(flag).collect();

    m.comment("");
    let mut ram = |name: &str, enable: Expr, messages: &Messages| {
        let write = WritePort {
            enable,
            address: cat([&word, &place]),
            data: messages.pack(),
        };
        let read = ReadPort {
            enable: true.into(),
            address: address.clone(),
        };
        Messages::unpack(&m.ram(name, write, read), messages.count())
    };
    let stored = match shape.folds {
        0 => ram("symbols", write, &incoming.natural_order(shape.order)),
        _ => ram("first_halves", &write & !&half, &incoming).joined(&ram(
            "second_halves",
            write & half,
            &incoming,
        )),
    };
    m.output("room", awake & !held.top_bit(), "Input beats may be taken");
    m.output("waiting", !arriving.equals(&next), "A whole frame waits");
    m.output(
        "waiting_frame",
        next.resize(shape.frame_bits()),
        "Its place",
    );
    m.output(
        "short",
        choose(&oldest, &flags),
        "The oldest frame was padded",
    );
    stored.output(&mut m, "", "The word at the address of a clock ago");
    m.finish()
}
