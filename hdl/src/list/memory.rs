//! The memory behind the list: one word for each path.

use super::shape::Shape;
use crate::rtl::{Builder, Expr, Module, ReadPort, WritePort, bits_for, cat};

/// Keeps `width` bits for each path. A pass reads parents from one bank and writes the new list to
/// the other, so copying a path is a read.
///
/// A row of RAM holds the paths of one beat, and each lane has a copy to read its own parent from.
pub fn path_memory(shape: &Shape, role: &str, what: &str, width: usize) -> Module {
    let lanes = shape.lanes;
    let mut m = Builder::new(
        role,
        format!("Keeps {what}: one bank for the parents, and one for their children."),
    );
    let rst = m.input("rst", 1, "Synchronous reset");
    let swap = m.input("swap", 1, "The children become the parents");
    let read = m.input("read", 1, "Read; otherwise the last words stay");
    let parents = m.input(
        "parents",
        lanes * shape.slot_bits(),
        "For each lane, the place to read",
    );
    let write = m.input("write", 1, "Write the next places of the new list");
    let children = m.input(
        "children",
        lanes * width,
        "For each lane, the word to write",
    );

    let bank = m.reg("bank_reg", 1);
    let beat = m.reg("beat_reg", shape.beat_bits());
    m.update(&bank, !&bank).when(swap).reset(rst, 0);
    m.update(&beat, beat.plus(1)).reset(!&write, 0);
    let write = WritePort {
        enable: write,
        address: cat([beat, !&bank]),
        data: children,
    };

    let read_lane = |(lane, parent): (usize, &Expr)| {
        m.comment(if lanes > 1 {
            format!("Lane {lane}'s copy.")
        } else {
            String::new()
        });
        let (column, row) = parent.split(bits_for(lanes - 1));
        let port = ReadPort {
            enable: read.clone(),
            address: cat([&row, &bank]),
        };
        let row = m.ram(&format!("lane{lane}"), write.clone(), port);
        let column = m.latch(format!("lane{lane}_column_reg"), column, &read);
        (0..column.width()).rev().fold(row, |words, bit| {
            let (low, high) = words.split(words.width() / 2);
            m.wire(
                format!("lane{lane}_words_{}", 1 << bit),
                column.bit(bit).select(high, low),
            )
        })
    };
    let words: Vec<Expr> = parents
        .pieces(lanes)
        .iter()
        .enumerate()
        .map(read_lane)
        .collect();
    m.output(
        "words",
        cat(words),
        "For each lane, the word read, a clock later",
    );
    m.finish()
}
