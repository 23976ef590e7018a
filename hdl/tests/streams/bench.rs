//! Drives the streams of a core or an encoder.

use std::collections::VecDeque;
use std::ops::Range;

use rand::Rng;
use tripolar_hdl::Simulator;
use tripolar_hdl::rtl::Module;

/// No test's circuit is silent for longer.
const PATIENCE: usize = 100_000;

/// A frame to send. Its last beat has `tlast` if it is `marked`.
pub struct Frame {
    pub beats: Vec<Vec<bool>>,
    pub marked: bool,
    pub tid: usize,
    /// `s_axis_tuser`: the RNTI, or a whole request.
    pub user: u128,
}

impl Frame {
    /// A frame of `width`-bit values, `per_beat` of them to a beat.
    pub fn new(values: &[i32], width: usize, per_beat: usize) -> Self {
        let bits = |&value: &i32| (0..width).map(move |i| value >> i & 1 == 1);
        let beat = |values: &[i32]| values.iter().flat_map(bits).collect();
        Self {
            beats: values.chunks(per_beat).map(beat).collect(),
            marked: true,
            tid: 0,
            user: 0,
        }
    }
}

/// What came out for a frame, and the clocks in which its beats moved.
#[derive(Clone, Default)]
pub struct Reply {
    pub bits: Vec<bool>,
    pub flags: Vec<bool>,
    pub tid: usize,
    pub first_in: usize,
    pub last_in: usize,
    pub first_out: usize,
}

/// A simulation, driven by the names of its ports. A port that it lacks has no bits.
pub struct Bench {
    simulator: Simulator,
    /// The addresses and words that are still to be written over AXI4-Lite, while the streams run.
    pub writes: VecDeque<(u32, u32)>,
    responses: Vec<usize>,
    unanswered: usize,
}

impl Bench {
    /// Powers up at random, and resets for one clock.
    pub fn new(module: &Module, rng: &mut impl Rng) -> Self {
        let mut bench = Self {
            simulator: Simulator::new(module),
            writes: VecDeque::new(),
            responses: Vec::new(),
            unanswered: 0,
        };
        bench.simulator.randomize(rng.random());
        bench.set("rst", [true]);
        bench.simulator.tick();
        bench.set("rst", [false]);
        assert_eq!(
            [bench.get("s_axis_tready"), bench.get("m_axis_tvalid")],
            [[false]; 2]
        );
        bench
    }

    fn set(&mut self, port: &str, bits: impl IntoIterator<Item = bool>) {
        let bits: Vec<bool> = bits.into_iter().collect();
        let words: Vec<u64> = bits.chunks(64).map(|word| number(word) as u64).collect();
        if let Some(signal) = self.simulator.signal(port) {
            self.simulator.set(signal, &words);
        }
    }

    pub fn set_number(&mut self, port: &str, value: usize) {
        self.set(port, (0..32).map(|i| value >> i & 1 == 1));
    }

    fn get(&mut self, port: &str) -> Vec<bool> {
        let Some(signal) = self.simulator.signal(port) else {
            return Vec::new();
        };
        let words = self.simulator.get(signal);
        let bit = |i: usize| words[i / 64] >> (i % 64) & 1 == 1;
        (0..signal.width()).map(bit).collect()
    }

    /// One clock, in which the next write is on offer.
    fn tick(&mut self) {
        let (offered, (address, data)) = (
            !self.writes.is_empty(),
            self.writes.front().copied().unwrap_or((0, 0)),
        );
        let values = [
            address as usize,
            data as usize,
            offered.into(),
            offered.into(),
            15,
            1,
        ];
        for (port, value) in ["awaddr", "wdata", "awvalid", "wvalid", "wstrb", "bready"]
            .into_iter()
            .zip(values)
        {
            self.set_number(&format!("s_axil_{port}"), value);
        }
        if offered && self.get("s_axil_awready") == [true] {
            self.writes.pop_front();
            self.unanswered += 1;
        }
        if self.get("s_axil_bvalid") == [true] {
            let response = number(&self.get("s_axil_bresp"));
            self.responses.push(response);
            self.unanswered -= 1;
        }
        self.simulator.tick();
    }

    /// Waits for the writes, and gives their responses.
    pub fn finish_writes(&mut self) -> Vec<usize> {
        for _ in 0..PATIENCE {
            if self.writes.is_empty() && self.unanswered == 0 {
                return std::mem::take(&mut self.responses);
            }
            self.tick();
        }
        panic!("a write got no response");
    }

    /// Whether a write has yet to be answered.
    pub fn is_writing(&self) -> bool {
        !self.writes.is_empty() || self.unanswered > 0
    }

    /// Reads a word over AXI4-Lite, unless that is refused.
    pub fn read(&mut self, address: u32) -> Option<usize> {
        self.set_number("s_axil_araddr", address as usize);
        self.set("s_axil_rready", [true]);
        let mut asking = true;
        for _ in 0..PATIENCE {
            self.set("s_axil_arvalid", [asking]);
            asking &= self.get("s_axil_arready") != [true];
            let answer = (self.get("s_axil_rvalid") == [true]).then(|| self.get("s_axil_rdata"));
            let is_okay = number(&self.get("s_axil_rresp")) == 0;
            self.tick();
            if let Some(word) = answer {
                return is_okay.then(|| number(&word));
            }
        }
        panic!("a read got no answer");
    }

