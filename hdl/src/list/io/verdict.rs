//! What the core of every 5G size adds to `m_axis_tuser`.

use crate::cell;
use crate::cells::Lesser;
use crate::datapath::select::or_zeros;
use crate::list::tables::directory::DirectoryRow;
use crate::list::tables::planned::PlannedRow;
use crate::nr::REPLY_BITS;
use crate::rtl::{Builder, Expr, cat};

/// The segment that the readout has.
pub struct Judged<'a> {
    /// A word of its codeword is here, and with it the next two.
    pub loading: &'a Expr,
    pub distance: &'a Expr,
    /// The RNTI that its CRC fits.
    pub rnti: &'a Expr,
    /// It is its frame's second.
    pub second: &'a Expr,
    /// The frame has failed.
    pub failure: &'a Expr,
}

impl Judged<'_> {
    /// The bits from 2 up, for the segment's row of the directory.
    pub fn verdict(&self, m: &mut Builder, code: &DirectoryRow, planned: &PlannedRow) -> Expr {
        m.comment("A frame looks like noise if either of its segments does.");
        let noisy = m.reg("noisy_reg", 1);
        let allowance = planned.allowance.resize(self.distance.width());
        let compared = [("a", self.distance), ("b", &allowance)];
        let is_far = cell!(Lesser, BITS = allowance.width()).value("is_b", &compared);
        let is_noisy = is_far | &planned.hopeless | (self.second & &noisy);
        m.update(&noisy, is_noisy & !&planned.forbidden)
            .when(self.loading);
        let rnti = m.latch("rnti_reg", self.rnti, self.loading);
        let rnti = m.pipe(
            "fitting_reg",
            or_zeros(&(&code.takes_rnti & !self.failure), &rnti),
        );
        let flags = cat([noisy, m.pipe("forbidden_reg", &planned.forbidden)]);
        cat([flags.resize(REPLY_BITS - rnti.width() - 2), rnti])
    }
}
