//! The unrolled core: successive cancellation laid out flat, a frame or a try of one every clock.
//!
//! The pipeline never stalls. A frame is let in only when a place in the reply buffer is set aside
//! for it, so back-pressure stops the sender, the buffer and in the end the input, never the datapath.
//!
//! ```text
//! s_axis ─► receiver ─► datapath ─► output_fifo ─► sender ─► m_axis
//!              ▲                        │
//!              └──── room for a frame ──┘
//! ```
//!
//! Each node of the tree is a module named for its bits, such as `decode_u64_to_u127`: check nodes, the
//! left child, variable nodes, the right child. A subtree of frozen bits takes no logic. Rate-1 and
//! parity nodes are decided at once only with `--block`, because with erasures that changes the result.
//!
//! With `plain` and `epmu` a leaf decides its bit from the table. With `node` a bit is decided by a
//! vote of all the messages of the largest node that ends with it, which takes a counter and more
//! delay. On (256, 128) at 5 dB it makes 24% fewer errors than `plain`, in 2,000,000 frames of
//! `tripolar fer`.

mod datapath;
mod decision;
mod ensemble;
mod payload;
mod subcode;
mod timing;

use tripolar_model::Design;

use self::datapath::{Entry, Exit};
use self::timing::Plan;
use crate::built::Built;
use crate::rtl::{Builder, Bundle, Expr, cat, connections};
use crate::settings::Settings;
use crate::stream::{Beats, BufferInputs, Ports, Received, reply_buffer};

pub(crate) fn build(design: &Design, settings: &Settings) -> Built {
    let (n, k) = (design.n(), design.k());
    let plan = Plan::new(design, settings);
    let kind = match design.ensemble() {
        Some(_) => "ensemble of successive-cancellation decoders",
        None => "successive-cancellation decoder",
    };
    let doc = format!("An unrolled {kind} for a ({n}, {k}) polar code.");
    let mut m = Builder::new("unrolled_decoder", doc);
    let ports = Ports::declare(&mut m, design, settings);
    let [room, sent] = ["room", "sent"].map(|name| m.forward(name, 1));

    m.comment("Input: beats are gathered into a frame.");
    let received: Received = ports.receive(&mut m, n, n, settings, &room).bundle();
    let waits = design.ensemble().map(|_| m.forward("enters", 1));
    let new_slot = m.forward("new_slot", plan.sustained.map_or(0, |_| plan.slot_bits));

    m.comment("The datapath runs free.");
    let entry = Entry {
        valid: waits.clone().unwrap_or(received.valid),
        short: received.short,
        word: received.word,
        new_slot: new_slot.clone(),
    };
    let inputs = [connections(&entry), vec![("rst", &ports.rst)]].concat();
    let exit: Exit = m.instance("datapath", &plan.datapath, &inputs).bundle();

    m.comment("The FIFO has a place for every frame in the datapath.");
    let inputs = BufferInputs {
        rst: ports.rst.clone(),
        reserve: waits.as_ref().unwrap_or(&received.ending).clone(),
        write: exit.done,
        data: cat([exit.payload, exit.flags]),
        beats: Beats::from_fn(|_| Expr::zeros(0)),
        ended: exit.ended,
        taken: sent.clone(),
    };
    let buffer = reply_buffer(&mut m, plan.slot_bits, 1, &inputs);
    m.drive(&new_slot, buffer.new_slot);
    let has_room = match waits {
        Some(enters) => wait_for_entrance(
            &mut m,
            &received.ending,
            exit.vacant & buffer.room,
            &enters,
            &ports.rst,
        ),
        None => buffer.room,
    };
    m.drive(&room, has_room);

    m.comment("Output.");
    let (payload, flags) = buffer.head.split(k);
    let (payload, flags) = (m.wire("head_payload", payload), m.wire("head_flags", flags));
    let ready = ports.send(&mut m, settings, &buffer.valid, &payload, &flags);
    m.drive(&sent, ready);
    Built {
        is_bound: plan.sustained.is_some(),
        module: m.finish(),
        latency: plan.latency,
        interval: plan.interval,
        sustained: plan.sustained,
        sustained_by_code: Vec::new(),
    }
}

/// Keeps a frame that is `ending` in the receiver until the entrance `is_open`, and drives `enters`
/// then. Gives whether the receiver may take a beat.
fn wait_for_entrance(
    m: &mut Builder,
    ending: &Expr,
    is_open: Expr,
    enters: &Expr,
    rst: &Expr,
) -> Expr {
    m.comment("A whole frame waits in the receiver until the datapath and the FIFO can take it.");
    let is_open = m.wire("entrance_open", is_open);
    let waiting = m.reg("waiting_reg", 1);
    m.update(&waiting, ending | (&waiting & !&is_open))
        .reset(rst, 0);
    m.drive(enters, &waiting & &is_open);
    m.strobe("awake_reg", true, rst) & (!waiting | is_open)
}
