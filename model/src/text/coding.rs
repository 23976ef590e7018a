//! How a file writes its signs and levels.

use super::element::RawType;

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
    pub(super) fn apply(&self, values: &mut [f64]) -> Result<(), String> {
        if let Some(bits) = self.signed_bits {
            let half = libm::ldexp(0.5, bits.into());
            let fits = |x: f64| x.fract() == 0.0 && (-half..2.0 * half).contains(&x);
            check(values, fits, &format!("an integer of {bits} bits"))?;
            let negative = values.iter_mut().filter(|value| **value >= half);
            negative.for_each(|value| *value -= 2.0 * half);
        }
        values.iter_mut().for_each(|value| *value -= self.offset);
        Ok(())
    }
}

/// Names the first value that is not of the `kind` that `fits` accepts.
pub(super) fn check(values: &[f64], fits: impl Fn(f64) -> bool, kind: &str) -> Result<(), String> {
    match values.iter().position(|&value| !fits(value)) {
        None => Ok(()),
        Some(place) => Err(format!(
            "{} at position {} is not {kind}",
            values[place],
            place + 1
        )),
    }
}

/// Checks levels. As in a core, two's complement's most negative value counts as the one above it.
pub(super) fn clip_levels(values: &mut [f64], limit: i8) -> Result<(), String> {
    let (least, most) = (-f64::from(limit + i8::from(limit > 1)), f64::from(limit));
    let fits = |x: f64| x.fract() == 0.0 && (least..=most).contains(&x);
    check(
        values,
        fits,
        &format!("a level, a whole number from {least} to {most}"),
    )?;
    values
        .iter_mut()
        .for_each(|value| *value = value.max(-most));
    Ok(())
}
