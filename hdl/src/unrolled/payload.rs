//! From the decoded codeword back to its information bits, and their CRC.

use tripolar_model::{Crc, Design};

use crate::datapath::pipeline::{Pipeline, Time, Timed};
use crate::rtl::{Expr, bits_for, cat};

/// The payload, and whether it fails the CRC.
pub fn extract(p: &mut Pipeline, design: &Design, codeword: &Timed) -> (Timed, Timed) {
    let bits = match design.systematic() {
        true => codeword.clone(),
        false => transform(p, codeword),
    };
    let info = p.logic("information", [&bits], 0, |[bits]| {
        bits.gather(design.info_set().iter().copied())
    });
    let payload = p.logic("payload_bits", [&info], 0, |[info]| info.resize(design.k()));
    let Some(crc) = design.crc() else {
        return (payload, Timed::new("failed", false, Time::default()));
    };

    p.comment("Each bit of the CRC's remainder is the parity of some information bits.");
    let remainders = remainders(crc, info.width());
    let tree_levels = |inputs: usize| bits_for(inputs).div_ceil(2);
    let remainder = p.logic("remainder", [&info], tree_levels(info.width()), |[info]| {
        let taps =
            |bit| Expr::from_bits(remainders.iter().map(|remainder| remainder >> bit & 1 == 1));
        cat((0..crc.width()).map(|bit| (&info & taps(bit)).parity()))
    });
    (
        payload,
        p.logic(
            "failed",
            [&remainder],
            tree_levels(remainder.width()),
            |[remainder]| remainder.any(),
        ),
    )
}

fn transform(p: &mut Pipeline, codeword: &Timed) -> Timed {
    let n = codeword.width();
    p.comment("The polar transform is its own inverse. A LUT holds two of its layers.");
    (0..n.ilog2()).fold(codeword.clone(), |word, layer| {
        let span = n >> (layer + 1);
        let lower = Expr::from_bits((0..n).map(|j| j & span == 0));
        let levels = usize::from(layer.is_multiple_of(2));
        p.logic(format!("layer_{span}"), [&word], levels, |[word]| {
            &word ^ (word.split(span).1.resize(n) & lower)
        })
    })
}

/// For each of `length` bits, the highest power first, x^power modulo the CRC's polynomial.
fn remainders(crc: Crc, length: usize) -> Vec<u64> {
    let polynomial = 1 << crc.width() | u64::from(crc.polynomial());
    let times_x = |&power: &u64| Some((power << 1).min(power << 1 ^ polynomial));
    let mut powers: Vec<u64> = std::iter::successors(Some(1), times_x)
        .take(length)
        .collect();
    powers.reverse();
    powers
}
