//! The input port: framing, padding of short frames, and the soft-input quantizer.

use crate::datapath::cells::Messages;
use crate::options::Settings;
use crate::rtl::{Builder, Expr, Module, bits_for, cat};

/// Gathers the beats of an `n`-symbol frame into words of `word` symbols.
pub fn receiver(n: usize, word: usize, settings: &Settings) -> Module {
    let symbols = settings.in_symbols;
    let doc = format!(
        "Gathers input beats into words of {word} symbols, and fills a short frame with erasures."
    );
    let mut m = Builder::new("receiver", doc);
    let rst = m.input("rst", 1, "Synchronous reset");
    let threshold = m.input(
        "threshold",
        settings.soft_bits.unwrap_or(0),
        "The quantizer's threshold",
    );
    let tdata = m.input(
        "tdata",
        symbols * settings.symbol_bits(),
        "The stream's data",
    );
    let tvalid = m.input("tvalid", 1, "The stream offers a beat");
    let tlast = m.input("tlast", 1, "The beat ends its frame");
    let room = m.input("room", 1, "Beats may be taken");

    let symbols_in = tdata.pieces(symbols);
    let sign = m.wire("beat_sign", cat(symbols_in.iter().map(Expr::top_bit)));
    let known: Vec<Expr> = match settings.soft_bits {
        None => symbols_in.iter().map(|symbol| symbol.bit(0)).collect(),
        Some(width) => {
            let quantizer = quantizer(width);
            let quantize = |(i, sample)| {
                let inputs = [("sample", sample), ("threshold", &threshold)];
                m.instance(format!("quantizer{i}"), &quantizer, &inputs)["known"].clone()
            };
            symbols_in.iter().enumerate().map(quantize).collect()
        }
    };
    let known = m.wire("beat_known", cat(known));

    m.comment("After an early tlast the stream waits, and an erased beat goes in every clock.");
    let beat = m.reg("beat_reg", bits_for(n / symbols - 1));
    let last = m.wire("last_beat", beat.is(n / symbols - 1));
    // A frame of one beat is never short.
    let padded = m.reg("padding_reg", usize::from(symbols < n));
    let padding = padded.any();
    let ready = m.wire("ready", room & !&padding);
    let step = m.wire("step", (tvalid & &ready) | &padding);
    m.update(&beat, beat.plus(1)).when(&step).reset(&rst, 0);
    m.update(
        &padded,
        ((&padding | tlast) & !&last).resize(padded.width()),
    )
    .when(&step)
    .reset(&rst, 0);
    let mut gather = |name: &str, incoming: Expr| {
        let register = m.reg(name, word);
        m.update(&register, register.shift_in(incoming)).when(&step);
        register
    };
    let gathered = Messages {
        sign: gather("sign_reg", sign.mask(&!&padding)),
        known: gather("known_reg", known.mask(&!&padding)),
    };
    let word_end = beat
        .slice(0, bits_for(word / symbols - 1))
        .is(word / symbols - 1);
    let valid = m.strobe("valid_reg", &step & word_end, &rst);
    let ending = m.wire("frame_end", step & last);
    let short = m.latch("short_reg", padded, &ending);

    m.comment("");
    m.output("tready", ready, "The beat is taken");
    m.output(
        "ending",
        ending,
        "The frame's last word comes in the next clock",
    );
    m.output("valid", valid, "A word is complete");
    gathered.output(&mut m, "", "The word");
    m.output("short", short, "The last complete frame was padded");
    m.finish()
}

fn quantizer(width: usize) -> Module {
    let mut m = Builder::new(
        "quantizer",
        "Tells whether a sample is strong enough to count. Its sign is its top bit.",
    );
    let sample = m.input("sample", width, "Two's complement");
    let threshold = m.input("threshold", width, "The least magnitude that counts");
    let magnitude = m.wire(
        "magnitude",
        (&sample ^ sample.top_bit().fill(width)).add(sample.top_bit().resize(width)),
    );
    m.output(
        "known",
        sample.any() & !magnitude.less_than(threshold),
        "Clear for an erasure",
    );
    m.finish()
}
