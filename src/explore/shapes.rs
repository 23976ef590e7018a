//! The shapes in which a design is built, as options and as flags.

use tripolar_hdl::{Arch, CoreOptions};

use super::Kind;

/// Folds, and frames in flight.
type Widths = (&'static [usize], &'static [usize]);

const ALONE: Widths = (&[8, 16, 32, 64], &[1, 2, 4, 8]);
/// The two cores of an adaptive list have too many pairs to try them all.
const FIRST: Widths = (&[16, 32, 64], &[2, 4]);
const SECOND: Widths = (&[8, 16, 32], &[2, 8]);

/// The shapes of a core of this `kind`, for a code of length `n`.
pub fn of(kind: Kind, n: usize) -> Vec<CoreOptions> {
    let pairs = |(folds, frames): Widths| {
        let mut folds: Vec<usize> = folds.iter().map(|&fold| fold.min(n)).collect();
        folds.dedup();
        let with_frames = |fold| frames.iter().map(move |&count| (Some(fold), Some(count)));
        Vec::from_iter(folds.into_iter().flat_map(with_frames))
    };
    let unset = || vec![(None, None)];
    let (own, of_ssc) = match kind {
        Kind::List | Kind::Ssc => (pairs(ALONE), unset()),
        Kind::AdaptiveList => (pairs(SECOND), pairs(FIRST)),
        Kind::Unrolled | Kind::Ensemble | Kind::AdaptiveEnsemble => (unset(), unset()),
    };
    let mut shapes = Vec::new();
    for widths in own {
        for &ssc_widths in &of_ssc {
            let mut options = CoreOptions::default();
            options.arch = kind.arch();
            (options.fold, options.in_flight) = widths;
            (options.ssc_fold, options.ssc_in_flight) = ssc_widths;
            shapes.push(options);
        }
    }
    shapes
}

/// The words of `generate` that give `shape`.
pub fn flags(shape: &CoreOptions) -> Vec<String> {
    let number = |value: Option<usize>| value.map(|value| value.to_string());
    let flags = [
        (
            "--arch",
            (shape.arch != Arch::List).then(|| shape.arch.to_string()),
        ),
        ("--fold", number(shape.fold)),
        ("--in-flight", number(shape.in_flight)),
        ("--ssc-fold", number(shape.ssc_fold)),
        ("--ssc-in-flight", number(shape.ssc_in_flight)),
    ];
    let given = |(flag, value): (&str, Option<String>)| Some([flag.to_owned(), value?]);
    flags.into_iter().filter_map(given).flatten().collect()
}
