//! Takes the frames in flight in turn, and turns each one's next pass into tokens.
//!
//! A token is one word of one group of paths, and enters the pipeline at stage 0. A pass starts once
//! the pass before it of the same frame has left its results, so the frames fill each other's waits.
//!
//! Time is cut into periods. In each, every frame in flight goes through an equal share of the
//! program; then the oldest is done, and a new one takes its context. With one code, a context with
//! no frame runs all the same, which keeps the timetable the same for any traffic.

use super::fetch::{FetchInputs, Next, fetch};
use crate::datapath::pipeline::{Pipeline, Time, Timed};
use crate::datapath::section::Section;
use crate::datapath::select::{choose, one_hot, or_zeros, thermometer};
use crate::list::shape::Shape;
use crate::list::tables::catalog::Catalog;
use crate::list::token::Token;
use crate::rtl::{Builder, Bundle, Expr, Field, bits_for, bundle};

bundle! {
    /// What the sequencer waits for.
    pub struct Conditions {
        /// Synchronous reset.
        rst,
        /// A whole frame is stored.
        waiting,
        /// Its place in the store.
        waiting_frame,
        /// The readout can take a codeword.
        readout_idle,
        /// For each context, its pass has left its results.
        retired,
        /// For each context, the last place of its list, where that varies.
        last_places,
        /// The waiting frame's first pass.
        first_pass,
        /// In a core with a planner, the passes of its first period.
        opening,
        /// And of each later one.
        rounds,
        /// Writes to the tables.
        load,
    }
}

bundle! {
    /// The sequencer's outputs.
    pub struct Sequenced {
        /// What enters the pipeline.
        token: Token,
        /// The waiting frame is taken.
        taken,
        /// The oldest frame goes to the readout.
        leaving,
    }
}

/// Adds the sequencer to `p`. A period takes at least `shortest` clocks.
pub fn sequencer(
    p: &mut Pipeline,
    catalog: &Catalog,
    conditions: &Conditions,
    shortest: usize,
) -> Sequenced<Timed> {
    let shape = &catalog.shape;
    let doc = format!(
        "Runs the frames' passes, with {} in flight. Each token is one word of one path.",
        match shape.in_flight {
            1 => "one frame".to_owned(),
            frames => format!("{frames} frames"),
        }
    );
    let mut s = Section::new(p, "sequencer", &doc, 0);
    let inputs = conditions.map(|field, wire| s.take_wire(field.name, wire, field.doc()));
    let (rst, waiting) = (&inputs.rst, &inputs.waiting);
    let [admit, start] = ["admit", "start"].map(|name| s.forward(name, 1));
    let fetching = FetchInputs {
        rst,
        start: &start,
        load: &inputs.load,
        admit: &admit,
        waiting,
        frame: &inputs.waiting_frame,
        first_pass: &inputs.first_pass,
        opening: &inputs.opening,
        rounds: &inputs.rounds,
    };
    let next = fetch(&mut s, catalog, &fetching);
    let (pass, flags) = (&next.pass, &next.flags);

    s.comment("A context is busy from the start of a pass until its results are in the memories.");
    let ready = s.reg("ready_reg", shape.in_flight);
    let has_results = &flags.sorting | &flags.storing | &flags.selecting;
    let claimed = one_hot(&pass.context_id, shape.in_flight).mask(&(&start & has_results));
    s.update(&ready, (&ready & !claimed) | &inputs.retired)
        .reset(rst, (1 << shape.in_flight) - 1);
    let may_emit = !(&flags.emitting & &pass.active) | &inputs.readout_idle;
    let is_ready = choose(&pass.context_id, &ready.pieces(shape.in_flight));
    let is_ready = s.wire("is_ready", is_ready);
    let streaming = s.forward("streaming", 1);
    let handshake = Handshake {
        rst,
        cleared: &(&next.valid & is_ready & may_emit),
        start: &start,
        streaming: &streaming,
    };
    let (go, extent) = extent(&mut s, shape, &next, &inputs.last_places, handshake);

    let tokens = count_tokens(&mut s, shape, &next, &extent, handshake);
    s.drive(&streaming, &tokens.valid);
    s.drive(
        &start,
        go & (!&tokens.valid | (&tokens.last_word & &tokens.last_group)),
    );

    s.comment("A period starts when the last one is over, if there is a frame to work on.");
    let mut due = !(&next.running | &next.valid | &tokens.valid | &admit) & !(!ready).any();
    if shortest > 0 {
        due = due & period_timer(&mut s, shortest, rst, &admit);
    }
    let admitting = s.strobe("admit_reg", due & (waiting | &next.unfinished), rst);
    s.drive(&admit, admitting);

    s.comment("The pass that is under way.");
    let mut hold =
        |field: Field, value: &Expr| s.latch(format!("{}_reg", field.name), value, &start);
    let outputs = Sequenced {
        token: Token {
            pass: pass.map(&mut hold),
            flags: flags.map(hold),
            last_place: s.latch("last_place_reg", extent.last_place, &start),
            valid: tokens.valid,
            group: tokens.group,
            word: tokens.word,
            words: tokens.words,
            last_word: tokens.last_word,
            last_group: tokens.last_group,
        },
        taken: admit & waiting,
        leaving: &start & &flags.emitting & &pass.active,
    };
    s.comment("");
    let outputs =
        s.give_all(&outputs.map(|field, value| Timed::new(field.name, value, Time::default())));
    s.finish("token").get_all(&outputs)
}

