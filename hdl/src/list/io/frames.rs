//! Keeps the channel's messages of the frames in flight, and of as many that wait.

use tripolar_model::nr::Rntis;

use crate::census::{self, Pieces};
use crate::datapath::counter::up_down;
use crate::datapath::messages::{Messages, Planes};
use crate::datapath::select::choose;
use crate::list::check::check_bits;
use crate::list::shape::Shape;
use crate::list::tables::catalog::Catalog;
use crate::rtl::{Builder, Expr, Layout, ReadPort, WritePort, bundle, cat, pack};
use crate::stream::Received;

bundle! {
    /// What goes with a frame from the input to the readout.
    pub struct Tag {
        /// It ended early.
        short,
        /// Its tid has no code.
        unknown,
        /// This is its second segment.
        second,
        /// Its row of the directory.
        code,
    }
}

bundle! {
    /// The symbols that come to the store.
    pub struct Arriving {
        /// A frame's last symbols come in the next clock.
        ending,
        /// Symbols have come.
        write,
        /// Those symbols: set if negative.
        in_sign,
        /// Their magnitudes, a plane for each bit, the least significant lowest.
        in_magnitude,
        /// Set for those that were shortened away.
        in_certain,
        /// Their frame's tag.
        in_tag,
        /// Its RNTI.
        in_rnti,
    }
}

bundle! {
    /// The store's inputs.
    pub struct StoreInputs {
        /// Synchronous reset.
        rst,
        /// From the input port.
        arriving: Arriving,
        /// The waiting frame is taken.
        taken,
        /// The oldest frame is no longer needed.
        leaving,
        /// A frame's place, and a word of it.
        address,
        /// A frame's place.
        rnti_frame,
        /// Writes to the tables.
        load,
    }
}

bundle! {
    /// The frame that is to be decoded next.
    pub struct Waiting {
        /// A whole frame waits.
        waiting,
        /// Its place in the store.
        waiting_frame,
        /// Its row of the directory.
        waiting_code,
    }
}

bundle! {
    /// The store's outputs.
    pub struct StoreOutputs {
        /// Input beats may be taken.
        room,
        /// For the engine.
        next: Waiting,
        /// The oldest frame's tag.
        oldest_tag,
        /// It is empty. A core with no CRC does not count.
        oldest_empty,
        /// The RNTI at the place of a clock ago, or zero if its code has none.
        rnti,
        /// The word at the address of a clock ago.
        word: Planes,
        /// Set where that word is certain.
        certain,
    }
}

pub fn tag_widths(shape: &Shape) -> Tag<usize> {
    Tag {
        short: 1,
        unknown: (shape.tid_bits > 0).into(),
        second: shape.is_nr.into(),
        code: shape.code_bits(),
    }
}

impl Tag {
    /// The row of the directory to read. A frame with no code is decoded by the first.
    pub fn directory_row(&self) -> Expr {
        self.code.mask(&!self.unknown.any())
    }
}

impl Arriving {
    /// With no front end there is one code, and it has no RNTI, second segment or certain symbol.
    pub fn of_one_code(received: Received) -> Self {
        let none = || Expr::zeros(0);
        let tag = Tag {
            short: received.short.resize(1),
            unknown: none(),
            second: none(),
            code: none(),
        };
        Self {
            ending: received.ending,
            write: received.valid,
            in_sign: received.word.sign,
            in_magnitude: received.word.magnitude,
            in_certain: none(),
            in_tag: pack(&tag),
            in_rnti: none(),
        }
    }
}

/// The width of a frame's RNTI, or of the [`Check`](crate::list::check::Check) that takes its place.
pub fn rnti_bits(shape: &Shape) -> usize {
    match shape.any_size {
        Some(_) => check_bits(),
        None => usize::from(shape.takes_rnti) * Rntis::BITS,
    }
}

/// The clocks for which a stored frame waits while its code is looked up.
pub fn lookup_clocks(shape: &Shape) -> usize {
    usize::from(shape.is_mixed())
}

/// Where the store writes and reads, as registers.
struct Pointers {
    /// The place of the frame that arrives.
    place: Expr,
    /// The word of that frame, and which half of it.
    word: Expr,
    half: Expr,
    /// The symbols that come end it.
    complete: Expr,
    /// The place of the next to decode, under a bit that counts the laps.
    next: Expr,
    /// The place of the oldest.
    oldest: Expr,
    /// There is a place for another frame.
    room: Expr,
    /// The frame at `next` is whole.
    waiting: Expr,
}

