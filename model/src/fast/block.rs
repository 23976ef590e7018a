//! The two best codewords of a step of several bits, from its margins.

use super::row::{LANES, Row, row, smear};

/// A path's two children at a block.
pub struct TwoBest {
    /// The sum of the magnitudes that disagree with each.
    pub against: [Row; 2],
    /// The better child's codeword in the low half, and the worse one's in the high half.
    pub codewords: Row,
}

/// Beside the signs of the margins, this bit holds their parity.
const PARITY_BIT: usize = 8;

impl TwoBest {
    /// `against` is the disagreement with the codeword of zeros.
    #[inline(always)]
    pub fn new(against: &Row, margins: &[Row], parity: bool) -> TwoBest {
        // A key is a margin's magnitude above its position.
        let [mut weakest, mut second] = [Row([!0; LANES]); 2];
        let (mut signs, mut least) = (Row::ZERO, *against);
        for (position, margin) in (0..).zip(margins) {
            let keys = row!(|lane| (margin[lane] as i32).unsigned_abs() << 3 | position);
            second = row!(|lane| second[lane].min(weakest[lane].max(keys[lane])));
            weakest = row!(|lane| weakest[lane].min(keys[lane]));
            signs =
                row!(|lane| signs[lane]
                    ^ smear(margin[lane], 31) & (1 << position | 1 << PARITY_BIT));
            least = row!(|lane| least[lane].wrapping_add(margin[lane] & smear(margin[lane], 31)));
        }
        // The weakest bit flips in the better child if the parity fails, and else in the worse.
        // With a parity check, the second weakest flips in the worse child too.
        let checked = if parity { !0 } else { 0 };
        let odd = row!(|lane| smear(signs[lane], PARITY_BIT) & checked);
        let against = [
            row!(|lane| least[lane].wrapping_add(weakest[lane] >> 3 & odd[lane])),
            row!(|lane| least[lane]
                .wrapping_add(weakest[lane] >> 3 & !odd[lane])
                .wrapping_add(second[lane] >> 3 & checked)),
        ];
        let codewords = row!(|lane| {
            let (hard, flip) = (signs[lane] & 0xff, 1 << (weakest[lane] & 7));
            let worse = hard ^ flip & !odd[lane] ^ 1 << (second[lane] & 7) & checked;
            hard ^ flip & odd[lane] | worse << 16
        });
        TwoBest { against, codewords }
    }
}
