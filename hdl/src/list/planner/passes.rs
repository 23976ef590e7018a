//! Writes a segment's program, as [`Program`](crate::list::tables::program::Program) does for a
//! code that is known beforehand.
//!
//! The bits come in order, so the tree is walked lazily. The way down to a word is written when its
//! first step is met. It starts at the node whose left child the last such word ended. A right child
//! with no step is gone down too, to its last word, as that stores its sibling's partial sums.

use super::steps::group;
use crate::datapath::select::thermometer_count;
use crate::list::shape::Shape;
use crate::list::tables::costs::{Weights, row_sizes, weight_name};
use crate::list::tables::planned::named;
use crate::list::tables::program::{Flags, ProgramRow};
use crate::nr::Placed;
use crate::rtl::{Builder, Bundle, Expr, bits_for, bundle, cat};

bundle! {
    /// What the passes are made from.
    pub struct PassInputs {
        /// Synchronous reset.
        rst,
        /// A segment's walk starts.
        start,
        /// From the next clock on, its words less one.
        last_word,
        /// The tables have room.
        room,
        /// A bit is on offer.
        valid,
        /// That bit.
        bit: Placed,
    }
}

bundle! {
    /// A pass, for the tables.
    pub struct Planned {
        /// The bit on offer is taken.
        ready,
        /// The last bit has been dealt with.
        stop,
        /// A pass is to be written.
        write,
        /// Its row of the program.
        pass: ProgramRow,
        /// Its step's bits, less one.
        span,
        /// The syndrome dictates its bit.
        dynamic_frozen,
        /// The bit of the syndrome that does.
        syndrome_bit,
        /// For each row of the pipeline, the smallest first, whether its disagreements count.
        weights,
        /// The columns of the block that it decides.
        columns,
    }
}

impl Planned {
    /// The columns of its row of the costs that are not the same in every pass.
    pub fn costs(&self, shape: &Shape) -> Vec<(String, Expr)> {
        let mut values = named([
            ("span", self.span.clone()),
            ("dynamic_frozen", self.dynamic_frozen.clone()),
            ("syndrome_bit", self.syndrome_bit.clone()),
        ]);
        for (row, size) in row_sizes(shape).enumerate() {
            let weights = Weights {
                erasure: Expr::zeros(0),
                disagreement: self.weights.bit(row),
            };
            let in_row = |(field, value): (_, &Expr)| (weight_name(size, field), value.clone());
            values.extend(weights.fields().into_iter().map(in_row));
        }
        values
    }
}

/// The bit whose passes are being written.
struct Head {
    valid: Expr,
    bit: Placed,
    ends_step: Expr,
    span: Expr,
    /// The words, less one, of the next node on the way down to it. It is 0 once it is reached.
    descent: Expr,
    /// That node's left child has been decoded.
    summing: Expr,
}

/// Adds the block that writes the passes to `parent`.
pub fn passes(parent: &mut Builder, shape: &Shape, outer: &PassInputs) -> Planned {
    let doc = "Turns the bits of u into passes: the way down to each word, a fork for each step, and then\n\
               the selection and the output. It takes a bit a clock, but for the way down.";
    let mut m = Builder::new("passes", doc);
    let inputs = m.inputs_for(outer);
    let PassInputs {
        rst,
        last_word,
        room,
        ..
    } = &inputs;
    let [shift, storing] = ["shift", "stores"].map(|name| m.forward(name, 1));
    let opening = m.pipe("opening_reg", &inputs.start | rst);
    let head = head(&mut m, shape, &inputs, [&opening, &shift, &storing]);
    let descends = head.descent.bit(0);
    let ready = m.wire("may_shift", room & !&descends);
    m.drive(&shift, &ready & &inputs.valid);
    m.drive(&storing, room & descends & !&opening);
    let leaves = m.wire("leaves", &shift & &head.valid);
    let forks = m.wire("forks", &leaves & &head.ends_step);
    let stop = m.wire("ends", &leaves & &head.bit.is_end);
    let selecting = m.strobe("selects_reg", &stop, rst);
    let emitting = m.strobe("emits_reg", &selecting, rst);

    m.comment("The pass. A fork reads the largest node that ends with it.");
    let (column, word) = head.bit.u_index.split(bits_for(shape.fold - 1));
    let ended = m.wire("ended", trailing_ones(&head.bit.u_index));
    let ended = ended.split(column.width()).1;
    let top = &head.descent & !head.descent.shift_in(false);
    let is_right = m.wire("is_right", (word & top).any());
    let closes = m.wire("closes", &selecting | &emitting);
    let extent = closes.select(last_word, head.descent.bit(0).select(&head.descent, ended));
    let extent = m.pipe("extent_reg", extent);
    let turn = cat([Expr::zeros(column.width() - 1), is_right]);
    let index = head.descent.bit(0).select(turn, &column) | closes.fill(column.width());
    let index = m.pipe("index_reg", index);
    let blank = m.pipe("blank_reg", &storing & !&head.summing);
    let write = m.strobe("write_reg", &storing | &forks | closes, rst);
    let [sorting, storing] =
        [("sorting_reg", &forks), ("storing_reg", &storing)].map(|(name, flag)| m.pipe(name, flag));
    let [selecting, emitting] = [("selecting_reg", selecting), ("emitting_reg", emitting)]
        .map(|(name, flag)| m.pipe(name, flag));
    // After a store, a path's record holds no codeword that the next pass needs.
    let clear = m.reg("clear_reg", 1);
    m.update(&clear, &storing).when(&write).reset(&opening, 1);
    let pass = ProgramRow {
        index: index.clone(),
        level: thermometer_count(&extent),
        pause: Expr::zeros(0),
        flags: Flags {
            sorting,
            frozen: Expr::zeros(0),
            storing,
            blank,
            selecting,
            emitting,
            clear,
            rooted: extent.equals(last_word),
        },
    };
    let weights = weights(&mut m, shape, &head.bit, &index, &leaves, &opening);
    let column = |place: usize| {
        let is_own = head.bit.u_index.resize(bits_for(shape.block - 1)).is(place);
        m.latch(
            format!("column{place}_reg"),
            &head.bit.column,
            &leaves & is_own,
        )
    };
    let columns = cat((0..shape.block).map(column).collect::<Vec<_>>());

    m.comment("");
    let outputs = Planned {
        ready,
        stop,
        write,
        pass,
        span: m.pipe("span_reg", head.span.mask(&forks)),
        dynamic_frozen: m.pipe("dynamic_frozen_reg", &head.bit.is_check & forks),
        syndrome_bit: m.pipe("syndrome_bit_reg", &head.bit.residue),
        weights,
        columns,
    };
    m.finish_in(parent, "passes", outer, outputs)
}

