//! Where the encoder gets a frame's code: from tables, or from the size that comes with the frame.

use tripolar_model::Design;
use tripolar_model::nr::{Rntis, Sizes};

use super::any_size::{SizedInputs, SizedLoader, sized_loader};
use super::loader::{Loaded, Loading, loader};
use super::program::{Program, rounds};
use crate::datapath::table::{Table, columns_of_rows};
use crate::matching::Parameters;
use crate::nr::{Request, sizer};
use crate::rtl::{Builder, Expr, bundle, cat, connections};
use crate::stream::Unpacked;

bundle! {
    /// A row of the table of codes.
    struct CodeRow {
        /// For the sender.
        matching: Parameters,
        /// For the loader.
        loading: Loading,
        /// The transforms after the first; only a systematic code has any.
        repeats,
    }
}

/// The length of the longest codeword.
pub fn longest(designs: &[Design]) -> usize {
    let own = |design: &Design| design.any_size().map_or(design.n(), Sizes::longest);
    designs.iter().map(own).fold(0, usize::max)
}

/// The part of the encoder that knows the codes.
pub struct Source {
    pub matching: Parameters,
    /// The transforms after the first.
    pub repeats: Expr,
    /// A frame's first segment is due.
    pub begins: Expr,
    pub bits: Loaded,
    /// A frame is to get one beat of zeros. It has no bits unless sizes come with the frames.
    pub refused: Expr,
    /// The low bits of `m_axis_tuser`.
    pub flags: Expr,
}

impl Source {
    /// From the tables of `designs`. A segment is loaded at `start`.
    pub fn of_tables(
        m: &mut Builder,
        designs: &[Design],
        rst: &Expr,
        stream: &Unpacked,
        start: &Expr,
    ) -> Self {
        let n = longest(designs);
        let program = |design: &Design| (Program::new(design), n / design.n());
        let programs: Vec<_> = designs.iter().map(program).collect();
        let p = parameters(m, designs, &programs, &stream.code);

        m.comment("Loading.");
        let payload = &stream.item & !&stream.blank;
        let rnti = stream.frame.rnti.mask(&!&stream.frame.unknown);
        let mut inputs = connections(&p.loading);
        inputs.extend([
            ("rst", rst),
            ("primed", &stream.primed),
            ("present", &stream.present),
            ("start", start),
            ("payload", &payload),
            ("rnti", &rnti),
        ]);
        let module = loader(&programs, &p.loading, n.ilog2() as usize, rnti.width());
        Self {
            bits: m.instance("loader", &module, &inputs).bundle(),
            matching: p.matching,
            repeats: p.repeats,
            begins: stream.primed.clone(),
            refused: Expr::zeros(0),
            flags: cat([&stream.frame.short, &stream.frame.unknown]),
        }
    }

    /// From each frame's size.
    pub fn of_sizes(
        m: &mut Builder,
        sizes: Sizes,
        rst: &Expr,
        stream: &Unpacked,
        start: &Expr,
    ) -> Self {
        let request = Request::of(m, &stream.frame.rnti);
        let size = sizer(m, sizes, &request.to_sizer(rst, &stream.primed));

        m.comment("Loading.");
        let inputs = SizedInputs {
            rst: rst.clone(),
            size: size.clone(),
            rnti: request.rntis.resize(Rntis::BITS),
            start: start.clone(),
            present: stream.present.clone(),
            payload: &stream.item & !&stream.blank,
            ended: stream.frame.short.clone(),
        };
        let SizedLoader { bits, refused } = sized_loader(m, sizes, &inputs);
        let (forbidden, short) = (size.forbidden, &stream.frame.short);
        Self {
            matching: size.matching,
            repeats: Expr::zeros(0),
            begins: size.sized & !&forbidden,
            bits,
            refused,
            flags: cat([
                short & !&forbidden,
                forbidden.clone(),
                false.into(),
                forbidden,
            ]),
        }
    }
}

/// Reads the row `code` of the table of codes.
fn parameters(
    m: &mut Builder,
    designs: &[Design],
    programs: &[(Program, usize)],
    code: &Expr,
) -> CodeRow {
    let mut first_row = 0;
    let row = |(design, (program, _)): (&Design, &(Program, usize))| {
        let row = CodeRow {
            matching: Parameters::new(design, longest(designs)),
            loading: Loading {
                first_row,
                initial_checks: program.initial as usize,
                masked: design.takes_rnti().into(),
            },
            repeats: rounds(design) - 1,
        };
        first_row += program.rows.len();
        row
    };
    let rows: Vec<CodeRow<usize>> = designs.iter().zip(programs).map(row).collect();
    let note = |design: &Design| format!("{} payload bits to {}", design.k(), design.frame_len());
    let notes: Vec<String> = designs.iter().map(note).collect();
    let table = Table::new(
        "codes",
        "A row for each code.",
        &notes,
        columns_of_rows(&rows),
    );
    table.read(m, "codes", code).bundle()
}
