//! From what a batch received to the root messages of one segment.

use super::batch::Batch;
use super::received::Format;
use super::row::{LANES, Row, row};
use crate::decoder::CERTAIN_LLR;
use crate::nr::any_size::root_message;

/// What a decoder takes at its root.
#[derive(Clone, Copy)]
pub struct Root {
    pub format: Format,
    /// The largest magnitude of a symbol.
    pub symbol_limit: i8,
    /// Whether symbols are finer than messages, as in a decoder of any size.
    pub scales: bool,
    /// The largest magnitude of a root message.
    pub limit: i8,
}

impl Root {
    /// The root messages of `segment`, written to `spare` unless the batch holds them as they are.
    #[inline(always)]
    pub fn messages<'a>(
        self,
        batch: &'a Batch,
        segment: usize,
        spare: &'a mut Vec<Row>,
    ) -> &'a [Row] {
        let Some(carriers) = &batch.layout.carriers else {
            return batch.received.rows_in(self.format, self.limit, spare);
        };
        spare.clear();
        spare.resize(self.format.rows(carriers.len()), Row::ZERO);
        let first = segment * batch.layout.matching.e;
        for (position, symbols) in carriers.iter().enumerate() {
            let sums = match (self.format, batch.layout.certain[position]) {
                (Format::Llrs, true) => Row([(CERTAIN_LLR as f32).to_bits(); LANES]),
                (_, true) => Row([self.limit as u32; LANES]),
                (Format::Llrs, false) => sum_llrs(batch, first, symbols),
                (_, false) => self.sum_symbols(batch, first, symbols),
            };
            self.format.place(&sums, position, spare);
        }
        spare
    }

    #[inline(always)]
    fn sum_symbols(self, batch: &Batch, first: usize, symbols: &[usize]) -> Row {
        let mut sums = Row::ZERO;
        for symbol in symbols {
            let values = batch.received.symbols_at(first + symbol);
            sums = row!(|lane| sums[lane].wrapping_add(clipped(values[lane], self.symbol_limit)));
        }
        match self.scales {
            true => row!(|lane| root_message(sums[lane] as i32) as u32),
            false => row!(|lane| clipped(sums[lane], self.limit)),
        }
    }
}

#[inline(always)]
fn clipped(value: u32, limit: i8) -> u32 {
    (value as i32).min(limit.into()).max(-i32::from(limit)) as u32
}

#[inline(always)]
fn sum_llrs(batch: &Batch, first: usize, symbols: &[usize]) -> Row {
    let mut sums = Row::ZERO;
    for symbol in symbols {
        let llrs = batch.received.llrs_at(first + symbol);
        sums = row!(|lane| (sums.real(lane) + llrs.real(lane)).to_bits());
    }
    sums
}
