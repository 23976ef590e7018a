//! Takes a batch through an engine, as many frames at a time as fill a row.

use std::ops::Range;
use std::slice::from_ref;

use super::answer::Answer;
use super::backend::Backend;
use super::batch::Batch;
use super::bytes::ByteTree;
use super::census;
use super::engine::{Algorithm, Engine, REAL_COST_SCALE};
use super::float;
use super::layout::Layout;
use super::list::List;
use super::paths::Paths;
use super::payload::Payload;
use super::received::Format;
use super::recovery::Root;
use super::row::{LANES, Row, WORD, bit_at, polar_transform};
use super::sc::Overtaken;
use super::schedule::{self, Step};
use super::sums::Sums;
use super::tree::Tree;
use super::trits::TritTree;
use super::verdict::{FinalLists, Sent, Verdict};
use crate::decoder::needed_positions;
use crate::{Candidate, Decoded, Design};

/// A decoder with no second try.
pub(super) struct Single {
    pub(super) core: Box<Core>,
    /// A batch's values, if the engine takes them in another format.
    expanded: Vec<Row>,
    pub(super) verdicts: Vec<Verdict>,
    pub(super) answers: Vec<Answer>,
}

/// The results of consecutive frames, in a series of batches.
#[non_exhaustive]
pub struct Results<'a, T> {
    /// The number of their batch, from 0.
    pub batch: usize,
    /// The place of the first in that batch.
    pub first: usize,
    /// A result for each.
    pub frames: &'a [T],
}

/// What a decoder gives for a frame.
pub(super) trait Outcome: Sized {
    /// Works out those of `frames`.
    fn work_out(decoder: &mut Single, batch: &Batch, frames: Range<usize>);

    /// What that left, for the same `frames`.
    fn latest(decoder: &Single, frames: Range<usize>) -> &[Self];
}

pub(super) struct Core {
    design: Design,
    algorithm: Algorithm,
    backend: Backend,
    layout: Layout,
    /// That of each segment.
    payloads: Vec<Payload>,
    steps: Vec<Step>,
    engine: Engine,
    root: Root,
    /// The segment that is being decoded.
    segment: usize,
    list: List,
    sums: Sums,
    lists: FinalLists,
    spare: Vec<Row>,
    /// Each frame's distance to the word sent.
    sent_distance: Row,
    /// The root messages that must not be erased, with the certain ones; 0 if no frame is flagged.
    needed: usize,
    /// 1 for each frame whose segment has fewer, else 0.
    empty: Row,
}

impl Single {
    pub(super) fn new(design: &Design, algorithm: Algorithm, backend: Backend) -> Single {
        let forks = match algorithm {
            Algorithm::Unquantized(..) => &design.bit_steps(),
            _ => design.steps(),
        };
        let engine = Engine::new(design, algorithm);
        let root = Root {
            format: match engine {
                _ if matches!(algorithm, Algorithm::Unquantized(..)) => Format::Llrs,
                Engine::Sc(_) => Format::of_symbols(design.tree_levels()),
                Engine::ByteNode(_) => Format::Bytes,
                _ => Format::Trits,
            },
            symbol_limit: design.symbol_limit(),
            scales: design.any_size().is_some(),
            limit: design.tree_levels().limit(),
        };
        let by_nodes = matches!(engine, Engine::TritNode(_) | Engine::ByteNode(_));
        let layout = Layout::new(design);
        let certain = layout.certain.iter().filter(|&&is| is).count();
        let core = Core {
            design: design.clone(),
            algorithm,
            backend,
            layout,
            payloads: design
                .payload_positions()
                .iter()
                .map(|bits| Payload::new(bits))
                .collect(),
            steps: schedule::steps(design.n(), forks, &design.placement(), by_nodes),
            engine,
            root,
            segment: 0,
            list: List::new(
                Paths::new(backend, design.list_size()),
                algorithm.prune_threshold(design),
            ),
            sums: Sums::new(design.n()),
            lists: FinalLists::EMPTY,
            spare: Vec::with_capacity(design.n().div_ceil(2 * WORD)),
            sent_distance: Row::ZERO,
            needed: needed_positions(design) + certain,
            empty: Row::ZERO,
        };
        Single {
            core: Box::new(core),
            expanded: Vec::new(),
            verdicts: Vec::with_capacity(Batch::FRAMES),
            answers: (0..Batch::FRAMES)
                .map(|_| Answer::with_capacity(design.k() + Payload::SLACK))
                .collect(),
        }
    }

