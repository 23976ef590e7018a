//! The checks on a core's options, and their defaults.

use tripolar_model::nr::Sizes;
use tripolar_model::support::{power_of_two, power_of_two_up_to, within};
use tripolar_model::{Design, InvalidValue, Metric, Step, invalid, require};

use crate::defaults;
use crate::options::{Arch, CoreError, CoreOptions};
use crate::rtl::{bits_for, is_keyword};

const MOST_OUT_BITS: usize = 1024;

/// Leaves room for a suffix within the 127 characters at which Verilator starts to rename.
const LONGEST_NAME: usize = 64;

/// What `s_axis_tid` can name in the 8 bits that AXI4-Stream recommends.
const MOST_DESIGNS: usize = 256;

/// Checked options, with the defaults filled in.
#[derive(Clone)]
pub(crate) struct Settings {
    /// The core that takes the frames. In an adaptive list that is Fast-SSC.
    pub arch: Arch,
    pub lanes: usize,
    pub in_symbols: usize,
    pub out_bits: usize,
    pub soft_bits: Option<usize>,
    pub logic_depth: usize,
    pub byte_align: bool,
    /// The magnitude bits of a message from the channel.
    pub channel_bits: usize,
    /// The core's word; n when unrolled.
    pub fold: usize,
    /// Its frames in flight; 1 when unrolled.
    pub in_flight: usize,
    /// The bits of an output beat, less any that are always zero.
    pub beat_bits: usize,
    /// The width of `s_axis_tid`; 0 for a core with one fixed code.
    pub tid_bits: usize,
    pub loadable: bool,
    /// Whether frames differ from codewords or from each other, and so need the front end.
    pub has_front: bool,
    /// The 5G sizes that come with the frames, in a core that takes them so.
    pub any_size: Option<Sizes>,
    /// In an adaptive list, the settings of the list core that gives the second try.
    pub second: Option<Box<Settings>>,
    /// These are those.
    pub is_second: bool,
}

impl Settings {
    pub fn new(designs: &[Design], options: &CoreOptions) -> Result<Self, CoreError> {
        check_name(&options.name)?;
        let count = designs.len();
        require!(
            (1..=MOST_DESIGNS).contains(&count),
            "a core takes 1 to {MOST_DESIGNS} designs, not {count}"
        );
        let design = (designs.iter().max_by_key(|design| design.n())).expect("there is a design");
        let any_size = any_size(designs, options)?;
        let tid_bits = bits_for(count - 1).max(options.loadable.into());
        let has_front = tid_bits > 0 || design.nr().is_some();
        let is_adaptive = designs.iter().any(|design| design.first_try().is_some());
        let arch = match options.arch {
            Arch::List if is_adaptive => Arch::Ssc,
            arch => arch,
        };
        require!(
            !(has_front && is_adaptive),
            "a core with several codes or loadable ones takes no list with ",
            adaptive,
            "; design without that"
        );
        require!(
            !has_front || arch == Arch::List,
            arch,
            " {arch} decodes one fixed code, with no rate matching; use ",
            arch,
            " list"
        );
        let (n, size) = (design.n(), design.list_size());
        require!(
            size == 1 || arch == Arch::List || (arch == Arch::Ssc && is_adaptive),
            arch,
            " {arch} decodes one path, but the list size is {size}; use ",
            arch,
            " list, or ",
            list_size,
            " 1"
        );
        match arch {
            Arch::List => designs.iter().try_for_each(check_list_core)?,
            Arch::Ssc if !is_adaptive => check_ssc_core(design)?,
            _ => {}
        }
        let (in_symbols, out_bits, logic_depth) = match arch {
            Arch::List => (4, 8, 4),
            Arch::Ssc => (8.min(n / 2), 8, 5),
            Arch::Unrolled => (n, design.k().min(MOST_OUT_BITS), 6),
        };
        let in_symbols = options.in_symbols.unwrap_or(in_symbols);
        let logic_depth = options.logic_depth.unwrap_or(logic_depth);
        let lanes = power_of_two_up_to(
            "lanes",
            options.lanes.unwrap_or(1),
            1..=size,
            "the list size",
        )?;
        let ((fold, in_flight), second) = folds_and_in_flight(designs, options, arch, lanes)?;
        let out_bits = within(
            "out_bits",
            options.out_bits.unwrap_or(out_bits),
            1..=MOST_OUT_BITS,
        )?;
        let mut settings = Self {
            arch,
            lanes,
            in_symbols: power_of_two_up_to("in_symbols", in_symbols, 1..=n, "n")?,
            out_bits,
            soft_bits: (options.soft_bits)
                .map(|bits| within("soft_bits", bits, 2..=16))
                .transpose()?,
            logic_depth: within("logic_depth", logic_depth, 1..=64)?,
            byte_align: options.byte_align,
            channel_bits: bits_for(design.symbol_levels() / 2),
            fold,
            in_flight,
            beat_bits: beat_bits(designs, out_bits, options.loadable),
            tid_bits,
            loadable: options.loadable,
            has_front,
            any_size,
            second: None,
            is_second: false,
        };
        settings.second = second.map(|(fold, in_flight)| {
            Box::new(Self {
                arch: Arch::List,
                // It takes a frame in the pieces that its store does.
                in_symbols: if fold == n { n } else { fold / 2 },
                soft_bits: None,
                // The list core's levels are slower, so its default is one fewer.
                logic_depth: (settings.logic_depth - 1).max(1),
                fold,
                in_flight,
                is_second: true,
                ..settings.clone()
            })
        });
        Ok(settings)
    }

