//! `tripolar uart`: decodes frames on a board, and holds its replies to the model.

use std::time::Duration;

use anyhow::Context;
use clap::value_parser;
use serde_json::json;
use serialport::SerialPort;
use tripolar::folder::Folder;
use tripolar_hdl::board::{DEFAULT_BAUD, Host, HostError, Reply, Tag};
use tripolar_model::{Design, EbN0};
use tripolar_sim::cosim::{Dut, Stimulus};

use crate::failure::{Failure, OrUsage, Outcome};
use crate::frames::FrameArgs;
use crate::output;
use crate::receiver::{Receiver, ValueFlags};
use crate::rnti::RntiFlag;

/// Decode frames on a board, through its serial port
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    mut_arg("design", |arg| arg.value_name("DIR").help("The folder of the core on the board")),
    mut_arg("file", |arg| arg.help("Symbols or LLRs, as for `decode` [default: standard input]")),
    mut_arg("json", |arg| arg.help("Print one JSON document")),
    after_help = "Examples:
  tripolar uart out --port /dev/ttyUSB1 symbols.txt > payloads.txt
  tripolar uart out --port /dev/ttyUSB0 --frames 1000 --ebn0 2.5

Load the board first with the bitstream of `tripolar synth DIR --uart`. Every reply is compared with
the model. This has been tested in simulation, and has not run on a board."
)]
pub struct Args {
    #[command(flatten)]
    input: FrameArgs,
    #[command(flatten)]
    values: ValueFlags,
    /// For a core with several codes, the one to use
    #[arg(long, value_name = "T", default_value_t = 0)]
    tid: u8,
    #[command(flatten)]
    rnti: RntiFlag,
    /// The board's serial port
    #[arg(long, value_name = "DEVICE")]
    port: String,
    /// The bit rate that the bitstream was built for
    #[arg(long, value_name = "N", default_value_t = DEFAULT_BAUD, value_parser = value_parser!(u32).range(1..))]
    baud: u32,
    /// How long to wait for the board, beyond the time that the bytes take
    #[arg(long, value_name = "MS", default_value_t = 1000, value_parser = value_parser!(u32).range(1..))]
    timeout_ms: u32,
    /// Send this many noisy frames in place of FILE, and count the mismatches
    #[arg(long, value_name = "N", conflicts_with_all = ["file", "rnti"], value_parser = crate::flags::count)]
    frames: Option<u64>,
    /// Their Eb/N0 in dB [default: 1 dB below the design's]
    #[arg(long, value_name = "DB", requires = "frames")]
    ebn0: Option<EbN0>,
    /// Their seed
    #[arg(long, value_name = "N", default_value_t = 1, requires = "frames")]
    seed: u64,
}

/// A board that holds the folder's core.
struct Board<'a> {
    host: Host<Box<dyn SerialPort>>,
    port: &'a str,
    tid: u8,
    payload_bits: usize,
}

impl<'a> Board<'a> {
    fn open(folder: &Folder, args: &'a Args) -> Outcome<Self> {
        let (port, baud, dir) = (&args.port, args.baud, folder.path().display());
        let patience = Duration::from_millis(args.timeout_ms.into());
        let line = serialport::new(port, baud).timeout(patience / 10).open();
        let line = line.with_context(|| format!("cannot open the serial port {port}"));
        let problem = match Host::connect(line.or_usage()?, folder.link(), baud, patience) {
            Ok(host) => {
                return Ok(Self {
                    host,
                    port,
                    tid: args.tid,
                    payload_bits: folder.design_of(args.tid.into())?.k(),
                });
            }
            Err(HostError::OtherCore) => {
                format!("the board on {port} holds another core than {dir}")
            }
            Err(HostError::NoAnswer) => format!("no board answers on {port} at {baud} baud"),
            Err(error) => return Err(Failure::run(format!("{port}: {error}"))),
        };
        Err(Failure::run(format!(
            "{problem}; load it with the bitstream of `tripolar synth {dir} --uart --target ...`"
        )))
    }

