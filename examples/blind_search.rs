//! Times a blind search of the 5G control channel: 44 candidates, the most that a slot can have.
//!
//! `cargo run --release --example blind_search DIR` takes a core with DCI codes for the five
//! aggregation levels, or one of `--nr any` or `--nr downlink`. Every candidate is noise, as nearly
//! all are in a real search.
//!
//! A core of every size gets two sizes of DCI in turn. A second line then gives the longest that it
//! takes for one DCI when it is idle, among sizes from the least to the largest.

use std::error::Error;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tripolar::folder::Folder;
use tripolar::hdl::{Signal, Simulator};
use tripolar::model::nr::{Code, Kind, Rntis};
use tripolar::sim::cosim::Header;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The candidates at aggregation levels 1, 2, 4, 8 and 16.
const CANDIDATES: [usize; 5] = [12, 12, 8, 8, 4];

/// The symbols of one control-channel element.
const ELEMENT: usize = 108;

/// The payloads that a core of every size searches for in turn.
const PAYLOADS: [usize; 2] = [40, 60];

/// The payloads and lengths whose latency is measured, beside each payload's least length. The mother
/// code doubles after 144 and 288 symbols, and is repeated after 512.
const SWEEP: ([usize; 5], [usize; 10]) = (
    [12, 40, 60, 100, 140],
    [108, 145, 216, 256, 257, 289, 432, 512, 864, 1728],
);

const RNTIS: Rntis = Rntis::Among([0x4601, 0xFFFF, 0xFFFE, 0x0002]);

/// A frame's `s_axis_tid` or `s_axis_tuser`, and the `s_axis_tdata` of each of its beats.
struct Frame {
    tag: u128,
    beats: Vec<Vec<u64>>,
}

fn main() -> Result<()> {
    let folder = Folder::open(std::env::args_os().nth(1).ok_or("name a core's folder")?)?;
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let lengths = (0..).zip(CANDIDATES);
    let lengths = lengths.flat_map(|(level, count)| vec![ELEMENT << level; count]);
    let mut frames = Vec::new();
    for (e, k) in lengths.zip(PAYLOADS.into_iter().cycle()) {
        frames.push(match folder.dut().any_size() {
            Some(_) => sized(&folder, Code::new(Kind::Dci, k, e)?, &vec![0; e], &mut rng),
            None => built_in(&folder, e, &mut rng)?,
        });
    }
    let mut bench = Bench::new(&folder)?;
    let [clocks, _] = bench.run(&frames);
    println!("{clocks} clocks from the first input beat to the last output beat");
    if folder.dut().any_size().is_some() {
        let (clocks, code) = worst_latency(&folder, &mut bench, &mut rng)?;
        println!(
            "{clocks} clocks at most from a DCI's last input beat to its last output beat, for {code}"
        );
    }
    Ok(())
}

/// The frames are real ones, which the core cannot give up on, and each is of a size that is new to it.
fn worst_latency(folder: &Folder, bench: &mut Bench, rng: &mut impl Rng) -> Result<(usize, Code)> {
    let mut latencies = Vec::new();
    for k in SWEEP.0 {
        let code = |e| Code::new(Kind::Dci, k, e).ok();
        let least = (k..).find_map(code);
        for code in least
            .into_iter()
            .chain(SWEEP.1.into_iter().filter_map(code))
        {
            let payload: Vec<bool> = (0..k).map(|_| rng.random()).collect();
            let design = folder.design().resized(code)?;
            let bits = design.encode_with_rnti(&payload, 0x4601)?.into_iter();
            let signal: Vec<i8> = bits.map(|bit| if bit { -24 } else { 24 }).collect();
            let [_, clocks] = bench.run(&[sized(folder, code, &signal, rng)]);
            latencies.push((clocks, code));
        }
    }
    let worst = latencies.into_iter().max_by_key(|&(clocks, _)| clocks);
    Ok(worst.ok_or("no size was measured")?)
}

/// A frame for a core of every size: `signal`, and noise with a deviation of about a nat.
fn sized(folder: &Folder, code: Code, signal: &[i8], rng: &mut impl Rng) -> Frame {
    let noisy = |&llr: &i8| (0..3).fold(llr, |sum, _| sum + rng.random_range(-8..=8));
    let symbols: Vec<u8> = signal.iter().map(noisy).map(i8::cast_unsigned).collect();
    let word = |bytes: &[u8]| (bytes.iter()).rfold(0, |word, &byte| word << 8 | u64::from(byte));
    let beats = symbols.chunks(folder.info().in_symbols);
    Frame {
        tag: Header::new(code, RNTIS).tuser(),
        beats: beats
            .map(|beat| beat.chunks(8).map(word).collect())
            .collect(),
    }
}

/// Random symbols for the core's own DCI code of length `e`.
fn built_in(folder: &Folder, e: usize, rng: &mut impl Rng) -> Result<Frame> {
    let tid = (folder.dut().designs().iter())
        .position(|design| design.takes_rnti() && design.frame_len() == e)
        .ok_or(format!("the core has no DCI code with E = {e}"))?;
    let beats = 0..e.div_ceil(folder.info().in_symbols);
    Ok(Frame {
        tag: tid as u128,
        beats: beats.map(|_| vec![rng.random()]).collect(),
    })
}

/// A core whose output is always taken.
struct Bench {
    core: Simulator,
    tag: Signal,
    data: Signal,
    valid: Signal,
    ready: Signal,
    reply: Signal,
    last: Signal,
}

impl Bench {
    /// Resets the core, and waits until it is ready.
    fn new(folder: &Folder) -> Result<Self> {
        let core = folder.core().simulator();
        let port = |name: &str| core.signal(name).ok_or(format!("the core has no {name}"));
        let (rst, taken) = (port("rst")?, port("m_axis_tready")?);
        let mut bench = Self {
            tag: port(
                folder
                    .dut()
                    .any_size()
                    .map_or("s_axis_tid", |_| "s_axis_tuser"),
            )?,
            data: port("s_axis_tdata")?,
            valid: port("s_axis_tvalid")?,
            ready: port("s_axis_tready")?,
            reply: port("m_axis_tvalid")?,
            last: port("m_axis_tlast")?,
            core,
        };
        let core = &mut bench.core;
        core.set(taken, &[1]);
        core.set(rst, &[1]);
        core.tick();
        core.set(rst, &[0]);
        while core.get(bench.ready) == [0] {
            core.tick();
        }
        Ok(bench)
    }

    /// Sends `frames` back to back. Gives the clocks in all, and those after the last input beat.
    fn run(&mut self, frames: &[Frame]) -> [usize; 2] {
        let beats = frames
            .iter()
            .flat_map(|frame| frame.beats.iter().map(|beat| (frame.tag, beat)));
        let (core, mut beats) = (&mut self.core, beats.peekable());
        let (mut answered, mut clocks, mut last_in) = (0, 0, 0);
        while answered < frames.len() {
            clocks += 1;
            core.set(self.valid, &[beats.peek().is_some().into()]);
            if let Some(&(tag, data)) = beats.peek() {
                core.set(self.tag, &[tag as u64, (tag >> 64) as u64]);
                core.set(self.data, data);
                beats.next_if(|_| core.get(self.ready) == [1]);
                last_in = clocks;
            }
            answered += usize::from(core.get(self.reply) == [1] && core.get(self.last) == [1]);
            core.tick();
        }
        [clocks, clocks - last_in]
    }
}
