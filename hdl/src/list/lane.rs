//! One lane of the pipeline: from a place in the list to the two children of the path there.

use std::collections::{BTreeMap, HashMap};

use super::costs::Costs;
use super::decision::{Step, decision};
use super::leaf_metric;
use super::memory::PathMemory;
use super::node_metric::{Weighted, block_costs, scores};
use super::path::{Path, path_update, record_layout};
use super::shape::Shape;
use super::stages::{Channel, Stages, Word};
use super::survivors::Survivor;
use super::tally::{Request, tally};
use super::tree::{Descent, Row, Wanted, descend};
use crate::datapath::pipeline::{Pipeline, Time, Timed};
use crate::datapath::section::Results;
use crate::datapath::select::or_zeros;
use crate::datapath::table::Table;
use crate::rtl::{Expr, bits_for};

/// A way to continue a path.
#[derive(Clone)]
pub struct Child {
    pub word: Timed,
    /// Before saturation.
    pub metric: Timed,
}

/// The fields of a ROM's row for the pass that a beat belongs to.
pub type CostRow = HashMap<String, Timed>;

/// What a lane works out.
pub struct Lane {
    pub path: Path,
    pub word: Word,
    /// The child node that the pass stores, and the cost of the blocks above it.
    stored: Option<(Row, Timed)>,
    /// The better and the worse.
    pub children: [Child; 2],
    /// What the selection goes by.
    pub rank: Timed,
}

/// What the lanes share: the ROMs, and the memories that they all write.
pub struct Lanes<'a> {
    shape: &'a Shape,
    beat: &'a Results,
    costs: &'a Costs,
    /// The cost ROM and the syndrome ROM.
    tables: &'a [Table; 2],
    /// The ROMs' rows, once the first lane has asked for them.
    rows: HashMap<&'static str, CostRow>,
    continues: Timed,
    records: PathMemory,
    stages: Stages,
    bases: PathMemory,
}

impl<'a> Lanes<'a> {
    pub fn new(
        p: &mut Pipeline,
        (shape, beat): (&'a Shape, &'a Results),
        costs: &'a Costs,
        tables: &'a [Table; 2],
    ) -> Self {
        p.comment("The memories' write ports, which are driven further down.");
        let has_bases = shape.is_scored() && !shape.accumulates && shape.folds > 0;
        let base_bits = usize::from(has_bases) * shape.metric_bits;
        let signals = [&beat["valid"], &beat["last_word"]];
        Self {
            shape,
            beat,
            costs,
            tables,
            rows: HashMap::new(),
            records: PathMemory::new(p, shape, "records", record_layout(shape).width(), 1),
            stages: Stages::new(p, shape),
            bases: PathMemory::new(p, shape, "bases", base_bits, level_bits(shape)),
            continues: p.logic("continues", signals, 1, |[valid, last]| valid & !last),
        }
    }

    /// The row of `table` for each beat, in registers by stage `clock`.
    fn row(
        &mut self,
        p: &mut Pipeline,
        name: &'static str,
        table: &Table,
        clock: usize,
    ) -> CostRow {
        let beat = self.beat;
        let read = || {
            let clock = clock.saturating_sub(2);
            let address = p.at(&beat["pass"], clock);
            let fields = table.read(p, name, &address);
            let field = |(field, value): (String, Expr)| {
                let time = match value.is_constant() {
                    true => Time::default(),
                    false => Time::of_read(clock),
                };
                let word = Timed::new(format!("{name}_{field}"), value, time);
                (field.clone(), p.registered(format!("pass_{field}"), &word))
            };
            fields.into_iter().map(field).collect()
        };
        self.rows.entry(name).or_insert_with(read).clone()
    }

    /// Adds lane `index`, whose paths descend from `survivor`.
    pub fn add(
        &mut self,
        p: &mut Pipeline,
        index: usize,
        survivor: &Survivor,
        channel: &mut Channel,
    ) -> Lane {
        let (shape, beat, costs) = (self.shape, self.beat, self.costs);
        let (lane, prefix) = ((shape, beat, index), shape.lane_prefix(index));
        p.comment("The path's record. Passes write it to the two banks in turn.");
        let bank = p.logic(
            format!("{prefix}parent_bank"),
            [&beat["pass"]],
            0,
            |[pass]| !pass.bit(0),
        );
        let parent = self.records.read(p, lane, &survivor.parent, &bank);
        let clock = p.after([&parent, &survivor.word], 1).clock;
        let columns = self.row(p, "syndrome", &self.tables[1], clock);
        let columns = (0..shape.block).map(|i| columns[&format!("column{i}")].clone());
        let path = path_update(p, lane, survivor, &parent, &columns.collect::<Vec<_>>());

        p.comment("A word of the node that the pass reads, as the path sees it.");
        let word = self.stages.read(p, lane, &path, channel);

        p.comment("The bottom of the tree.");
        let row = self.row(p, "cost", &self.tables[0], word.messages.sign.time.clock);
        let wanted = self.wanted(&row);
        let tree = descend(p, lane, &word.messages, &row["limit"], &wanted);
        let in_tree = |size: usize| match size == shape.fold {
            true => &word.messages,
            false => tree.left.get(&size).unwrap_or_else(|| &tree.chosen[&size]),
        };

        p.comment("The children.");
        let nothing = Timed::new("nothing", Expr::zeros(0), Time::default());
        let blocks = costs
            .last_blocks
            .iter()
            .map(|&size| (size, in_tree(size).clone()));
        let request = Request {
            blocks: &blocks.collect::<BTreeMap<_, _>>(),
            largest: &costs.largest_sums,
            span: row.get("span").unwrap_or(&nothing),
            continues: &self.continues,
        };
        let sums = if request.blocks.is_empty() {
            Vec::new()
        } else {
            tally(p, lane, &request)
        };
        let (prefix, children) = match shape.accumulates {
            true => (
                nothing,
                leaf_metric::children(p, lane, &tree.chosen[&1], &path.metric, &row),
            ),
            false => self.node_children(p, index, (&word, &tree), &sums, &row),
        };
        Lane {
            rank: match sums.first() {
                Some([_, distance]) => distance.clone(),
                None => path.metric.clone(),
            },
            stored: tree.child.map(|child| (child, prefix)),
            path,
            word,
            children,
        }
    }

