//! What a path's syndrome is held against, in the core of every 5G size.

use tripolar_model::nr::Rntis;

use crate::datapath::pipeline::{Pipeline, Timed};
use crate::nr::SYNDROME_BITS;
use crate::rtl::{Bundle, Layout, bundle, cat};

bundle! {
    /// What goes with a frame in place of one RNTI.
    pub struct Check {
        /// The syndrome that a path starts from.
        start,
        /// The syndrome's low bits may be one of these.
        rntis,
        /// They must be; else they must be zero.
        masked,
        /// They may be anything.
        open,
    }
}

pub const CHECK_WIDTHS: Check<usize> = Check {
    start: SYNDROME_BITS,
    rntis: Rntis::MOST * Rntis::BITS,
    masked: 1,
    open: 1,
};

pub fn check_bits() -> usize {
    Layout::of(&CHECK_WIDTHS).width()
}

impl Check<Timed> {
    /// The fields of `word`.
    pub fn of(p: &mut Pipeline, word: &Timed) -> Self {
        p.stage(word.time.clock);
        let fields: Check = p.unpack("check", word.value(), &CHECK_WIDTHS);
        fields.map(|field, value| Timed::new(format!("check_{}", field.name), value, word.time))
    }

    /// Whether a path with this `syndrome` fails.
    pub fn fails(&self, p: &mut Pipeline, name: &str, syndrome: &Timed) -> Timed {
        let fits = p.logic(
            format!("{name}_fits"),
            [syndrome, &self.rntis],
            3,
            |[syndrome, rntis]| {
                let low = syndrome.resize(Rntis::BITS);
                cat(rntis
                    .pieces(Rntis::MOST)
                    .iter()
                    .map(|rnti| low.equals(rnti)))
            },
        );
        let parts = p.logic(format!("{name}_nonzero"), [syndrome], 2, |[syndrome]| {
            let (low, high) = syndrome.split(Rntis::BITS);
            cat([low.any(), high.any()])
        });
        p.logic(
            format!("{name}_failed"),
            [&fits, &parts, &self.masked, &self.open],
            2,
            |[fits, parts, masked, open]| {
                parts.bit(1) | !(open | masked.select(fits.any(), !parts.bit(0)))
            },
        )
    }
}
