//! `tripolar uart`, talking through a pseudo-terminal to a simulation of the synthesized top level.
#![cfg(unix)]

#[path = "../common/mod.rs"]
mod common;
#[path = "../synth/yosys.rs"]
mod yosys;

use std::io::{BufRead, BufReader, ErrorKind, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};
use std::thread;

use common::Sandbox;
use predicates::str::contains;
use serialport::{SerialPort, TTYPort};

const CORE: &str = "--n 16 --k 7 --list 2 --out-bits 4";
const SYNTH: &str = "synth out --target ice40-up5k --uart --baud 1500000";

/// A simulated board on a pseudo-terminal.
struct Board {
    simulator: Child,
    /// Held open, so that the line stays up between commands.
    terminal: TTYPort,
    /// XORed into each byte of the board's replies.
    fault: Arc<AtomicU8>,
}

impl Board {
    /// The netlist of a routed design.
    fn routed(sandbox: &Sandbox) -> Self {
        let report = sandbox.json(SYNTH);
        assert_eq!(report["wrapper"]["kind"], "uart");
        assert_eq!(report["timing_met"], true);
        let pins = sandbox.read("out/synth/ice40-up5k-uart/pins.pcf");
        assert!(pins.contains("uart_rx 6\n") && pins.contains("uart_tx 9\n"));
        Self::start(sandbox, "out/synth/ice40-up5k-uart/netlist.v", "ice40")
    }

    /// The netlist of a design that is not routed, which is quicker to make.
    fn unrouted(sandbox: &Sandbox) -> Self {
        sandbox.json(&format!("{SYNTH} --no-route"));
        Self::start(
            sandbox,
            "out/synth/ice40-up5k-uart-no-route/netlist.v",
            "ice40",
        )
    }

    fn start(sandbox: &Sandbox, netlist: &str, family: &str) -> Self {
        sandbox.write("bench.v", include_str!("bench.v"));
        let quiet = sandbox.read_json("out/core.json")["latency_cycles"]
            .as_u64()
            .unwrap()
            + 200;
        let line = format!(
            "-DNO_ICE40_DEFAULT_ASSIGNMENTS -Pbench.QUIET={quiet} -s bench -o bench.vvp bench.v {netlist}"
        );
        let mut compile = sandbox.tool("iverilog", &line);
        compile.arg(yosys::cell_models(family)).assert().success();
        let mut simulator = Command::new("vvp");
        simulator.arg("-n").arg(sandbox.path("bench.vvp"));
        simulator.stdin(Stdio::piped()).stdout(Stdio::piped());
        Self::wire(simulator.spawn().unwrap())
    }

    fn wire(mut simulator: Child) -> Self {
        let (mut from_host, terminal) = TTYPort::pair().unwrap();
        let mut to_host = from_host.try_clone_native().unwrap();
        let mut to_board = simulator.stdin.take().unwrap();
        let from_board = BufReader::new(simulator.stdout.take().unwrap());
        let fault = Arc::new(AtomicU8::new(0));
        thread::spawn(move || -> std::io::Result<()> {
            let mut bytes = [0; 256];
            loop {
                let count = match from_host.read(&mut bytes) {
                    Err(error) if error.kind() == ErrorKind::TimedOut => continue,
                    count => count?,
                };
                let numbers: Vec<_> = bytes[..count].iter().map(u8::to_string).collect();
                writeln!(to_board, "{} -1", numbers.join(" "))?;
            }
        });
        let mask = fault.clone();
        thread::spawn(move || {
            let mut greeting_left = 0;
            for line in from_board.lines() {
                let mut byte: u8 = line?.parse().expect("a byte with no X in it");
                match greeting_left {
                    // This core's replies have seven bits, so only a greeting holds this byte.
                    0 if byte == 0xa5 => greeting_left = 4,
                    0 => byte ^= mask.load(Ordering::Relaxed),
                    _ => greeting_left -= 1,
                }
                to_host.write_all(&[byte])?;
            }
            std::io::Result::Ok(())
        });
        Self {
            simulator,
            terminal,
            fault,
        }
    }

    fn uart(&self, arguments: &str) -> String {
        let port = self.terminal.name().unwrap();
        format!("uart {arguments} --port {port} --baud 1500000 --timeout-ms 60000")
    }
}

