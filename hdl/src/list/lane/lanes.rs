//! One lane of the pipeline: from a place in the list to the two children of the path there.

use std::collections::{BTreeMap, HashMap};

use super::bounds::Bounds;
use super::child::{Child, Children};
use super::common::Lane;
use super::decision::{Outcome, decision};
use super::dynamic_frozen::dynamic_frozen;
use super::leaf_metric;
use super::memory::PathMemory;
use super::node_metric::{Parts, Weighted, block_costs, scores};
use super::path::{Goal, Path, Survivor, path_update, record_layout};
use super::stages::{Channel, Stages, Word};
use super::tally::{Request, Sums, tally};
use super::tree::{Descent, NodeWord, Wanted, descend};
use crate::datapath::pipeline::{Pipeline, Time, Timed};
use crate::datapath::select::or_zeros;
use crate::datapath::table::Fields;
use crate::list::check::Check;
use crate::list::shape::Shape;
use crate::list::tables::catalog::Catalog;
use crate::list::tables::contents::TableId;
use crate::list::tables::costs::{CommonCosts, CostRow, MetricCosts, NodeCosts, Weights};
use crate::list::tables::syndrome::syndrome_row;
use crate::list::token::Token;
use crate::rtl::{Expr, bits_for};

/// What a lane works out.
pub struct LaneOutputs {
    pub path: Path,
    pub word: Word,
    /// The child node that the pass stores, in a core that stores any.
    stored: Option<NodeWord>,
    /// The cost of the blocks above that child.
    base: Timed,
    pub children: Children,
    /// From the pass's row of the cost table.
    pub costs: CommonCosts<Timed>,
    /// What the selection goes by.
    pub rank: Timed,
}

/// The clocks by which a pass must follow the last token of the one before, to read what that wrote.
pub struct Leads {
    pub any: usize,
    /// After a pass that stored a stage.
    pub store: usize,
}

/// What the lanes share: the ROMs, and the memories that they all write.
pub struct Lanes<'a> {
    shape: &'a Shape,
    token: &'a Token<Timed>,
    catalog: &'a Catalog<'a>,
    bounds: Bounds,
    /// The bus that writes the tables.
    load: Expr,
    /// What each token's frame is checked against.
    goal: Goal,
    /// The ROMs' rows, once the first lane has asked for them.
    rows: HashMap<TableId, Fields<Timed>>,
    continues: Timed,
    records: PathMemory,
    stages: Stages,
    bases: PathMemory,
}

impl<'a> Lanes<'a> {
    pub fn new(
        p: &mut Pipeline,
        catalog: &'a Catalog<'a>,
        token: &'a Token<Timed>,
        load: Expr,
        rnti: Timed,
    ) -> Self {
        let shape = &catalog.shape;
        p.comment("The next token is another word of the same path.");
        let has_bases = shape.is_scored() && !shape.accumulates && shape.stored_levels > 0;
        let base_bits = usize::from(has_bases) * shape.metric_bits;
        let signals = [&token.valid, &token.last_word];
        Self {
            shape,
            token,
            catalog,
            bounds: Bounds::new(catalog),
            load,
            goal: match shape.any_size {
                Some(_) => Goal::Check(Box::new(Check::of(p, &rnti))),
                None => Goal::Rnti(rnti),
            },
            rows: HashMap::new(),
            records: PathMemory::new(p, shape, "records", record_layout(shape).width(), 1),
            stages: Stages::new(p, shape),
            bases: PathMemory::new(p, shape, "bases", base_bits, level_bits(shape)),
            continues: p.logic("continues", signals, 1, |[valid, last]| valid & !last),
        }
    }

    /// A table's row for each token, in registers by stage `clock`.
    fn row(&mut self, p: &mut Pipeline, table: TableId, clock: usize) -> &Fields<Timed> {
        let read = || {
            let (name, clock) = (table.describe().0, clock.saturating_sub(2));
            let address = p.at(&self.token.pass.row, clock);
            let fields = self.catalog.read(p, table, &address, &self.load);
            fields.map(|field, value| {
                let time = match value.is_constant() {
                    true => Time::default(),
                    false => Time::of_read(clock),
                };
                let word = Timed::new(format!("{name}_{field}"), value, time);
                p.registered(format!("pass_{field}"), &word)
            })
        };
        self.rows.entry(table).or_insert_with(read)
    }

