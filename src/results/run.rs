//! What a run simulates. Counts may be added up only if all of this is the same.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use tripolar_model::{Crc, EbN0, Metric, Selection};
use tripolar_sim::montecarlo::{Channel, Experiment, Messages, Settings};

use super::flags::spelling;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Run {
    pub design: DesignTag,
    pub settings: Settings,
    pub seed: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub core: Option<CoreTag>,
}

/// Enough of a design to name it, and a hash of all of it.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct DesignTag {
    pub n: usize,
    pub k: usize,
    pub crc: Option<Crc>,
    pub construction: String,
    pub list: usize,
    pub metric: Metric,
    pub select: Selection,
    pub design_ebn0_db: EbN0,
    sha256: String,
}

/// The hardware that ran beside the model.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct CoreTag {
    pub name: String,
    pub simulator: String,
    /// Of the Verilog, comments aside.
    pub sha256: String,
}

impl Run {
    pub fn new(experiment: &Experiment, seed: u64, core: Option<CoreTag>) -> Self {
        let design = experiment.design();
        Self {
            design: DesignTag {
                n: design.n(),
                k: design.k(),
                crc: design.crc(),
                construction: design.construction().to_owned(),
                list: design.list_size(),
                metric: design.metric(),
                select: design.selection(),
                design_ebn0_db: design.design_ebn0(),
                sha256: format!("{:x}", Sha256::digest(design.to_json())),
            },
            settings: experiment.settings(),
            seed,
            core,
        }
    }

    /// The first thing in which two runs differ, as "another seed (1, not 2)".
    pub fn difference(&self, other: &Self) -> Option<String> {
        let mut pairs = self.facts().into_iter().zip(other.facts());
        let ((what, own), (_, others)) = pairs.find(|(own, others)| own != others)?;
        Some(format!("another {what} ({own}, not {others})"))
    }

    fn facts(&self) -> [(&'static str, String); 16] {
        let (design, settings, core) = (&self.design, &self.settings, self.core.as_ref());
        let or_none = |text: Option<String>| text.unwrap_or("none".into());
        let hash = |hash: &str| format!("SHA-256 {hash:.16}");
        [
            ("design", format!("n = {}", design.n)),
            ("design", format!("k = {}", design.k)),
            ("design", format!("L = {}", design.list)),
            ("design", format!("metric {}", design.metric)),
            ("design", format!("construction {}", design.construction)),
            ("design", format!("CRC {}", spelling(&design.crc))),
            ("design", format!("made for {} dB", design.design_ebn0_db)),
            ("design", hash(&design.sha256)),
            ("--messages", spelling(&settings.messages)),
            ("--channel", spelling(&settings.channel)),
            ("--pm-update", spelling(&settings.pm_update)),
            ("--real-costs", spelling(&settings.real_costs)),
            ("--fixed-threshold", spelling(&settings.fixed_threshold)),
            ("--seed", self.seed.to_string()),
            ("core", or_none(core.map(|core| hash(&core.sha256)))),
            ("--simulator", spelling(&core.map(|core| &core.simulator))),
        ]
    }

    /// The run in phrases, for titles and legends. Each has a fixed place, and may be empty.
    pub fn phrases(&self) -> [String; 8] {
        let (design, settings) = (&self.design, &self.settings);
        let ternary = settings.messages == Messages::Ternary;
        let when = |holds: bool, text: &str| if holds { text } else { "" }.to_owned();
        [
            code_name(design.n, design.k, &design.construction),
            (design.crc).map_or(String::new(), |crc| format!("{}-bit CRC", crc.width())),
            match design.list {
                1 => "SC".into(),
                size => format!("L = {size}"),
            },
            match settings.messages {
                Messages::Ternary => format!("ternary, {}", design.metric),
                Messages::MinSum => "unquantized min-sum".into(),
                Messages::Exact => "unquantized exact".into(),
            },
            when(
                !ternary && design.list > 1,
                &format!("{} PM", spelling(&settings.pm_update)),
            ),
            when(settings.real_costs, "real costs"),
            when(settings.channel == Channel::Awgn, "AWGN channel"),
            when(settings.fixed_threshold, "fixed threshold"),
        ]
    }
}

/// As "(256, 128) DE code". The constructions with short names are abbreviations.
pub fn code_name(n: usize, k: usize, construction: &str) -> String {
    match construction.len() {
        ..=2 => format!("({n}, {k}) {} code", construction.to_uppercase()),
        _ => format!("({n}, {k}) code, construction {construction}"),
    }
}

/// The phrases that are not empty, with commas between.
pub fn sentence<'a>(phrases: impl IntoIterator<Item = &'a String>) -> String {
    let phrases = phrases.into_iter().filter(|phrase| !phrase.is_empty());
    phrases.cloned().collect::<Vec<_>>().join(", ")
}
