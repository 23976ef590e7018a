//! Keeps each frame's place in its program, and reads the pass that is to start next.
//!
//! The frames in flight form a ring, oldest first, which turns as each pass is fetched. A period
//! ends when each has had its share of its program. A new frame then comes in by one more turn, in
//! place of the one that has finished.

use crate::list::tables::catalog::Catalog;
use crate::list::tables::contents::TableId;
use crate::list::tables::program::{Flags, Pass, ProgramRow};
use crate::list::token::Progress;
use crate::rtl::{Builder, Bundle, Expr, Field, bits_for, cat};

/// What moves the frames on, and the frame that a period may start with.
pub struct FetchInputs<'a> {
    pub rst: &'a Expr,
    /// Takes the next pass.
    pub start: &'a Expr,
    /// The bus that writes the program.
    pub load: &'a Expr,
    /// A period starts.
    pub admit: &'a Expr,
    /// There is such a frame, at the place `frame` in the store.
    pub waiting: &'a Expr,
    pub frame: &'a Expr,
    /// The row of its first pass.
    pub first_pass: &'a Expr,
    /// In a core with a planner, the passes of its first period and of each later one.
    pub opening: &'a Expr,
    pub rounds: &'a Expr,
}

/// The pass that is to start next.
pub struct Next {
    pub valid: Expr,
    pub pass: Progress,
    pub flags: Flags,
    /// The period has passes still to fetch.
    pub running: Expr,
    /// A frame in flight needs another period.
    pub unfinished: Expr,
}

/// One register for each frame in flight. The first belongs to the frame whose turn it is.
struct Ring(Vec<Expr>);

impl Ring {
    fn new(m: &mut Builder, turns: usize, name: &str, width: usize) -> Self {
        Self(
            (0..turns)
                .map(|turn| m.reg(format!("turn{turn}_{name}_reg"), width))
                .collect(),
        )
    }

    fn head(&self) -> &Expr {
        &self.0[0]
    }

    /// Turns at `turn`, with `back` for the frame that goes to the back. A reset loads `initial`.
    fn turn(
        &self,
        m: &mut Builder,
        turn: &Expr,
        back: Expr,
        reset: Option<(&Expr, &dyn Fn(usize) -> usize)>,
    ) {
        for (i, (register, next)) in self
            .0
            .iter()
            .zip(self.0[1..].iter().chain([&back]))
            .enumerate()
        {
            let update = m.update(register, next).when(turn);
            if let Some((reset, initial)) = reset {
                update.reset(reset, initial(i));
            }
        }
    }
}

/// What the ring keeps of each frame. The fields are those of [`Progress`].
struct Frames {
    row: Ring,
    active: Ring,
    first: Ring,
    fresh: Ring,
    frame: Ring,
    decided: Ring,
}

/// The pass at the head of the ring, as the ring turns.
struct Turning<'a> {
    turn: &'a Expr,
    /// The frame lets its turn go by.
    skips: &'a Expr,
    sorting: Expr,
    /// The block of the word that the pass decides.
    block: Expr,
}

impl Frames {
    fn new(m: &mut Builder, catalog: &Catalog) -> Self {
        let shape = &catalog.shape;
        let mut ring = |name: &str, width: usize| Ring::new(m, shape.in_flight, name, width);
        Self {
            row: ring("pass", catalog.address_bits(TableId::Program)),
            active: ring("active", 1),
            first: ring("first", 1),
            fresh: ring("fresh", 1),
            frame: ring("frame", shape.frame_bits()),
            decided: ring(
                "decided",
                bits_for(shape.fold - 1) - bits_for(shape.block - 1),
            ),
        }
    }

    /// Sends the head to the back, a pass further on, or a new frame in its place.
    fn turn(&self, m: &mut Builder, catalog: &Catalog, inputs: &FetchInputs, head: Turning) {
        let Self {
            row,
            active,
            first,
            fresh,
            frame,
            decided,
        } = self;
        let Turning {
            turn,
            skips,
            sorting,
            block,
        } = head;
        let (rst, admit) = (inputs.rst, inputs.admit);
        // After a reset the ring is as between two periods of an idle core.
        let (turns, program) = (catalog.shape.in_flight, &catalog.codes[0].program);
        let idle_at = |turn: usize| (turns - turn) * program.rounds % program.passes.len();
        let is_unforked =
            |turn| usize::from(!program.passes[..idle_at(turn)].iter().any(Pass::sorts));
        let following = row.head().add((!skips).resize(row.head().width()));
        let opening = inputs.first_pass.resize(following.width());
        let next_row = admit.select(opening, following);
        row.turn(m, turn, next_row, Some((rst, &idle_at)));
        let is_active = admit.select(inputs.waiting, active.head());
        active.turn(m, turn, is_active, Some((rst, &|_| 0)));
        let unforked = admit | (first.head() & (skips | !&sorting));
        first.turn(m, turn, unforked, Some((rst, &is_unforked)));
        fresh.turn(m, turn, skips.select(fresh.head(), sorting) & !admit, None);
        frame.turn(m, turn, admit.select(inputs.frame, frame.head()), None);
        decided.turn(m, turn, skips.select(decided.head(), block), None);
    }
}

/// Counts each frame's share of a period, where its program does not mark the ends.
struct Counted {
    left: Ring,
    rounds: Ring,
    /// The head's pass ends its share.
    pause: Expr,
}

