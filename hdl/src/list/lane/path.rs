//! A path's record, and how a pass makes it from its parent's.
//!
//! The record holds what changes with every bit: the codeword so far of the current word of the
//! frame, with zeros for the bits to come, and the syndrome. For all that is larger it holds
//! pointers: for each stored stage, the place of the ancestor that worked it out.

use super::common::Lane;
use crate::datapath::pipeline::{Pipeline, Time, Timed};
use crate::datapath::section::Section;
use crate::datapath::transform::layer;
use crate::list::check::Check;
use crate::list::shape::Shape;
use crate::rtl::{Builder, Bundle, Expr, Layout, bundle, cat, pack};

bundle! {
    /// The fields of a record below its pointers.
    struct State {
        /// The codeword of the newest W bits.
        codeword,
        /// The sum of the parity check's columns for the bits so far.
        syndrome,
        /// No path has this place.
        empty,
        /// The path metric, where a child builds on it.
        metric,
    }
}

/// A record's fields.
struct Record {
    state: State,
    /// For each stored level, from the lowest.
    pointers: Vec<Expr>,
}

fn pointer_name(shape: &Shape, level: usize) -> String {
    format!("pointer{}", shape.fold << level)
}

pub fn record_layout(shape: &Shape) -> Layout {
    let state = State {
        codeword: shape.fold,
        syndrome: shape.crc_bits,
        empty: shape.empty_bits(),
        metric: shape.carried_bits(),
    };
    let state = state
        .fields()
        .into_iter()
        .map(|(field, &width)| (field.name.to_owned(), width));
    let pointers =
        (0..shape.stored_levels).map(|level| (pointer_name(shape, level), shape.place_bits()));
    Layout::new(state.chain(pointers))
}

impl Record {
    /// The fields of `word`, as wires `name_field`.
    fn unpack(m: &mut Builder, shape: &Shape, name: &str, word: &Expr) -> Self {
        let fields = record_layout(shape).unpack(m, name, word);
        let pointer = |level| fields[&pointer_name(shape, level)].clone();
        Self {
            state: fields.bundle(),
            pointers: (0..shape.stored_levels).map(pointer).collect(),
        }
    }

    /// The record as one word, a clock later.
    fn registered(&self, m: &mut Builder, shape: &Shape) -> Expr {
        let state = self
            .state
            .map(|field, value| m.pipe(format!("{}_reg", field.name), value));
        let pointer =
            |(level, pointer)| m.pipe(format!("{}_reg", pointer_name(shape, level)), pointer);
        cat([
            pack(&state),
            cat(self.pointers.iter().enumerate().map(pointer)),
        ])
    }
}

/// Where a place of the list comes from.
pub struct Survivor {
    /// The place whose record it takes. A pass that follows no sorting keeps each path's place.
    pub parent: Timed,
    /// What it adds to its parent's codeword.
    pub word: Timed,
    pub empty: Timed,
    pub metric: Timed,
}

/// What a frame's paths must come to.
pub enum Goal {
    /// A syndrome of zero, from a start that is this RNTI and the table's target.
    Rnti(Timed),
    Check(Box<Check<Timed>>),
}

/// A path, straight from registers.
pub struct Path {
    pub record: Timed,
    pub codeword: Timed,
    /// For each stored level, from the lowest.
    pub pointers: Vec<Timed>,
    pub syndrome: Timed,
    pub failed: Timed,
    /// No path has this place.
    pub empty: Timed,
    pub metric: Timed,
}

bundle! {
    /// What a path's record is made from.
    struct Update {
        /// The parent's record.
        parent,
        /// What the survivor adds to a block; else zero.
        word,
        /// The survivor is no path.
        survivor_empty,
        /// The survivor's metric.
        survivor_metric,
        /// The mask on the frame's CRC.
        rnti,
        /// This path's place in the list.
        place,
        /// The list has not yet forked.
        first,
        /// There is a survivor.
        fresh,
        /// Its block within the word.
        decided,
        /// A new word of the codeword starts.
        clear,
        /// The pass stores a stage.
        storing,
        /// The number of the last word that the pass reads.
        words,
    }
}

