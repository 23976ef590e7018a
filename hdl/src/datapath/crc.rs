//! A CRC's remainder, as parities.

use tripolar_model::Crc;

use crate::rtl::{Expr, cat};

/// `bits`, of which bit 0 is the highest power, modulo the CRC's polynomial. Bit i of the result is x^i.
pub fn remainder(crc: Crc, bits: &Expr) -> Expr {
    let remainders = remainders(crc, bits.width());
    let taps = |bit| Expr::from_bits(remainders.iter().map(|remainder| remainder >> bit & 1 == 1));
    cat((0..crc.width()).map(|bit| (bits & taps(bit)).parity()))
}

/// For each of `length` bits, the highest power first, x^power modulo the CRC's polynomial.
pub fn remainders(crc: Crc, length: usize) -> Vec<u64> {
    let polynomial = 1 << crc.width() | u64::from(crc.polynomial());
    let times_x = |&power: &u64| Some((power << 1).min(power << 1 ^ polynomial));
    let mut powers: Vec<u64> = std::iter::successors(Some(1), times_x)
        .take(length)
        .collect();
    powers.reverse();
    powers
}

/// `value` times x, modulo the polynomial that has these `taps` below its highest power.
pub fn times_x(value: &Expr, taps: &Expr) -> Expr {
    cat([&false.into(), value]).resize(value.width()) ^ taps.mask(&value.top_bit())
}
