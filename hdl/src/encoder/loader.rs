//! Puts a segment's payload and check bits in their places.

use super::program::{PlacedBit, Program};
use crate::datapath::table::{Column, Table};

use crate::rtl::{Builder, Expr, Module, bits_for, bundle};

bundle! {
    /// What the loader needs to know of a frame's code.
    pub struct Loading {
        /// Where the code's program starts.
        first_row,
        /// The check bits of a payload of zeros.
        initial_checks,
        /// The RNTI is added to the check bits.
        masked,
    }
}

bundle! {
    /// A loader's outputs.
    pub struct Loaded {
        /// The payload bit is taken, if there is one.
        take,
        /// It is the frame's last.
        is_last,
        /// A bit is to be written.
        write,
        /// That bit.
        value,
        /// Its place.
        place,
        /// It is the segment's last.
        loaded,
    }
}

/// The loader for `programs`, each with its code's spacing in a word of 2^`place_bits` places.
pub fn loader(
    programs: &[(Program, usize)],
    parameters: &Loading,
    place_bits: usize,
    rnti_bits: usize,
) -> Module {
    let mut m = Builder::new(
        "loader",
        "Gives each bit of a segment with its place: the payload, then the check bits.",
    );
    let rst = m.input("rst", 1, "Synchronous reset");
    let primed = m.input("primed", 1, "A frame has begun");
    let start = m.input("start", 1, "Load its next segment");
    let present = m.input("present", 1, "A payload bit is here");
    let payload = m.input("payload", 1, "That bit");
    let rnti = m.input("rnti", rnti_bits, "The frame's RNTI");
    let p = m.inputs_for(parameters);

    let rows: usize = programs.iter().map(|(program, _)| program.rows.len()).sum();
    let row = m.reg("row_reg", bits_for(rows - 1));
    let loading = m.reg("loading_reg", 1);
    let address = m.forward("address", row.width());
    let fields = table(programs).read(&mut m, "program", &address);
    let is_check = fields["is_check"].any();
    let step = m.wire("step", &loading & (&is_check | present));
    let ends = m.wire("ends", &step & fields["ends_segment"].any());
    m.drive(
        &address,
        primed.select(
            p.first_row.resize(row.width()),
            step.select(row.plus(1), &row),
        ),
    );
    m.update(&row, address);
    m.update(&loading, &start | (&loading & !&ends))
        .reset(&rst, 0);

    m.comment("Each payload bit flips some of the check bits, which then shift out.");
    let width = (programs.iter().map(|(program, _)| program.check_bits)).fold(0, usize::max);
    let checks = m.reg("checks_reg", width);
    let initial = p.initial_checks.resize(width) ^ rnti.mask(&p.masked.any()).resize(width);
    let flipped = &checks ^ fields["flips"].resize(width).mask(&payload);
    let next = is_check.select(checks.shift_in(Expr::zeros(width.min(1))), flipped);
    m.update(&checks, start.select(initial, next))
        .when(&start | &step);
    let value = m.pipe("value_reg", is_check.select(checks.resize(1), payload));
    let place = m.pipe("place_reg", fields["place"].resize(place_bits));
    let write = m.strobe("write_reg", step, &rst);
    let loaded = m.strobe("loaded_reg", ends, &rst);

    m.comment("");
    m.outputs(&Loaded {
        take: loading & !is_check,
        is_last: fields["ends_payload"].any(),
        write,
        value,
        place,
        loaded,
    });
    m.finish()
}

fn table(programs: &[(Program, usize)]) -> Table {
    let rows = || {
        (programs.iter().enumerate()).flat_map(|(code, (program, spacing))| {
            program.rows.iter().map(move |row| (code, row, spacing))
        })
    };
    let column = |name, doc, value: &dyn Fn(&PlacedBit) -> Option<usize>| {
        Column::new(name, doc, rows().map(|(_, row, _)| value(row)))
    };
    let places = rows().map(|(_, row, spacing)| Some(row.index * spacing));
    let columns = vec![
        Column::new("place", "Where the bit goes", places),
        column("flips", "The check bits that it flips", &|row| {
            row.flips.map(|flips| flips as usize)
        }),
        column("is_check", "It is a check bit", &|row| {
            Some(row.flips.is_none().into())
        }),
        column(
            "ends_payload",
            "It is the frame's last payload bit",
            &|row| Some(row.ends_payload.into()),
        ),
        column("ends_segment", "It is its segment's last bit", &|row| {
            Some(row.ends_segment.into())
        }),
    ];
    let note = |(code, row, _): (usize, &PlacedBit, _)| {
        format!("code {code}, {}, at {}", row.note, row.index)
    };
    let notes: Vec<String> = rows().map(note).collect();
    Table::new(
        "program",
        "The bits of each code, in the order of loading.",
        &notes,
        columns,
    )
}
