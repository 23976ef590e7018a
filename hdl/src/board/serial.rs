//! A serial line's receiver and transmitter: 8 data bits, no parity, one stop bit.
//!
//! Neither has a reset. From any state, their counters run down to idle.

use crate::rtl::{Builder, Expr, Module, bits_for};

/// A start bit, eight data bits and a stop bit.
const FRAME_BITS: usize = 10;

/// Counts the bits of one byte, and the clocks of each.
struct BitClock {
    bits_left: Expr,
    idle: Expr,
    /// Ends a bit's wait.
    tick: Expr,
}

impl BitClock {
    /// Starts when idle and `start` is set. The first tick takes `first_wait` clocks.
    fn new(m: &mut Builder, start: &Expr, clocks_per_bit: usize, first_wait: usize) -> Self {
        let width = bits_for(clocks_per_bit - 1);
        let timer = m.reg("timer_reg", width);
        let bits_left = m.reg("bits_left_reg", bits_for(FRAME_BITS));
        let idle = m.wire("idle", bits_left.is(0));
        let tick = m.wire("tick", timer.is(0) & !&idle);
        let reload = Expr::constant(clocks_per_bit - 1, width);
        m.update(&timer, tick.select(reload, less_one(&timer)))
            .reset(&idle, first_wait - 1);
        m.update(&bits_left, less_one(&bits_left))
            .when(&tick)
            .reset(&idle & start, FRAME_BITS);
        Self {
            bits_left,
            idle,
            tick,
        }
    }
}

pub(super) fn less_one(count: &Expr) -> Expr {
    count.subtract(Expr::constant(1, count.width()))
}

pub(super) fn receiver(clocks_per_bit: usize) -> Module {
    let mut m = Builder::new(
        "receiver",
        "Samples a serial line in the middle of each bit.",
    );
    let line = m.input("line", 1, "The serial line; asynchronous");
    let line = m.delay("line", line, 2);
    let clock = BitClock::new(&mut m, &!&line, clocks_per_bit, clocks_per_bit / 2);

    let bits = m.reg("bits_reg", FRAME_BITS - 1);
    let stop = m.wire("stop", &clock.tick & clock.bits_left.is(1));
    m.update(&bits, bits.shift_in(&line))
        .when(&clock.tick & !&stop);
    let (start, data) = bits.split(1);
    let valid = m.pipe("valid_reg", stop & &line & !start);
    m.output("data", data, "The byte");
    m.output(
        "valid",
        valid,
        "Set for one clock, if the start and stop bits were sound",
    );
    m.finish()
}

pub(super) fn transmitter(clocks_per_bit: usize) -> Module {
    let mut m = Builder::new("transmitter", "Sends bytes down a serial line.");
    let data = m.input("data", 8, "The byte");
    let valid = m.input("valid", 1, "There is a byte to send");
    let clock = BitClock::new(&mut m, &valid, clocks_per_bit, clocks_per_bit);

    let bits = m.reg("bits_reg", FRAME_BITS - 1);
    let loaded = crate::rtl::cat([Expr::from(false), data]);
    m.update(&bits, clock.idle.select(loaded, bits.shift_in(true)))
        .when(&clock.idle | &clock.tick);
    let line = m.pipe("line_reg", &clock.idle | bits.bit(0));
    m.output("ready", &clock.idle, "The byte is taken at this edge");
    m.output("line", line, "The serial line");
    m.finish()
}