    /// The same list decoder, which gives every frame this `number` of tries.
    pub(super) fn counted_as_try(mut self, number: u32) -> Single {
        self.core.lists.tries = Row([number; LANES]);
        self
    }

    pub(super) fn track_losses(&mut self) {
        self.core.list.lags = Some(Row::ZERO);
        if let Engine::Sc(decoder) = &mut self.core.engine {
            decoder.overtaken = Some(Vec::new());
        }
    }

    pub(super) fn overtaken(&self) -> &[Overtaken] {
        match &self.core.engine {
            Engine::Sc(decoder) => decoder.overtaken.as_deref().unwrap_or_default(),
            _ => &[],
        }
    }

    /// The final lists of `frames`.
    pub(super) fn decode(&mut self, batch: &Batch, frames: Range<usize>) -> Vec<Decoded<f64>> {
        let mut lists = vec![Vec::new(); frames.len()];
        let mut empty = [false; Batch::FRAMES];
        for segment in 0..self.core.layout.matching.segments {
            let received = self.core.receive(batch, segment, &mut self.expanded);
            (empty.iter_mut().zip(self.core.empty.0)).for_each(|(any, own)| *any |= own != 0);
            for row in self.core.rows(frames.clone()) {
                self.core.decode_row(batch, received, row.start);
                row.for_each(|frame| lists[frame - frames.start].push(self.core.final_list(frame)));
            }
        }
        // An ensemble's frames fill one row.
        let Core {
            design,
            lists: last,
            ..
        } = &*self.core;
        let decoded = |(lists, frame)| {
            Decoded::from_lists(design, lists, last.tries[frame] as usize, empty[frame])
        };
        lists.into_iter().zip(frames).map(decoded).collect()
    }
}

impl Outcome for Verdict {
    fn work_out(decoder: &mut Single, batch: &Batch, frames: Range<usize>) {
        decoder.verdicts.clear();
        decoder.verdicts.resize(frames.len(), Verdict::default());
        for segment in 0..decoder.core.layout.matching.segments {
            let received = decoder.core.receive(batch, segment, &mut decoder.expanded);
            decoder.core.measure_sent(batch, received);
            for row in decoder.core.rows(frames.clone()) {
                decoder.core.decode_row(batch, received, row.start);
                let verdicts = &mut decoder.verdicts[row.start - frames.start..];
                decoder.core.judge_row(batch, row, verdicts);
            }
        }
    }

    fn latest(decoder: &Single, _: Range<usize>) -> &[Self] {
        &decoder.verdicts
    }
}

impl Outcome for Answer {
    fn work_out(decoder: &mut Single, batch: &Batch, frames: Range<usize>) {
        decoder.answers.iter_mut().for_each(Answer::clear);
        for segment in 0..decoder.core.layout.matching.segments {
            let received = decoder.core.receive(batch, segment, &mut decoder.expanded);
            for row in decoder.core.rows(frames.clone()) {
                decoder.core.decode_row(batch, received, row.start);
                row.for_each(|frame| decoder.core.add_output(frame, &mut decoder.answers[frame]));
            }
        }
    }

    fn latest(decoder: &Single, frames: Range<usize>) -> &[Self] {
        &decoder.answers[frames]
    }
}

impl Core {
    /// Those of the last row.
    pub(super) fn final_lists(&self) -> &FinalLists {
        &self.lists
    }

    fn frames_in_row(&self) -> usize {
        LANES / self.list.paths.size
    }

    /// Splits `frames` into those that are decoded side by side.
    fn rows(&self, frames: Range<usize>) -> impl Iterator<Item = Range<usize>> + use<> {
        assert!(frames.end <= Batch::FRAMES, "a batch has no {frames:?}");
        let width = self.frames_in_row();
        (frames.start / width..frames.end.div_ceil(width))
            .map(move |row| frames.start.max(row * width)..frames.end.min((row + 1) * width))
    }

    #[inline(always)]
    fn lanes(&self, frame: usize) -> Range<usize> {
        let first = frame * self.list.paths.size % LANES;
        first..first + self.list.paths.size
    }