impl Drop for Board {
    fn drop(&mut self) {
        let _ = self.simulator.kill();
        let _ = self.simulator.wait();
    }
}

#[test]
fn the_host_decodes_on_the_synthesized_top_level() {
    let sandbox = Sandbox::with_core(CORE);
    let board = Board::routed(&sandbox);

    let report = sandbox.json(&board.uart("out --frames 8 --ebn0 -1"));
    assert_eq!(report["frames"], 8);
    assert_eq!(report["mismatches"], 0);

    let payloads = "1011001\n0110111\n";
    sandbox.write("payloads.txt", payloads);
    let encoded = sandbox.run("encode out/design.json payloads.txt").success();
    let codewords = String::from_utf8_lossy(&encoded.get_output().stdout);
    sandbox.write("symbols.txt", codewords.replace('0', "+").replace('1', "-"));
    let from_file = board.uart("out symbols.txt");
    sandbox.run(&from_file).success().stdout(payloads);

    sandbox
        .run("generate --n 16 --k 8 --list 2 --no-check -o other")
        .success();
    let other = sandbox.run(&board.uart("other --frames 1"));
    other.code(1).stderr(contains("holds another core"));

    // Bit 0 of a reply's bytes is payload, and bit 4 is tlast.
    for (fault, message) in [(0x01, "differ on 2 of the frames"), (0x10, "garbled")] {
        board.fault.store(fault, Ordering::Relaxed);
        sandbox.run(&from_file).code(1).stderr(contains(message));
    }
}

#[test]
fn a_gowin_bitstream_is_made_of_a_netlist_that_the_host_decodes_on() {
    // It is too small for a block RAM, of which Yosys has no model.
    let sandbox = Sandbox::with_core("--n 8 --k 4 --list 1 --in-flight 1");
    let report = sandbox.json("synth out --target gw1n-9 --uart --baud 3375000");
    assert_eq!(report["constraint_mhz"], 27.0);
    assert_eq!(report["timing_met"], true);
    assert_eq!(report.get("uncounted_cells"), None);
    // The file is text, a character a bit. This is the command that checks for a GW1N-9C.
    let identity = format!("{:064b}", 0x0600_0000_1100_481b_u64);
    assert!(
        sandbox
            .read(report["bitstream"].as_str().unwrap())
            .contains(&identity)
    );
    let pins = sandbox.read("out/synth/gw1n-9-uart/pins.cst");
    let placed: Vec<_> = pins
        .lines()
        .filter_map(|line| line.strip_prefix("IO_LOC "))
        .collect();
    assert_eq!(
        placed,
        ["\"clk\" 52;", "\"uart_rx\" 18;", "\"uart_tx\" 17;"]
    );

    let board = Board::start(&sandbox, "out/synth/gw1n-9-uart/netlist.v", "gowin");
    let report = sandbox.json(&board.uart("out --frames 8 --ebn0 0"));
    assert_eq!([&report["frames"], &report["mismatches"]], [8, 0]);
}

#[test]
fn the_line_carries_the_step_the_tid_and_the_rnti() {
    let sandbox = Sandbox::new();
    for design in ["--n 16 --k 4 -o a.json", "--nr dci --k 1 --e 37 -o b.json"] {
        (sandbox.run(&format!("design --levels 7 {design}"))).success();
    }
    let core = "--soft-bits 5 --in-symbols 2 --out-bits 4 --byte-align --fold 8";
    (sandbox.run(&format!("generate a.json b.json {core} --no-check -o out"))).success();
    let board = Board::unrouted(&sandbox);
    for tid in [1, 0] {
        let report = sandbox.json(&board.uart(&format!("out --tid {tid} --frames 1 --ebn0 25")));
        assert_eq!(report["mismatches"], 0);
    }
}

#[test]
fn a_silent_line_and_a_missing_port_are_named() {
    let sandbox = Sandbox::with_core(CORE);
    let (_far_end, terminal) = TTYPort::pair().unwrap();
    let port = terminal.name().unwrap();
    let silent = sandbox.run(&format!(
        "uart out --frames 1 --timeout-ms 20 --port {port}"
    ));
    silent.code(1).stderr(contains("no board answers"));
    let missing = sandbox.run("uart out --frames 1 --port no-such-port");
    missing.code(2).stderr(contains("no-such-port"));
}
