//! The Fast-SSC core (Sarkis, Giard, Vardy, Thibeault and Gross, 2014), alone or before a list core.
//!
//! It is successive cancellation that decides a rate-1, parity or repetition node at once.
//!
//! ```text
//! s_axis ─► receiver ─► ssc_frame_store                    extractor ─► output_fifo ─► m_axis
//!                             │                                ▲
//! ┌─ ssc_engine ──────────────┼────────────────────────────────┼──────┐
//! │ sequencer      RAM ◄───► row ──► tree: 32 ► 16 ► 8 ► 4 ─► leaves  │
//! │ (ROM)                     ▲        │ its codeword                 │
//! │                           └─ codewords ◄─► RAM                    │
//! └───────────────────────────────────────────────────────────────────┘
//! ```
//!
//! | Module | Job |
//! |---|---|
//! | `row` | Works out the nodes of over W messages, W in a clock |
//! | `tree` | Has a register and a row of nodes for each level from W down, so a step down takes one clock. It is as wide as the largest leaf, if that is more than W. |
//! | `leaf_…` | One circuit for each kind of leaf that the code has |
//! | `codewords` | Keeps one left codeword for each level above the tree, and adds up any other from those as it is read |
//! | `extractor` | Picks the payload out of the decided bits, about 8 in a clock, and checks the CRC |
//! | `sequencer` | Steers all of these from a ROM with a row for each clock |
//!
//! A check node has to put its two magnitudes in order, and the core keeps that result. The variable
//! node of the same pair is then one addition, which can follow a leaf in the next clock.
//!
//! Nothing in this work depends on the data, so the generator gives every action its clock. One frame
//! leaves each unit idle most of the time. So frames start a *period* apart, each in a context of its
//! own, and the schedule is one in which they never want a unit at the same time. That is modulo
//! scheduling, as in a compiler. `plan` has the walk of the tree, the schedule and the ROM's rows.
//!
//! The payload is picked out while the frame is still decoded, and the reply starts as soon as it can
//! no longer run dry. A systematic payload has to wait for the whole codeword.
//!
//! # A list behind it
//!
//! ```text
//! ssc_frame_store ─► ssc_engine ─► extractor ─► sure? ─► its slot in output_fifo ─► scanner ─► m_axis
//!        └──► forwarder ─► list core ──────────────────────────┘
//! ```
//!
//! In an adaptive list, a frame stays in the store until its first try is judged. If that is not sure,
//! `forwarder` reads it out for a whole list core, whose reply overwrites the first. The rule's cell,
//! the distance, the FIFO and `scanner` are those of the adaptive ensemble. The distance is left out
//! where the rule trusts the CRC alone.
//!
//! The list core sees only hard frames, but takes as long as a hundred first tries to answer one. The
//! FIFO has slots for the replies that pile up meanwhile, within 64 kbit. When it or the store is full,
//! the input waits.

mod adaptive;
mod engine;
mod extractor;
mod first;
mod forwarder;
mod plan;
mod replies;
mod shape;
mod store;

use tripolar_model::{Design, InvalidValue};

use self::adaptive::Tries;
use self::first::{Controls, First};
use self::replies::{REPLY_CLOCKS, Replies, Written};
use crate::built::Built;
use crate::rtl::{Builder, Bundle, Expr, bits_for, cat};
use crate::settings::Settings;
use crate::stream::{Beats, Ports, TryEnd};

pub(crate) fn build(design: &Design, settings: &Settings) -> Result<Built, InvalidValue> {
    match (design.first_try(), design.stop_rule(), &settings.second) {
        (Some(first), Some(rule), Some(second_settings)) => {
            let second = &design.without_first_try();
            adaptive::build(
                &Tries {
                    first: &first,
                    rule,
                    second,
                    second_settings,
                },
                settings,
            )
        }
        _ => Ok(alone(design, settings)),
    }
}

fn alone(design: &Design, settings: &Settings) -> Built {
    let first = First::new(design, settings, false);
    let (period, beats) = (first.schedule.period, first.extraction.beats);
    let latency = first.clocks_to(first.extraction.releasing_move()) + REPLY_CLOCKS;
    let doc = format!(
        "A Fast-SSC decoder for a ({}, {}) polar code. It starts a frame every {period} clocks.",
        design.n(),
        design.k()
    );
    let mut m = Builder::new("ssc_decoder", doc);
    let ports = Ports::declare(&mut m, design, settings);
    let room = m.forward("reply_room", 1);
    let controls = Controls {
        room: room.clone(),
        leaving: None,
        spare_address: None,
    };
    let tried = first.add(&mut m, &ports, controls);
    let written = Written {
        write: tried.beats.write,
        data: cat([tried.beats.payload, tried.flags]),
        beats: Beats {
            beat: tried.beats.beat,
            releases: tried.beats.releases,
        },
        ended: TryEnd::from_fn(|_| Expr::zeros(0)),
    };
    let replies = Replies {
        slot_bits: bits_for((latency + beats).div_ceil(period) + 1),
        beats,
    };
    let has_room = replies.add(&mut m, &ports, &tried.taken, written);
    m.drive(&room, has_room);
    Built {
        module: m.finish(),
        latency,
        interval: period,
        is_bound: false,
        sustained: None,
        sustained_by_code: Vec::new(),
    }
}
