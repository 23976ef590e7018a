//! Names the curves of several runs, and pairs each with its reference.

use tripolar_model::{Construction, Selection};
use tripolar_sim::montecarlo::{Event, Messages};
use tripolar_sim::results::Run;

use super::reference::Reference;
use super::{phrases, sentence};

/// A title of what all the runs share, and for each a label of what is its own.
pub fn title_and_labels(runs: &[&Run]) -> (String, Vec<String>) {
    let phrases: Vec<_> = runs.iter().map(|run| phrases(run)).collect();
    let shared = |&(place, phrase): &(usize, &String)| phrases.iter().all(|p| p[place] == *phrase);
    let pick = |own: &[String], common: bool| {
        let picked = own.iter().enumerate().filter(|pair| shared(pair) == common);
        sentence(picked.map(|(_, phrase)| phrase))
    };
    let title = phrases.first().map(|first| pick(first, true));
    let labels = phrases.iter().map(|own| pick(own, false)).collect();
    (title.unwrap_or_default(), labels)
}

/// An event in a legend.
pub fn event_name(event: Event) -> &'static str {
    match event {
        Event::Selected => "decoder output",
        Event::Pm => "best path metric",
        Event::Ml => "in-list ML",
        Event::List => "not in the list",
        Event::MlBound => "ML bound",
    }
}

impl Reference {
    /// Whether it says which decoder it is of. One that does is drawn only beside that decoder.
    pub fn names_a_decoder(&self) -> bool {
        self.keys.iter().any(|(key, _)| *key != "label")
    }

    /// Its name in a `label` column.
    pub fn label(&self) -> Option<&str> {
        let label = self.keys.iter().find(|(key, _)| *key == "label");
        label.map(|(_, label)| label.as_str())
    }

    /// Whether it is the curve of `event` in `run`, by every column that it has.
    pub fn is_of(&self, run: &Run, event: Event) -> bool {
        let (design, messages) = (&run.design, run.settings.messages);
        let selection = match design.select {
            Selection::Ml => Event::Ml,
            Selection::PathMetric => Event::Pm,
        };
        let has_event = self.keys.iter().any(|(key, _)| *key == "event");
        let fits = |(key, value): &(&str, String)| {
            let value = value.as_str();
            match *key {
                "code" => is_code(value, run),
                "list" => value.parse() == Ok(design.list as f64),
                "channel" => value == run.settings.channel.name(),
                "messages" if value == "float" => messages != Messages::Ternary,
                "messages" => value == messages.name(),
                // An unquantized decoder does not use the design's metric.
                "metric" => messages != Messages::Ternary || value == design.metric.name(),
                "event" => {
                    value == event.name() || event == Event::Selected && value == selection.name()
                }
                _ => true,
            }
        };
        self.names_a_decoder()
            && (has_event || event == Event::Selected)
            && self.keys.iter().all(fits)
    }
}

/// Whether `name`, as in `de-256-128`, is the run's code. A set from a file may be of any
/// construction.
fn is_code(name: &str, run: &Run) -> bool {
    let design = &run.design;
    let is_named = (Construction::NAMED.iter()).any(|named| named.name() == design.construction);
    let construction = name.strip_suffix(&format!("-{}-{}", design.n, design.k));
    let fits = |construction| !is_named || construction == design.construction;
    design.nr.is_none() && construction.is_some_and(fits)
}
