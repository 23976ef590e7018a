//! The `node` path metric: weighted counts of erasures and disagreements in the blocks that tile
//! the path's prefix.
//!
//! Each such block is the left child of a node on the way to the leaf, so each stage of the tree
//! has two counters. They score the child with bit 0. Setting the bit flips all of the last block,
//! which swaps its agreements and disagreements.

use std::collections::BTreeSet;

use super::pm_unit::{Children, Evidence};
use super::schedule::{Kind, Schedule};
use super::shape::Shape;
use crate::datapath::adder::{product_rows, sum};
use crate::datapath::counter::count;
use crate::datapath::pipeline::{ADDER_LEVELS, Pipeline, Timed};
use crate::rtl::{Expr, bits_for, cat};

/// The two counts of one level's block.
struct Counts {
    erasures: Timed,
    disagreements: Timed,
}

pub fn children(
    p: &mut Pipeline,
    shape: &Shape,
    schedule: &Schedule,
    evidence: &Evidence,
) -> Children {
    let Evidence { index, costs, .. } = evidence;
    p.comment(
        "The size of the block that ends at this bit, which is the lowest set bit of index + 1.",
    );
    let ends = |level: usize| {
        index.slice(0, level).is((1 << level) - 1) & !index.resize(shape.levels + 1).bit(level)
    };
    let last_block = p.pipe("last_block_reg", cat((0..=shape.levels).map(ends)));
    let counts: Vec<Counts> = (0..shape.levels)
        .map(|level| counts(p, evidence, level, &last_block))
        .collect();

    p.comment("The score with this bit 0.");
    let mut terms = Vec::new();
    for (
        level,
        Counts {
            erasures,
            disagreements,
        },
    ) in counts.iter().enumerate()
    {
        let size = 1 << level;
        terms.extend(product_rows(
            p,
            &format!("erasures_{size}"),
            erasures,
            size,
            &costs[2 * level],
        ));
        terms.extend(product_rows(
            p,
            &format!("disagreements_{size}"),
            disagreements,
            size,
            &costs[2 * level + 1],
        ));
    }
    let width = bits_for(largest_score(shape, schedule));
    let zero = sum(p, "score_if_0", terms, width);

    p.comment("What setting the bit adds: the last block's weight for each agreement, less each disagreement.");
    let margin = margin(
        p,
        shape,
        schedule,
        &counts,
        &last_block,
        &evidence.known_total,
    );
    let wide = bits_for(largest_change(shape, schedule)) + 1;
    let margin = p.logic("wide_margin", [&margin], 0, |[margin]| {
        sign_extend(&margin, wide)
    });
    let rows = product_rows(
        p,
        "margin",
        &margin,
        (1 << wide) - 1,
        &costs[2 * shape.levels],
    );
    let change = sum(p, "change", rows, wide);
    let one = p.logic(
        "score_if_1",
        [&zero, &change],
        ADDER_LEVELS,
        |[zero, change]| zero.add(sign_extend(&change, width)),
    );
    let bit = p.logic("better_bit", [&change], 0, |[change]| change.top_bit());
    let better = p.logic(
        "better_score",
        [&bit, &zero, &one],
        1,
        |[bit, zero, one]| bit.select(one, zero),
    );
    let worse = p.logic("worse_score", [&bit, &zero, &one], 1, |[bit, zero, one]| {
        bit.select(zero, one)
    });
    Children { bit, better, worse }
}

fn counts(p: &mut Pipeline, evidence: &Evidence, level: usize, last_block: &Expr) -> Counts {
    let (size, left, root) = (1 << level, &evidence.tree.left[level], &evidence.root);
    let is_top = 2 * size == root.sign.width();
    p.comment(match is_top {
        true => format!("The block of {size}. At the last bit its counters take the halves of the root: in-list ML."),
        false => format!("The block of {size}."),
    });
    let erased = p.logic(
        format!("erased_{size}"),
        [&left.known],
        usize::from(!is_top),
        |[known]| !known,
    );
    let disagree = p.logic(
        format!("disagree_{size}"),
        [&left.sign, &left.known],
        1,
        |[sign, known]| sign & known,
    );
    let mut tally = |name: &str, half: usize, mut bits: Timed| {
        if is_top {
            bits = p.logic(
                format!("{name}_or_root"),
                [&bits, &root.sign, &root.known],
                1,
                |[bits, sign, known]| {
                    last_block
                        .top_bit()
                        .select((sign & known).slice(half * size, size), bits)
                },
            );
        }
        count(p, &format!("{name}_{size}"), &bits)
    };
    Counts {
        erasures: tally("erasures", 0, erased),
        disagreements: tally("disagreements", 1, disagree),
    }
}

/// Agreements less disagreements in the last block, in two's complement.
fn margin(
    p: &mut Pipeline,
    shape: &Shape,
    schedule: &Schedule,
    counts: &[Counts],
    last_block: &Expr,
    known_total: &Expr,
) -> Timed {
    let forks = schedule
        .passes
        .iter()
        .filter(|pass| pass.kind == Kind::Information);
    let levels: BTreeSet<usize> = forks
        .map(|pass| pass.index.trailing_ones() as usize)
        .collect();
    let width = levels.last().expect("a code has an information bit") + 2;
    let of = |level: usize| &counts[level.min(shape.levels - 1)];
    let time = p.after(
        levels
            .iter()
            .flat_map(|&level| [&of(level).erasures, &of(level).disagreements]),
        2,
    );
    let [mut size, mut once, mut twice] = [width, width, width - 1].map(Expr::zeros);
    for &level in &levels {
        let chosen = last_block.bit(level);
        let [erasures, disagreements] = [&of(level).erasures, &of(level).disagreements]
            .map(|count| p.at(count, time.clock).mask(&chosen));
        // At the root both counts are disagreements, and the erasures were counted as the frame loaded.
        let (total, erasures) = match level == shape.levels {
            true => (known_total.mask(&chosen), cat([false.into(), erasures])),
            false => (cat([Expr::zeros(level), chosen]), erasures),
        };
        size = size | total.resize(width);
        once = once | erasures.resize(width);
        twice = twice | disagreements.resize(width - 1);
    }
    let [size, once, twice] = [("size", size), ("erasures", once), ("disagreements", twice)]
        .map(|(name, value)| p.timed(format!("last_{name}"), value, time));
    let known = p.logic(
        "last_known",
        [&size, &once],
        ADDER_LEVELS,
        |[size, once]| size.subtract(once),
    );
    p.logic(
        "margin",
        [&known, &twice],
        ADDER_LEVELS,
        |[known, twice]| {
            let (odd, pairs) = known.split(1);
            cat([odd, pairs.subtract(twice)])
        },
    )
}

fn sign_extend(number: &Expr, width: usize) -> Expr {
    cat([number.clone(), number.top_bit().fill(width)]).resize(width)
}

/// The most that any path can score, on any input.
fn largest_score(shape: &Shape, schedule: &Schedule) -> usize {
    let level = |(level, weights): (usize, &[usize])| weights[0].max(weights[1]) << level;
    let score = |costs: &[usize]| costs.chunks_exact(2).enumerate().map(level).sum();
    schedule
        .passes
        .iter()
        .map(|pass| score(&pass.costs))
        .fold(shape.n, usize::max)
}

/// The most that two children can differ by.
fn largest_change(shape: &Shape, schedule: &Schedule) -> usize {
    let changes = schedule
        .passes
        .iter()
        .map(|pass| pass.costs[2 * shape.levels] << pass.index.trailing_ones());
    changes.fold(1, usize::max)
}
