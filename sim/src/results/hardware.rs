//! Runs a point's frames through a core, beside the model.
//!
//! For the mean interval, each block of 128 frames goes back to back through a core of its own, and the
//! frames that fill and drain the core are left out. An adaptive core takes far longer to settle. It
//! gets up to some thousands of frames at a time, after untimed copies that bring it to its steady
//! load, and the mean is taken at its input.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use rayon::prelude::*;
use tripolar_model::nr::Code;

use super::{HardwareCounts, Point};
use crate::Result;
use crate::cosim::{CosimError, Frame, Harness, Header};
use crate::montecarlo::{self, BLOCK_FRAMES, Plan, Span, thread_pool};

/// Simulators differ a thousandfold in speed. So a round's streams for each thread double, up to
/// this many, until it takes long enough that little is lost in waiting for its last.
const MOST_STREAMS: usize = 64;
const ROUND: Duration = Duration::from_millis(500);
/// An adaptive core gets this many frames at a time for each one that warms it up.
const FRAMES_A_WARM_UP: usize = 16;
/// Its latency is that of every eighth frame up to this one, each sent again to the idle core. More
/// would slow a long run, as a frame alone takes as many clocks as a hundred in a stream.
const LATENCY_FRAMES: u64 = 1 << 13;
const LATENCY_STRIDE: u64 = 8;

/// A core, and which of its codes a run is of.
#[derive(Clone, Copy)]
pub(super) struct Target<'a> {
    pub harness: &'a Harness,
    pub tid: u8,
    /// The size, if the core takes one with each frame.
    pub size: Option<Code>,
}

impl Target<'_> {
    pub fn frame(self, number: u64, levels: &[i8]) -> Frame {
        let mut frame = self.harness.frame_of(number, self.tid, levels);
        frame.header = self.size.map(|code| Header::new(code, 0.into()));
        frame
    }
}

/// Goes on from `point` until `plan` is done or `report` breaks. Blocks are counted in their order
/// and by the model's stop rule, so the model's counts are those of a run without hardware.
pub(super) fn run(
    target: Target,
    source: &montecarlo::Point,
    plan: &Plan,
    threads: usize,
    mut point: Point,
    mut report: impl FnMut(Point) -> ControlFlow<()>,
) -> Result {
    let (pool, mut streams) = (thread_pool(threads)?, 1);
    let blocks = (FRAMES_A_WARM_UP * target.harness.dut().warm_up_frames())
        .div_ceil(BLOCK_FRAMES as usize)
        .max(1);
    while !plan.is_done(&point.counts) {
        let (began, empty) = (Instant::now(), Point::new(point.noise, true));
        let spans = plan.spans(point.counts.frames);
        let spans: Vec<Span> = spans
            .take(streams * blocks * pool.current_num_threads())
            .collect();
        let decode = |spans| decode(target, source, spans, empty);
        let round = || {
            spans
                .par_chunks(blocks)
                .with_max_len(1)
                .map(decode)
                .collect()
        };
        let outcomes: Vec<_> = pool.install(round);
        for outcome in outcomes {
            if plan.is_done(&point.counts) {
                break;
            }
            for sum in outcome? {
                if !plan.is_done(&point.counts) {
                    point.add(&sum);
                }
            }
        }
        if began.elapsed() < ROUND {
            streams = (2 * streams).min(MOST_STREAMS);
        }
        if report(point).is_break() {
            break;
        }
    }
    Ok(())
}

/// The counts of each of `spans`, starting from `empty`. They have a newly powered core to
/// themselves. Unless that is adaptive there is one span, so that its timing does not depend on how
/// the run is divided.
fn decode(
    target: Target,
    source: &montecarlo::Point,
    spans: &[Span],
    empty: Point,
) -> Result<Vec<Point>, CosimError> {
    let (harness, mut frames) = (target.harness, Vec::new());
    for (place, span) in spans.iter().enumerate() {
        let numbers = span.block * BLOCK_FRAMES + span.frames.start as u64..;
        frames.extend(
            numbers
                .zip(source.quantized_frames(span))
                .map(|(number, frame)| (place, number, frame)),
        );
    }
    let sent = frames
        .iter()
        .map(|(_, number, frame)| target.frame(*number, &frame.levels));
    let sent: Vec<_> = sent.collect();
    let is_alone = |number: u64| {
        harness.times_latency() && number < LATENCY_FRAMES && number.is_multiple_of(LATENCY_STRIDE)
    };
    let alone: Vec<_> = sent
        .iter()
        .filter(|frame| is_alone(frame.index))
        .cloned()
        .collect();
    let mut latencies = match alone.is_empty() {
        true => Vec::new().into_iter(),
        false => harness.latencies(alone)?.into_iter(),
    };
    let (streamed, mut sums) = (harness.stream(sent)?, vec![empty; spans.len()]);
    let replies = streamed.replies.into_iter().zip(streamed.intervals);
    for ((place, number, frame), (reply, interval)) in frames.into_iter().zip(replies) {
        let latency = is_alone(number).then(|| latencies.next()).flatten();
        let wrong = reply.payload != frame.payload;
        let failed = match harness.dut().is_revised() {
            true => frame.crc_failed,
            false => !frame.crc_ok,
        };
        // Only the reference decoder gives the further flags of a core of every size.
        let reference = |_| harness.dut().expected(&target.frame(number, &frame.levels));
        let mismatch = reply.short
            || (&reply.payload, reply.crc_failed) != (&frame.output, failed)
            || target
                .size
                .map(reference)
                .is_some_and(|whole| whole != reply);
        sums[place].add(&Point {
            counts: frame.counts,
            bit_errors: Some(frame.bit_errors),
            hardware: Some(HardwareCounts {
                errors: wrong.into(),
                mismatches: mismatch.into(),
                first_mismatch: mismatch.then_some(number),
                timed_frames: interval.is_some().into(),
                timed_cycles: interval.unwrap_or(0),
                lone_frames: latency.is_some().into(),
                lone_cycles: latency.unwrap_or(0),
            }),
            ..empty
        });
    }
    Ok(sums)
}
