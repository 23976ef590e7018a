//! How large the sums in the pipeline can get, on any input. That sizes its adders.

use std::collections::BTreeSet;

use super::tally::Sums;
use crate::list::shape::Shape;
use crate::list::tables::catalog::Catalog;
use crate::list::tables::code::Code;
use crate::list::tables::costs::largest_cost;
use crate::list::tables::program::Kind;

pub struct Bounds {
    /// The sizes of the last blocks, with W for any that is larger.
    pub last_blocks: BTreeSet<usize>,
    /// For each place of a step, the most that the agreements and the disagreements can reach.
    pub largest_sums: Vec<Sums<usize>>,
    /// The most that the magnitudes of a last block add up to.
    pub largest_block: usize,
    /// The most that the weighted counts of one pass add up to.
    pub largest_cost: usize,
}

impl Bounds {
    pub fn new(catalog: &Catalog) -> Self {
        let shape = &catalog.shape;
        let mut bounds = Self {
            last_blocks: BTreeSet::new(),
            largest_sums: vec![
                Sums {
                    agree: 0,
                    disagree: 0
                };
                shape.block
            ],
            largest_block: 0,
            largest_cost: 0,
        };
        catalog.codes.iter().for_each(|code| bounds.cover(code));
        if catalog.is_open() {
            bounds.cover_any(shape);
        }
        bounds
    }

    fn cover(&mut self, code: &Code) {
        let Code { shape, program, .. } = code;
        for (pass, size) in program.forks().filter(|_| !shape.accumulates) {
            let block = pass.last_block();
            self.add_step(shape, size, block, block * shape.largest_message(block));
        }
        if program.has(Kind::Select) {
            self.add_selection(shape, shape.n * shape.largest_message(shape.n));
        }
        self.largest_cost = self.largest_cost.max(largest_cost(code));
    }

    /// Any code that can be loaded or planned.
    fn cover_any(&mut self, shape: &Shape) {
        let total = shape.n * ((1 << shape.widest(1, shape.n)) - 1);
        for block in shape
            .tree_sizes()
            .chain([shape.fold])
            .filter(|_| !shape.accumulates)
        {
            self.add_step(shape, block.min(shape.block), block, total);
        }
        if shape.is_scored() {
            self.add_selection(shape, total);
        }
        self.largest_cost = total * shape.largest_weight();
    }

    /// A step of `size` bits whose last `block` has magnitudes that add up to `total` at most.
    fn add_step(&mut self, shape: &Shape, size: usize, block: usize, total: usize) {
        self.last_blocks.insert(block.min(shape.fold));
        self.largest_block = self.largest_block.max(total);
        for sums in &mut self.largest_sums[..size] {
            sums.agree = sums.agree.max(total / size);
            sums.disagree = sums.disagree.max(total / size);
        }
    }

    fn add_selection(&mut self, shape: &Shape, farthest: usize) {
        if shape.by_distance {
            self.last_blocks.insert(shape.fold);
            let distance = &mut self.largest_sums[0].disagree;
            *distance = farthest.max(*distance);
        }
    }
}