    /// The bits of one input symbol or sample.
    pub fn symbol_bits(&self) -> usize {
        self.soft_bits.unwrap_or(self.channel_bits + 1)
    }
}

/// The sizes of a core that takes them with its frames, if these options suit that.
fn any_size(designs: &[Design], options: &CoreOptions) -> Result<Option<Sizes>, InvalidValue> {
    let Some(sizes) = designs.iter().find_map(Design::any_size) else {
        return Ok(None);
    };
    require!(
        designs.len() == 1,
        "a design of ",
        nr,
        " {sizes} has a core to itself; leave out the others"
    );
    for (field, is_given, reason) in [
        ("loadable", options.loadable, "works out its codes itself"),
        (
            "soft_bits",
            options.soft_bits.is_some(),
            "takes LLRs of 8 bits",
        ),
    ] {
        require!(
            !is_given,
            "the core of ",
            nr,
            " {sizes} {reason}; leave out ",
            (field)
        );
    }
    // The shortest programs have too few passes to share among more, and the shortest N is 32.
    (options
        .in_flight
        .map(|frames| power_of_two("in_flight", frames, 1..=4)))
    .transpose()?;
    (options.fold.map(|fold| power_of_two("fold", fold, 8..=32))).transpose()?;
    Ok(Some(sizes))
}

/// Refuses a design of one path that the list core cannot decode as the model does.
fn check_list_core(design: &Design) -> Result<(), InvalidValue> {
    let (widest, most) = (
        design
            .steps()
            .iter()
            .map(|step| step.size)
            .fold(1, usize::max),
        Step::MAX_SIZE,
    );
    let (what, change) = if design.ensemble().is_some() {
        (
            invalid!("no ", ensemble),
            invalid!(list_size, " in its place"),
        )
    } else if design.is_min_sum() {
        (
            invalid!(metric, " plain only bit by bit on three levels"),
            invalid!(metric, " node"),
        )
    } else if widest > most {
        (
            invalid!("at most {most} bits in a step, not {widest}"),
            invalid!(block, " {most}"),
        )
    } else {
        return Ok(());
    };
    let other = match design.nr() {
        Some(_) => invalid!("; design with "),
        None if Arch::default_for(std::slice::from_ref(design)) == Arch::Ssc => {
            invalid!("; use ", arch, " ssc, or design with ")
        }
        None => invalid!("; use ", arch, " unrolled, or design with "),
    };
    Err(invalid!(arch, " list takes ")
        .then(what)
        .then(other)
        .then(change))
}

