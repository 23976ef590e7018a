//! `NAME_tb.v`: a test bench with the model's answers inline.

use tripolar_hdl::{Direction, Port};
use tripolar_sim::cosim::{Dut, Frame, Stimulus};

/// About how long the bench runs, so that it takes seconds on a slow simulator.
const CLOCK_BUDGET: usize = 30_000;
const FRAMES: (usize, usize) = (3, 8);
const SEED: u64 = 1;

/// The bench for the circuit of `dut`, which has these `ports`.
pub fn text(dut: &Dut, ports: &[Port]) -> String {
    let stimulus = Stimulus::of(dut, None, SEED);
    let (scale, codes) = (stimulus.noisy(0).scale(), dut.designs().len());
    let (latency, interval) = dut.slowest();
    let count = (CLOCK_BUDGET / dut.usual_cycles().1)
        .max(codes)
        .clamp(FRAMES.0, FRAMES.1);
    let frames = (0..).map(|index| stimulus.mixed(index));
    // A frame with another scale is drawn again as a noisy one, so that no code is left out.
    let frames = frames.map(|frame| {
        if frame.scale() == scale {
            frame
        } else {
            stimulus.noisy(frame.index)
        }
    });
    let frames = frames.filter(|frame| dut.specifies_payload(frame));
    let frames: Vec<Frame> = frames.take(count).collect();

    let [in_symbols, symbol_bits, out_bits] = dut.beat_sizes();
    let lengths = frames.iter().map(|frame| dut.lengths_of(frame));
    let most = lengths.fold((0, 0), |most, own| (most.0.max(own.0), most.1.max(own.1)));
    let (in_beats, out_beats) = (most.0.div_ceil(in_symbols), most.1.div_ceil(out_bits));
    let width = |name: &str| {
        ports
            .iter()
            .find(|port| port.name == name)
            .map(|port| port.width)
    };
    let user_bits = [
        width("s_axis_tuser").unwrap_or(1),
        width("m_axis_tuser").unwrap_or(1),
    ];
    let widths = [in_beats * in_symbols * symbol_bits, out_beats * out_bits];
    let vectors = frames.iter().enumerate();
    let vectors = vectors.map(|(place, frame)| vector(dut, widths, user_bits, place, frame));
    let connections = ports.iter().map(|port| connect(port, scale));
    // A core without these ports leaves their signals in the bench unused.
    let tid_bits = width("s_axis_tid");
    let no_tid = "\n    assign m_axis_tid = 1'b0; // This core has one code.";
    [
        ("@NAME@", dut.name().to_owned()),
        ("@FRAMES@", count.to_string()),
        ("@IN_BITS@", (in_symbols * symbol_bits).to_string()),
        ("@IN_BEATS@", in_beats.to_string()),
        ("@IN_WIDTH@", width("s_axis_tdata").unwrap_or(1).to_string()),
        ("@OUT_BITS@", out_bits.to_string()),
        ("@OUT_BEATS@", out_beats.to_string()),
        (
            "@OUT_WIDTH@",
            width("m_axis_tdata").unwrap_or(1).to_string(),
        ),
        ("@IN_USER@", user_bits[0].to_string()),
        ("@OUT_USER@", user_bits[1].to_string()),
        ("@TID_BITS@", tid_bits.unwrap_or(1).to_string()),
        ("@NO_TID@", tid_bits.map_or(no_tid, |_| "").to_owned()),
        (
            "@TIMEOUT@",
            (4 * (latency + count * (interval + in_beats + out_beats)) + 10_000).to_string(),
        ),
        ("@VECTORS@", Vec::from_iter(vectors).join("\n\n")),
        ("@PORTS@", Vec::from_iter(connections).join(",\n")),
    ]
    .iter()
    .fold(include_str!("testbench.v").into(), |text, (key, value)| {
        text.replace(key, value)
    })
}

fn connect(port: &Port, scale: Option<u32>) -> String {
    let Port { name, width, .. } = port;
    let signal = match (name.as_str(), port.direction) {
        ("threshold" | "step", _) => format!("{width}'d{}", scale.unwrap_or(0)),
        (_, Direction::Input) if name.starts_with("s_axil_") => format!("{width}'d0"),
        _ if name.starts_with("s_axil_") => String::new(),
        _ => name.clone(),
    };
    format!("        .{name}({signal})")
}

/// One frame's entries. `widths` are those of its symbols' entry and of its reply's, and
/// `user_bits` those of the two `tuser` ports.
fn vector(
    dut: &Dut,
    widths: [usize; 2],
    user_bits: [usize; 2],
    place: usize,
    frame: &Frame,
) -> String {
    let [in_symbols, symbol_bits, out_bits] = dut.beat_sizes();
    let bits = |&symbol: &i32| (0..symbol_bits).map(move |bit| symbol >> bit & 1 == 1);
    let symbols: Vec<bool> = frame.symbols.iter().flat_map(bits).collect();
    let reply = dut.expected(frame);
    [
        ("symbols", literal(widths[0], &symbols)),
        (
            "beats",
            frame.symbols.len().div_ceil(in_symbols).to_string(),
        ),
        ("tlast", literal(1, &[frame.tlast])),
        ("tid", frame.code().to_string()),
        ("asked", format!("{}'h{:x}", user_bits[0], frame.tuser())),
        ("payload", literal(widths[1], &reply.payload)),
        (
            "replies",
            reply.payload.len().div_ceil(out_bits).to_string(),
        ),
        ("tuser", format!("{}'h{:x}", user_bits[1], reply.tuser())),
    ]
    .map(|(array, value)| format!("        {array}[{place}] = {value};"))
    .join("\n")
}

/// A hexadecimal value of `width` bits, whose low ones are `bits`, least significant first. A long
/// one comes in pieces, as simulators limit the length of a number.
fn literal(width: usize, bits: &[bool]) -> String {
    const PIECE: usize = 4096;
    let value = |four: &[bool]| {
        four.iter()
            .rfold(0, |value, &bit| value << 1 | u8::from(bit))
    };
    let piece = |start: usize| {
        let own = &bits[start.min(bits.len())..bits.len().min(start + PIECE)];
        let digits = own.chunks(4).rev().map(|four| format!("{:x}", value(four)));
        format!(
            "{}'h{:0>1}",
            PIECE.min(width - start),
            digits.collect::<String>()
        )
    };
    match &Vec::from_iter((0..width).step_by(PIECE).rev().map(piece))[..] {
        [only] => only.clone(),
        pieces => format!("{{{}}}", pieces.join(",\n            ")),
    }
}
