//! The library side of co-simulation: the stimulus, and harnesses on sources of the caller's.

use std::fs;

use tripolar_hdl::{Core, CoreOptions};
use tripolar_model::{Design, DesignSpec, Trit, decode};
use tripolar_sim::cosim::{Backend, Frame, Harness, Sources, Stimulus};

fn core(soft_bits: Option<usize>) -> (Design, Core) {
    let design = DesignSpec::new(32, 16).build().unwrap();
    let mut options = CoreOptions::default();
    options.soft_bits = soft_bits;
    let core = Core::build(&design, &options).unwrap();
    (design, core)
}

#[test]
fn a_default_run_holds_every_kind_of_frame() {
    let (design, core) = core(None);
    let stimulus = Stimulus::new(&design, core.info(), None, 1);
    let frames: Vec<Frame> = (0..24).map(|index| stimulus.mixed(index)).collect();
    let some = |wanted: &dyn Fn(&Frame) -> bool| frames.iter().any(wanted);
    assert!(some(&|frame| frame.symbols == [-1; 32]));
    assert!(some(&|frame| frame
        .symbols
        .iter()
        .all(|symbol| [0, -2].contains(symbol))));
    assert!(some(&|frame| [1, 0, -1, -2]
        .iter()
        .all(|code| frame.symbols.contains(code))));
    assert!(some(&|frame| frame.symbols.len() < 32));
    assert!(some(&|frame| frame.symbols.len() == 32 && frame.tlast));
    assert!(some(&|frame| !frame.tlast));
}

#[test]
fn noisy_frames_are_erased_as_often_as_the_channel_says() {
    for soft_bits in [None, Some(10)] {
        let (design, core) = core(soft_bits);
        let stimulus = Stimulus::new(&design, core.info(), None, 1);
        let erasures = |frame: Frame| {
            let erased = |symbol: &&i32| match frame.threshold {
                Some(threshold) => symbol.unsigned_abs() < threshold,
                None => *symbol % 2 == 0,
            };
            frame.symbols.iter().filter(erased).count()
        };
        let count: usize = (0..2000).map(|index| erasures(stimulus.noisy(index))).sum();
        let channel = design.channel(stimulus.ebn0()).distribution();
        let error = count as f64 / 64_000.0 - channel.probability(Trit::Erased);
        // Four standard deviations.
        assert!(error.abs() < 0.0055, "{error}");
    }
}

#[test]
fn threads_decode_on_sources_with_macros_and_included_files() {
    let (design, core) = core(Some(3));
    let folder = tempfile::tempdir().unwrap();
    let top = folder.path().join("the top.v");
    fs::write(folder.path().join("body.vh"), core.verilog("")).unwrap();
    fs::write(&top, "`ifdef WANTED\n`include \"body.vh\"\n`endif\n").unwrap();
    let sources = Sources::new([&top]);
    assert!(Harness::verilog(Backend::Icarus, &design, core.info(), &sources).is_err());

    let sources = sources.define("WANTED");
    let harness = Harness::verilog(Backend::Icarus, &design, core.info(), &sources).unwrap();
    let decode_batch = |step: usize| {
        let frame = |start: usize| {
            (0..32)
                .map(|i| Trit::ALL[(start + i * i / step) % 3])
                .collect()
        };
        let frames: Vec<Vec<Trit>> = (0..3).map(frame).collect();
        let replies = harness.decode(&frames).unwrap();
        assert_eq!(replies.len(), frames.len());
        for (frame, reply) in frames.iter().zip(replies) {
            assert_eq!(reply.payload, decode(&design, frame).unwrap().payload);
        }
    };
    rayon::join(|| decode_batch(2), || decode_batch(5));
    assert!(harness.decode(&[vec![Trit::Plus; 31]]).is_err());
}