/// The same for the Fast-SSC core.
fn check_ssc_core(design: &Design) -> Result<(), InvalidValue> {
    require!(
        design.ensemble().is_none(),
        arch,
        " ssc takes no ",
        ensemble,
        "; use ",
        arch,
        " unrolled"
    );
    require!(
        design.metric() != Metric::Node,
        arch,
        " ssc decides each subcode from its own messages, and ",
        metric,
        " node does not; design with ",
        metric,
        " plain and ",
        block,
        " 32"
    );
    Ok(())
}

/// The most payload bits that a frame of these designs has.
pub fn longest_payload(designs: &[Design]) -> usize {
    let own = |design: &Design| {
        design
            .any_size()
            .map_or(design.k(), crate::nr::longest_payload)
    };
    designs.iter().map(own).fold(1, usize::max)
}

/// The payload bits in an output beat that are not always zero.
fn beat_bits(designs: &[Design], out_bits: usize, loadable: bool) -> usize {
    let most = longest_payload(designs);
    out_bits.min(if loadable {
        most.next_power_of_two()
    } else {
        most
    })
}

/// A fold, and the frames in flight.
type Widths = (usize, usize);

/// Those of the core `arch`, and of any list core behind it.
fn folds_and_in_flight(
    designs: &[Design],
    options: &CoreOptions,
    arch: Arch,
    lanes: usize,
) -> Result<(Widths, Option<Widths>), InvalidValue> {
    let shortest = designs.iter().map(Design::n).fold(usize::MAX, usize::min);
    let own = [("fold", options.fold), ("in_flight", options.in_flight)];
    let of_ssc = [
        ("ssc_fold", options.ssc_fold),
        ("ssc_in_flight", options.ssc_in_flight),
    ];
    let checked = |[(fold, width), (in_flight, frames)]: [(&'static str, Option<usize>); 2],
                   defaults: Widths| {
        let what = if designs.len() > 1 {
            "the shortest code's n"
        } else {
            "n"
        };
        let width = width.unwrap_or(defaults.0.min(shortest));
        Ok::<_, InvalidValue>((
            power_of_two_up_to(fold, width, 8..=shortest, what)?,
            power_of_two(in_flight, frames.unwrap_or(defaults.1), 1..=8)?,
        ))
    };
    let for_list = match designs[0].any_size() {
        Some(_) => defaults::ANY_SIZE,
        None => (defaults::fold(designs), defaults::in_flight(designs, lanes)),
    };
    if designs[0].first_try().is_some() {
        let first = checked(of_ssc, defaults::ssc(&designs[0]))?;
        return Ok((first, Some(checked(own, for_list)?)));
    }
    for (field, value) in of_ssc {
        require!(
            value.is_none(),
            (field),
            " is for a list with ",
            adaptive,
            "; leave it out"
        );
    }
    let widths = match arch {
        Arch::List => checked(own, for_list)?,
        Arch::Ssc => checked(own, defaults::ssc(&designs[0]))?,
        Arch::Unrolled => {
            for (field, value) in own {
                let reason = " is for the list core; leave it out, or use ";
                require!(value.is_none(), (field), "{reason}", arch, " list");
            }
            (shortest, 1)
        }
    };
    Ok((widths, None))
}

fn check_name(name: &str) -> Result<(), CoreError> {
    let problem = if !name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
        "is not a Verilog identifier: it must start with a letter or an underscore".to_owned()
    } else if let Some(c) = name
        .chars()
        .find(|&c| !c.is_ascii_alphanumeric() && c != '_')
    {
        format!(
            "holds {c:?}; an identifier that also names files takes only letters, digits and underscores"
        )
    } else if name.len() > LONGEST_NAME {
        format!("is longer than {LONGEST_NAME} characters")
    } else if is_keyword(name) {
        format!("is a Verilog or SystemVerilog keyword; try {name}_core")
    } else {
        return Ok(());
    };
    Err(invalid!(name, " {name:?} {problem}").into())
}