impl Counted {
    fn new(m: &mut Builder, turns: usize, inputs: &FetchInputs) -> Self {
        let [left, rounds] =
            ["left", "rounds"].map(|name| Ring::new(m, turns, name, inputs.rounds.width()));
        let pause = m.pipe("pause_reg", left.head().is(1));
        Self {
            left,
            rounds,
            pause,
        }
    }

    fn turn(&self, m: &mut Builder, inputs: &FetchInputs, head: &Turning) {
        let (left, rounds) = (self.left.head(), self.rounds.head());
        let fewer = left.add((!head.skips).fill(left.width()));
        let next = (&self.pause & !head.skips).select(rounds, fewer);
        (self.left).turn(
            m,
            head.turn,
            inputs.admit.select(inputs.opening, next),
            None,
        );
        (self.rounds).turn(
            m,
            head.turn,
            inputs.admit.select(inputs.rounds, rounds),
            None,
        );
    }
}

pub fn fetch(m: &mut Builder, catalog: &Catalog, inputs: &FetchInputs) -> Next {
    m.comment(
        "The ring of frames in flight, oldest first. It turns for each pass, and for a new frame.",
    );
    let shape = &catalog.shape;
    let FetchInputs {
        rst, start, admit, ..
    } = *inputs;
    let frames = Frames::new(m, catalog);
    let row = catalog.read(m, TableId::Program, frames.row.head(), inputs.load);
    let row: ProgramRow = row.bundle();
    let index = row.index.resize(bits_for(shape.fold - 1));

    let [running, settled, valid] =
        ["running_reg", "settled_reg", "next_valid_reg"].map(|name| m.reg(name, 1));
    let step = m.forward("step", 1);
    let counted = (inputs.rounds.width() > 0).then(|| Counted::new(m, shape.in_flight, inputs));
    let pause = match (&counted, shape.any_size) {
        (Some(counted), _) => counted.pause.clone(),
        (None, Some(_)) => row.flags.emitting.clone(),
        (None, None) => row.pause.resize(1),
    };
    let (skips, ending) = match shape.is_mixed() {
        true => uneven_shares(m, &frames.active, &pause, admit, &step),
        false => {
            let last = catalog.codes[0].program.rounds - 1;
            let doc = "The last pass of the newest frame's share of the program";
            let is_last = m.is(frames.row.head(), "LAST_PASS", last, doc);
            (false.into(), m.pipe("ending_reg", is_last))
        }
    };
    m.drive(&step, &settled & (&skips | !&valid | start));
    let fetching = m.wire("fetching", &step & !&skips);
    let turn = m.wire("turn", &step | admit);
    m.update(&running, admit | (&running & !(&step & ending)))
        .reset(rst, 0);
    m.update(&settled, &running & !&step).reset(rst, 0);
    m.update(&valid, &fetching | (&valid & !start))
        .reset(rst, 0);
    let context = m.reg("turn0_context_reg", shape.context_bits());
    m.update(&context, context.plus(1))
        .when(&turn)
        .reset(rst, 0);
    let head = Turning {
        turn: &turn,
        skips: &skips,
        sorting: row.flags.sorting.resize(1),
        block: index.split(bits_for(shape.block - 1)).1,
    };
    if let Some(counted) = &counted {
        counted.turn(m, inputs, &head);
    }
    frames.turn(m, catalog, inputs, head);

    m.comment("The next pass.");
    let pass = Progress {
        context_id: context,
        row: frames.row.head().clone(),
        active: frames.active.head().clone(),
        frame: frames.frame.head().clone(),
        first: frames.first.head().clone(),
        fresh: frames.fresh.head().clone(),
        decided: frames.decided.head().clone(),
        index,
        level: row.level.resize(bits_for(shape.stored_levels)),
    };
    let mut hold =
        |field: Field, value: &Expr| m.latch(format!("next_{}_reg", field.name), value, &fetching);
    Next {
        valid,
        pass: pass.map(&mut hold),
        flags: row.flags.map(|field, flag| hold(field, &flag.resize(1))),
        running,
        unfinished: cat(&frames.active.0[1..]).any(),
    }
}

/// Where programs differ in length, a frame that has had its share skips its turns, and so does an
/// empty context. Gives whether this turn is skipped, and whether it ends the period.
fn uneven_shares(
    m: &mut Builder,
    active: &Ring,
    pause: &Expr,
    admit: &Expr,
    step: &Expr,
) -> (Expr, Expr) {
    let turns = active.0.len();
    if turns == 1 {
        return (false.into(), pause.clone());
    }
    let resting = Ring::new(m, turns, "resting", 1);
    let is_idle = |turn: usize| &resting.0[turn] | !&active.0[turn];
    let skips = m.pipe("skipping_reg", is_idle(0));
    resting.turn(m, step, &skips | pause, Some((admit, &|_| 0)));
    let position = m.reg("turns_reg", bits_for(turns - 1));
    m.update(&position, position.plus(1))
        .when(step)
        .reset(admit, 0);
    let others = (1..turns).fold(position.is(turns - 1), |all, turn| all & is_idle(turn));
    let is_last = m.pipe("others_resting_reg", others);
    (skips.clone(), is_last & (skips | pause))
}
