//! Runs a point's frames through a core, beside the model.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::{HardwareCounts, Point};
use crate::Result;
use crate::cosim::{CosimError, Harness};
use crate::montecarlo::{self, BLOCK_FRAMES, Plan, Span, thread_pool};

/// Simulators differ a thousandfold in speed. So a round's blocks for each thread double, up to
/// this many, until it takes long enough that little is lost in waiting for its last.
const MOST_BLOCKS: usize = 64;
const ROUND: Duration = Duration::from_millis(500);

/// Goes on from `point` until `plan` is done or `report` breaks. Blocks are counted in their order
/// and by the model's stop rule, so the model's counts are those of a run without hardware.
pub(super) fn run(
    (harness, tid): (&Harness, u8),
    source: &montecarlo::Point,
    plan: &Plan,
    threads: usize,
    mut point: Point,
    mut report: impl FnMut(Point) -> ControlFlow<()>,
) -> Result {
    let (pool, mut blocks) = (thread_pool(threads)?, 1);
    while !plan.is_done(&point.counts) {
        let (began, empty) = (Instant::now(), Point::new(point.noise, true));
        let spans = plan.spans(point.counts.frames);
        let spans: Vec<Span> = spans.take(blocks * pool.current_num_threads()).collect();
        let decode = |span| decode((harness, tid), source, span, empty);
        let round = || spans.par_iter().with_max_len(1).map(decode).collect();
        let outcomes: Vec<_> = pool.install(round);
        for outcome in outcomes {
            if !plan.is_done(&point.counts) {
                point.add(&outcome?);
            }
        }
        if began.elapsed() < ROUND {
            blocks = (2 * blocks).min(MOST_BLOCKS);
        }
        if report(point).is_break() {
            break;
        }
    }
    Ok(())
}

/// Adds the frames of `span` to `sum`. Each span has a newly powered core to itself, so that its
/// timing does not depend on how the run is divided.
fn decode(
    (harness, tid): (&Harness, u8),
    source: &montecarlo::Point,
    span: &Span,
    mut sum: Point,
) -> Result<Point, CosimError> {
    let frames = source.quantized_frames(span);
    let first = span.block * BLOCK_FRAMES + span.frames.start as u64;
    let sent = (first..).zip(&frames);
    let sent = sent.map(|(number, frame)| harness.frame_of(number, tid, &frame.levels));
    let streamed = harness.stream(sent.collect())?;
    let replies = streamed.replies.into_iter().zip(streamed.intervals);
    for ((number, frame), (reply, interval)) in (first..).zip(frames).zip(replies) {
        let wrong = reply.payload != frame.payload;
        let expected = (frame.output, frame.crc_failed);
        let mismatch = reply.short || (reply.payload, reply.crc_failed) != expected;
        sum.add(&Point {
            counts: frame.counts,
            bit_errors: Some(frame.bit_errors),
            hardware: Some(HardwareCounts {
                errors: wrong.into(),
                mismatches: mismatch.into(),
                first_mismatch: mismatch.then_some(number),
                timed_frames: interval.is_some().into(),
                timed_cycles: interval.unwrap_or(0),
            }),
            ..sum
        });
    }
    Ok(sum)
}