/// A flag that allows the next `admit`, `shortest` clocks after the last.
fn period_timer(m: &mut Builder, shortest: usize, rst: &Expr, admit: &Expr) -> Expr {
    m.comment("The timer keeps a period as long as the ports need for a frame.");
    let bits = bits_for(shortest) + 1;
    let timer = m.reg("timer_reg", bits);
    let expired = m.wire("expired", timer.top_bit());
    // Loading the timer, its step below zero and `admit_reg` take a clock each.
    let doc = "The clocks of the shortest period, less 3 for the way round to admit";
    let start = m.constant("TIMER_START", shortest - 3, bits, doc);
    let counting = admit.select(start, timer.add(Expr::ones(bits)));
    m.update(&timer, counting)
        .when(admit | !&expired)
        .reset(rst, (1 << bits) - 1);
    expired
}

/// How the next pass takes over from the one that is under way.
#[derive(Clone, Copy)]
struct Handshake<'a> {
    rst: &'a Expr,
    /// Nothing but the sorter's room stands in its way.
    cleared: &'a Expr,
    /// Its first token comes in the next clock.
    start: &'a Expr,
    /// A token enters the pipeline in this one.
    streaming: &'a Expr,
}

/// How many paths the next pass has.
struct Extent {
    last_group: Expr,
    /// Where the list's length varies, its last place. Any groups after that are padding.
    last_place: Expr,
}

/// The next pass's extent, and whether it may start once it is `cleared` by the other conditions.
fn extent(
    m: &mut Builder,
    shape: &Shape,
    next: &Next,
    last_places: &Expr,
    Handshake {
        rst,
        cleared,
        start,
        streaming,
    }: Handshake,
) -> (Expr, Extent) {
    let (bits, sorting) = (shape.group_bits(), &next.flags.sorting);
    if !shape.varies() {
        let single = (&next.pass.first & !sorting) | &next.flags.emitting;
        let extent = Extent {
            last_group: m.pipe("next_last_group_reg", (!single).fill(bits)),
            last_place: Expr::zeros(0),
        };
        return (m.strobe("go_reg", cleared & !start, rst), extent);
    }

    m.comment(
        "A list of more than half the size is padded to the whole, as the sorter's merge needs.",
    );
    let cleared = m.strobe("cleared_reg", cleared & !start, rst);
    let single = &next.pass.first | &next.flags.emitting;
    let stored = choose(&next.pass.context_id, &last_places.pieces(shape.in_flight));
    let last_place = m.pipe("next_last_place_reg", or_zeros(&!single, &stored));
    let padded = m.wire(
        "padded",
        &last_place | (sorting & last_place.top_bit()).fill(bits),
    );
    let last_group = m.pipe("next_last_group_reg", &padded);

    m.comment(
        "A short list is sorted at the sorter's front, where a longer one must have left room.",
    );
    let backlog = m.reg("backlog_reg", bits);
    let pushing = m.reg("pushing_reg", 1);
    m.update(&pushing, sorting).when(start);
    let sorts = m.wire("sort_start", start & sorting);
    let shrinks = backlog.any() & !(&pushing & streaming);
    m.update(
        &backlog,
        sorts.select(&last_group, backlog.add(Expr::ones(bits))),
    )
    .when(sorts | shrinks)
    .reset(rst, 0);
    let has_room = !sorting | !padded.less_than(&backlog);
    let go = m.strobe("go_reg", cleared & has_room & !start, rst);
    (
        go,
        Extent {
            last_group,
            last_place,
        },
    )
}

/// The fields of a [`Token`] that are counted within a pass.
struct Tokens {
    valid: Expr,
    group: Expr,
    word: Expr,
    words: Expr,
    last_word: Expr,
    last_group: Expr,
}

fn count_tokens(
    m: &mut Builder,
    shape: &Shape,
    next: &Next,
    extent: &Extent,
    Handshake { rst, start, .. }: Handshake,
) -> Tokens {
    m.comment(
        "A pass goes through each word of each group of paths, and the next follows at once.",
    );
    let [valid, last_word, last_group] =
        ["valid_reg", "last_word_reg", "last_group_reg"].map(|name| m.reg(name, 1));
    let next_words = m.wire(
        "next_words",
        thermometer(&next.pass.level, shape.stored_levels),
    );
    let words = m.latch("words_reg", &next_words, start);
    let word = m.reg("word_reg", shape.stored_levels);
    m.update(&word, word.plus(1)).reset(start | &last_word, 0);
    let to_come = m.wire(
        "words_to_come",
        (!&word & &words).resize(shape.stored_levels.max(1)),
    );
    let is_next_last = to_come.is(1) | !words.resize(1);
    m.update(
        &last_word,
        start.select(!next_words.resize(1), is_next_last),
    );
    let last_word = if shape.stored_levels == 0 {
        true.into()
    } else {
        last_word
    };

    let bits = shape.group_bits();
    let [group, left] = ["group_reg", "groups_left_reg"].map(|name| m.reg(name, bits));
    let moves = m.wire("group_ends", start | &last_word);
    m.update(&group, group.plus(1))
        .when(&last_word)
        .reset(start, 0);
    m.update(
        &left,
        start.select(&extent.last_group, left.add(Expr::ones(bits))),
    )
    .when(&moves);
    let is_last = start.select(!extent.last_group.any(), left.resize(bits.max(1)).is(1));
    m.update(&last_group, is_last).when(moves);
    let last_group = if bits == 0 { true.into() } else { last_group };
    m.update(&valid, start | (&valid & !(&last_word & &last_group)))
        .reset(rst, 0);
    Tokens {
        valid,
        group,
        word,
        words,
        last_word,
        last_group,
    }
}
