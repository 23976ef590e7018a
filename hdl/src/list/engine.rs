//! Wires the decoding loop: sequencer, list memory, lanes, sorter, pruner, and back to the sequencer.

use tripolar_model::nr::Rntis;

use super::control::sequencer::{Conditions, Sequenced, sequencer};
use super::io::frames::{Waiting, rnti_bits};
use super::lane::lanes::{LaneOutputs, Lanes};
use super::lane::stages::Channel;
use super::shape::Shape;
use super::sort::offers::Offers;
use super::sort::pruner::{Pruned, PrunerInputs, pruner};
use super::sort::selector::selector;
use super::sort::sorter::{Sorted, SorterInputs, entry_clocks, sorter};
use super::sort::survivors::ListMemory;
use super::tables::catalog::Catalog;
use super::timing::period::{Depths, restart_clocks};
use super::token::Token;
use crate::datapath::messages::Messages;
use crate::datapath::pipeline::{Pipeline, Time, Timed};
use crate::datapath::select::one_hot;
use crate::rtl::{Builder, Expr, Module, bundle, cat};

bundle! {
    /// The engine's inputs.
    pub struct EngineInputs {
        /// Synchronous reset.
        rst,
        /// The frame that is to be decoded next.
        next: Waiting,
        /// The word at the address of a clock ago: set if negative.
        channel_sign,
        /// Its magnitudes, a plane for each bit, the least significant lowest.
        channel_magnitude,
        /// Set where that word is certain.
        channel_certain,
        /// The RNTI of the frame of a clock ago.
        rnti,
        /// Writes to the tables.
        load,
        /// The readout can take a codeword.
        readout_idle,
    }
}

bundle! {
    /// The engine's outputs.
    pub struct EngineOutputs {
        /// A frame's place in the store, and a word of it.
        address,
        /// The place of the frame whose RNTI is wanted.
        rnti_frame,
        /// The waiting frame is taken.
        taken,
        /// The oldest frame is decoded.
        leaving,
        /// A word of its codeword is here.
        codeword_valid,
        /// That word.
        codeword,
        /// The codeword fails the CRC.
        failed,
        /// In a core with a planner, its distance.
        distance,
        /// And the RNTI that its CRC fits.
        fitting_rnti,
    }
}

pub struct Engine {
    /// Its ports are [`EngineInputs`] and [`EngineOutputs`].
    pub module: Module,
    pub depths: Depths,
}

/// What the sequencer and the list memory hear from the end of the pipeline, as wires to be driven.
struct Feedback {
    /// For each context, its pass has left its results.
    retired: Expr,
    /// For each context, the last place of its list, where that varies.
    last_places: Expr,
    /// The place of the path to output, if any code has a selection.
    winner: Option<Expr>,
}

/// The tokens at which something happens. A reset clears them all down the pipeline.
struct Strobes {
    /// The last of a pass.
    ending: Timed,
    /// One that ends its paths, whose children go to the sorter.
    offering: Timed,
    /// One with a word of the winner's codeword.
    emitting: Timed,
    /// The last of a pass that sorts.
    closing: Timed,
}

