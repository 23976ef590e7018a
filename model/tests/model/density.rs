//! Density evolution against Monte Carlo runs of the decoders that it describes.

use tripolar_model::algebra::{Exact, Llr, MinSum};
use tripolar_model::{Construction, Design, Metric, PmUpdate, Tables, Trit, polar_transform};

use crate::{assert_near, db, design, random_bits, rng};

/// The message of each bit of `u` under SC, with a genie for the earlier ones.
pub fn genie_messages<M: Llr>(channel: &[M], u: &[bool]) -> Vec<M> {
    if u.len() == 1 {
        return channel.to_vec();
    }
    let (left, right) = u.split_at(u.len() / 2);
    let [checks, variables] = child_inputs(channel, left);
    [
        genie_messages(&checks, left),
        genie_messages(&variables, right),
    ]
    .concat()
}

/// The inputs of a node's children, where the left one holds the bits `left`.
pub fn child_inputs<M: Llr>(inputs: &[M], left: &[bool]) -> [Vec<M>; 2] {
    let (a, b) = inputs.split_at(left.len());
    let mut sums = left.to_vec();
    polar_transform(&mut sums);
    let signed = |j: usize| if sums[j] { a[j].negate() } else { a[j].clone() };
    [
        (0..a.len()).map(|j| a[j].check(&b[j])).collect(),
        (0..a.len()).map(|j| signed(j).variable(&b[j])).collect(),
    ]
}

/// Random bits, and the messages that the coupled decoders give each of them.
fn coupled_run(design: &Design, seed: u64) -> (Vec<bool>, Vec<(Trit, MinSum)>) {
    let (channel, mut rng) = (design.design_channel(), rng(seed));
    let codeword = design.encode(&random_bits(design.k(), &mut rng)).unwrap();
    let llrs = codeword
        .iter()
        .map(|&bit| channel.sample_llr(bit, &mut rng));
    let received: Vec<_> = llrs
        .map(|llr| (channel.quantize(llr), MinSum(llr)))
        .collect();
    let mut u = codeword;
    polar_transform(&mut u);
    let messages = genie_messages(&received, &u);
    (u, messages)
}

#[test]
fn ternary_nodes_are_the_papers_tables() {
    let table =
        |node: fn(&Trit, &Trit) -> Trit| Trit::ALL.map(|a| Trit::ALL.map(|b| node(&a, &b).value()));
    assert_eq!(table(Trit::check), [[1, 0, -1], [0, 0, 0], [-1, 0, 1]]);
    assert_eq!(table(Trit::variable), [[-1, -1, 0], [-1, 0, 1], [0, 1, 1]]);
}

#[test]
fn the_exact_check_node_holds_for_small_and_large_inputs() {
    for (a, b) in [(0.3f64, -2.0f64), (1.5, 4.0), (-7.0, -7.5), (0.0, 3.0)] {
        let expected = ((1.0 + (a + b).exp()) / (a.exp() + b.exp())).ln();
        assert_near(Exact(a).check(&Exact(b)).0, expected, 1e-12);
    }
    assert_near(Exact(1e-10).check(&Exact(1e-10)).0, 5e-21, 1e-30);
    assert_near(
        Exact(900.0).check(&Exact(-900.0)).0,
        2f64.ln() - 900.0,
        1e-9,
    );
}

#[test]
fn ternary_density_evolution_matches_the_decoder() {
    const FRAMES: u64 = 20_000;
    let design = design(32, 16, |s| s.design_ebn0 = Some(db(2.0)));
    let mut counts = [[0.0; 3]; 32];
    for seed in 0..FRAMES {
        let (u, messages) = coupled_run(&design, seed);
        for (bit, (message, _)) in messages.into_iter().enumerate() {
            counts[bit][if u[bit] { -message } else { message }.index()] += 1.0;
        }
    }
    for (counts, distribution) in counts.iter().zip(design.bit_distributions()) {
        for message in Trit::ALL {
            let p = distribution.probability(message);
            let mean = p * FRAMES as f64;
            assert_near(
                counts[message.index()],
                mean,
                4.5 * (mean * (1.0 - p)).sqrt() + 1.0,
            );
        }
    }
}

/// Every entry with 300 samples lies within 4.5 standard errors, plus 0.003 for the grid and for
/// large costs too rare to be sampled.
#[test]
fn epmu_entries_are_the_mean_updates_of_the_coupled_decoders() {
    let design = design(64, 32, |s| {
        (s.metric, s.design_ebn0) = (Metric::Epmu, Some(db(2.0)))
    });
    let Tables::Leaf(table) = design.real_tables() else {
        panic!("epmu has a leaf table")
    };
    // For each entry, the sums of the cost to the powers 0, 1 and 2.
    let mut sums = vec![[[[0.0; 3]; 2]; 3]; 64];
    for seed in 0..40_000 {
        for (bit, (message, MinSum(llr))) in coupled_run(&design, seed).1.into_iter().enumerate() {
            for (sums, llr) in sums[bit][message.index()].iter_mut().zip([llr, -llr]) {
                let cost = PmUpdate::Exact.cost(llr);
                *sums = [sums[0] + 1.0, sums[1] + cost, sums[2] + cost * cost];
            }
        }
    }
    let entries = sums
        .as_flattened()
        .as_flattened()
        .iter()
        .zip(table.as_flattened().as_flattened());
    let sampled: Vec<_> = entries.filter(|(sums, _)| sums[0] >= 300.0).collect();
    assert!(sampled.len() > 340, "{} entries", sampled.len());
    for (&[count, sum, squares], &entry) in sampled {
        let mean = sum / count;
        assert_near(
            entry,
            mean,
            4.5 * ((squares / count - mean * mean) / count).sqrt() + 0.003,
        );
    }
}

/// The last bit's real LLR is the sum of all n channel LLRs, and its message is nearly always +1.
#[test]
fn epmu_entries_are_not_clipped() {
    let design = design(256, 128, |s| {
        (s.metric, s.design_ebn0) = (Metric::Epmu, Some(db(4.5)))
    });
    let Tables::Leaf(table) = design.real_tables() else {
        panic!("epmu has a leaf table")
    };
    assert_near(
        table[255][2][1],
        256.0 * design.design_channel().llr_mean(),
        0.05,
    );
    assert!(table[255][1][0] > 100.0);
}

#[test]
fn extreme_designs_have_finite_tables() {
    for metric in [Metric::Epmu, Metric::Node] {
        for (k, ebn0) in [(1, -10.0), (64, -10.0), (1, 30.0), (64, 30.0)] {
            let design = design(64, k, |s| {
                s.construction = Construction::InfoSet((0..k).collect());
                (s.metric, s.design_ebn0) = (metric, Some(db(ebn0)));
            });
            design
                .real_tables()
                .map(|cost| assert!(cost.is_finite() && cost >= 0.0));
            assert_eq!(Design::from_json(&design.to_json()).unwrap(), design);
        }
    }
}
