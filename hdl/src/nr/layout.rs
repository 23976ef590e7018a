//! The search, the placer, and the RAM of marks between them.

use tripolar_model::nr::{INPUT_ORDER, Kind, Sizes};

use super::placer::{Placed, PlacerInputs, placer};
use super::search::{SEARCH_DEPTH, SearchInputs, search};
use super::sizer::Size;
use crate::rtl::{Builder, Expr, ReadPort, WritePort, bundle};

/// Rounds up the clocks that the placer's pipeline and the strobes between the phases take.
const OVERHEAD_CLOCKS: usize = 16;

bundle! {
    /// The layout's inputs.
    pub struct LayoutInputs {
        /// Synchronous reset.
        rst,
        /// A segment wants its layout, which starts once the one before is done with.
        request,
        /// The one before is still in use.
        in_use,
        /// Its code, until it is found.
        size: Size,
        /// The bit on offer is taken.
        ready,
        /// Ends the walk, once its last bit has been taken.
        stop,
    }
}

bundle! {
    /// The layout's outputs.
    pub struct Layout {
        /// The search is over, and the walk starts.
        found,
        /// From then until the next search, the CRC of a payload of zeros.
        target,
        /// A bit is on offer.
        valid,
        /// That bit.
        bit: Placed,
    }
}

/// The most clocks from a request to the end of its walk, if every bit is taken at once. The first
/// after a reset may also wait as long as the longest code.
pub fn layout_clocks(sizes: Sizes) -> usize {
    2 * sizes.longest() + INPUT_ORDER.len() + SEARCH_DEPTH + OVERHEAD_CLOCKS
}

/// Adds the layout to `parent`.
pub fn layout(parent: &mut Builder, sizes: Sizes, outer: &LayoutInputs) -> Layout {
    let doc = "Finds a segment's frozen set, and then gives the bits of u from the first that is not frozen.\n\
               The walk clears each mark as it passes, and a reset clears them all.";
    let mut m = Builder::new("layout", doc);
    let inputs = m.inputs_for(outer);
    let LayoutInputs { rst, size, .. } = &inputs;
    let bits = size.last_index.width();

    let wiped = m.reg("wiped_reg", bits + 1);
    let wiping = m.wire("wiping", !wiped.top_bit());
    m.update(&wiped, wiped.plus(1)).when(&wiping).reset(rst, 0);
    let [wanted, searching] = ["wanted_reg", "searching_reg"].map(|name| m.reg(name, 1));
    let walking = m.forward("walking", 1);
    let is_free = !(&wiping | &searching | &walking | &inputs.in_use);
    let begins = m.wire("begins", &wanted & is_free);
    m.update(&wanted, &inputs.request | (&wanted & !&begins))
        .reset(rst, 0);
    let to_search = SearchInputs {
        rst: rst.clone(),
        start: m.strobe("start_reg", &begins, rst),
        size: size.clone(),
    };
    let search = search(&mut m, sizes, &to_search);
    m.update(&searching, begins | (&searching & !&search.found))
        .reset(rst, 0);

    let to_placer = PlacerInputs {
        rst: rst.clone(),
        start: search.found.clone(),
        lowest: search.lowest,
        last_index: size.last_index.clone(),
        carriers: size.carriers.clone(),
        share: size.share.clone(),
        is_uci: size.is_uci.clone(),
        has_checks: size.has_checks.clone(),
        ready: inputs.ready.clone(),
        stop: inputs.stop.clone(),
        mark: m.forward("mark", search.mark.width()),
    };
    let placer = placer(&mut m, sizes.include(Kind::Uci), &to_placer);
    m.drive(&walking, placer.walking);
    let cleared = wiping.select(wiped.resize(bits), placer.clear_at);
    let marking = m.wire("marking", search.marking & !&wiping);
    let write = WritePort {
        enable: &marking | placer.clearing | wiping,
        address: marking.select(search.index, cleared),
        data: search.mark.mask(&marking),
    };
    let read = ReadPort {
        enable: placer.reading,
        address: placer.read_at,
    };
    let mark: Expr = m.ram("marks", write, read);
    m.drive(&to_placer.mark, mark);

    m.comment("");
    let outputs = Layout {
        found: search.found,
        target: search.target,
        valid: placer.valid,
        bit: placer.bit,
    };
    m.finish_in(parent, "layout", outer, outputs)
}
