//! A core, made ready to run on one simulator.

use std::fs::File;
use std::io;
use std::path::Path;
use std::slice;

use tripolar_hdl::rtl::Module;
use tripolar_hdl::{Core, CoreInfo};
use tripolar_model::{Design, Trit, keywords};

use super::device::Device;
use super::driver::{Driver, Stop, Times};
use super::dut::Dut;
use super::error::{CosimError, cannot};
use super::frame::{Frame, Reply};
use super::header::Header;
use super::native::Native;
use super::sources::{Sources, Staged, working_folder};
use super::stalls::Stalls;
use super::{icarus, verilator};
use crate::files::PendingFile;

/// A simulator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// Built in. It runs the circuit's description, and reads no Verilog.
    Native,
    /// Verilator 5: the fastest, after a build that is cached.
    Verilator,
    /// Icarus Verilog: slow, and the only one that shows X.
    Icarus,
}

keywords!(Backend: CosimError { Native => "native", Verilator => "verilator", Icarus => "icarus" });

impl Backend {
    /// Verilator where it is installed, else the built-in simulator.
    pub fn fastest() -> Self {
        if verilator::find_tools().is_ok() {
            Self::Verilator
        } else {
            Self::Native
        }
    }

    /// The fastest of those that read Verilog.
    pub fn for_verilog() -> Self {
        match Self::fastest() {
            Self::Native => Self::Icarus,
            fastest => fastest,
        }
    }
}

/// What a core made of frames that came back to back.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Streamed {
    /// The replies, in order.
    pub replies: Vec<Reply>,
    /// For each, the clocks since the one before, unless the core was still filling or already
    /// draining. An adaptive core gives its replies in bursts, so there they are the clocks between
    /// the frames' inputs.
    pub intervals: Vec<Option<u64>>,
}

enum Engine {
    Native(Module),
    Verilator(verilator::Program),
    Icarus(icarus::Program),
}

/// A core on a simulator. Threads may share it: each run powers up a core of its own.
pub struct Harness {
    dut: Dut,
    engine: Engine,
    times_latency: bool,
}

impl Harness {
    /// The core that `design` and the options in `info` describe, on the built-in simulator.
    pub fn native(design: &Design, info: &CoreInfo) -> Result<Self, CosimError> {
        let core = Core::build(design, &info.options())?;
        let dut = Dut::decoder(slice::from_ref(design), info);
        Ok(Self::of_module(dut, core.module()))
    }

    /// `core`, which was built from `design`, on the built-in simulator.
    pub fn of_core(design: &Design, core: &Core) -> Self {
        let dut = Dut::decoder(slice::from_ref(design), core.info());
        Self::of_module(dut, core.module())
    }

    /// The module `info.name` of `sources`, on Verilator or Icarus.
    pub fn verilog(
        backend: Backend,
        design: &Design,
        info: &CoreInfo,
        sources: &Sources,
    ) -> Result<Self, CosimError> {
        let dut = Dut::decoder(slice::from_ref(design), info);
        Self::of_sources(dut, backend, sources)
    }

    /// `module` on the built-in simulator, as the circuit of `dut`.
    pub fn of_module(dut: Dut, module: &Module) -> Self {
        let engine = Engine::Native(module.clone());
        Self::new(dut, engine)
    }

    /// The module of `dut` in `sources`, on Verilator or Icarus. Verilator builds it at the
    /// first run.
    pub fn of_sources(dut: Dut, backend: Backend, sources: &Sources) -> Result<Self, CosimError> {
        let staged = Staged::new(sources, dut.name(), dut.ports)?;
        let engine = match backend {
            Backend::Verilator => Engine::Verilator(verilator::Program::new(staged, dut.ports)?),
            Backend::Icarus => Engine::Icarus(icarus::Program::compile(staged)?),
            Backend::Native => {
                let cause = "the built-in simulator does not read Verilog";
                return Err(CosimError::Request(cause.into()));
            }
        };
        Ok(Self::new(dut, engine))
    }

    fn new(dut: Dut, engine: Engine) -> Self {
        Self {
            times_latency: dut.is_adaptive(),
            dut,
            engine,
        }
    }

    /// Makes a run for an error rate measure the mean latency too, as it does for any adaptive core.
    pub fn time_latency(&mut self) {
        self.times_latency = true;
    }

    pub(crate) fn times_latency(&self) -> bool {
        self.times_latency
    }

    /// What the circuit is held to.
    pub fn dut(&self) -> &Dut {
        &self.dut
    }

    /// Another name for [`dut`](Self::dut).
    #[doc(hidden)]
    pub fn subject(&self) -> &Dut {
        self.dut()
    }

    /// The design that the core is held to; with several, the first.
    pub fn design(&self) -> &Design {
        self.dut.design(0)
    }

    /// The core's ports and stated timing.
    pub fn info(&self) -> &CoreInfo {
        self.dut.info()
    }

    /// Streams full frames through the core without stalls, and returns its replies.
    ///
    /// Each call powers up, fills and drains a core, so give it many frames.
    pub fn decode(&self, frames: &[Vec<Trit>]) -> Result<Vec<Reply>, CosimError> {
        let n = self.dut.lengths(0).0;
        if let Some(length) = frames.iter().map(Vec::len).find(|&length| length != n) {
            let cause = format!("a frame has {length} symbols, and the core takes {n}");
            return Err(CosimError::Frame(cause));
        }
        let frame = |(index, trits): (u64, &Vec<Trit>)| {
            self.frame_of(
                index,
                0,
                &Vec::from_iter(trits.iter().map(|trit| trit.value())),
            )
        };
        Ok(self.stream((0..).zip(frames).map(frame).collect())?.replies)
    }

