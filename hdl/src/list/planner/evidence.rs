//! Adds up the evidence in a segment's root messages, to find the distance from which it looks like
//! noise. The model's `Design::noise_limits` has the rule.

use tripolar_model::nr::any_size::{
    EVIDENCE_FRACTION_BITS, EVIDENCE_MARGIN, KNOWN_MARGIN, evidence,
};

use crate::datapath::arithmetic::add;
use crate::datapath::select::or_zeros;
use crate::datapath::table::{Column, Table};
use crate::list::shape::Shape;
use crate::list::tables::planned::{DISTANCE_SHIFT, allowance_bits};
use crate::rtl::{Builder, Expr, bits_for, bundle, cat};

bundle! {
    /// A segment's root messages. They come without a gap, and segments come with one.
    pub struct EvidenceInputs {
        /// Synchronous reset.
        rst,
        /// A message is here.
        counted,
        /// Its magnitude, or 0 if it is shortened.
        magnitude,
        /// From before the first: the bits that the decoder is free to choose.
        free_bits,
    }
}

bundle! {
    /// What a segment's messages allow.
    pub struct Evidence {
        /// A segment has ended.
        ended,
        /// With that, the largest distance at which it does not look like noise.
        allowance,
        /// With that: it does at any distance.
        hopeless,
    }
}

/// Adds the block to `parent`.
pub fn weigh(parent: &mut Builder, shape: &Shape, outer: &EvidenceInputs) -> Evidence {
    let doc = format!(
        "A segment looks like noise if evidence - distance / 2 < free_bits + {EVIDENCE_MARGIN}, in bits, unless\n\
         its distance is 0 and free_bits + {KNOWN_MARGIN} of its messages are known. Each sum starts at minus its limit."
    );
    let mut m = Builder::new("evidence", doc);
    let inputs = m.inputs_for(outer);
    let magnitude = m.pipe("magnitude_reg", &inputs.magnitude);
    let bits = table(shape).read(&mut m, "table", &magnitude)["evidence"].clone();
    let is_known = m.pipe("known_reg", magnitude.any());
    let counting = m.delay_strobe("counted", inputs.counted.clone(), 2, &inputs.rst);

    let whole = bits_for(shape.n) + 1;
    let mut total = |name: &str, margin: usize, fraction: usize, term: &Expr| {
        let limit = inputs.free_bits.resize(whole).plus(margin - 1);
        let limit = m.pipe(format!("{name}_limit_reg"), limit);
        let total = m.reg(format!("{name}_total_reg"), whole + fraction);
        let start = cat([Expr::zeros(fraction), !limit]);
        m.update(
            &total,
            counting.select(add(&total, term, total.width()), start),
        );
        total
    };
    let spare = total("evidence", EVIDENCE_MARGIN, EVIDENCE_FRACTION_BITS, &bits);
    let known = total("known", KNOWN_MARGIN, 0, &is_known);

    m.comment("");
    let allowance = spare.slice(DISTANCE_SHIFT, allowance_bits(shape));
    let outputs = Evidence {
        ended: m.strobe("was_counting_reg", &counting, &inputs.rst) & !counting,
        allowance: or_zeros(&!spare.top_bit(), &allowance),
        hopeless: spare.top_bit() & known.top_bit(),
    };
    m.finish_in(parent, "evidence", outer, outputs)
}

fn table(shape: &Shape) -> Table {
    let magnitudes = 0..=shape.largest_message(shape.n);
    let notes = Vec::from_iter(magnitudes.clone().map(|size| format!("magnitude {size}")));
    let doc = format!("1 - log2(1 + 2^(-magnitude / 2)), times 2^{EVIDENCE_FRACTION_BITS}");
    let column = Column::new("evidence", doc, magnitudes.map(|size| Some(evidence(size))));
    let doc = "How much likelier a message is to come from a codeword that it agrees with than from noise.";
    Table::new("evidence_rom", doc, &notes, vec![column])
}