/// The ones of `number` below its lowest zero.
fn trailing_ones(number: &Expr) -> Expr {
    cat((1..=number.width()).map(|bits| !(!number.resize(bits)).any()))
}

/// Takes the next bit at `shift`, with the way down that it needs. Each `storing` takes a level off that.
fn head(
    m: &mut Builder,
    shape: &Shape,
    inputs: &PassInputs,
    [opening, shift, storing]: [&Expr; 3],
) -> Head {
    let next = group(m, shape.block, &inputs.bit, shift, opening);
    m.comment("The node that has yet to be gone down, by its words less one; 0 within a word that has been reached.");
    let (column, word) = next.bit.u_index.split(bits_for(shape.fold - 1));
    let pending = m.reg("pending_reg", shape.stored_levels);
    let has_left = m.reg("has_left_reg", 1);
    let ends_word = m.wire("ends_word", !(!column).any());
    let ends_node = &ends_word & &has_left & !(!&word & pending.shift_in(false)).any();
    let is_decided = &next.bit.carries | &next.bit.is_check;
    let is_due = m.wire("is_due", &next.valid & (is_decided | ends_node));
    let is_done = m.wire(
        "is_done",
        &next.valid & ends_word & (&is_due | !pending.bit(0)),
    );
    let parent = cat([true.into(), trailing_ones(&word)]).resize(word.width());
    let following = is_done.select(parent, pending.mask(&!&is_due));
    m.update(&pending, opening.select(&inputs.last_word, following))
        .when(opening | shift);
    m.update(&has_left, true)
        .when(shift & is_done)
        .reset(opening, 0);

    let [valid, descent, summing] = [("valid", 1), ("descent", word.width()), ("summing", 1)]
        .map(|(name, width)| m.reg(format!("head_{name}_reg"), width));
    m.update(&valid, &next.valid).when(shift).reset(opening, 0);
    // What follows the last bit is no part of the code.
    let stop = &valid & &m.latch("head_at_end_reg", &next.bit.is_end, shift);
    let due = pending.mask(&(is_due & !stop));
    m.update(&descent, storing.select(descent.shift_in(false), due))
        .when(shift | storing)
        .reset(opening, 0);
    m.update(&summing, has_left & !storing)
        .when(shift | storing);
    let mut hold = |name: &str, value: &Expr| m.latch(format!("head_{name}_reg"), value, shift);
    Head {
        bit: next.bit.map(|field, value| hold(field.name, value)),
        ends_step: hold("ends_step", &next.ends_step),
        span: hold("span", &next.span),
        valid,
        descent,
        summing,
    }
}

/// For each of [`row_sizes`], whether the pass at `index` charges for the left sibling there.
fn weights(
    m: &mut Builder,
    shape: &Shape,
    bit: &Placed,
    index: &Expr,
    leaves: &Expr,
    opening: &Expr,
) -> Expr {
    m.comment("A left sibling before the first step costs every path the same, so it is left out.");
    let forked = m.reg("forked_reg", 1);
    let has_forked = m.wire("has_forked", &forked | &bit.carries | &bit.is_check);
    m.update(&forked, &has_forked)
        .when(leaves)
        .reset(opening, 0);
    let weight = |size: usize| {
        if size == 1 || size == shape.fold {
            return false.into();
        }
        let level = size.ilog2() as usize;
        let before = m.reg(format!("forked_before{size}_reg"), 1);
        m.update(&before, &has_forked)
            .when(leaves & bit.u_index.resize(level).is(size - 1))
            .reset(opening, 0);
        before & index.bit(level) & !index.resize(level).is(size - 1)
    };
    cat(row_sizes(shape).map(weight).collect::<Vec<Expr>>())
}
