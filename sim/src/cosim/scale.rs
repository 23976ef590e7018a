//! The size of a soft input's samples.

use tripolar_model::Channel;

use super::frame::UNIT_STEP;

/// How received values become the samples of a soft input.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SoftScale {
    /// The sample of a noiseless +1.
    pub amplitude: u32,
    /// The value for the `threshold` port.
    pub threshold: u32,
    /// The value for the `step` port, which a core with more than three levels has in its place.
    pub step: u32,
}

impl SoftScale {
    /// Puts a noiseless symbol at half of full scale, or lower if the outer levels would else be
    /// out of reach, with the nearest quantizer to `channel`'s.
    pub fn new(channel: &Channel, soft_bits: usize) -> Self {
        let half_scale = 1 << soft_bits.saturating_sub(2);
        let limit = channel.levels().limit_at(0);
        let outermost = f64::from(2 * limit - 1) * channel.threshold_amplitude();
        let reaching = (f64::from(2 * half_scale - 1) / outermost) as u32;
        let amplitude = if limit == 1 {
            half_scale
        } else {
            reaching.clamp(1, half_scale)
        };
        Self::with_amplitude(channel, soft_bits, amplitude)
    }

    /// The nearest quantizer to `channel`'s, if a noiseless symbol gives the sample `amplitude`.
    pub fn with_amplitude(channel: &Channel, soft_bits: usize, amplitude: u32) -> Self {
        let full_scale = 1 << soft_bits.saturating_sub(1);
        let threshold = channel.threshold_amplitude() * f64::from(amplitude);
        let step = 2.0 * threshold * f64::from(UNIT_STEP);
        Self {
            amplitude,
            // Rounded samples reach T from T - 1/2 up, so rounding up errs by at most half a step.
            threshold: (threshold.ceil() as u32).clamp(1, (full_scale - 1).max(1)),
            step: (step.round() as u32).clamp(1, 2 * full_scale * UNIT_STEP - 1),
        }
    }
}