/// The loop, with periods of at least `shortest` clocks.
pub fn engine(catalog: &Catalog, shortest: usize) -> Engine {
    let shape = &catalog.shape;
    let doc = "Decodes the stored frames by successive-cancellation list decoding. In each pass the list\n\
               streams through the pipeline, a path has two children, and the best go back to the list.\n\
               Stage s of the pipeline is s clocks after the sequencer's token.";
    let mut p = Pipeline::new(Builder::new("engine", doc), shape.logic_depth);
    let inputs = p.inputs(&input_widths(catalog));
    let (
        Sequenced {
            token,
            taken,
            leaving,
        },
        feedback,
    ) = control(&mut p, catalog, &inputs, shortest);
    let (token, rst) = (&token, &inputs.rst);
    let strobes = Strobes::new(&mut p, token, rst);

    let (list, survivors) = ListMemory::new(&mut p, shape, token, feedback.winner.as_ref());
    // A check is wide, so it is read as late as any logic depth allows.
    let rnti_clock = usize::from(shape.any_size.is_some());
    let rnti = Timed::new("rnti", &inputs.rnti, Time::of_read(rnti_clock));
    let mut shared = Lanes::new(&mut p, catalog, token, inputs.load.clone(), rnti);
    let mut word = Messages::new(&inputs.channel_sign, &inputs.channel_magnitude);
    word.magnitude
        .extend(shape.has_certain.then_some(inputs.channel_certain));
    let mut channel = Channel { word, clock: 0 };
    let lanes: Vec<LaneOutputs> = (survivors.iter().enumerate())
        .map(|(index, survivor)| shared.add(&mut p, index, survivor, &mut channel))
        .collect();
    let leads = shared.write(&mut p, &lanes);

    p.comment("The sorter, and the way back to the list memory.");
    let pruned = sort_and_prune(&mut p, shape, token, &lanes, &strobes, rst);
    p.stage(pruned.first.write.time.clock);
    list.write_first(&mut p, &pruned.first);
    if let Some(varying) = &pruned.varying {
        list.write_second(&mut p, &varying.second, &varying.first_ends);
    }
    let mut best = Expr::zeros(0);
    let selection_lead = feedback.winner.as_ref().map_or(0, |winner| {
        let (found, rank) = selector(&mut p, shape, token, &lanes);
        best = rank.value().clone();
        p.stage(found.time.clock);
        p.drive(winner, found.value());
        found.time.clock
    });

    p.comment(
        "Retirement: a pass ends just early enough for its frame's next pass to find the results.",
    );
    let early = |lead: usize| lead.max(leads.any).saturating_sub(restart_clocks(shape));
    let written = pruned.first.write.time.clock;
    let (distance, best_failed) = best.split(best.width().saturating_sub(1));
    let unchecked = Timed::nothing();
    let checked = shape.any_size.map_or(&lanes[0].path.failed, |_| &unchecked);
    let signals = [&strobes.emitting, &lanes[0].word.codeword, checked];
    let ([codeword_valid, codeword, failed], time) = p.operands(signals, 2);
    let fitting_rnti = match shape.any_size {
        Some(_) => p
            .at(&lanes[0].path.syndrome, time.clock)
            .resize(Rntis::BITS),
        None => Expr::zeros(0),
    };
    let depths = Depths {
        emit: time.clock,
        store: early(leads.store),
        select: early(selection_lead),
        sort: match shape.varies() {
            true => written,
            false => early(written + 1),
        },
    };
    feedback.retire(&mut p, shape, token, &strobes.ending, &pruned, depths);

    p.comment("");
    let rnti_frame_bits = usize::from(shape.takes_rnti) * shape.frame_bits();
    let outputs = EngineOutputs {
        address: cat([&token.word, &token.pass.frame].map(|part| p.at(part, channel.clock))),
        rnti_frame: p.at(&token.pass.frame, rnti_clock).resize(rnti_frame_bits),
        taken: taken.value().clone(),
        leaving: leaving.value().clone(),
        codeword_valid,
        codeword,
        failed: cat([failed, best_failed]),
        distance,
        fitting_rnti,
    };
    p.outputs(&outputs);
    Engine {
        module: p.finish(),
        depths,
    }
}

fn input_widths(catalog: &Catalog) -> EngineInputs<usize> {
    let shape = &catalog.shape;
    EngineInputs {
        rst: 1,
        next: Waiting {
            waiting: 1,
            waiting_frame: shape.frame_bits(),
            waiting_code: shape.code_bits(),
        },
        channel_sign: shape.fold,
        channel_magnitude: shape.magnitude_bits(shape.n) * shape.fold,
        channel_certain: shape.certain_bits() * shape.fold,
        rnti: rnti_bits(shape),
        load: catalog.load_bits(),
        readout_idle: 1,
    }
}

/// Adds the sequencer.
fn control(
    p: &mut Pipeline,
    catalog: &Catalog,
    inputs: &EngineInputs,
    shortest: usize,
) -> (Sequenced<Timed>, Feedback) {
    let shape = &catalog.shape;
    p.comment("The sequencer, and what it hears from the end of the pipeline.");
    let varying_bits = usize::from(shape.varies()) * shape.place_bits();
    let feedback = Feedback {
        retired: p.forward("retired", shape.in_flight),
        last_places: p.forward("last_places", shape.in_flight * varying_bits),
        winner: catalog
            .selects()
            .then(|| p.forward("winner", shape.place_bits())),
    };
    let EngineInputs {
        rst,
        next,
        load,
        readout_idle,
        ..
    } = inputs.clone();
    let (code, planned) = catalog.look_up(p, &next.waiting_code, &load);
    let conditions = Conditions {
        rst,
        waiting: next.waiting,
        waiting_frame: next.waiting_frame,
        readout_idle,
        retired: feedback.retired.clone(),
        last_places: feedback.last_places.clone(),
        first_pass: code.first_pass,
        opening: planned.opening,
        rounds: planned.rounds,
        load,
    };
    (sequencer(p, catalog, &conditions, shortest), feedback)
}