    fn wanted(&self, row: &CostRow) -> Wanted {
        let mut wanted = Wanted::default();
        if self.shape.accumulates {
            wanted.chosen.insert(1);
            return wanted;
        }
        for size in self.shape.tree_sizes() {
            if weights(row, size).is_some() {
                wanted.left.insert(size);
            } else if self.costs.last_blocks.contains(&size) {
                // The way to a step always turns left into its last block.
                wanted.chosen.insert(size);
            }
        }
        wanted
    }

    /// The cost that the children share, and the children, by the `node` metric.
    fn node_children(
        &mut self,
        p: &mut Pipeline,
        index: usize,
        (word, tree): (&Word, &Descent),
        sums: &[[Timed; 2]],
        row: &CostRow,
    ) -> (Timed, [Child; 2]) {
        let (shape, beat) = (self.shape, self.beat);
        let (lane, prefix) = ((shape, beat, index), shape.lane_prefix(index));
        let step = Step {
            span: &row["span"],
            parity: &row["parity"],
            indifferent: &row["indifferent"],
            largest: self.costs.largest_block,
        };
        let decision = decision(p, lane, sums, &step);
        let nothing = Timed::new("nothing", Expr::zeros(0), Time::default());
        if !shape.is_scored() {
            let only = Child {
                word: decision["better_word"].clone(),
                metric: nothing.clone(),
            };
            return (nothing, [only.clone(), only]);
        }

        let rows = tree
            .left
            .iter()
            .chain([(&shape.fold, &word.messages)])
            .rev();
        let weighted = rows.filter_map(|(&size, messages)| {
            let [erasure, disagreement] = weights(row, size)?;
            Some(Weighted {
                row: messages,
                erasure,
                disagreement,
            })
        });
        let weighted: Vec<Weighted> = weighted.collect();
        let cost = block_costs(p, lane, self.costs, &weighted, &self.continues);
        let mut base = nothing;
        if shape.folds > 0 {
            let clock = cost.time.clock.saturating_sub(2).max(word.owner.time.clock);
            let level = p.at(&beat["level"], clock).resize(level_bits(shape));
            let level = p.timed(
                format!("{prefix}base_level"),
                level,
                Time { clock, depth: 0 },
            );
            let stored = self.bases.read(p, lane, &word.owner, &level);
            base = p.logic(
                format!("{prefix}base"),
                [&stored, &beat["words"]],
                1,
                |[base, words]| or_zeros(&!words.top_bit(), &base),
            );
        }
        scores(p, lane, [&base, &cost], &decision, &row["last_weight"])
    }

    /// Drives the memories' write ports. Gives the clocks by which a pass must follow the last beat
    /// of the one before: for any pass, and for one that stored a stage.
    pub fn write(self, p: &mut Pipeline, lanes: &[Lane]) -> [usize; 2] {
        let Self { shape, beat, .. } = self;
        p.comment("What the pass leaves in the memories.");
        let records: Vec<&Timed> = lanes.iter().map(|lane| &lane.path.record).collect();
        let signals = [&beat["valid"], &beat["pass"]];
        let any = (self.records).write(p, beat, &records, signals, |[valid, pass]| {
            (valid, pass.bit(0))
        });
        let stored = lanes.iter().filter_map(|lane| lane.stored.as_ref());
        let (children, bases): (Vec<&Row>, Vec<&Timed>) =
            stored.map(|(row, base)| (row, base)).unzip();
        if children.is_empty() {
            return [any; 2];
        }
        let words: Vec<&Word> = lanes.iter().map(|lane| &lane.word).collect();
        let mut lead = any.max(self.stages.write(p, (shape, beat), &words, &children));
        if shape.is_scored() && !shape.accumulates {
            let widen = |(lane, base): (usize, &Timed)| {
                let name = format!("{}child_base", shape.lane_prefix(lane));
                p.logic(name, [base], 0, |[base]| base.resize(shape.metric_bits))
            };
            let bases: Vec<Timed> = bases.into_iter().enumerate().map(widen).collect();
            let signals = ["valid", "folding", "level"].map(|name| &beat[name]);
            // The last word's sum is the one that stays.
            let control = |[valid, folding, level]: [Expr; 3]| {
                let bits = level_bits(shape);
                (valid & folding, level.resize(bits).add(Expr::ones(bits)))
            };
            let bases: Vec<&Timed> = bases.iter().collect();
            lead = lead.max(self.bases.write(p, beat, &bases, signals, control));
        }
        [any, lead]
    }
}

/// The width of the number of a stored level.
fn level_bits(shape: &Shape) -> usize {
    bits_for(shape.folds.saturating_sub(1))
}

/// The weights of the erasures and the disagreements in the row of `size`, unless both are always zero.
fn weights(row: &CostRow, size: usize) -> Option<[&Timed; 2]> {
    let weights = ["erasure", "disagreement"].map(|what| &row[&format!("{what}{size}")]);
    Some(weights).filter(|weights| weights.iter().any(|weight| weight.width() > 0))
}
