//! What the `node` decoder needs of a format of messages.

use super::paths::Paths;
use super::row::Row;
use super::schedule::Step;
use super::sums::Sums;

/// A node's input messages, summed up against its partial sums.
pub struct Tally {
    /// The number of erased messages.
    pub erased: Row,
    /// The sum of the magnitudes of those that disagree.
    pub against: Row,
    /// For each position of the last step's codeword, by how much its messages agree, as an `i32`.
    pub margins: [Row; crate::Step::MAX_SIZE],
}

impl Tally {
    pub const ZERO: Tally = Tally {
        erased: Row::ZERO,
        against: Row::ZERO,
        margins: [Row::ZERO; crate::Step::MAX_SIZE],
    };
}

/// The input messages of the nodes from the root down to the current one.
pub trait Tree {
    /// The rows of the node at each level, from the leaf up.
    fn levels(&mut self) -> &mut [Vec<Row>];

    /// Computes the messages of `step`'s node.
    fn descend(&mut self, paths: &Paths, step: &Step, sums: &Sums);

    /// Sums up the node that `step` closes. `sums` are its partial sums with the step's bits 0.
    fn tally(&mut self, paths: &Paths, step: &Step, sums: &[Row], out: &mut Tally);

    /// Reads a lane of the leaf's row: all ones if it is erased, its magnitude times `weight`, and
    /// all ones if it is negative.
    fn leaf(lane: u32, weight: u32) -> [u32; 3];

    /// Sets `out` to the sum of the magnitudes of the `symbols` that disagree with `codewords`.
    fn distance(symbols: &[Row], codewords: &[Row], out: &mut Row);
}