/// Adds the store to `parent`.
pub fn frame_store(parent: &mut Builder, catalog: &Catalog, outer: &StoreInputs) -> StoreOutputs {
    let shape = &catalog.shape;
    let (frames, tags) = (1 << shape.frame_bits(), tag_widths(shape));
    let doc = format!(
        "Holds {frames} frames. A word is {} symbols of a frame's first half, and as many of its second.\n\
         A frame's tag is {}.",
        shape.fold / 2,
        Layout::of(&tags)
    );
    let mut m = Builder::new("frame_store", doc);
    let inputs = m.inputs_for(outer);
    let Arriving {
        write,
        in_tag,
        in_rnti,
        ..
    } = &inputs.arriving;

    m.comment("Three pointers go round the store: to the frame that arrives, the next to decode, and the oldest.");
    let arriving_tag = m.unpack("arriving", in_tag, &tags);
    let (code, _) = catalog.look_up(&mut m, &arriving_tag.directory_row(), &inputs.load);
    let at = pointers(&mut m, shape, &inputs, &code.last_word);

    m.comment("The frames' tags.");
    let keep = |i: usize| m.latch(format!("frame{i}_tag_reg"), in_tag, write & at.place.is(i));
    let kept: Vec<Expr> = (0..frames).map(keep).collect();
    let next_tag = m.wire("next_tag", choose(&at.next, &kept));
    let waiting_code = m.unpack("next", &next_tag, &tags).directory_row();
    let masking = m.pipe(
        "masking_reg",
        code.takes_rnti.resize(1) | shape.any_size.is_some(),
    );
    let mut rnti = in_rnti.clone();
    if shape.takes_rnti {
        let write = WritePort {
            enable: write.clone(),
            address: at.place.clone(),
            data: rnti.mask(&masking),
        };
        let read = ReadPort {
            enable: true.into(),
            address: inputs.rnti_frame.clone(),
        };
        rnti = m.ram("rntis", write, read);
    }

    m.comment("Their symbols.");
    let mut stored = symbols(&mut m, shape, &inputs, &at);
    let certain = cat(stored.magnitude.split_off(shape.magnitude_bits(shape.n)));
    let oldest_empty = is_oldest_empty(&mut m, shape, &inputs, &at, code.needed);
    let outputs = StoreOutputs {
        room: at.room,
        next: Waiting {
            waiting: at.waiting,
            waiting_frame: at.next.resize(shape.frame_bits()),
            waiting_code,
        },
        oldest_tag: choose(&at.oldest, &kept),
        oldest_empty,
        rnti,
        word: stored.planes(),
        certain,
    };
    m.finish_in(parent, "store", outer, outputs)
}

/// `last_word` is that of the arriving frame's code.
fn pointers(m: &mut Builder, shape: &Shape, inputs: &StoreInputs, last_word: &Expr) -> Pointers {
    let StoreInputs {
        rst,
        taken,
        leaving,
        ..
    } = inputs;
    let Arriving { ending, write, .. } = &inputs.arriving;
    let last_word = m.pipe("last_word_reg", last_word.resize(shape.stored_levels));
    let word = m.reg("write_word_reg", shape.stored_levels);
    let half = m.reg("write_half_reg", usize::from(shape.stored_levels > 0));
    let half_ends = m.wire("half_ends", write & word.equals(&last_word));
    let complete = m.wire("complete", &half_ends & !(!&half).any());
    let wraps = half_ends.mask(&(!last_word.is_all(true)).into());
    m.update(&word, word.plus(1))
        .when(write)
        .reset(rst | wraps, 0);
    m.update(&half, !&half).when(half_ends).reset(rst, 0);
    let mut pointer = |name: &str, width: usize, step: &Expr| {
        let register = m.reg(name, width);
        m.update(&register, register.plus(1))
            .when(step)
            .reset(rst, 0);
        register
    };
    let arriving = pointer("arriving_reg", shape.frame_bits() + 1, &complete);
    let next = pointer("next_reg", shape.frame_bits() + 1, taken);
    let oldest = pointer("oldest_reg", shape.frame_bits(), leaving);
    let held = up_down(
        m,
        "held_reg",
        shape.frame_bits() + 1,
        [ending, leaving],
        rst,
    );
    let awake = m.strobe("awake_reg", true, rst);
    let mut waiting = m.wire("is_waiting", !arriving.equals(&next));
    for _ in 0..lookup_clocks(shape) {
        waiting = m.pipe("looked_up_reg", &waiting) & waiting;
    }
    Pointers {
        place: arriving.resize(shape.frame_bits()),
        word,
        half,
        complete,
        next,
        oldest,
        room: awake & !held.top_bit(),
        waiting,
    }
}

/// `needed` is that of the arriving frame's code. If it has no bits, nor has the answer.
fn is_oldest_empty(
    m: &mut Builder,
    shape: &Shape,
    inputs: &StoreInputs,
    at: &Pointers,
    needed: Expr,
) -> Expr {
    if needed.width() == 0 {
        return needed;
    }
    let arriving = &inputs.arriving;
    let known = Messages::new(&arriving.in_sign, &arriving.in_magnitude).known();
    let pieces = Pieces {
        rst: inputs.rst.clone(),
        write: arriving.write.clone(),
        // A shortened position says nothing about the payload.
        known: known & !arriving.in_certain.resize(shape.piece()),
        complete: at.complete.clone(),
        needed,
        place: at.place.clone(),
        asked: at.oldest.clone(),
    };
    census::of_pieces(m, shape.n, shape.logic_depth, &pieces)
}

/// Adds the symbols' RAM, and gives the word that is read. Any flags for certainty are its top plane.
fn symbols(m: &mut Builder, shape: &Shape, inputs: &StoreInputs, at: &Pointers) -> Messages {
    let Arriving {
        write,
        in_sign,
        in_magnitude,
        in_certain,
        ..
    } = &inputs.arriving;
    let mut incoming = Messages::new(in_sign, in_magnitude);
    incoming
        .magnitude
        .extend(shape.has_certain.then(|| in_certain.clone()));
    let mut ram = |name: &str, enable: Expr, messages: &Messages| {
        let write = WritePort {
            enable,
            address: cat([&at.word, &at.place]),
            data: messages.pack(),
        };
        let read = ReadPort {
            enable: true.into(),
            address: inputs.address.clone(),
        };
        Messages::unpack(&m.ram(name, write, read), messages.count())
    };
    if shape.stored_levels == 0 {
        return ram(
            "symbols",
            write.clone(),
            &incoming.natural_order(shape.order),
        );
    }
    let first = ram("first_halves", write & !&at.half, &incoming);
    first.joined(&ram("second_halves", write & &at.half, &incoming))
}
