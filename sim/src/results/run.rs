//! What a run simulates. Counts may be added up only if all of this is the same.

use crate::montecarlo::{Experiment, Settings};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use tripolar_model::{Crc, EbN0, InvalidValue, Levels, Metric, Selection, invalid, nr};

use crate::cosim::Backend;

/// What a run simulates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Run {
    /// The design.
    pub design: DesignTag,
    /// The decoder and the channel.
    pub settings: Settings,
    /// Fixes the payloads and the noise.
    pub seed: u64,
    /// The hardware, if any ran.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub core: Option<CoreTag>,
}

/// Enough of a design to name it, and a hash of all of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DesignTag {
    /// The block length.
    pub n: usize,
    /// The payload bits.
    pub k: usize,
    /// The kind of a 5G NR code.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub nr: Option<nr::Kind>,
    /// Its coded bits. `n` is then the length of its mother code.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub e: Option<usize>,
    /// The sizes that the decoder serves, if it takes one with each frame.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub any_size: Option<nr::Sizes>,
    /// The CRC, if any.
    pub crc: Option<Crc>,
    /// How the information set was chosen.
    pub construction: String,
    /// The list size.
    pub list: usize,
    /// The path metric.
    pub metric: Metric,
    /// How the output is picked from the list.
    pub select: Selection,
    /// The noise that the design is for.
    pub design_ebn0_db: EbN0,
    /// The levels of a message, unless there are three throughout.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub levels: Option<Levels>,
    /// The most bits in a step, if that is more than one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub block: Option<usize>,
    /// The pruning threshold, if there is one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub prune_nats: Option<f64>,
    /// Whether the code is systematic.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub systematic: bool,
    /// The most tries of a frame, if the decoder is an ensemble.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ensemble: Option<usize>,
    /// Whether the decoder stops once it is sure.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub adaptive: bool,
    sha256: String,
}

impl DesignTag {
    /// The 5G NR code, if the design is for one.
    pub fn nr_code(&self) -> Option<nr::Code> {
        nr::Code::new(self.nr?, self.k, self.e?).ok()
    }
}

/// The hardware that ran beside the model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CoreTag {
    /// The top module's name.
    pub name: String,
    /// The simulator's name.
    pub simulator: String,
    /// Of the Verilog, comments aside.
    pub sha256: String,
    /// Which of its codes ran, if it has several.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tid: Option<u8>,
}

impl CoreTag {
    /// The core `name` on `simulator`. `sha256` is a hash of its Verilog, comments aside.
    pub fn new(name: &str, simulator: Backend, sha256: String) -> Self {
        Self {
            name: name.to_owned(),
            simulator: simulator.to_string(),
            sha256,
            tid: None,
        }
    }
}

impl Run {
    /// The run of `experiment` with `seed`, beside `core` if there is one.
    pub fn new(experiment: &Experiment, seed: u64, core: Option<CoreTag>) -> Self {
        let design = experiment.design();
        Self {
            design: DesignTag {
                n: design.n(),
                k: design.k(),
                nr: design.nr().map(nr::Code::kind),
                e: design.nr().map(nr::Code::e),
                any_size: design.any_size(),
                crc: design.crc(),
                construction: design.construction().to_owned(),
                list: design.list_size(),
                metric: design.metric(),
                select: design.selection(),
                design_ebn0_db: design.design_ebn0(),
                levels: Some(design.levels()).filter(|levels| !levels.is_ternary()),
                block: Some(design.block()).filter(|&block| block > 1),
                prune_nats: design.prune_nats(),
                systematic: design.systematic(),
                ensemble: design.ensemble().map(|ensemble| ensemble.tries),
                adaptive: design.stop_rule().is_some(),
                sha256: format!("{:x}", Sha256::digest(design.to_json())),
            },
            settings: experiment.settings(),
            seed,
            core,
        }
    }

    /// The first thing in which two runs differ, as "another seed (1, not 2)".
    pub(super) fn difference(&self, other: &Self) -> Option<InvalidValue> {
        let mut pairs = self.facts().into_iter().zip(other.facts());
        let ((what, own), (_, others)) = pairs.find(|(own, others)| own != others)?;
        Some(match what {
            "design" | "core" => invalid!("another {what} ({own}, not {others})"),
            field => invalid!("another ", (field), " ({own}, not {others})"),
        })
    }

    fn facts(&self) -> [(&'static str, String); 20] {
        let (design, settings, core) = (&self.design, &self.settings, self.core.as_ref());
        fn or_none(value: Option<impl ToString>) -> String {
            value.map_or("none".into(), |value| value.to_string())
        }
        let hash = |hash: &str| format!("SHA-256 {hash:.16}");
        [
            (
                "design",
                design
                    .nr_code()
                    .map_or("no 5G NR code".into(), |code| code.to_string()),
            ),
            ("design", format!("any_size {}", or_none(design.any_size))),
            ("design", format!("n = {}", design.n)),
            ("design", format!("k = {}", design.k)),
            ("design", format!("L = {}", design.list)),
            ("design", format!("ensemble {}", or_none(design.ensemble))),
            ("design", format!("metric {}", design.metric)),
            ("design", format!("construction {}", design.construction)),
            ("design", format!("CRC {}", or_none(design.crc))),
            ("design", format!("made for {} dB", design.design_ebn0_db)),
            ("design", hash(&design.sha256)),
            ("messages", settings.messages.to_string()),
            ("channel", settings.channel.to_string()),
            ("pm_update", or_none(settings.pm_update)),
            ("real_costs", settings.real_costs.to_string()),
            ("fixed_threshold", settings.fixed_threshold.to_string()),
            ("tid", or_none(core.and_then(|core| core.tid))),
            ("seed", self.seed.to_string()),
            ("core", or_none(core.map(|core| hash(&core.sha256)))),
            ("simulator", or_none(core.map(|core| &core.simulator))),
        ]
    }
}
