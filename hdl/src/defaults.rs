//! The fold and the frames in flight for a core whose user has not chosen them.
//!
//! An unpruned core is taken to be for a small part, and a pruned one for speed.
//!
//! `--in-flight` is as many as fill the pipeline, up to 4, while the stored messages stay within 32
//! kbit, or 216 kbit with pruning. `--fold` is:
//!
//! | n | Three levels throughout | Wider messages |
//! |---|---|---|
//! | 8 | 8 | 8 |
//! | 16, 32 | 16 | 16 |
//! | 64 to 256 | 32 | 16 |
//! | 512 | 32 with pruning or L > 8, else 16 | 16 |
//! | 1024 | the same | 32 with pruning, else 16 |
//! | 2048, 4096 | 32 | 32 |

use tripolar_model::Design;

/// The most bits of stored messages that a second or a fourth frame in flight may bring a core to.
/// That is 8 of an iCE40's 30 RAM blocks.
const SMALL_STORE: usize = 32 << 10;

/// The same for a pruned core: 12 of the smallest ECP5's 56.
const LARGE_STORE: usize = 216 << 10;

/// The clocks that a pass of a short list waits for, about.
const LOOP_CLOCKS: usize = 24;

/// The fold and the frames in flight of the core of every 5G size, which is taken to be for speed.
pub const ANY_SIZE: (usize, usize) = (32, 4);

fn longest(designs: &[Design]) -> &Design {
    (designs.iter().max_by_key(|design| design.n())).expect("there is a design")
}

/// The bits of the widest message.
fn message_bits(design: &Design) -> usize {
    let levels = (0..=design.n().ilog2() as usize).map(|depth| design.levels_at(depth));
    (levels.fold(3, usize::max) + 1).ilog2() as usize
}

fn prunes(designs: &[Design]) -> bool {
    (designs.iter()).any(|design| design.prune_threshold().is_some() && design.list_size() > 1)
}

/// 16 messages, or 32 where the stored stages would take much of the time and the logic is worth it.
pub fn fold(designs: &[Design]) -> usize {
    let design = longest(designs);
    let is_wide = match message_bits(design) {
        _ if design.n() > 1024 => true,
        2 => design.n() > 32 && (design.n() <= 256 || design.list_size() > 8 || prunes(designs)),
        _ => design.n() > 512 && prunes(designs),
    };
    if is_wide { 32 } else { 16 }
}

/// As many frames as fill the pipeline's waits, up to four and within the RAM.
pub fn in_flight(designs: &[Design], lanes: usize) -> usize {
    let design = longest(designs);
    let (busy, budget) = match prunes(designs) {
        true => (1, LARGE_STORE),
        false => (design.list_size() / lanes, SMALL_STORE),
    };
    let frame = design.list_size() * design.n() * message_bits(design);
    let useful = (1 + LOOP_CLOCKS.div_ceil(busy)).min(4).min(budget / frame);
    1 << useful.max(1).ilog2()
}

/// The fold and the frames in flight of a Fast-SSC core. A second frame nearly doubles its throughput.
pub fn ssc(design: &Design) -> (usize, usize) {
    (if design.n() > 256 { 32 } else { 16 }, 2)
}