    /// Adds lane `index`, whose paths descend from `survivor`.
    pub fn add(
        &mut self,
        p: &mut Pipeline,
        index: usize,
        survivor: &Survivor,
        channel: &mut Channel,
    ) -> LaneOutputs {
        let (shape, token) = (self.shape, self.token);
        let lane = Lane {
            shape,
            token,
            index,
        };
        let path = self.path(p, lane, survivor);

        p.comment("A word of the node that the pass reads, as the path sees it.");
        let word = self.stages.read(p, lane, &path, channel);

        p.comment("The bottom of the tree.");
        let clock = word.node.messages.sign.time.clock;
        let CostRow { common, metric } = CostRow::new(shape, self.row(p, TableId::Costs, clock));
        let tree = descend(p, lane, &word.node, &common.limit, &self.wanted(&metric));

        p.comment("The children.");
        let sums = self.sums(p, lane, &word, &tree, &metric);
        let (base, mut children) = match &metric {
            MetricCosts::Leaf(costs) => {
                let children =
                    leaf_metric::children(p, lane, &tree.chosen[&1], &path.metric, costs);
                (Timed::nothing(), children)
            }
            MetricCosts::Node(costs) => self.node_children(p, lane, &word, &tree, &sums, costs),
        };
        if shape.has_dynamic_frozen {
            children = dynamic_frozen(p, lane, &path.syndrome, &common, children);
        }
        LaneOutputs {
            rank: sums
                .first()
                .map_or(&path.metric, |sums| &sums.disagree)
                .clone(),
            stored: tree.child,
            base,
            path,
            word,
            children,
            costs: common,
        }
    }

    fn path(&mut self, p: &mut Pipeline, lane: Lane, survivor: &Survivor) -> Path {
        p.comment("The path's record. Passes write it to the two banks in turn.");
        let row = &lane.token.pass.row;
        let bank = p.logic(lane.name("parent_bank"), [row], 0, |[row]| !row.bit(0));
        let parent = self.records.read(p, lane, &survivor.parent, &bank);
        let clock = p.after([&parent, &survivor.word], 1).clock;
        let columns = syndrome_row(lane.shape, self.row(p, TableId::Syndrome, clock));
        path_update(p, lane, survivor, &parent, &columns, &self.goal)
    }

    fn wanted(&self, costs: &MetricCosts<Timed>) -> Wanted {
        let mut wanted = Wanted::default();
        let MetricCosts::Node(costs) = costs else {
            wanted.chosen.insert(1);
            return wanted;
        };
        for size in self.shape.tree_sizes() {
            if weights(costs, size).is_some() {
                wanted.left.insert(size);
            } else if self.bounds.last_blocks.contains(&size) {
                // The way to a step always turns left into its last block.
                wanted.chosen.insert(size);
            }
        }
        wanted
    }

    /// The last block's sums for each place of a step, if any pass has a use for them.
    fn sums(
        &self,
        p: &mut Pipeline,
        lane: Lane,
        word: &Word,
        tree: &Descent,
        costs: &MetricCosts<Timed>,
    ) -> Vec<Sums<Timed>> {
        if self.bounds.last_blocks.is_empty() {
            return Vec::new();
        }
        let in_tree = |size: usize| match size == lane.shape.fold {
            true => &word.node.messages,
            false => tree.left.get(&size).unwrap_or_else(|| &tree.chosen[&size]),
        };
        let sizes = self.bounds.last_blocks.iter();
        let request = Request {
            blocks: &BTreeMap::from_iter(sizes.map(|&size| (size, in_tree(size).clone()))),
            largest: &self.bounds.largest_sums,
            span: match costs {
                MetricCosts::Node(costs) => &costs.step.span,
                MetricCosts::Leaf(_) => &Timed::nothing(),
            },
            continues: &self.continues,
        };
        tally(p, lane, &request)
    }

