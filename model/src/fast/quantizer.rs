//! Quantizes a whole frame at once.

use super::backend::Backend;
use crate::Channel;
use crate::math::WHOLE;

/// [`Channel::level`] of each LLR, several times as fast.
pub fn quantize(channel: &Channel, llrs: &[f64], backend: Backend) -> Vec<i8> {
    let (step, threshold) = (channel.step_llr(), channel.threshold_llr());
    let limit = f64::from(channel.symbol_limit());
    if limit == 1.0 {
        let least = threshold.max(f64::from_bits(1));
        return backend.map(llrs, Vec::new(), |llr| {
            i8::from(llr >= least) - i8::from(llr <= -least)
        });
    }
    // The processor has no vector form of `round`'s rule for ties, nor of a cast that saturates.
    backend.map(llrs, Vec::new(), |llr| {
        let steps = llr.abs() / step;
        let steps = if steps > 0.0 { steps.min(limit) } else { 0.0 };
        let even = steps + WHOLE;
        let size = even.to_bits() + u64::from(steps - (even - WHOLE) == 0.5);
        (if llr < 0.0 { size.wrapping_neg() } else { size }) as i8
    })
}
