//! `NAME_tb.v`: a test bench with the model's answers inline.

use tripolar_hdl::{Core, CoreInfo, Port};
use tripolar_model::Design;
use tripolar_sim::cosim::{Frame, Stimulus};

/// About how long the bench runs, so that it takes seconds on a slow simulator.
const CLOCK_BUDGET: usize = 30_000;
const SEED: u64 = 1;

pub fn text(design: &Design, core: &Core) -> String {
    let info = core.info();
    let stimulus = Stimulus::new(design, info, None, SEED);
    let (scale, symbol_bits) = (stimulus.noisy(0).scale(), stimulus.symbol_bits());
    let (latency, interval) = (info.latency_cycles, info.frame_interval_cycles);
    let count = (CLOCK_BUDGET / interval).clamp(3, 8);
    let frames = (0..).map(|index| stimulus.mixed(index));
    let frames = frames.filter(|frame| frame.scale() == scale).take(count);
    let vectors: Vec<String> = (0..)
        .zip(frames)
        .map(|(place, frame)| vector(design, info, symbol_bits, place, &frame))
        .collect();
    let connect = |Port { name, width, .. }: &Port| match scale {
        Some(value) if ["threshold", "step"].contains(&name.as_str()) => {
            format!("        .{name}({width}'d{value})")
        }
        _ => format!("        .{name}({name})"),
    };
    let ports: Vec<String> = core.ports().iter().map(connect).collect();
    let width = |name: &str| {
        let port = core.ports().into_iter().find(|port| port.name == name);
        port.map_or(0, |port| port.width)
    };
    [
        ("@NAME@", info.name.clone()),
        ("@IN_WIDTH@", width("s_axis_tdata").to_string()),
        ("@OUT_WIDTH@", width("m_axis_tdata").to_string()),
        ("@FRAMES@", count.to_string()),
        ("@IN_BITS@", (info.in_symbols * symbol_bits).to_string()),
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

fn vector(design: &Design, info: &CoreInfo, width: usize, place: usize, frame: &Frame) -> String {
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
