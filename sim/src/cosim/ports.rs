//! How frames map to the beats of a core's ports.

use tripolar_hdl::CoreInfo;
use tripolar_model::Design;

/// The sizes of a core's frames and beats.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ports {
    pub n: usize,
    pub k: usize,
    pub in_symbols: usize,
    pub out_bits: usize,
    pub soft_bits: Option<usize>,
}

impl Ports {
    pub fn new(design: &Design, info: &CoreInfo) -> Self {
        Self {
            n: design.n(),
            k: design.k(),
            in_symbols: info.in_symbols,
            out_bits: info.out_bits,
            soft_bits: info.soft_bits,
        }
    }

    pub fn symbol_bits(&self) -> usize {
        self.soft_bits.unwrap_or(2)
    }

    pub fn in_bits(&self) -> usize {
        self.in_symbols * self.symbol_bits()
    }

    pub fn in_beats(&self) -> usize {
        self.n / self.in_symbols
    }

    pub fn out_beats(&self) -> usize {
        self.k.div_ceil(self.out_bits)
    }

    /// Packs one beat's symbols in two's complement, the first in the low bits.
    pub fn pack(&self, symbols: &[i32], words: &mut [u64]) {
        let width = self.symbol_bits();
        words.fill(0);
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
            let ports = Ports { n: 32, k: 1, in_symbols: 32, out_bits: 1, soft_bits: Some(width) };
            let mut words = vec![u64::MAX; ports.in_bits().div_ceil(64)];
            ports.pack(&symbols, &mut words);
            for index in 0..64 * words.len() {
                let symbol = symbols.get(index / width).unwrap_or(&0);
                prop_assert_eq!(bit(&words, index), symbol >> (index % width) & 1 == 1);
            }
        }
    }
}
