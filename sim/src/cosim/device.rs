//! What a simulator has to offer: a core's pins, one clock at a time.

use super::CosimError;

/// The core's inputs during one clock. Words are least significant first.
#[derive(Clone, Debug, Default)]
pub(super) struct Inputs {
    pub rst: bool,
    pub s_valid: bool,
    pub s_last: bool,
    pub m_ready: bool,
    pub s_data: Vec<u64>,
    /// A soft input's `threshold` or `step`.
    pub scale: u32,
}

impl Inputs {
    /// The `control` port of pins.v.
    pub fn control(&self) -> u8 {
        u8::from(self.rst)
            | u8::from(self.s_valid) << 1
            | u8::from(self.s_last) << 2
            | u8::from(self.m_ready) << 3
    }
}

/// The core's outputs just before a rising edge.
#[derive(Clone, Debug, Default)]
pub(super) struct Outputs {
    pub s_ready: bool,
    pub m_valid: bool,
    pub m_last: bool,
    pub m_user: u8,
    /// Meaningful only with `m_valid`.
    pub m_data: Vec<u64>,
    /// A handshake, or a part of a valid beat, that is X or Z.
    pub unknown: Option<&'static str>,
}

impl Outputs {
    /// Takes the `status` port of pins.v.
    pub fn set_status(&mut self, status: u8) {
        self.s_ready = status & 1 != 0;
        self.m_valid = status & 2 != 0;
        self.m_last = status & 4 != 0;
        self.m_user = status >> 3 & 3;
    }

    /// What must not change while a valid beat waits.
    pub fn beat(&self) -> (bool, u8, &[u64]) {
        (self.m_last, self.m_user, &self.m_data)
    }

    /// Adds all that has a meaning at this clock to a running hash.
    pub fn hash_into(&self, hash: u64) -> u64 {
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        let mix = |hash: u64, word: &u64| (hash ^ word).wrapping_mul(ODD).rotate_left(29);
        let handshakes = 4 | u64::from(self.s_ready) | u64::from(self.m_valid) << 1;
        let hash = mix(hash, &handshakes);
        if !self.m_valid {
            return hash;
        }
        let sideband = u64::from(self.m_last) | u64::from(self.m_user) << 1;
        self.m_data.iter().fold(mix(hash, &sideband), mix)
    }
}

/// A running simulation of one core.
pub(super) trait Device {
    /// Applies `inputs`, reads `outputs`, then gives a rising edge.
    fn clock(&mut self, inputs: &Inputs, outputs: &mut Outputs) -> Result<(), CosimError>;

    /// Ends the simulation, completing its waveform.
    fn finish(self: Box<Self>) -> Result<(), CosimError>;
}
