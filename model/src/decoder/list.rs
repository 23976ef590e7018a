//! List management: which paths survive, and in what order.

use super::path::Path;
use crate::algebra::Llr;

/// A way to rank paths.
pub(super) trait Scoring<M> {
    /// Whether a bit's cost adds to the path's metric. If not, it replaces the metric, and frozen
    /// bits need no step.
    const ACCUMULATES: bool;

    /// The costs of deciding 0 and 1 at the path's next bit.
    fn costs(&self, path: &Path<M>) -> [f64; 2];
}

/// A path's continuation by one information bit.
struct Child {
    metric: f64,
    /// Whether its sibling costs less, or the same with bit 0.
    worse: bool,
    parent: usize,
    bit: bool,
}

/// The final list for a frame in natural order. Metrics saturate at `limit`.
pub(super) fn decode<M: Llr, S: Scoring<M>>(
    frame: &[M],
    is_info: &[bool],
    list_size: usize,
    scoring: &S,
    limit: f64,
) -> Vec<Path<M>> {
    let mut paths = vec![Path::new(frame)];
    let mut started = false;
    for &info in is_info {
        started |= info;
        if info {
            let children = children(&paths, scoring, limit);
            paths = extend(paths, &survivors(children, list_size));
            if S::ACCUMULATES {
                let best = paths[0].metric;
                paths.iter_mut().for_each(|path| path.metric -= best);
            }
            continue;
        }
        for path in &mut paths {
            // Frozen bits before the first information bit would cost every path the same.
            if S::ACCUMULATES && started {
                path.metric = (path.metric + scoring.costs(path)[0]).min(limit);
            }
            path.push(false);
        }
    }
    paths
}

fn children<M: Llr, S: Scoring<M>>(paths: &[Path<M>], scoring: &S, limit: f64) -> Vec<Child> {
    let fork = |(parent, path): (usize, &Path<M>)| {
        let costs = scoring.costs(path);
        let base = if S::ACCUMULATES { path.metric } else { 0.0 };
        let better = costs[1] < costs[0];
        [false, true].map(|bit| Child {
            metric: (base + costs[usize::from(bit)]).min(limit),
            worse: bit != better,
            parent,
            bit,
        })
    };
    paths.iter().enumerate().flat_map(fork).collect()
}

/// The best `list_size` children: the better ones best first, then the worse ones worst first.
/// That is the order that a hardware sorter gets from two sorts and an elementwise minimum.
fn survivors(mut children: Vec<Child>, list_size: usize) -> Vec<Child> {
    children.sort_by(|a, b| {
        let tie = (a.worse, a.parent).cmp(&(b.worse, b.parent));
        a.metric.total_cmp(&b.metric).then(tie)
    });
    children.truncate(list_size);
    let (worse, mut list): (Vec<_>, Vec<_>) = children.into_iter().partition(|child| child.worse);
    list.extend(worse.into_iter().rev());
    list
}

fn extend<M: Llr>(parents: Vec<Path<M>>, children: &[Child]) -> Vec<Path<M>> {
    let grow = |child: &Child| {
        let mut path = parents[child.parent].clone();
        path.metric = child.metric;
        path.push(child.bit);
        path
    };
    children.iter().map(grow).collect()
}
