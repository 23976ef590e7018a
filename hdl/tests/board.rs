//! The top levels for boards, on the built-in simulator.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tripolar_hdl::board::{Link, MIN_CLOCKS_PER_BIT, scan_top, uart_top};
use tripolar_hdl::rtl::{Builder, Expr, Simulator};
use tripolar_hdl::{Arch, Core, CoreOptions};
use tripolar_model::{Design, DesignSpec, Trit, decode};

/// A host's serial port, wired to a UART top level that has just powered up.
struct Host {
    board: Simulator,
    /// A bit's length by the host's own clock.
    clocks_per_bit: f64,
    /// The board's output at every clock since the last read.
    heard: Vec<bool>,
}

impl Host {
    fn hold(&mut self, level: bool, clocks: usize) {
        let [rx, tx] = ["uart_rx", "uart_tx"].map(|name| self.board.signal(name).unwrap());
        self.board.set(rx, &[level.into()]);
        for _ in 0..clocks {
            self.board.tick();
            self.heard.push(self.board.get(tx) == [1]);
        }
    }

    fn clocks(&self, bits: f64) -> usize {
        (bits * self.clocks_per_bit) as usize
    }

    /// Sends `bytes` back to back, waits, and returns the bytes that came.
    fn exchange(&mut self, bytes: &[u8], wait: usize) -> Vec<u8> {
        let framed = |&byte: &u8| (0..10).map(move |i| (0x200 | u32::from(byte) << 1) >> i & 1);
        for (i, bit) in bytes.iter().flat_map(framed).enumerate() {
            let i = i as f64;
            self.hold(bit == 1, self.clocks(i + 1.0) - self.clocks(i));
        }
        self.hold(true, wait);
        let heard = std::mem::take(&mut self.heard);
        let (mut received, mut at) = (Vec::new(), 0);
        while let Some(idle) = heard[at..].iter().position(|&level| !level) {
            let start = at + idle;
            at = start + self.clocks(9.5);
            if at >= heard.len() {
                break;
            }
            let bit = |i: u8| u8::from(heard[start + self.clocks(1.5 + f64::from(i))]) << i;
            received.push((0..8).map(bit).sum());
        }
        received
    }
}

fn decodes_over_the_line(design: &Design, options: &CoreOptions, clocks_per_bit: usize, seed: u64) {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let core = Core::build(design, options).unwrap();
    let link = Link::new(core.module(), [1, 2, 3]);
    let mut host = Host {
        board: Simulator::new(&uart_top(core.module(), &link, clocks_per_bit)),
        clocks_per_bit: clocks_per_bit as f64 * [0.98, 1.0, 1.02][seed as usize % 3],
        heard: Vec::new(),
    };
    host.board.randomize(seed);
    host.exchange(&[], 40 * clocks_per_bit);
    let bytes = link.reply_bytes(design.k()) + Link::GREETING_BYTES;
    let wait = core.info().latency_cycles + 12 * clocks_per_bit * bytes;

    // The second reset comes in the middle of a frame.
    let frame = link.frame(&vec![1; design.n()], 1);
    for (tag, before) in [(7, &frame[..0]), (8, &frame[..frame.len() - 1])] {
        let answer = host.exchange(&[before, &[Link::reset(tag)]].concat(), wait);
        assert_eq!(link.greeting(&answer, tag), Some(true), "{answer:x?}");
        assert_eq!(link.greeting(&answer, tag + 1), None);
        let other = Link::new(core.module(), [1, 2, 4]);
        assert_eq!(other.greeting(&answer, tag), Some(false));
    }
    for _ in 0..4 {
        let largest = options.soft_bits.map_or(1, |bits| (1 << (bits - 1)) - 1);
        let threshold = random.random_range(1..=largest);
        let sample = |_| random.random_range(-largest..=largest);
        let symbols: Vec<i32> = (0..design.n()).map(sample).collect();
        let quantize = |&s: &i32| Trit::from_sign((s / threshold).signum() as i8);
        let model = decode(design, &symbols.iter().map(quantize).collect::<Vec<_>>()).unwrap();

        let bytes = host.exchange(&link.frame(&symbols, threshold as u32), wait);
        let reply = link.reply(&bytes, design.k()).expect("a whole reply");
        assert_eq!(reply.payload, model.payload, "seed {seed}, {options:?}");
        assert_eq!(reply.crc_failed, model.crc_failed);
        assert_eq!(link.reply(&vec![0; bytes.len()], design.k()), None);
    }
}

#[test]
fn the_uart_top_decodes_from_any_power_up_state_with_a_clock_two_percent_off() {
    let cases = [
        (Arch::List, 4, 8, None, "", MIN_CLOCKS_PER_BIT),
        (Arch::List, 1, 1, None, "", 9),
        (Arch::List, 32, 45, None, "crc6", MIN_CLOCKS_PER_BIT),
        (Arch::List, 2, 5, Some(8), "crc6", 16),
        (Arch::List, 8, 6, Some(3), "", 104),
        (Arch::Unrolled, 32, 13, None, "", 12),
    ];
    for (seed, (arch, in_symbols, out_bits, soft_bits, crc, clocks)) in (0..).zip(cases) {
        let mut spec = DesignSpec::new(32, 13);
        spec.list_size = if arch == Arch::List { 2 } else { 1 };
        spec.crc = crc.parse().ok();
        let mut options = CoreOptions::default();
        (options.arch, options.soft_bits) = (arch, soft_bits);
        (options.in_symbols, options.out_bits) = (Some(in_symbols), Some(out_bits));
        decodes_over_the_line(&spec.build().unwrap(), &options, clocks, seed);
    }
}

#[test]
fn every_port_bit_of_a_wrapped_core_is_driven_and_seen() {
    const WIDTH: usize = 7;
    for through in 0..WIDTH {
        // A core in which only one input bit reaches only one output bit.
        let mut m = Builder::new("core", "");
        let (rst, data) = (m.input("rst", 1, ""), m.input("data", WIDTH, ""));
        m.input("threshold", 0, "");
        let kept = data.mask(&!rst) & Expr::constant(1 << through, WIDTH);
        m.output("result", kept, "");
        let mut top = Simulator::new(&scan_top(&m.finish()));
        let [input, output] = ["scan_in", "scan_out"].map(|name| top.signal(name).unwrap());
        let pulses = (0..3 * WIDTH).filter(|&clock| {
            top.set(input, &[(clock == 0).into()]);
            top.tick();
            top.get(output) == [1]
        });
        assert_eq!(pulses.count(), 1, "bit {through}");
    }
}
