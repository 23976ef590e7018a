//! The list core's top module: ports, frame store, engine and readout.

use super::engine::{EngineInputs, EngineOutputs};
use super::io::frames::{Arriving, StoreInputs, frame_store};
use super::io::intake::Intake;
use super::io::readout::{ReadoutInputs, ReadoutOutputs, readout};
use super::io::registers;
use super::io::traffic::{Begun, Traffic};
use super::planner::{PlannerInputs, announced_widths, planner};
use super::tables::catalog::Catalog;
use crate::datapath::messages::Planes;
use crate::rtl::{Builder, Bundle, Expr, Module, bundle};
use crate::settings::Settings;
use crate::stream::{OutputStream, Ports, Received, Tags};

fn summary(catalog: &Catalog) -> String {
    let shape = &catalog.shape;
    let size =
        |design: &tripolar_model::Design| format!("({}, {})", design.frame_len(), design.k());
    let codes = match &catalog.codes[..] {
        _ if shape.any_size.is_some() => "the 5G code that s_axis_tuser names".to_owned(),
        [only] if !shape.is_mixed() => format!("a {} polar code", size(only.design)),
        _ => "the polar code that s_axis_tid names".to_owned(),
    };
    let mut doc = format!(
        "A list decoder for {codes}, with L = {}. It works on {} messages a clock.",
        shape.list, shape.fold
    );
    for (tid, code) in catalog
        .codes
        .iter()
        .enumerate()
        .filter(|_| shape.tid_bits > 0)
    {
        doc += &format!("\n  tid {tid}: {}", size(code.design));
    }
    doc
}

/// The frame store, the engine and the readout.
pub struct Decoder<'a> {
    pub catalog: &'a Catalog<'a>,
    pub engine: &'a Module,
    /// See [`Timetable`](super::timing::timetable::Timetable).
    pub hold: usize,
}

/// What they are built between.
struct Surroundings<'a> {
    rst: &'a Expr,
    arriving: Arriving,
    /// Writes to the tables.
    load: Expr,
    /// In a core with a planner, the first segment whose tables are not complete.
    planned: Option<Expr>,
    tready: &'a Expr,
}

bundle! {
    /// What the list core takes from a core before it.
    pub struct SecondInputs {
        /// Synchronous reset.
        rst,
        /// A frame, in natural order.
        frame: Received,
        /// A beat of its reply may be given.
        tready,
    }
}

bundle! {
    pub struct SecondOutputs {
        /// A frame may come.
        room,
        /// The replies, in order.
        reply: OutputStream,
    }
}

/// The list core with no ports of its own, for the frames that need a second try.
pub fn second(decoder: &Decoder) -> Module {
    let shape = &decoder.catalog.shape;
    let mut m = Builder::new("list_decoder", summary(decoder.catalog));
    let word = Planes {
        sign: shape.piece(),
        magnitude: shape.piece() * shape.magnitude_bits(shape.n),
    };
    let widths = SecondInputs {
        rst: 1,
        frame: Received {
            ending: 1,
            valid: 1,
            word,
            short: 1,
        },
        tready: 1,
    };
    let SecondInputs { rst, frame, tready } = m.inputs(&widths);
    let around = Surroundings {
        rst: &rst,
        arriving: Arriving::of_one_code(frame),
        load: Expr::zeros(0),
        planned: None,
        tready: &tready,
    };
    let (room, sender) = decoder.add(&mut m, around);
    m.outputs(&SecondOutputs {
        room,
        reply: sender.stream,
    });
    m.finish()
}

