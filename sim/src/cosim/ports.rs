//! How frames map to the beats of a core's ports.

use std::ops::Range;

use tripolar_hdl::{CoreInfo, EncoderInfo, STEP_FRACTION_BITS};
use tripolar_model::Design;

use super::device::{self, Pin};

/// Which ports a circuit has, and how wide they are.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Ports {
    pub in_symbols: usize,
    /// The width of a symbol or a sample. An encoder's symbols are bits.
    pub symbol_bits: usize,
    pub out_bits: usize,
    pub soft_bits: Option<usize>,
    /// The largest magnitude of a symbol, once any sample is quantized.
    pub limit: i32,
    pub byte_align: bool,
    pub tid_bits: usize,
    pub takes_rnti: bool,
    /// Whether `s_axis_tuser` carries a [`Header`](super::Header), in place of one RNTI.
    pub takes_header: bool,
    pub loadable: bool,
}

impl Ports {
    pub fn of_decoder(designs: &[Design], info: &CoreInfo) -> Self {
        let limit = designs[0].symbol_limit();
        Self {
            in_symbols: info.in_symbols,
            symbol_bits: info.soft_bits.unwrap_or(limit.ilog2() as usize + 2),
            out_bits: info.out_bits,
            soft_bits: info.soft_bits,
            limit: limit.into(),
            byte_align: info.byte_align,
            tid_bits: info.tid_bits,
            loadable: info.loadable,
            ..Self::with_tuser_of(designs)
        }
    }

    pub fn of_encoder(designs: &[Design], info: &EncoderInfo) -> Self {
        Self {
            in_symbols: info.in_bits,
            symbol_bits: 1,
            out_bits: info.out_bits,
            byte_align: info.byte_align,
            tid_bits: info.tid_bits,
            ..Self::with_tuser_of(designs)
        }
    }

    fn with_tuser_of(designs: &[Design]) -> Self {
        let takes_header = designs[0].any_size().is_some();
        Self {
            takes_rnti: !takes_header && designs.iter().any(Design::takes_rnti),
            takes_header,
            ..Self::default()
        }
    }

    /// The values that a symbol or a sample can have.
    pub fn symbol_range(&self) -> Range<i32> {
        let half = 1 << (self.symbol_bits - 1);
        if self.symbol_bits == 1 {
            0..2
        } else {
            -half..half
        }
    }

    /// The port that sets a soft input's quantizer.
    pub fn scale_port(&self) -> Option<Pin> {
        let (name, fraction) = if self.limit == 1 {
            ("threshold", 0)
        } else {
            ("step", STEP_FRACTION_BITS)
        };
        self.soft_bits.map(|bits| Pin {
            name,
            width: bits + fraction,
            ..device::SCALE
        })
    }

    /// The inputs beside `clk` and `s_axis_tdata`.
    pub fn inputs(&self) -> Vec<Pin> {
        use device::*;
        let mut pins = vec![RST, S_VALID, S_LAST, M_READY];
        pins.extend(self.scale_port());
        pins.extend(self.tid_port(S_ID));
        pins.extend(self.takes_rnti.then_some(S_USER));
        pins.extend(self.takes_header.then_some(S_HEADER));
        if self.loadable {
            pins.extend([AW_VALID, AW_ADDRESS, W_VALID, W_DATA, W_STROBES, B_READY]);
            pins.extend(NO_READS);
        }
        pins
    }

    /// The outputs that are watched, beside `m_axis_tdata`.
    pub fn outputs(&self) -> Vec<Pin> {
        use device::*;
        let width = if self.takes_header { M_USER.width } else { 2 };
        let mut pins = vec![S_READY, M_VALID, M_LAST, Pin { width, ..M_USER }];
        pins.extend(self.tid_port(M_ID));
        if self.loadable {
            pins.extend([AW_READY, W_READY, B_VALID, B_RESPONSE]);
        }
        pins
    }

    fn tid_port(&self, pin: Pin) -> Option<Pin> {
        let width = self.tid_bits.min(pin.width);
        (width > 0).then_some(Pin { width, ..pin })
    }

    /// The width of `s_axis_tdata`.
    pub fn in_bits(&self) -> usize {
        self.padded(self.in_symbols * self.symbol_bits)
    }

    /// The width of `m_axis_tdata`.
    pub fn out_width(&self) -> usize {
        self.padded(self.out_bits)
    }

    fn padded(&self, bits: usize) -> usize {
        bits.next_multiple_of(if self.byte_align { 8 } else { 1 })
    }

    /// Packs one beat's symbols in two's complement, the first in the low bits. Bits above them
    /// keep what they held, as a core must ignore its padding.
    pub fn pack(&self, symbols: &[i32], words: &mut [u64]) {
        let width = self.symbol_bits;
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
            let ports = Ports { in_symbols: 32, symbol_bits: width, ..Ports::default() };
            let mut words = vec![u64::MAX; ports.in_bits().div_ceil(64)];
            ports.pack(&symbols, &mut words);
            for index in 0..64 * words.len() {
                let symbol = symbols.get(index / width).unwrap_or(&-1);
                prop_assert_eq!(bit(&words, index), symbol >> (index % width) & 1 == 1);
            }
        }
    }
}
