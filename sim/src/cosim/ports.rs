//! How frames map to the beats of a core's ports.

use tripolar_hdl::{CoreInfo, STEP_FRACTION_BITS};
use tripolar_model::Design;

/// The sizes of a core's frames and beats.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ports {
    pub n: usize,
    pub k: usize,
    pub in_symbols: usize,
    pub out_bits: usize,
    pub soft_bits: Option<usize>,
    /// The largest magnitude of a symbol, once any sample is quantized.
    pub limit: i32,
    /// Each `tdata` port's width is a multiple of this.
    pub alignment: usize,
}

impl Ports {
    pub fn new(design: &Design, info: &CoreInfo) -> Self {
        Self {
            n: design.n(),
            k: design.k(),
            in_symbols: info.in_symbols,
            out_bits: info.out_bits,
            soft_bits: info.soft_bits,
            limit: design.levels().limit_at(0).into(),
            alignment: if info.byte_align { 8 } else { 1 },
        }
    }

    pub fn symbol_bits(&self) -> usize {
        self.soft_bits.unwrap_or(self.limit.ilog2() as usize + 2)
    }

    /// The name and width of the port that sets a soft input's quantizer.
    pub fn scale_port(&self) -> Option<(&'static str, usize)> {
        self.soft_bits.map(|bits| match self.limit {
            1 => ("threshold", bits),
            _ => ("step", bits + STEP_FRACTION_BITS),
        })
    }

    /// The width of `s_axis_tdata`.
    pub fn in_bits(&self) -> usize {
        (self.in_symbols * self.symbol_bits()).next_multiple_of(self.alignment)
    }

    /// The width of `m_axis_tdata`.
    pub fn out_width(&self) -> usize {
        self.out_bits.next_multiple_of(self.alignment)
    }

    pub fn in_beats(&self) -> usize {
        self.n / self.in_symbols
    }

    pub fn out_beats(&self) -> usize {
        self.k.div_ceil(self.out_bits)
    }

    /// Packs one beat's symbols in two's complement, the first in the low bits. Bits above them
    /// keep what they held, as a core must ignore its padding.
    pub fn pack(&self, symbols: &[i32], words: &mut [u64]) {
        let width = self.symbol_bits();
        let (whole, rest) = (symbols.len() * width / 64, symbols.len() * width % 64);
        words[..whole].fill(0);
        if rest > 0 {
            words[whole] &= u64::MAX << rest;
        }
        for (place, &symbol) in symbols.iter().enumerate() {
            let (word, shift) = (place * width / 64, place * width % 64);
            let code = u64::from(symbol.cast_unsigned()) & ((1 << width) - 1);
            words[word] |= code << shift;
            if shift + width > 64 {
                words[word + 1] |= code >> (64 - shift);
            }
        }
    }
}

/// Bit `index` of a port.
pub(super) fn bit(words: &[u64], index: usize) -> bool {
    words[index / 64] >> (index % 64) & 1 == 1
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            ..ProptestConfig::default()
        })]

        #[test]
        fn symbols_pack_low_first_across_word_boundaries(
            width in 2usize..=16,
            symbols in prop::collection::vec(any::<i32>(), 32),
        ) {
            let ports = Ports { n: 32, k: 1, in_symbols: 32, out_bits: 1, soft_bits: Some(width), limit: 1, alignment: 1 };
            let mut words = vec![u64::MAX; ports.in_bits().div_ceil(64)];
            ports.pack(&symbols, &mut words);
            for index in 0..64 * words.len() {
                let symbol = symbols.get(index / width).unwrap_or(&-1);
                prop_assert_eq!(bit(&words, index), symbol >> (index % width) & 1 == 1);
            }
        }
    }
}
