//! Wires the list core's loop: sorter, memories, path update, PM unit, and back to the sorter.

use super::channel::known_counter;
use super::memory::path_memory;
use super::path::path_update;
use super::schedule::Schedule;
use super::shape::{Entry, Shape};
use super::sorter::sorter;
use crate::rtl::{Builder, Expr, Module, Outputs, cat};

/// What the loop takes from the rest of the core.
pub struct Shared<'a> {
    pub shape: &'a Shape,
    pub schedule: &'a Schedule,
    pub rst: &'a Expr,
    pub loading: &'a Expr,
    pub control: &'a Outputs,
    pub channel: &'a Outputs,
}

/// The selected path, once the control says that the frame is finished.
pub struct Winner {
    pub bits: Expr,
    pub failed: Expr,
}

impl Shared<'_> {
    /// Adds the loop to `m`, for paths of `info_bits` information bits.
    pub fn connect(&self, m: &mut Builder, pm_unit: &Module, info_bits: usize) -> Winner {
        let Self { shape, control, .. } = *self;
        m.comment("The survivors of the last pass, each naming its parent.");
        let survivors = m.forward("survivors", shape.lanes * shape.entry_bits());
        let entries: Vec<Entry> = survivors
            .pieces(shape.lanes)
            .iter()
            .map(|bits| shape.entry(bits))
            .collect();
        let parents = m.wire("parents", cat(entries.iter().map(|entry| &entry.parent)));
        let states = m.forward("parent_states", shape.lanes * (shape.n + shape.crc_bits()));
        let failed = match shape.crc {
            Some(_) => m.latch("failed_reg", entries[0].key.top_bit(), &control["fetch"]),
            None => false.into(),
        };

        let paths = self.paths(m, &entries, &states);
        self.score(m, pm_unit, &paths, &survivors);

        m.comment("The paths' states are rewritten in every pass.");
        let children = cat(paths.iter().map(|path| &path["state"]));
        let strobes = [
            &control["pass_end"],
            &control["streaming"],
            &control["storing"],
        ];
        let parent_states = self.memory(m, "state", strobes, &parents, &children);
        m.drive(&states, parent_states);

        m.comment("Their bits gain one at the top after each information bit.");
        let bits = m.forward("parent_bits", shape.lanes * info_bits);
        let longer = |(bits, path): (&Expr, &Outputs)| bits.shift_in(&path["last_bit"]);
        let children = cat(bits.pieces(shape.lanes).iter().zip(&paths).map(longer));
        let [swap, read, write] = ["pass_end", "streaming", "copying"]
            .map(|strobe| &control[strobe] & &control["forked"]);
        let parent_bits = self.memory(
            m,
            "bit",
            [&swap, &(read | &control["fetch"]), &write],
            &parents,
            &children,
        );
        m.drive(&bits, parent_bits);
        Winner {
            bits: bits.slice(0, info_bits),
            failed,
        }
    }

    fn paths(&self, m: &mut Builder, entries: &[Entry], states: &Expr) -> Vec<Outputs> {
        let Self {
            shape,
            control,
            channel,
            ..
        } = *self;
        m.comment(
            "After an information bit the first path is the best, and its metric becomes zero.",
        );
        let best = entries[0].key.resize(shape.carried_bits());
        let base = m.latch(
            "base_reg",
            best.mask(&control["forked"]),
            &control["starting"],
        );

        m.comment("Each lane rebuilds one path every clock, and scores its children.");
        let update = path_update(shape);
        let lane = |(lane, (entry, parent)): (usize, (&Entry, &Expr))| {
            let leader = &control["starting"] & (lane == 0);
            let mut inputs = vec![
                ("leader", &leader),
                ("value", &entry.bit),
                ("key", &entry.key),
                ("base", &base),
                ("parent", parent),
                ("loading", self.loading),
            ];
            inputs.extend(control.by_name(&["first", "forked"]));
            inputs.extend(channel.by_name(&["rows", "columns", "open"]));
            m.instance(format!("path{lane}"), &update, &inputs)
        };
        entries
            .iter()
            .zip(&states.pieces(shape.lanes))
            .enumerate()
            .map(lane)
            .collect()
    }

    fn score(&self, m: &mut Builder, pm_unit: &Module, paths: &[Outputs], survivors: &Expr) {
        let Self {
            shape,
            control,
            channel,
            ..
        } = *self;
        let known = &channel["known"];
        let known_total = if shape.accumulates {
            Expr::zeros(0)
        } else {
            let newest = known.split(shape.n - shape.word).1;
            let inputs = [
                ("busy", &control["busy"]),
                ("loading", self.loading),
                ("newest", &newest),
            ];
            m.instance("known", &known_counter(shape), &inputs)["total"].clone()
        };
        let costs: Vec<&str> = self
            .schedule
            .columns
            .iter()
            .map(|column| column.name.as_str())
            .collect();
        let lane = |(lane, path): (usize, &Outputs)| {
            let mut inputs = vec![("known", known), ("known_total", &known_total)];
            inputs.extend(path.by_name(&["sign", "remainder", "metric", "empty"]));
            inputs.extend(control.by_name(&["selecting", "index"]));
            inputs.extend(control.by_name(&costs));
            m.instance(format!("pm{lane}"), pm_unit, &inputs)
        };
        let scores: Vec<Outputs> = paths.iter().enumerate().map(lane).collect();

        let [values, better, worse] =
            ["value", "better", "worse"].map(|port| cat(scores.iter().map(|score| &score[port])));
        let mut inputs = vec![("values", &values), ("better", &better), ("worse", &worse)];
        inputs.extend(control.by_name(&["offering", "ranking", "more", "merge"]));
        let sorted = m.instance("sorter", &sorter(shape), &inputs);
        m.drive(survivors, &sorted["survivors"]);
    }

    fn memory(
        &self,
        m: &mut Builder,
        name: &str,
        [swap, read, write]: [&Expr; 3],
        parents: &Expr,
        children: &Expr,
    ) -> Expr {
        let (role, what) = (format!("{name}_memory"), format!("the paths' {name}s"));
        let memory = path_memory(
            self.shape,
            &role,
            &what,
            children.width() / self.shape.lanes,
        );
        let inputs = [
            ("rst", self.rst),
            ("swap", swap),
            ("read", read),
            ("parents", parents),
            ("write", write),
            ("children", children),
        ];
        m.instance(role, &memory, &inputs)["words"].clone()
    }
}
