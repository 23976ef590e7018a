//! The simulations of J. Neu, M. C. Coşkun and G. Liva, *Ternary Quantized Polar Code Decoders:
//! Analysis and Design*, arXiv:1910.01176, with the `node` metric added.

pub mod summary;

use tripolar_model::{Construction, DesignSpec, EbN0, Metric};
use tripolar_sim::montecarlo::{Channel, Event, Experiment, Messages, Settings};

use crate::Result;
use Code::{Polar, ReedMuller};
use Decoder::{Ternary, Unquantized};

/// The paper's figure of merit is the Eb/N0 at this FER.
pub const TARGET_FER: f64 = 1e-3;

#[derive(Clone, Copy, PartialEq)]
pub enum Code {
    /// (256, 128), by density evolution at 4.5 dB.
    Polar,
    /// RM (256, 37), with tables designed at 3.5 dB.
    ReedMuller,
}

impl Code {
    pub fn name(self) -> &'static str {
        match self {
            Polar => "(256, 128)",
            ReedMuller => "RM (256, 37)",
        }
    }

    pub fn file_name(self) -> &'static str {
        match self {
            Polar => "256-128",
            ReedMuller => "rm-256-37",
        }
    }

    /// The list size of its figure.
    pub fn list_size(self) -> usize {
        match self {
            Polar => 32,
            ReedMuller => 128,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Decoder {
    Ternary(Metric),
    /// With min-sum check nodes.
    Unquantized(Channel),
}

/// One sweep.
#[derive(Clone, Copy, PartialEq)]
pub struct Case {
    pub code: Code,
    pub list_size: usize,
    decoder: Decoder,
    /// The first and last Eb/N0. The last is just past the target FER for every event read.
    range_db: (f64, f64),
}

const fn case(code: Code, list_size: usize, decoder: Decoder, range_db: (f64, f64)) -> Case {
    Case {
        code,
        list_size,
        decoder,
        range_db,
    }
}

const PLAIN: Decoder = Ternary(Metric::Plain);
const EPMU: Decoder = Ternary(Metric::Epmu);
const NODE: Decoder = Ternary(Metric::Node);
const FLOAT: Decoder = Unquantized(Channel::Ternary);
const AWGN: Decoder = Unquantized(Channel::Awgn);

const SC_PLAIN: Case = case(Polar, 1, PLAIN, (4.0, 6.5));
const SC_FLOAT: Case = case(Polar, 1, FLOAT, (3.0, 5.0));
const SC_AWGN: Case = case(Polar, 1, AWGN, (2.0, 4.5));
const POLAR_PLAIN: Case = case(Polar, 32, PLAIN, (1.0, 5.5));
const POLAR_EPMU: Case = case(Polar, 32, EPMU, (1.0, 4.5));
const POLAR_NODE: Case = case(Polar, 32, NODE, (1.0, 4.5));
const POLAR_FLOAT: Case = case(Polar, 32, FLOAT, (1.0, 4.0));
const LONG_EPMU: Case = case(Polar, 128, EPMU, (3.5, 4.5));
const RM_PLAIN: Case = case(ReedMuller, 128, PLAIN, (1.0, 5.5));
const RM_EPMU: Case = case(ReedMuller, 128, EPMU, (1.0, 4.5));
const RM_NODE: Case = case(ReedMuller, 128, NODE, (1.0, 3.5));
const RM_FLOAT: Case = case(ReedMuller, 128, FLOAT, (1.0, 3.5));
const RM_AWGN: Case = case(ReedMuller, 128, AWGN, (1.0, 2.5));

impl Case {
    pub fn experiment(self) -> Result<Experiment> {
        let (k, construction, design_db) = match self.code {
            Polar => (128, Construction::DensityEvolution, 4.5),
            ReedMuller => (37, Construction::ReedMuller, 3.5),
        };
        let (mut spec, mut settings) = (DesignSpec::new(256, k), Settings::default());
        (spec.list_size, spec.construction) = (self.list_size, construction);
        spec.design_ebn0 = Some(EbN0::from_db(design_db)?);
        spec.metric = Metric::Plain;
        match self.decoder {
            Ternary(metric) => spec.metric = metric,
            Unquantized(channel) => {
                (settings.messages, settings.channel) = (Messages::MinSum, channel);
            }
        }
        Ok(Experiment::new(spec.build()?, settings)?)
    }

    /// Half a dB apart, as in the paper.
    pub fn sweep(self) -> Result<Vec<EbN0>> {
        let (first, last) = self.range_db;
        let values = (0..).map(|step| first + 0.5 * f64::from(step));
        let values = values.take_while(|&db| db <= last).map(EbN0::from_db);
        Ok(values.collect::<Result<_, _>>()?)
    }

    pub fn file_name(self) -> String {
        let decoder = match self.decoder {
            Ternary(metric) => metric.name(),
            Unquantized(Channel::Ternary) => "minsum",
            Unquantized(Channel::Awgn) => "minsum-awgn",
        };
        format!(
            "{}-L{}-{decoder}.json",
            self.code.file_name(),
            self.list_size
        )
    }

    /// Every case that a curve is read from.
    pub fn all() -> Vec<Self> {
        let mut cases: Vec<Self> = CURVES.iter().map(|curve| curve.case).collect();
        cases.dedup();
        cases
    }
}

/// One event of one case.
#[derive(Clone, Copy)]
pub struct PaperCurve {
    pub case: Case,
    pub event: Event,
    /// The Eb/N0 at the target FER, interpolated in the authors' published counts
    /// (github.com/jneu-research/Polar.jl-ternaryquantization-examples).
    published_db: Option<f64>,
}

impl PaperCurve {
    /// The index of its colour and marker, which are the same in both figures.
    pub fn style(&self) -> usize {
        match (self.case.decoder, self.event) {
            (NODE, _) => 1,
            (EPMU, _) => 2,
            (Ternary(_), Event::Pm) => 3,
            (Ternary(_), _) => 0,
            (FLOAT, _) => 5,
            (Unquantized(_), _) => 4,
        }
    }

    pub fn label(&self) -> String {
        let decoder = match self.case.decoder {
            Ternary(metric) => format!("ternary {metric}"),
            Unquantized(Channel::Ternary) => "unquantized".into(),
            Unquantized(Channel::Awgn) => "unquantized, AWGN".into(),
        };
        match (self.case.decoder, self.event) {
            (Unquantized(_), Event::Pm) | (_, Event::Selected) => decoder,
            (_, event) => format!("{decoder}, {}", crate::report::compare::event_name(event)),
        }
    }
}

const fn curve(case: Case, event: Event, published_db: Option<f64>) -> PaperCurve {
    PaperCurve {
        case,
        event,
        published_db,
    }
}

/// The curves of a case stand together. Those with their code's list size make its figure.
pub const CURVES: [PaperCurve; 19] = [
    curve(SC_PLAIN, Event::Selected, None),
    curve(SC_FLOAT, Event::Selected, None),
    curve(SC_AWGN, Event::Selected, None),
    curve(POLAR_PLAIN, Event::Pm, Some(4.93)),
    curve(POLAR_PLAIN, Event::Ml, Some(4.47)),
    curve(POLAR_PLAIN, Event::List, Some(4.46)),
    curve(POLAR_EPMU, Event::Ml, Some(4.26)),
    curve(POLAR_NODE, Event::Ml, None),
    curve(POLAR_FLOAT, Event::Pm, Some(3.81)),
    curve(POLAR_FLOAT, Event::MlBound, Some(3.81)),
    curve(LONG_EPMU, Event::Ml, None),
    curve(RM_PLAIN, Event::Pm, Some(5.20)),
    curve(RM_PLAIN, Event::Ml, Some(5.10)),
    curve(RM_EPMU, Event::Ml, Some(4.29)),
    curve(RM_NODE, Event::Ml, None),
    curve(RM_FLOAT, Event::Pm, Some(3.27)),
    curve(RM_FLOAT, Event::MlBound, Some(2.94)),
    curve(RM_AWGN, Event::Pm, Some(2.42)),
    curve(RM_AWGN, Event::MlBound, Some(2.00)),
];

/// The Eb/N0 at the target FER of one curve, less that of another.
struct Gain {
    what: &'static str,
    worse: (Case, Event),
    better: (Case, Event),
    /// As the paper's text has it.
    stated_db: Option<f64>,
}

const fn gain(
    what: &'static str,
    worse: (Case, Event),
    better: (Case, Event),
    stated_db: Option<f64>,
) -> Gain {
    Gain {
        what,
        worse,
        better,
        stated_db,
    }
}

#[rustfmt::skip]
const GAINS: [Gain; 13] = {
    use Event::{Ml, MlBound, Pm, Selected};
    [
        gain("SC: loss from the three-level channel", (SC_FLOAT, Selected), (SC_AWGN, Selected), Some(0.8)),
        gain("SC: further loss from ternary messages", (SC_PLAIN, Selected), (SC_FLOAT, Selected), Some(1.2)),
        gain("gain of the ternary list over ternary SC", (SC_PLAIN, Selected), (POLAR_PLAIN, Pm), Some(0.8)),
        gain("loss from ternary messages", (POLAR_PLAIN, Pm), (POLAR_FLOAT, Pm), Some(1.2)),
        gain("gain of in-list ML", (POLAR_PLAIN, Pm), (POLAR_PLAIN, Ml), Some(0.5)),
        gain("further gain of epmu", (POLAR_PLAIN, Ml), (POLAR_EPMU, Ml), Some(0.2)),
        gain("gain of both", (POLAR_PLAIN, Pm), (POLAR_EPMU, Ml), Some(0.7)),
        gain("epmu at L = 128: gap to the ML bound", (LONG_EPMU, Ml), (POLAR_FLOAT, MlBound), Some(0.2)),
        gain("gain of node over epmu", (POLAR_EPMU, Ml), (POLAR_NODE, Ml), None),
        gain("loss from ternary messages", (RM_PLAIN, Pm), (RM_FLOAT, Pm), Some(1.9)),
        // The paper finds "no considerable gain" here, and gives no figure.
        gain("gain of in-list ML", (RM_PLAIN, Pm), (RM_PLAIN, Ml), None),
        gain("gain of epmu with in-list ML", (RM_PLAIN, Pm), (RM_EPMU, Ml), Some(0.9)),
        gain("gain of node over epmu", (RM_EPMU, Ml), (RM_NODE, Ml), None),
    ]
};