    /// Turns to `segment`, and gives its root messages. Also sets `empty`.
    fn receive<'a>(
        &mut self,
        batch: &'a Batch,
        segment: usize,
        expanded: &'a mut Vec<Row>,
    ) -> &'a [Row] {
        assert!(batch.layout == self.layout, "the batch is of another code");
        self.segment = segment;
        self.backend.vectorized(
            #[inline(always)]
            || {
                let rows = self.root.messages(batch, segment, expanded);
                if self.needed > 0 {
                    self.empty = census::has_fewer(rows, self.root.format, self.needed);
                }
                rows
            },
        )
    }

    /// Sets `sent_distance` from the segment's root messages.
    fn measure_sent(&mut self, batch: &Batch, rows: &[Row]) {
        let sent = &batch.codewords[self.layout.rows_of(self.segment)];
        let (format, distance) = (self.root.format, &mut self.sent_distance);
        self.backend.vectorized(
            #[inline(always)]
            || match format {
                Format::Trits => TritTree::distance(rows, sent, distance),
                Format::Bytes => ByteTree::distance(rows, sent, distance),
                Format::Llrs => float::distance(rows, sent, distance),
            },
        );
    }

    /// Decodes the row that holds `frame`. Leaves `lists`, and the paths' bits at the top of `sums`.
    fn decode_row(&mut self, batch: &Batch, received: &[Row], frame: usize) {
        let first = frame - frame % self.frames_in_row();
        let (backend, top) = (self.backend, self.design.n().ilog2() as usize);
        let (steps, list, sums) = (&self.steps[..], &mut self.list, &mut self.sums);
        let (format, lists) = (self.root.format, &mut self.lists);
        lists.crc_failed = Row::ZERO;
        macro_rules! vectorized {
            ($($work:tt)*) => {
                backend.vectorized(#[inline(always)] || { $($work)* })
            };
        }
        vectorized!(list.restart());
        match &mut self.engine {
            Engine::Sc(decoder) => vectorized! {
                decoder.run(received, format, sums.at_mut(top), lists);
                list.metric = lists.distance;
            },
            Engine::MinSumEnsemble(decoder) => vectorized! {
                decoder.run(received, format, sums.at_mut(top), lists);
                list.metric = lists.distance;
            },
            Engine::ExactEnsemble(decoder) => vectorized! {
                decoder.run(received, format, sums.at_mut(top), lists);
                list.metric = lists.distance;
            },
            Engine::Sliced(decoder) => {
                decoder.run(received, sums.at_mut(top));
                vectorized!(TritTree::distance(
                    received,
                    sums.at(top),
                    &mut lists.distance
                ));
            }
            Engine::Leaf(decoder) => vectorized! {
                list.paths.spread(received, first, &mut decoder.tree.levels[top]);
                decoder.run(steps, list, sums);
                TritTree::distance(&decoder.tree.levels[top], sums.at(top), &mut lists.distance);
            },
            Engine::TritNode(decoder) => vectorized! {
                list.paths.spread(received, first, decoder.root());
                decoder.run(steps, list, sums);
                lists.distance = list.metric;
            },
            Engine::ByteNode(decoder) => vectorized! {
                list.paths.spread(received, first, decoder.root());
                decoder.run(steps, list, sums);
                lists.distance = list.metric;
            },
            Engine::Float(decoder) => vectorized! {
                list.paths.spread(received, first, &mut decoder.levels[top]);
                decoder.run(steps, list, sums);
                float::distance(&decoder.levels[top], sums.at(top), &mut lists.distance);
            },
        }
        vectorized!(self.conclude(batch, first, top));
    }

    /// Turns the codewords into the words that hold the information bits, and checks those.
    #[inline(always)]
    fn conclude(&mut self, batch: &Batch, first: usize, top: usize) {
        let (lists, bits) = (&mut self.lists, self.sums.at_mut(top));
        if !self.layout.systematic {
            polar_transform(bits);
        }
        let mut sent = [Row::ZERO];
        self.list
            .paths
            .spread(from_ref(&batch.targets), first, &mut sent);
        self.layout
            .check(bits, &sent[0], &mut lists.crc_failed, &mut self.spare);
        (lists.metric, lists.vacant) = (self.list.metric, self.list.vacant);
    }

    /// Marks the paths whose payload is not the one sent, in the row that starts with frame `first`.
    #[inline(always)]
    fn mark_wrong(&mut self, batch: &Batch, first: usize) {
        let (lists, bits) = (
            &mut self.lists,
            self.sums.at(self.design.n().ilog2() as usize),
        );
        let mut sent = [Row::ZERO];
        lists.wrong = Row::ZERO;
        let rows = self.layout.rows_of(self.segment);
        for ((bits, frames), &mask) in bits
            .iter()
            .zip(batch.bits[rows.clone()].chunks(1))
            .zip(&self.layout.payload[rows])
        {
            self.list.paths.spread(frames, first, &mut sent);
            for lane in 0..LANES {
                lists.wrong[lane] |= (bits[lane] ^ sent[0][lane]) & mask;
            }
        }
    }

    fn judge_row(&mut self, batch: &Batch, frames: Range<usize>, verdicts: &mut [Verdict]) {
        self.backend.vectorized(
            #[inline(always)]
            || {
                self.mark_wrong(batch, frames.start - frames.start % self.frames_in_row());
                for (frame, so_far) in frames.zip(verdicts) {
                    let (distance, lot) = (self.sent_distance[frame], batch.lots[frame]);
                    let (lanes, selection) = (self.lanes(frame), self.design.selection());
                    let (mut verdict, lane) =
                        self.lists.judge(lanes, selection, Sent { distance, lot });
                    verdict.crc_failed |= self.empty[frame] != 0;
                    if verdict.selected {
                        verdict.bit_errors = self.bit_errors(batch, frame, lane);
                    }
                    if let Some(lags) = &self.list.lags {
                        verdict.lag = lags[lane] as u16;
                    }
                    so_far.include(verdict);
                }
            },
        );
    }

    /// In how many bits the payload of the path in `lane` differs from that of `frame`.
    #[inline(always)]
    fn bit_errors(&self, batch: &Batch, frame: usize, lane: usize) -> u16 {
        let segment = self.layout.rows_of(self.segment);
        let rows = self
            .sums
            .at(self.design.n().ilog2() as usize)
            .iter()
            .zip(&batch.bits[segment.clone()]);
        let wrong = |((bits, sent), mask): ((&Row, &Row), &u32)| (bits[lane] ^ sent[frame]) & mask;
        rows.zip(&self.layout.payload[segment])
            .map(wrong)
            .map(u32::count_ones)
            .sum::<u32>() as u16
    }

    fn final_list(&self, frame: usize) -> Vec<Candidate<f64>> {
        let present = self
            .lanes(frame)
            .filter(|&lane| self.lists.vacant[lane] == 0);
        present.map(|lane| self.candidate(lane)).collect()
    }

    /// Adds the segment's selected path to `answer`.
    fn add_output(&self, frame: usize, answer: &mut Answer) {
        let lane = (self.lists).select(self.lanes(frame), self.design.selection());
        let rows = self.sums.at(self.design.n().ilog2() as usize);
        self.payloads[self.segment].read(rows, lane, &mut answer.payload);
        answer.empty |= self.empty[frame] != 0;
        answer.crc_failed |= self.lists.crc_failed[lane] != 0 || answer.empty;
        answer.distance += self.scores(lane).1;
    }

    fn candidate(&self, lane: usize) -> Candidate<f64> {
        let (metric, distance) = self.scores(lane);
        Candidate {
            info_bits: self.bits(lane, &self.layout.message).collect(),
            metric,
            distance,
            crc_ok: self.lists.crc_failed[lane] == 0,
            rnti: None,
        }
    }

    fn bits(&self, lane: usize, positions: &[usize]) -> impl Iterator<Item = bool> {
        let rows = self.sums.at(self.design.n().ilog2() as usize);
        (positions.iter()).map(move |&position| bit_at(rows, lane, position))
    }

    /// A path's metric and distance.
    fn scores(&self, lane: usize) -> (f64, f64) {
        let FinalLists {
            metric, distance, ..
        } = &self.lists;
        match self.algorithm {
            Algorithm::Unquantized(..) => (metric.real(lane).into(), distance.real(lane).into()),
            Algorithm::RealCosts if !self.design.ends_with_distance() => (
                f64::from(metric[lane]) / REAL_COST_SCALE,
                distance[lane].into(),
            ),
            _ => (metric[lane].into(), distance[lane].into()),
        }
    }
}
