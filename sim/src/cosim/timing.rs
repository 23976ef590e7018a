//! Measures a circuit's latency and interval, and holds them to the stated ones.

use tripolar_model::nr::Code;

use super::driver::{Driver, Stop, Times, Transit};
use super::dut::Dut;
use super::frame::Frame;
use super::report::Report;
use super::sizes;
use super::stimulus::{Kind, Stimulus};

/// Any codes beyond this many get no run of their own.
const MOST_CODES: usize = 16;
/// A core of every size is timed on its slowest ones too, after this many frames. Those alone take as
/// long as dozens of the usual ones.
const THOROUGH_FRAMES: u64 = 100;

/// Sends a few more frames to the idle circuit, without stalls, and times them.
pub(super) fn measure(
    driver: &mut Driver,
    dut: &Dut,
    stimulus: &Stimulus,
    report: &mut Report,
    mut timed: impl FnMut(),
) -> Result<(), Stop> {
    let (mut next, timed_sizes) = (report.frames, timed_sizes(dut, report.frames));
    let mut send_from = |stimulus: &Stimulus, kind, tid, count: usize, report: &mut Report| {
        let frames = (next..next + count as u64).map(|index| stimulus.frame(index, kind, tid));
        let mut frames: Vec<Frame> = frames.collect();
        next += count as u64;
        // A change of scale would make the driver wait for the core to empty.
        let scale = (frames[0].threshold, frames[0].step);
        frames
            .iter_mut()
            .for_each(|frame| (frame.threshold, frame.step) = scale);
        let mut times = Vec::new();
        driver.stream(dut, frames.into_iter(), None, |transit: Transit| {
            times.push(transit.times);
            timed();
            // They are not counted as frames, so they only add a mismatch to a clean run.
            if report.mismatches == 0 {
                report.compare(dut, transit);
            }
        })?;
        Ok::<_, Stop>(times)
    };
    for &code in &timed_sizes {
        let stimulus = stimulus.clone().only_size(code);
        let times = send_from(&stimulus, Kind::Noisy, None, 2, report)?;
        if dut.encoder().is_some() {
            hold(report, encoder_times(&times), dut.timing(0), true);
            continue;
        }
        let latency = times[0].first_out.saturating_sub(times[0].last_in);
        let interval = times[1].last_out - times[0].last_out;
        hold(report, [latency, interval], dut.timing(0), true);
        hold_last_beat(report, dut, times[0]);
    }
    if !timed_sizes.is_empty() {
        return Ok(());
    }
    let mut send =
        |kind, tid, count, report: &mut Report| send_from(stimulus, kind, tid, count, report);
    if dut.encoder().is_some() {
        for tid in 0..dut.designs().len() {
            let times = send(Kind::Noisy, Some(tid), 2, report)?;
            hold(report, encoder_times(&times), dut.timing(tid), false);
        }
        return Ok(());
    }
    let (is_bound, (kinds, count)) = (dut.timing_is_bound(), bursts(dut));
    let settling = dut.frames_in_flight() + 1;
    for &kind in kinds {
        let times = send(kind, None, count, report)?;
        let latency = times[0].first_out.saturating_sub(times[0].last_in);
        let pairs = times[if is_bound { 0 } else { settling }..].windows(2);
        let interval = pairs.fold(0, |most, two| most.max(two[1].last_out - two[0].last_out));
        hold(report, [latency, interval], dut.timing(0), is_bound);
        hold_last_beat(report, dut, times[0]);
    }
    let (codes, count) = runs_of_one_code(dut);
    for tid in 0..codes {
        let times = send(Kind::Random, Some(tid), count, report)?;
        hold_pace(report, dut, tid, &times);
        hold_intake(report, dut, tid, times[0]);
    }
    if let count @ 1.. = long_run(dut) {
        let times = send(Kind::Random, None, count, report)?;
        let measured = times[count - 1].last_out - times[0].last_in;
        let (latency, sustained) = dut.slowest();
        if measured > (count * sustained + 2 * latency) as u64 {
            report.timing_faults.push(format!(
                "sustained_interval_cycles is stated as {sustained}, but {count} frames of noise took {measured} clocks"
            ));
        }
        let gaps = times
            .windows(2)
            .map(|two| two[1].last_out - two[0].last_out);
        hold(report, [0, gaps.fold(0, u64::max)], dut.timing(0), true);
    }
    Ok(())
}

/// An encoder's latency and interval, from two frames.
fn encoder_times(times: &[Times]) -> [u64; 2] {
    [times[0].first_out, times[1].first_in].map(|time| time - times[0].first_in)
}

/// The sizes on which a core of every size is timed after so many `frames`, with two frames of each.
fn timed_sizes(dut: &Dut, frames: u64) -> Vec<Code> {
    match dut.any_size() {
        Some(sizes) if frames >= THOROUGH_FRAMES => sizes::slowest(sizes).into(),
        Some(_) => vec![sizes::common()],
        None => Vec::new(),
    }
}