    /// The cost that the children share, and the children, by the `node` metric.
    fn node_children(
        &mut self,
        p: &mut Pipeline,
        lane: Lane,
        word: &Word,
        tree: &Descent,
        sums: &[Sums<Timed>],
        costs: &NodeCosts<Timed>,
    ) -> (Timed, Children) {
        let decision = decision(p, lane, sums, &costs.step, self.bounds.largest_block);
        if !lane.shape.is_scored() {
            let child = |outcome: Outcome| Child {
                word: outcome.word,
                metric: Timed::nothing(),
            };
            let (better, worse) = (child(decision.better), child(decision.worse));
            return (Timed::nothing(), Children { better, worse });
        }
        let root = (&lane.shape.fold, &word.node.messages);
        let rows = tree.left.iter().chain([root]).rev();
        let weighted = rows.filter_map(|(&size, row)| {
            weights(costs, size).map(|weights| Weighted { row, weights })
        });
        let weighted: Vec<Weighted> = weighted.collect();
        let largest = self.bounds.largest_cost;
        let blocks = block_costs(p, lane, largest, &weighted, &self.continues);
        let parts = Parts {
            base: &self.base(p, lane, word, blocks.time.clock),
            blocks: &blocks,
            last_weight: &costs.step.last_weight,
        };
        scores(p, lane, &parts, &decision)
    }

    /// The cost of the blocks above the node that `word` is of, for use in stage `due`.
    fn base(&mut self, p: &mut Pipeline, lane: Lane, word: &Word, due: usize) -> Timed {
        let Lane { shape, token, .. } = lane;
        if shape.stored_levels == 0 {
            return Timed::nothing();
        }
        let clock = due.saturating_sub(2).max(word.owner.time.clock);
        let level = p.at(&token.pass.level, clock).resize(level_bits(shape));
        let level = p.timed(lane.name("base_level"), level, Time::at(clock));
        let stored = self.bases.read(p, lane, &word.owner, &level);
        let signals = [&stored, &token.flags.rooted];
        p.logic(lane.name("base"), signals, 1, |[base, rooted]| {
            or_zeros(&!rooted, &base)
        })
    }

    /// Drives the memories' write ports.
    pub fn write(self, p: &mut Pipeline, lanes: &[LaneOutputs]) -> Leads {
        let Self { shape, token, .. } = self;
        p.comment("What the pass leaves in the memories.");
        let records: Vec<&Timed> = lanes.iter().map(|lane| &lane.path.record).collect();
        let signals = [&token.valid, &token.pass.row];
        let any = (self.records).write(p, token, &records, signals, |[valid, row]| {
            (valid, row.bit(0))
        });
        let children: Vec<&NodeWord> = lanes.iter().flat_map(|lane| &lane.stored).collect();
        if children.is_empty() {
            return Leads { any, store: any };
        }
        let words: Vec<&Word> = lanes.iter().map(|lane| &lane.word).collect();
        let mut lead = any.max(self.stages.write(p, shape, token, &words, &children));
        if shape.is_scored() && !shape.accumulates {
            let widen = |(index, lane): (usize, &LaneOutputs)| {
                let name = format!("{}child_base", shape.lane_prefix(index));
                p.logic(name, [&lane.base], 0, |[base]| {
                    base.resize(shape.metric_bits)
                })
            };
            let bases: Vec<Timed> = lanes.iter().enumerate().map(widen).collect();
            let signals = [&token.valid, &token.flags.storing, &token.pass.level];
            // The last word's sum is the one that stays.
            let control = |[valid, storing, level]: [Expr; 3]| {
                let bits = level_bits(shape);
                (valid & storing, level.resize(bits).add(Expr::ones(bits)))
            };
            let bases: Vec<&Timed> = bases.iter().collect();
            lead = lead.max(self.bases.write(p, token, &bases, signals, control));
        }
        Leads { any, store: lead }
    }
}

/// The width of the number of a stored level.
fn level_bits(shape: &Shape) -> usize {
    bits_for(shape.stored_levels.saturating_sub(1))
}

/// The weights in the row of `size`, unless both are always zero.
fn weights(costs: &NodeCosts<Timed>, size: usize) -> Option<&Weights<Timed>> {
    let weights = &costs.weights[&size];
    (weights.erasure.width() + weights.disagreement.width() > 0).then_some(weights)
}
