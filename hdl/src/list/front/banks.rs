//! Two RAMs that add up the symbols of each place.

use crate::cell;
use crate::cells::Accumulate;
use crate::rtl::{Builder, Module, ReadPort, WritePort, cat};

/// Symbols have `bits` magnitude bits, and sums `sum_bits`. If these are equal, no place is sent twice.
///
/// With `interleaves`, one place can come twice running.
pub fn banks(place_bits: usize, bits: usize, sum_bits: usize, interleaves: bool) -> Module {
    let adds = sum_bits > bits;
    let form = if adds {
        "the exact sum of its symbols, in two's complement"
    } else {
        "its symbol, as a sign above a magnitude"
    };
    let mut m = Builder::new(
        "banks",
        format!(
            "Two banks of {} places. A place holds {form}.",
            1 << place_bits
        ),
    );
    let bank = m.input("bank", 1, "The bank that fills");
    let wiping = m.input("wiping", 1, "Both banks are to be cleared");
    let adding = m.input("adding", 1, "A symbol is here");
    let place = m.input("place", place_bits, "Its place");
    let sign = m.input("sign", 1, "Set if it is negative");
    let magnitude = m.input("magnitude", bits, "Its magnitude");
    let reading = m.input(
        "reading",
        1,
        "A place of the other bank is read, and then cleared",
    );
    let address = m.input("address", place_bits, "That place");

    m.comment("Each place is read in one clock, and written in the next.");
    let [adding, sign, magnitude, clearing] = [
        ("adding", adding),
        ("sign", sign),
        ("magnitude", magnitude),
        ("reading", reading),
    ]
    .map(|(name, value)| m.delay(name, value, 1));
    let total = m.forward("total", sum_bits + 1);
    let [zero, one] = [0, 1].map(|i| {
        let drains = m.wire(format!("bank{i}_drains"), &wiping | !bank.is(i));
        let address = m.wire(format!("bank{i}_address"), drains.select(&address, &place));
        let write = WritePort {
            enable: drains.select(&clearing, &adding),
            address: m.delay(&format!("bank{i}_address"), &address, 1),
            data: total.mask(&!drains),
        };
        m.ram(
            &format!("bank{i}"),
            write,
            ReadPort {
                enable: true.into(),
                address,
            },
        )
    });
    if adds {
        let mut before = m.wire("stored", bank.select(&one, &zero));
        if interleaves {
            m.comment("A place that comes twice running is still being written.");
            let earlier = m.delay("place", &place, 1);
            let again = m.pipe("again_reg", &adding & place.equals(earlier));
            let written = m.delay("total", &total, 1);
            before = m.wire("so_far", again.select(written, before));
        }
        let magnitude = magnitude.resize(sum_bits + 1);
        let inputs = [
            ("earlier", &before),
            ("sign", &sign),
            ("magnitude", &magnitude),
        ];
        let sum = cell!(Accumulate, BITS = sum_bits + 1).apply(&mut m, "sum", &inputs);
        m.drive(&total, &sum["total"]);
    } else {
        m.drive(&total, cat([magnitude, sign]));
    }

    m.comment("");
    let sum = m.pipe("sum_reg", bank.select(zero, one));
    m.output(
        "sum",
        sum,
        "What the place that was read held, two clocks later",
    );
    m.finish()
}