/// The frames of noise that try the sustained interval of any input. They take four times the
/// latency, so the core is full for most of the run, unless that bound is a loose one.
fn long_run(dut: &Dut) -> usize {
    let (latency, sustained) = dut.slowest();
    let most = match (dut.has_front(), dut.designs().len()) {
        (false, _) => 1024,
        (true, 1) => return 0,
        (true, _) => 16 * dut.frames_in_flight(),
    };
    match dut.info().sustained_interval_cycles {
        Some(_) => (4 * latency / sustained.max(1)).clamp(2, most),
        None => 0,
    }
}

/// The frames over which a run of one code is timed, at its end.
fn timed_frames(dut: &Dut) -> usize {
    2 * dut.frames_in_flight()
}

/// How many codes get a run to themselves, and the frames in one. Those before the timed ones fill the core.
fn runs_of_one_code(dut: &Dut) -> (usize, usize) {
    let is_stated = dut.has_front() && dut.info().sustained_interval_cycles.is_some();
    let codes = usize::from(is_stated) * dut.designs().len().min(MOST_CODES);
    (codes, 2 * timed_frames(dut) + 4)
}

/// A full core takes frames of `tid` no slower than stated. Its input is timed, as replies may bunch.
fn hold_pace(report: &mut Report, dut: &Dut, tid: usize, times: &[Times]) {
    let (frames, last) = (timed_frames(dut), times.len() - 1);
    let measured = (times[last].first_in - times[last - frames].first_in).div_ceil(frames as u64);
    let info = dut.info();
    for (name, stated) in [
        ("sustained_interval_cycles", info.sustained_interval_cycles),
        (
            "sustained_intervals",
            info.sustained_intervals.get(tid).copied(),
        ),
    ] {
        if let Some(stated) = stated.filter(|&stated| measured > stated as u64) {
            report.timing_faults.push(format!(
                "{name} is stated as {stated}, but a frame of tid {tid} took {measured} clocks"
            ));
        }
    }
}

/// The latency to the last beat is that to the first and the time of sending, as `synth` reports it.
fn hold_last_beat(report: &mut Report, dut: &Dut, times: Times) {
    let (measured, stated) = match dut.has_front() {
        true => (
            times.last_out.saturating_sub(times.last_in),
            dut.timing(0).0 + dut.sending_cycles(),
        ),
        false => (times.last_out - times.first_out, dut.sending_cycles()),
    };
    if measured > stated as u64 || (measured < stated as u64 && !dut.has_front()) {
        let fault =
            format!("a reply's last beat is due after {stated} clocks, and came after {measured}");
        report.timing_faults.push(fault);
    }
}

/// An idle core takes a symbol at every clock, from the first beat of this frame of `tid` to its last.
fn hold_intake(report: &mut Report, dut: &Dut, tid: usize, times: Times) {
    let symbols = dut.ports.in_symbols;
    let allowed = (dut.lengths(tid).0 - 1) / symbols * symbols;
    if let stalls @ 1.. = (times.last_in - times.first_in).saturating_sub(allowed as u64) {
        report.timing_faults.push(format!(
            "the idle core held up a frame of tid {tid} for {stalls} clocks"
        ));
    }
}

/// The kind of each burst of frames that times a decoder, and the frames in one.
fn bursts(dut: &Dut) -> (&'static [Kind], usize) {
    // A bound must hold for any input, so it is also tried on the frames that leave the most paths alive.
    let kinds: &[Kind] = match dut.timing_is_bound() {
        true => &[Kind::Noisy, Kind::Erased, Kind::Random],
        false => &[Kind::Noisy],
    };
    // The interval has settled once the core is full, and a few more frames show it.
    (
        kinds,
        (dut.frames_in_flight() + 4).max(dut.designs().len().min(16)),
    )
}

/// How many frames [`measure`] sends, after `earlier` ones.
pub(super) fn frames(dut: &Dut, earlier: u64) -> u64 {
    if let sizes @ 1.. = timed_sizes(dut, earlier).len() {
        return 2 * sizes as u64;
    }
    let (kinds, count) = bursts(dut);
    let (codes, each) = runs_of_one_code(dut);
    dut.encoder()
        .map_or(kinds.len() * count + codes * each + long_run(dut), |_| {
            2 * dut.designs().len()
        }) as u64
}

/// Records a latency and an interval, and whether they are as stated.
fn hold(report: &mut Report, measured: [u64; 2], stated: (usize, usize), is_bound: bool) {
    for (name, longest, measured, stated) in [
        (
            "latency_cycles",
            &mut report.latency_cycles,
            measured[0],
            stated.0 as u64,
        ),
        (
            "frame_interval_cycles",
            &mut report.frame_interval_cycles,
            measured[1],
            stated.1 as u64,
        ),
    ] {
        *longest = (*longest).max(Some(measured));
        if measured > stated || measured < stated && !is_bound {
            let fault = format!("{name} is stated as {stated} and measured as {measured}");
            report.timing_faults.push(fault);
        }
    }
}
