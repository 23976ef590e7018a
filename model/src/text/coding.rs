//! How a file writes its signs and levels.

use std::fmt::Display;

use super::element::RawType;
use crate::fast::Backend;
use crate::math::is_whole;

/// What a file cannot say about its own values. The fields apply in their order.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Coding {
    /// The input is a binary dump of this type. Otherwise it is text or an `.npy` file.
    pub raw: Option<RawType>,
    /// The values are two's complement of this many bits, written without a sign.
    pub signed_bits: Option<u8>,
    /// The value that stands for 0.
    pub offset: f64,
    /// A positive value favours bit 1.
    pub negate: bool,
}

impl Coding {
    /// Gives unsigned values their signs.
    pub(super) fn apply(&self, values: &mut [f64], backend: Backend) -> Result<(), String> {
        if let Some(bits) = self.signed_bits {
            let half = libm::ldexp(0.5, bits.into());
            let fits = |x: f64| is_whole(x) && (-half..2.0 * half).contains(&x);
            check(
                values,
                fits,
                format_args!("an integer of {bits} bits"),
                backend,
            )?;
            let negative = values.iter_mut().filter(|value| **value >= half);
            negative.for_each(|value| *value -= 2.0 * half);
        }
        if self.offset != 0.0 {
            values.iter_mut().for_each(|value| *value -= self.offset);
        }
        Ok(())
    }
}

/// The place of the first value that `fits` refuses.
pub(super) fn first_misfit(
    values: &[f64],
    fits: impl Fn(f64) -> bool,
    backend: Backend,
) -> Option<usize> {
    // A scan that cannot stop early is the faster one.
    let fitting = backend.vectorized(
        #[inline(always)]
        || values.iter().filter(|&&value| fits(value)).count(),
    );
    (fitting < values.len()).then(|| values.iter().take_while(|&&value| fits(value)).count())
}

/// Names the first value that is not of the `kind` that `fits` accepts.
pub(super) fn check(
    values: &[f64],
    fits: impl Fn(f64) -> bool,
    kind: impl Display,
    backend: Backend,
) -> Result<(), String> {
    let Some(place) = first_misfit(values, fits, backend) else {
        return Ok(());
    };
    let (value, position) = (values[place], place + 1);
    Err(format!("{value} at position {position} is not {kind}"))
}

/// Checks levels. As in a core, two's complement's most negative value counts as the one above it.
pub(super) fn clip_levels(values: &mut [f64], limit: i8, backend: Backend) -> Result<(), String> {
    let most = f64::from(limit);
    let least = -most - f64::from(limit > 1);
    let fits = |x: f64| is_whole(x) & (least <= x) & (x <= most);
    let kind = format_args!("a level, a whole number from {least} to {most}");
    check(values, fits, kind, backend)?;
    if least < -most {
        values.iter_mut().for_each(|x| *x = x.max(-most));
    }
    Ok(())
}