/// The record at this lane's place, from the `parent`'s. `columns` are those of the CRC's check.
pub fn path_update(
    p: &mut Pipeline,
    lane: Lane,
    survivor: &Survivor,
    parent: &Timed,
    columns: &[Timed],
    goal: &Goal,
) -> Path {
    let Lane {
        shape,
        token,
        index,
    } = lane;
    let layout = record_layout(shape);
    let doc =
        format!("Applies a survivor's decision to its parent's record.\nA record is {layout}.");
    let clock = p.after([parent, &survivor.word], 1).clock;
    let place = p.logic(lane.name("place"), [&token.group], 0, |[group]| {
        shape.place(&group, index)
    });
    let update = Update {
        parent,
        word: &survivor.word,
        survivor_empty: &survivor.empty,
        survivor_metric: &survivor.metric,
        rnti: match goal {
            Goal::Rnti(rnti) => rnti,
            Goal::Check(check) => &check.start,
        },
        place: &place,
        first: &token.pass.first,
        fresh: &token.pass.fresh,
        decided: &token.pass.decided,
        clear: &token.flags.clear,
        storing: &token.flags.storing,
        words: &token.words,
    };
    let mut s = Section::new(p, "path_update", &doc, clock);
    let mut take =
        |port: &str, signal: &Timed, doc: &str| s.take_at(port, signal, clock, doc).value().clone();
    let update = update.map(|field, signal| take(field.name, signal, field.doc()));
    let doc = "What that bit of the word adds to the syndrome";
    let column = |(i, column)| take(&format!("column{i}"), column, doc);
    let columns: Vec<Expr> = columns.iter().enumerate().map(column).collect();
    let record = updated(&mut s, shape, &update, &columns);
    s.stage(clock + 1);
    let record = Timed::new(
        "record",
        record.registered(&mut s, shape),
        Time::at(clock + 1),
    );
    s.comment("");
    let record = s.give("record", &record, "The path's record");

    let name = lane.name("path");
    let record = s.finish(&name).get(record);
    let Record { state, pointers } = Record::unpack(p, shape, &name, record.value());
    let timed =
        |field: &str, value: &Expr| Timed::new(format!("{name}_{field}"), value, record.time);
    let state = state.map(|field, value| timed(field.name, value));
    let pointer = |(level, pointer)| timed(&pointer_name(shape, level), pointer);
    Path {
        pointers: pointers.iter().enumerate().map(pointer).collect(),
        failed: match goal {
            Goal::Rnti(_) => p.logic(format!("{name}_failed"), [&state.syndrome], 2, |[bits]| {
                bits.any()
            }),
            Goal::Check(check) => check.fails(p, &name, &state.syndrome),
        },
        empty: match shape.varies() {
            true => survivor.empty.clone(),
            false => state.empty,
        },
        codeword: state.codeword,
        syndrome: state.syndrome,
        metric: state.metric,
        record,
    }
}

/// The parent's record, with the survivor's decision and the pointer to any stage that is stored.
fn updated(m: &mut Builder, shape: &Shape, update: &Update, columns: &[Expr]) -> Record {
    let Update {
        word,
        place,
        first,
        fresh,
        words,
        ..
    } = update;
    let Record {
        state: old,
        pointers,
    } = Record::unpack(m, shape, "parent", &update.parent);
    m.comment(
        "A set bit adds its row of the polar transform: the word, in each block that the row has.",
    );
    let blocks = transform_row(m, &update.decided);
    let added = cat((0..blocks.width()).map(|block| word.mask(&blocks.bit(block))));
    let added = m.wire("added", added);
    // Until the list forks, the first column is the syndrome that a path starts from.
    let start = first.select(update.rnti.resize(shape.crc_bits), &old.syndrome);
    let set = match shape.any_size {
        // A planner's columns are those of the bits of u, and it keeps the start with the frame.
        Some(_) => (0..shape.block.ilog2()).fold(word.clone(), |word, level| {
            m.wire(format!("bits_by{}", 1 << level), layer(&word, 1 << level))
        }),
        None => word | first.resize(shape.block),
    };
    let absent = first.select(place.any(), old.empty.resize(1));
    let empty = fresh.select(update.survivor_empty.resize(1), absent);
    let pointer = |(level, old): (usize, &Expr)| {
        let is_above = words.resize(shape.stored_levels + 1).bit(level + 1);
        (&update.storing & words.bit(level) & !is_above).select(place, old)
    };
    Record {
        state: State {
            codeword: old.codeword.mask(&!&update.clear) ^ added,
            syndrome: (columns.iter().enumerate()).fold(start, |sum, (i, column)| {
                sum ^ column.resize(shape.crc_bits).mask(&set.bit(i))
            }),
            empty: empty.resize(shape.empty_bits()),
            metric: fresh.select(&update.survivor_metric, old.metric.mask(&!first)),
        },
        pointers: pointers.iter().enumerate().map(pointer).collect(),
    }
}

/// Row `index` of the polar transform, built by doubling.
fn transform_row(m: &mut Builder, index: &Expr) -> Expr {
    (0..index.width()).fold(true.into(), |half: Expr, bit| {
        let row = cat([half.clone(), half.mask(&index.bit(bit))]);
        m.wire(format!("row_of_{}", 2 << bit), row)
    })
}