    fn decode(&mut self, symbols: &[i32], scale: u32, rnti: u16) -> Outcome<Reply> {
        let mut tag = Tag::default();
        (tag.tid, tag.rnti) = (self.tid, rnti);
        let reply = self.host.decode(symbols, scale, tag, self.payload_bits);
        Ok(reply.with_context(|| self.port.to_owned())?)
    }
}

/// Replies that differ from the model's.
#[derive(Default)]
struct Mismatches {
    count: u64,
    first: Option<u64>,
}

impl Mismatches {
    fn compare(&mut self, frame: u64, reply: &Reply, payload: &[bool], crc_failed: bool) {
        if reply.payload != payload || reply.crc_failed != crc_failed {
            self.count += 1;
            self.first.get_or_insert(frame);
        }
    }
}

pub fn run(args: Args) -> Outcome {
    let folder = Folder::open(&args.input.design)?;
    folder.check_link()?;
    let design = folder.design_of(args.tid.into())?;
    let connect = || Board::open(&folder, &args);
    let mut mismatches = Mismatches::default();
    let outcome = match args.frames {
        Some(count) => send_noise(&args, count, &folder, connect()?, &mut mismatches),
        None => {
            let rnti = args.rnti.of(design)?;
            let frames = Receiver::open(&args.input, &args.values, design, rnti)?;
            send_lines(
                frames,
                (folder.dut(), design, rnti),
                connect()?,
                &mut mismatches,
            )
        }
    };
    match (outcome, mismatches.first) {
        // A closed pipe must not turn a failed check into a success.
        (Ok(()) | Err(Failure::ClosedPipe), Some(first)) => Err(Failure::run(format!(
            "the board and the model differ on {} of the frames, first on frame {first} \
             (counting from 0)",
            mismatches.count
        ))),
        (outcome, _) => outcome,
    }
}

fn send_lines(
    mut frames: Receiver,
    (dut, design, rnti): (&Dut, &Design, u16),
    mut board: Board,
    mismatches: &mut Mismatches,
) -> Outcome {
    // With this threshold or step, a soft-input core reads levels as they are.
    let unit = match design.symbol_levels() {
        3 => 1,
        _ => 1 << tripolar_hdl::STEP_FRACTION_BITS,
    };
    while let Some(levels) = frames.next()? {
        let symbols: Vec<i32> = levels.iter().map(|&level| level.into()).collect();
        let reply = board.decode(&symbols, unit, rnti)?;
        let model = tripolar_model::decode_with_rnti(design, &levels, rnti)?;
        let failed = dut.flags_as_failed(&model);
        mismatches.compare(frames.answered(), &reply, &model.payload, failed);
        frames.count_empty(model.empty && failed);
        let describe = |line| json!({ "payload": line, "crc_failed": reply.crc_failed });
        frames.answer(&levels, &reply.payload, reply.crc_failed, describe)?;
    }
    frames.finish()
}

fn send_noise(
    args: &Args,
    count: u64,
    folder: &Folder,
    mut board: Board,
    mismatches: &mut Mismatches,
) -> Outcome {
    let stimulus = Stimulus::of(folder.dut(), args.ebn0, args.seed).only(args.tid.into());
    let bar = output::progress(Some(count));
    for index in bar.wrap_iter(0..count) {
        let frame = stimulus.noisy(index);
        let reply = board.decode(
            &frame.symbols,
            frame.scale().unwrap_or(1),
            frame.rnti.unwrap_or(0),
        )?;
        let model = folder.dut().expected(&frame);
        mismatches.compare(index, &reply, &model.payload, model.crc_failed);
    }
    let ebn0_db = stimulus.ebn0().db();
    if args.input.json {
        return output::print_json(&json!({
            "frames": count,
            "mismatches": mismatches.count,
            "ebn0_db": ebn0_db,
            "seed": args.seed,
        }));
    }
    output::print_fields(&[
        ("Seed", args.seed.to_string()),
        ("Eb/N0", format!("{ebn0_db:.2} dB")),
        ("Frames", count.to_string()),
        ("Mismatches", mismatches.count.to_string()),
    ])
}
