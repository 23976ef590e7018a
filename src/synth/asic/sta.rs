//! Reads OpenSTA's reports.

/// The worst path of `report_checks`.
#[derive(Debug, PartialEq)]
pub struct WorstPath {
    pub from: String,
    pub to: String,
    pub slack_ns: f64,
}

impl WorstPath {
    pub fn parse(report: &str) -> Option<Self> {
        let end = |label| Some(words_after(report, label)?.next()?.replace('\\', ""));
        let slack = report.lines().find(|line| line.contains(" slack ("))?;
        Some(Self {
            from: end("Startpoint:")?,
            to: end("Endpoint:")?,
            slack_ns: slack.split_whitespace().next()?.parse().ok()?,
        })
    }
}

/// The total of `report_power` in watts, as OpenSTA `version` should have given it.
pub fn power(report: &str, version: &str) -> Option<f64> {
    let mut watts = words_after(report, "Total")?.map(|word| word.parse::<f64>().ok());
    let [internal, switching, leakage] = [watts.next()??, watts.next()??, watts.next()??];
    // Version 2.0 charges a cell's rise energy and its fall energy on every toggle.
    let toggles_counted = if version.starts_with("2.0.") {
        2.0
    } else {
        1.0
    };
    Some(internal / toggles_counted + switching + leakage).filter(|total| *total > 0.0)
}

fn words_after<'a>(report: &'a str, label: &str) -> Option<impl Iterator<Item = &'a str>> {
    let rest = report.lines().find_map(|line| line.strip_prefix(label))?;
    Some(rest.split_whitespace())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_version_2_0_has_its_internal_power_halved() {
        let report =
            "Group Internal Switching Leakage Total\nTotal  4.0e+00 1.0e+00 5.0e-01 5.5 100%\n";
        assert_eq!(power(report, "2.0.17"), Some(3.5));
        assert_eq!(power(report, "3.1.0"), Some(5.5));
        assert_eq!(power("Total 0 0 0 0\n", "3.1.0"), None);
    }

    #[test]
    fn a_report_without_a_path_is_no_timing() {
        assert_eq!(WorstPath::parse("No paths found.\n"), None);
    }
}