impl Strobes {
    fn new(p: &mut Pipeline, token: &Token<Timed>, rst: &Expr) -> Self {
        let mut all = |name: &str, flags: &[&Timed]| {
            let all = |flags: Vec<Expr>| flags.into_iter().fold(true.into(), |a: Expr, b| a & b);
            p.logic_on(name, flags, 1, all).cleared_by(rst)
        };
        let Token {
            valid,
            last_word,
            flags,
            ..
        } = token;
        let ending = all("pass_ends", &[valid, last_word, &token.last_group]);
        Self {
            offering: all("offering", &[valid, last_word, &flags.sorting]),
            emitting: all("emitting", &[valid, &flags.emitting, &token.pass.active]),
            closing: all("closing", &[&ending, &flags.sorting]),
            ending,
        }
    }
}

impl Feedback {
    /// Tells the sequencer of each pass that is over, when its `ending` token is at its depth.
    fn retire(
        &self,
        p: &mut Pipeline,
        shape: &Shape,
        token: &Token<Timed>,
        ending: &Timed,
        pruned: &Pruned,
        depths: Depths,
    ) {
        let mut retire = |name: &str, flag: &Timed, clock: usize| {
            let [ends, flag, context] =
                [ending, flag, &token.pass.context_id].map(|signal| p.at(signal, clock));
            let contexts = one_hot(&context, shape.in_flight).mask(&(ends & flag));
            p.wire(format!("{name}_retires"), contexts)
        };
        let flags = &token.flags;
        let stored = retire("store", &flags.storing, depths.store)
            | retire("selection", &flags.selecting, depths.select);
        let listed = match &pruned.varying {
            Some(list) => {
                one_hot(list.done_context.value(), shape.in_flight).mask(list.done.value())
            }
            None => retire("sort", &flags.sorting, depths.sort),
        };
        p.stage(depths.sort);
        p.drive(&self.retired, stored | listed);
        if let Some(list) = &pruned.varying {
            p.drive(&self.last_places, list.list_ends.value());
        }
    }
}

/// Adds the sorter and the pruner, which tells it when to merge.
fn sort_and_prune(
    p: &mut Pipeline,
    shape: &Shape,
    token: &Token<Timed>,
    lanes: &[LaneOutputs],
    strobes: &Strobes,
    rst: &Expr,
) -> Pruned {
    let merge = p.forward("merge", 1);
    let (sorted, clock) = sort(p, shape, token, lanes, strobes, rst, &merge);
    let inputs = PrunerInputs {
        rst,
        sorted: &sorted,
        closing: &strobes.closing,
        clock,
        prune_threshold: &lanes[0].costs.prune_threshold,
    };
    let pruned = pruner(p, shape, token, &inputs);
    let merging = match shape.groups() {
        1 => !p.at(&token.flags.frozen, clock),
        _ => pruned.merge.value().clone(),
    };
    p.drive(&merge, merging);
    pruned
}

/// Adds the sorter. Gives its outputs, and the stage at which children enter its cells.
fn sort(
    p: &mut Pipeline,
    shape: &Shape,
    token: &Token<Timed>,
    lanes: &[LaneOutputs],
    strobes: &Strobes,
    rst: &Expr,
    merge: &Expr,
) -> (Sorted, usize) {
    let better = Offers::new(p, shape, lanes, false);
    let worse = Offers::new(p, shape, lanes, true);
    // A key reaches every cell's comparator, so it comes straight from a register.
    let signals = [&better.keys, &better.words, &worse.keys, &worse.words];
    let settled = p.after(signals.into_iter().flatten(), 0);
    let clock = match shape.is_scored() {
        true => settled.registered(),
        false => settled.clock,
    };
    let mut joined = |signals: &[Timed]| cat(signals.iter().map(|signal| p.at(signal, clock)));
    let inputs = SorterInputs {
        better_keys: joined(&better.keys),
        better_words: joined(&better.words),
        worse_keys: joined(&worse.keys),
        worse_words: joined(&worse.words),
        rst: rst.clone(),
        merge: merge.clone(),
        offering: p.at(&strobes.offering, clock),
        closing: p.at(&strobes.closing, clock),
        ranking: !p.at(&token.flags.frozen, clock),
        coming: p
            .at(&strobes.offering, clock - 1)
            .resize(shape.varies().into()),
        last_place: p.at(&token.last_place, clock - 1),
    };
    p.stage(clock);
    (sorter(p, shape, &inputs), clock + entry_clocks(shape))
}