    /// Offers a beat, or noise. Whatever pads a beat, and the tags after a first one, are noise too.
    fn offer(&mut self, beat: Option<(&Frame, usize)>, rng: &mut impl Rng) {
        let data = beat.map_or(&[][..], |(frame, i)| &frame.beats[i]);
        self.set(
            "s_axis_tdata",
            data.iter().copied().chain((0..64).map(|_| rng.random())),
        );
        self.set("s_axis_tvalid", [beat.is_some()]);
        let last = beat.map(|(frame, i)| frame.marked && i + 1 == frame.beats.len());
        self.set("s_axis_tlast", [last.unwrap_or(rng.random())]);
        let first = beat
            .filter(|&(_, i)| i == 0)
            .map(|(frame, _)| (frame.tid, frame.user));
        let (tid, user) = first.unwrap_or((rng.random_range(0..256), rng.random()));
        self.set_number("s_axis_tid", tid);
        self.set("s_axis_tuser", (0..128).map(|i| user >> i & 1 == 1));
    }

    /// Offers some `beats` of a frame, one in `every` clocks, and takes no output. Gives the clocks
    /// for which they had to wait.
    pub fn push(
        &mut self,
        frame: &Frame,
        beats: Range<usize>,
        every: usize,
        rng: &mut impl Rng,
    ) -> usize {
        let mut stalls = 0;
        self.set("m_axis_tready", [false]);
        for beat in beats {
            self.offer(Some((frame, beat)), rng);
            while self.get("s_axis_tready") != [true] {
                assert!(stalls < PATIENCE, "a beat is not taken");
                stalls += 1;
                self.tick();
            }
            self.tick();
            self.offer(None, rng);
            (1..every).for_each(|_| self.tick());
        }
        stalls
    }

    /// Sends nothing for some `clocks`, and gives the tid and the failure flag of each reply that ends.
    pub fn wait(&mut self, clocks: usize, takes_output: bool) -> Vec<(usize, bool)> {
        self.set("s_axis_tvalid", [false]);
        self.set("m_axis_tready", [takes_output]);
        let mut replies = Vec::new();
        for _ in 0..clocks {
            if takes_output && self.get("m_axis_tvalid")[0] && self.get("m_axis_tlast")[0] {
                replies.push((number(&self.get("m_axis_tid")), self.get("m_axis_tuser")[1]));
            }
            self.tick();
        }
        replies
    }

    /// Sends `frames`. Each port stalls in a clock with probability `stalls`.
    pub fn stream(
        &mut self,
        frames: &[Frame],
        out_bits: usize,
        stalls: f64,
        rng: &mut impl Rng,
    ) -> Vec<Reply> {
        let beats = frames.iter().enumerate();
        let beats = beats.flat_map(|(f, frame)| (0..frame.beats.len()).map(move |i| (f, i)));
        let (mut beats, mut replies) = (beats.peekable(), vec![Reply::default(); frames.len()]);
        let (mut done, mut waiting) = (0, None);
        for clock in 0..frames.len() * PATIENCE {
            let offered = beats.peek().copied().filter(|_| !rng.random_bool(stalls));
            self.offer(offered.map(|(f, i)| (&frames[f], i)), rng);
            if let Some((f, i)) = offered.filter(|_| self.get("s_axis_tready")[0]) {
                beats.next();
                replies[f].last_in = clock;
                if i == 0 {
                    replies[f].first_in = clock;
                }
            }
            let ready = !rng.random_bool(stalls);
            self.set("m_axis_tready", [ready]);
            let ports = ["m_axis_tdata", "m_axis_tlast", "m_axis_tuser", "m_axis_tid"];
            let beat = self.get("m_axis_tvalid")[0].then(|| ports.map(|port| self.get(port)));
            assert!(
                waiting.is_none() || waiting == beat,
                "a beat stays until it is taken"
            );
            waiting = beat.clone().filter(|_| !ready);
            if let Some([data, last, flags, tid]) = beat.filter(|_| ready) {
                let reply = &mut replies[done];
                if reply.bits.is_empty() {
                    reply.first_out = clock;
                }
                assert!(!data[out_bits..].contains(&true), "padding is zeros");
                reply.bits.extend(&data[..out_bits]);
                (reply.flags, reply.tid) = (flags, number(&tid));
                done += usize::from(last[0]);
            }
            self.tick();
            if done == frames.len() {
                self.set("s_axis_tvalid", [false]);
                return replies;
            }
        }
        panic!("only {done} frames came out");
    }
}

pub fn number(bits: &[bool]) -> usize {
    bits.iter()
        .rev()
        .fold(0, |n, &bit| n << 1 | usize::from(bit))
}
