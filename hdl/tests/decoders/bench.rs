//! Streams frames through a core, back to back and without stalls.

use tripolar_hdl::{Core, Signal, Simulator};

/// One output frame.
#[derive(Default)]
pub struct Received {
    pub bits: Vec<bool>,
    pub user: u64,
    pub first_clock: usize,
    pub last_clock: usize,
}

pub struct Run {
    pub frames: Vec<Received>,
    /// The clock in which the first frame's last beat went in.
    pub loaded_clock: usize,
}

fn signal(simulator: &Simulator, path: &str) -> Signal {
    let found = simulator.signal(path);
    found.unwrap_or_else(|| panic!("no signal {path}"))
}

pub fn bits(simulator: &mut Simulator, path: &str) -> Vec<bool> {
    let signal = signal(simulator, path);
    let words = simulator.get(signal);
    (0..signal.width())
        .map(|i| words[i / 64] >> (i % 64) & 1 == 1)
        .collect()
}

pub fn number(simulator: &mut Simulator, path: &str) -> u64 {
    let signal = signal(simulator, path);
    simulator.get(signal)[0]
}

pub fn set(simulator: &mut Simulator, port: &str, value: &[u64]) {
    simulator.set(signal(simulator, port), value);
}

/// Powers up from `seed` or else from zeros, resets for one clock, and calls `watch` before every later edge.
pub fn run(
    core: &Core,
    frames: &[Vec<i8>],
    seed: Option<u64>,
    mut watch: impl FnMut(&mut Simulator),
) -> Run {
    let (info, simulator) = (core.info(), &mut core.simulator());
    seed.inspect(|&seed| simulator.randomize(seed));
    set(simulator, "rst", &[1]);
    simulator.tick();
    set(simulator, "rst", &[0]);
    set(simulator, "m_axis_tready", &[1]);

    let beats: Vec<&[i8]> = frames
        .iter()
        .flat_map(|frame| frame.chunks(info.in_symbols))
        .collect();
    let width = simulator.signal("s_axis_tdata").unwrap().width() / info.in_symbols;
    let code = |beat: &[i8]| {
        let mut words = vec![0; (beat.len() * width).div_ceil(64)];
        for i in 0..beat.len() * width {
            words[i / 64] |= (beat[i / width] as u64 >> (i % width) & 1) << (i % 64);
        }
        words
    };
    let mut result = Run {
        frames: Vec::new(),
        loaded_clock: 0,
    };
    let (mut sent, mut frame) = (0, Received::default());
    for clock in 0..(frames.len() + 1) * (info.latency_cycles + info.frame_interval_cycles) {
        set(simulator, "s_axis_tvalid", &[u64::from(sent < beats.len())]);
        if let Some(beat) = beats.get(sent) {
            set(simulator, "s_axis_tdata", &code(beat));
            sent += number(simulator, "s_axis_tready") as usize;
            if sent * frames.len() == beats.len() && result.loaded_clock == 0 {
                result.loaded_clock = clock;
            }
        }
        if number(simulator, "m_axis_tvalid") == 1 {
            if frame.bits.is_empty() {
                frame.first_clock = clock;
            }
            frame.bits.extend(bits(simulator, "m_axis_tdata"));
            if number(simulator, "m_axis_tlast") == 1 {
                let user = number(simulator, "m_axis_tuser");
                result.frames.push(Received {
                    user,
                    last_clock: clock,
                    ..std::mem::take(&mut frame)
                });
                if result.frames.len() == frames.len() {
                    break;
                }
            }
        }
        watch(simulator);
        simulator.tick();
    }
    result
}