pub fn top(decoder: &Decoder, settings: &Settings) -> Module {
    let (catalog, shape) = (decoder.catalog, &decoder.catalog.shape);
    let mut m = Builder::new("list_decoder", summary(catalog));
    let ports = Ports::declare(&mut m, catalog.codes[0].design, settings);
    let tags = match shape.any_size {
        Some(_) => Tags::with_size(&mut m),
        None => Tags::declare(&mut m, shape.tid_bits, shape.takes_rnti),
    };
    let [space, begun, answered] = ["space", "begun", "answered"].map(|name| m.forward(name, 1));
    let loadable = usize::from(shape.is_loadable);
    let begun = Begun {
        begun,
        begun_tid: m.forward("begun_tid", loadable * shape.tid_bits),
        begun_unknown: m.forward("begun_unknown", loadable),
    };

    m.comment("The port for loading codes.");
    let traffic = Traffic {
        rst: ports.rst.clone(),
        frame: begun.clone(),
        answered: answered.clone(),
    };
    let codes =
        (catalog.space.as_ref()).map(|space| registers::connect(&mut m, catalog, space, traffic));
    let planning = catalog.rings.as_ref().map(|rings| {
        m.comment("The planner, which fills the tables.");
        let inputs = PlannerInputs {
            rst: ports.rst.clone(),
            begun: begun.begun.clone(),
            front: announced_widths(shape).map(|field, &width| m.forward(field.name, width)),
            released: m.forward("released", 1),
        };
        (planner(&mut m, shape, rings, &inputs), inputs)
    });
    let plan = planning.as_ref().map(|(plan, _)| plan);
    let load = (codes.as_ref().map(|codes| &codes.load)).or(plan.map(|plan| &plan.load));
    let load = load.cloned().unwrap_or(Expr::zeros(0));

    m.comment("Input: frames load while others are decoded.");
    let intake = Intake {
        catalog,
        settings,
        ports: &ports,
        tags: &tags,
        space: &space,
        codes: codes.as_ref(),
        plan: plan.map(|plan| (plan.code.clone(), plan.state.clone())),
    };
    let (arriving, has_begun, announced) = intake.add(&mut m);
    for ((_, wire), (_, value)) in begun.fields().into_iter().zip(has_begun.fields()) {
        m.drive(wire, value.resize(wire.width()));
    }
    let around = Surroundings {
        rst: &ports.rst,
        arriving,
        load,
        planned: plan.map(|plan| plan.planned.clone()),
        tready: &ports.m_tready,
    };
    let (room, sender) = decoder.add(&mut m, around);
    if let Some((_, inputs)) = &planning {
        for ((_, wire), (_, value)) in inputs.front.fields().into_iter().zip(announced.fields()) {
            m.drive(wire, value);
        }
        m.drive(&inputs.released, sender.released);
    }
    m.drive(&space, room);
    m.drive(&answered, sender.answered);
    m.drive(&tags.reply_tid, sender.tid);
    ports.drive_output(&mut m, &sender.stream);
    m.finish()
}

impl Decoder<'_> {
    /// Gives whether the store has room, and the readout's outputs.
    fn add(&self, m: &mut Builder, around: Surroundings) -> (Expr, ReadoutOutputs) {
        let Self {
            catalog,
            engine,
            hold,
        } = *self;
        let Surroundings {
            rst,
            arriving,
            load,
            planned,
            tready,
        } = around;
        let shape = &catalog.shape;
        let [taken, leaving, idle] =
            ["taken", "leaving", "sender_idle"].map(|name| m.forward(name, 1));
        let address = m.forward("channel_address", shape.frame_bits() + shape.stored_levels);
        let rnti_frame = m.forward(
            "rnti_frame",
            usize::from(shape.takes_rnti) * shape.frame_bits(),
        );
        let to_store = StoreInputs {
            rst: rst.clone(),
            arriving,
            taken,
            leaving,
            address,
            rnti_frame,
            load: load.clone(),
        };
        let mut store = frame_store(m, catalog, &to_store);
        if let Some(planned) = planned {
            let is_planned = m.pipe("is_planned_reg", !planned.equals(&store.next.waiting_code));
            store.next.waiting = store.next.waiting & is_planned;
        }

        m.comment("Decoding.");
        let inputs = EngineInputs {
            rst: rst.clone(),
            next: store.next,
            channel_sign: store.word.sign,
            channel_magnitude: store.word.magnitude,
            channel_certain: store.certain,
            rnti: store.rnti,
            load: load.clone(),
            readout_idle: idle.clone(),
        };
        let decoded: EngineOutputs = m.connect("engine", engine, &inputs);
        m.drive(&to_store.taken, decoded.taken);
        m.drive(&to_store.leaving, decoded.leaving);
        m.drive(&to_store.address, decoded.address);
        m.drive(&to_store.rnti_frame, decoded.rnti_frame);

        m.comment("Output: a frame is sent while the next are decoded.");
        let inputs = ReadoutInputs {
            rst: rst.clone(),
            claim: to_store.leaving,
            tag: store.oldest_tag,
            empty: store.oldest_empty,
            loading: decoded.codeword_valid,
            codeword: decoded.codeword,
            failed: decoded.failed,
            distance: decoded.distance,
            rnti: decoded.fitting_rnti,
            tready: tready.clone(),
            load,
        };
        let sender = readout(m, catalog, hold, &inputs);
        m.drive(&idle, &sender.idle);
        (store.room, sender)
    }
}