    /// A full frame of the code `tid` that the core reads as `levels`, whether its input is soft or
    /// not. Its RNTI is 0, and any size that it needs is that of the core's design.
    pub fn frame_of(&self, index: u64, tid: u8, levels: &[i8]) -> Frame {
        let mut frame = Frame::of_levels(self.dut.ports, index, levels.iter().copied());
        frame.tid = frame.tid.and(Some(tid));
        let size = self.dut.any_size().and(self.design().nr());
        frame.header = size.map(|code| Header::new(code, 0.into()));
        frame
    }

    /// Powers up a core, and sends `frames` back to back without stalls. An adaptive core first gets
    /// copies of the last ones, to [warm it up](Dut::warm_up_frames).
    pub fn stream(&self, frames: Vec<Frame>) -> Result<Streamed, CosimError> {
        let warm_up = frames.iter().rev().cycle().take(self.dut.warm_up_frames());
        let warm_up: Vec<Frame> = warm_up.cloned().collect();
        let untimed = warm_up.len();
        let (mut replies, times): (Vec<_>, Vec<_>) =
            self.send([[warm_up, frames].concat()])?.into_iter().unzip();
        let edge = self.dut.frames_in_flight();
        let steady = edge..(times.len() + 1).saturating_sub(edge);
        let interval = |i: usize| match untimed {
            0 => steady
                .contains(&i)
                .then(|| times[i].last_out - times[i - 1].last_out),
            _ => Some(times[i].last_in - times[i - 1].last_in),
        };
        Ok(Streamed {
            intervals: (untimed..times.len()).map(interval).collect(),
            replies: replies.split_off(untimed),
        })
    }

    /// Powers up a core, and sends it `frames` one at a time. Gives each one's latency, as
    /// `latency_cycles` counts it.
    pub fn latencies(&self, frames: Vec<Frame>) -> Result<Vec<u64>, CosimError> {
        let transits = self.send(frames.into_iter().map(|frame| vec![frame]))?;
        let latency = |(_, times): (Reply, Times)| times.first_out.saturating_sub(times.last_in);
        Ok(transits.into_iter().map(latency).collect())
    }

    /// Powers up a core, and sends each burst of frames once the core is idle.
    fn send(
        &self,
        bursts: impl IntoIterator<Item = Vec<Frame>>,
    ) -> Result<Vec<(Reply, Times)>, CosimError> {
        let mut transits = Vec::new();
        let streamed = self.drive(0, None, |driver| {
            driver.reset()?;
            bursts.into_iter().try_for_each(|frames| {
                frames
                    .iter()
                    .try_for_each(|frame| self.dut.validate(frame))?;
                driver.stream(&self.dut, frames.into_iter(), None, |transit| {
                    transits.push((transit.reply, transit.times));
                })
            })
        });
        match streamed? {
            Ok(()) => Ok(transits),
            Err(Stop::Violation(_, cause)) => Err(CosimError::Stopped(cause)),
            Err(Stop::Error(error)) => Err(error),
        }
    }

    pub(super) fn stalls(&self, seed: u64) -> Stalls {
        let (latency, interval) = self.dut.usual_cycles();
        Stalls {
            seed,
            latency: sane(latency),
            interval: sane(interval),
        }
    }

    /// Powers up a core with contents drawn from `seed`, runs `job` on it, and saves the waveform.
    pub(super) fn drive<T>(
        &self,
        seed: u64,
        vcd: Option<&Path>,
        job: impl FnOnce(&mut Driver) -> T,
    ) -> Result<T, CosimError> {
        // Learn now that the file can be made, but leave nothing there for Ctrl-C to strand.
        if let Some(path) = vcd.filter(|path| path.is_file() || !path.exists()) {
            drop(PendingFile::create(path)?);
        }
        let folder = vcd.map(|_| working_folder()).transpose()?;
        let draft = folder.as_ref().map(|dir| dir.path().join(icarus::WAVEFORM));
        let device = self.power_up(seed, draft.as_deref())?;
        let (latency, interval) = self.dut.slowest();
        let patience = 4 * (sane(latency) + sane(interval)) + 1000;
        let mut driver = Driver::new(device, self.dut.ports, patience, seed);
        let result = job(&mut driver);
        driver.finish()?;
        if let Some((draft, path)) = draft.zip(vcd) {
            let mut file = PendingFile::create(path)?;
            let mut draft = File::open(draft).map_err(cannot("read the simulator's waveform"))?;
            io::copy(&mut draft, &mut file).map_err(|cause| file.error(cause))?;
            file.commit()?;
        }
        Ok(result)
    }

    fn power_up(&self, seed: u64, vcd: Option<&Path>) -> Result<Box<dyn Device>, CosimError> {
        Ok(match &self.engine {
            Engine::Native(module) => Box::new(Native::start(module, self.dut.ports, seed, vcd)?),
            Engine::Verilator(program) => Box::new(program.start(seed, vcd)?),
            Engine::Icarus(program) => Box::new(program.start(vcd.and_then(Path::parent))?),
        })
    }
}

/// The stated timing may be wrong, which is for a check to say, so this keeps it within reason.
fn sane(cycles: usize) -> u64 {
    (cycles as u64).clamp(1, 1 << 24)
}
