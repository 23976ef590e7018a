//! Nests two decoders in a rust-hdl block, simulates it in rust-hdl, and runs its Verilog in Icarus.
//!
//!     cargo run -p tripolar-hdl --example nested

use std::error::Error;
use std::process::Command;

use tripolar_hdl::rust_hdl_core::prelude::*;
use tripolar_hdl::{Core, CoreOptions, PolarDecoder};
use tripolar_model::{Design, DesignSpec};

/// Decodes every frame twice, as a system that must notice an upset would.
#[derive(LogicBlock)]
struct Lockstep {
    clock: Signal<In, Clock>,
    reset: Signal<In, Bit>,
    symbols: Signal<In, Bits<8>>,
    offered: Signal<In, Bit>,
    taken: Signal<Out, Bit>,
    data: Signal<Out, Bits<8>>,
    /// Both decoders offer that byte.
    agreed: Signal<Out, Bit>,
    first: PolarDecoder<8, 8>,
    second: PolarDecoder<8, 8>,
}

impl Logic for Lockstep {
    #[hdl_gen]
    fn update(&mut self) {
        self.first.clk.next = self.clock.val();
        self.first.rst.next = self.reset.val();
        self.first.s_axis_tdata.next = self.symbols.val();
        self.first.s_axis_tvalid.next = self.offered.val();
        self.first.s_axis_tlast.next = false;
        self.first.m_axis_tready.next = true;

        self.second.clk.next = self.clock.val();
        self.second.rst.next = self.reset.val();
        self.second.s_axis_tdata.next = self.symbols.val();
        self.second.s_axis_tvalid.next = self.offered.val();
        self.second.s_axis_tlast.next = false;
        self.second.m_axis_tready.next = true;

        self.taken.next = self.first.s_axis_tready.val();
        self.data.next = self.first.m_axis_tdata.val();
        self.agreed.next = self.first.m_axis_tvalid.val()
            & self.second.m_axis_tvalid.val()
            & (self.first.m_axis_tdata.val() == self.second.m_axis_tdata.val());
    }
}

impl Lockstep {
    fn new(core: &Core) -> Result<Self, Box<dyn Error>> {
        let mut top = Self {
            clock: Signal::default(),
            reset: Signal::default(),
            symbols: Signal::default(),
            offered: Signal::default(),
            taken: Signal::default(),
            data: Signal::default(),
            agreed: Signal::default(),
            first: PolarDecoder::new(core)?,
            second: PolarDecoder::new(core)?,
        };
        top.connect_all();
        Ok(top)
    }
}

const MESSAGE: [u8; 2] = *b"Hi";

/// The message's codeword in beats of four symbols, with one symbol wrong and one erased.
fn noisy_beats(design: &Design) -> Result<Vec<u64>, Box<dyn Error>> {
    let payload: Vec<bool> = (0..16)
        .map(|i| MESSAGE[i / 8] >> (i % 8) & 1 == 1)
        .collect();
    let symbol = |bit| if bit { 0b11 } else { 0b01 };
    let mut symbols: Vec<u64> = design.encode(&payload)?.into_iter().map(symbol).collect();
    symbols[3] ^= 0b10;
    symbols[20] = 0;
    let beat = |four: &[u64]| four.iter().rev().fold(0, |beat, next| beat << 2 | next);
    Ok(symbols.chunks(4).map(beat).collect())
}

fn simulate_in_rust_hdl(top: Lockstep, beats: Vec<u64>) -> Result<(), SimError> {
    let mut simulation = Simulation::new();
    simulation.add_clock(5, |top: &mut Box<Lockstep>| {
        top.clock.next = !top.clock.val()
    });
    simulation.add_testbench(move |mut sim: Sim<Lockstep>| {
        let mut top = sim.init()?;
        top.reset.next = true;
        wait_clock_cycle!(sim, clock, top);
        wait_clock_cycle!(sim, clock, top);
        top.reset.next = false;
        for &beat in &beats {
            top = sim.watch(|top| top.taken.val() && !top.clock.val().clk, top)?;
            (top.symbols.next, top.offered.next) = (beat.into(), true);
            wait_clock_true!(sim, clock, top);
            top.offered.next = false;
        }
        for byte in MESSAGE {
            top = sim.watch(|top| top.agreed.val() && !top.clock.val().clk, top)?;
            sim_assert_eq!(sim, top.data.val(), u64::from(byte), top);
            wait_clock_true!(sim, clock, top);
        }
        sim.done(top)
    });
    simulation.run(Box::new(top), 100_000)
}

/// Gives the bytes on which the decoders agree.
fn simulate_in_icarus(top: &Lockstep, beats: &[u64]) -> Result<Vec<u8>, Box<dyn Error>> {
    let sends: String = beats.iter().map(|beat| format!("send({beat}); ")).collect();
    let bench = format!(
        "module bench;
            reg clock = 0, reset = 1, offered = 0;
            reg [7:0] symbols = 0;
            wire taken, agreed;
            wire [7:0] data;
            top dut (clock, reset, symbols, offered, taken, data, agreed);
            always #5 clock = !clock;
            always @(negedge clock) if (!reset && agreed) $write(\"%c\", data);
            task send(input [7:0] beat); begin
                while (!taken) @(negedge clock);
                symbols = beat; offered = 1;
                @(negedge clock) offered = 0;
            end endtask
            initial begin
                #21 reset = 0;
                @(negedge clock) {sends}
                #100000 $finish(0);
            end
        endmodule\n"
    );
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("top.v"), generate_verilog(top) + &bench)?;
    let run = |program: &str, arguments: &[&str]| -> Result<Vec<u8>, Box<dyn Error>> {
        let output = Command::new(program)
            .args(arguments)
            .current_dir(&folder)
            .output();
        let output = output.map_err(|error| format!("cannot run {program}: {error}"))?;
        match output.status.success() {
            true => Ok(output.stdout),
            false => Err(String::from_utf8_lossy(&output.stderr).into()),
        }
    };
    run("iverilog", &["-g2005", "-o", "top.vvp", "top.v"])?;
    run("vvp", &["-n", "top.vvp"])
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut spec = DesignSpec::new(32, 16);
    spec.list_size = 4;
    let design = spec.build()?;
    let core = Core::build(&design, &CoreOptions::default())?;
    let beats = noisy_beats(&design)?;

    simulate_in_rust_hdl(Lockstep::new(&core)?, beats.clone())
        .map_err(|error| format!("rust-hdl's simulation failed: {error:?}"))?;
    assert_eq!(simulate_in_icarus(&Lockstep::new(&core)?, &beats)?, MESSAGE);
    println!("Both decoders mended the frame, in rust-hdl and in Icarus.");
    Ok(())
}

#[test]
fn both_simulators_decode_the_message() {
    main().unwrap();
}
