//! Runs a point's frames through a core, beside the model.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};
use std::{panic, thread};

use crate::cosim::{CosimError, Harness};
use crate::montecarlo::{self, BLOCK_FRAMES, Counts, Plan, Span};

use super::{HardwareCounts, Point};

/// Simulators differ a thousandfold in speed. So a thread's turn doubles, within these numbers of
/// frames, until it takes long enough to hide a simulator's start.
const TURN_FRAMES: (u64, u64) = (16, 8192);
const TURN_TIME: Duration = Duration::from_millis(500);

/// Goes on from `point` until `plan` is done or `report` breaks. Frames are counted in their order
/// and by the model's stop rule, so the model's counts are those of a run without hardware.
pub(super) fn run(
    harness: &Harness,
    source: &montecarlo::Point,
    plan: &Plan,
    threads: usize,
    mut point: Point,
    mut report: impl FnMut(Point) -> ControlFlow<()>,
) -> Result<(), CosimError> {
    let mut turn_frames = TURN_FRAMES.0;
    while !plan.is_done(&point.counts) {
        let began = Instant::now();
        let turns = share_out(plan, point.counts.frames, turn_frames, threads);
        let outcomes: Vec<_> = thread::scope(|scope| {
            let start = |spans| scope.spawn(move || decode(harness, source, spans));
            let running: Vec<_> = turns.iter().map(Vec::as_slice).map(start).collect();
            let joined = running.into_iter().map(|thread| thread.join());
            (joined.map(|outcome| outcome.unwrap_or_else(|cause| panic::resume_unwind(cause))))
                .collect()
        });
        for outcome in outcomes {
            for (model, core) in outcome? {
                if !plan.is_done(&point.counts) {
                    point.counts += model;
                    *point.hardware.get_or_insert_default() += core;
                }
            }
        }
        if began.elapsed() < TURN_TIME {
            turn_frames = (2 * turn_frames).min(TURN_FRAMES.1);
        }
        if report(point).is_break() {
            break;
        }
    }
    Ok(())
}

/// The frames after the first `done`, in a turn of up to `frames` for each thread.
fn share_out(plan: &Plan, mut done: u64, frames: u64, threads: usize) -> Vec<Vec<Span>> {
    let frames = frames.min((plan.frame_limit() - done).div_ceil(threads as u64));
    let turn = |_| {
        let (end, mut spans) = (done + frames, Vec::new());
        while let Some(mut span) = span_after(plan, done).filter(|_| done < end) {
            let room = (end - done) as usize;
            span.frames.end = span.frames.end.min(span.frames.start + room);
            done += span.frames.len() as u64;
            spans.push(span);
        }
        spans
    };
    let turns = (0..threads).map(turn);
    turns.filter(|spans| !spans.is_empty()).collect()
}

fn span_after(plan: &Plan, frames: u64) -> Option<Span> {
    plan.next_span(&Counts {
        frames,
        ..Counts::default()
    })
}

/// Each frame's part of the model's counts and of the core's.
fn decode(
    harness: &Harness,
    source: &montecarlo::Point,
    spans: &[Span],
) -> Result<Vec<(Counts, HardwareCounts)>, CosimError> {
    let (mut symbols, mut frames) = (Vec::new(), Vec::new());
    for span in spans {
        let numbers = (span.frames.clone()).map(|at| span.block * BLOCK_FRAMES + at as u64);
        for (number, frame) in numbers.zip(source.frames(span)) {
            symbols.push(frame.symbols);
            let expected = (frame.output, frame.crc_failed);
            frames.push((number, frame.payload, expected, frame.counts));
        }
    }
    let pairs = frames.into_iter().zip(harness.decode(&symbols)?);
    let judged = pairs.map(|((number, sent, expected, counts), reply)| {
        let wrong = reply.payload != sent;
        let mismatch = reply.short || (reply.payload, reply.crc_failed) != expected;
        let core = HardwareCounts {
            errors: wrong.into(),
            mismatches: mismatch.into(),
            first_mismatch: mismatch.then_some(number),
        };
        (counts, core)
    });
    Ok(judged.collect())
}
