//! `NAME_tb.v`: a test bench with the model's answers inline.

use tripolar_hdl::{Core, CoreInfo};
use tripolar_model::Design;
use tripolar_sim::cosim::{Frame, SoftScale, Stimulus};

/// About how long the bench runs, so that it takes seconds on a slow simulator.
const CLOCK_BUDGET: usize = 30_000;
const SEED: u64 = 1;

pub fn text(design: &Design, core: &Core) -> String {
    let info = core.info();
    let stimulus = Stimulus::new(design, info, None, SEED);
    let threshold = stimulus
        .soft_scale()
        .map(|scale: SoftScale| scale.threshold);
    let (latency, interval) = (info.latency_cycles, info.frame_interval_cycles);
    let count = (CLOCK_BUDGET / interval).clamp(3, 8);
    let frames = (0..).map(|index| stimulus.mixed(index));
    let frames = frames
        .filter(|frame| frame.threshold == threshold)
        .take(count);
    let vectors: Vec<String> = (0..)
        .zip(frames)
        .map(|(place, frame)| vector(design, info, place, &frame))
        .collect();
    let connect = |name: &str| match (name, threshold.zip(info.soft_bits)) {
        ("threshold", Some((value, bits))) => format!("        .{name}({bits}'d{value})"),
        _ => format!("        .{name}({name})"),
    };
    let ports: Vec<String> = core
        .ports()
        .iter()
        .map(|port| connect(&port.name))
        .collect();
    [
        ("@NAME@", info.name.clone()),
        ("@FRAMES@", count.to_string()),
        (
            "@IN_BITS@",
            (info.in_symbols * symbol_bits(info)).to_string(),
        ),
        ("@IN_BEATS@", (design.n() / info.in_symbols).to_string()),
        ("@OUT_BITS@", info.out_bits.to_string()),
        (
            "@OUT_BEATS@",
            design.k().div_ceil(info.out_bits).to_string(),
        ),
        (
            "@TIMEOUT@",
            (4 * (latency + count * interval) + 1000).to_string(),
        ),
        ("@VECTORS@", vectors.join("\n\n")),
        ("@PORTS@", ports.join(",\n")),
    ]
    .iter()
    .fold(include_str!("testbench.v").into(), |text, (key, value)| {
        text.replace(key, value)
    })
}

fn symbol_bits(info: &CoreInfo) -> usize {
    info.soft_bits.unwrap_or(2)
}

fn vector(design: &Design, info: &CoreInfo, place: usize, frame: &Frame) -> String {
    let width = symbol_bits(info);
    let bits = |&symbol: &i32| (0..width).map(move |bit| symbol >> bit & 1 == 1);
    let symbols: Vec<bool> = frame.symbols.iter().flat_map(bits).collect();
    let reply = frame.expected(design);
    let padded = design.k().next_multiple_of(info.out_bits);
    [
        ("symbols", literal(design.n() * width, &symbols)),
        ("beats", (frame.symbols.len() / info.in_symbols).to_string()),
        ("tlast", literal(1, &[frame.tlast])),
        ("payload", literal(padded, &reply.payload)),
        ("tuser", literal(2, &[reply.short, reply.crc_failed])),
    ]
    .map(|(array, value)| format!("        {array}[{place}] = {value};"))
    .join("\n")
}

/// A sized hexadecimal number whose low bits are `bits`, least significant first.
fn literal(width: usize, bits: &[bool]) -> String {
    let value = |four: &[bool]| {
        four.iter()
            .rfold(0, |value, &bit| value << 1 | u8::from(bit))
    };
    let digits = bits
        .chunks(4)
        .rev()
        .map(|four| format!("{:x}", value(four)));
    format!("{width}'h{}", digits.collect::<String>())
}
