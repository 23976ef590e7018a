//! What a simulator has to offer: a core's pins, one clock at a time.
//!
//! Beside the two `tdata` ports there is one word of inputs and one of outputs. Every port of any
//! core has a fixed place in one of them.

use super::CosimError;

/// A port's name, and its lowest bit and greatest width in its word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Pin {
    pub name: &'static str,
    pub place: usize,
    pub width: usize,
}

impl Pin {
    pub fn mask(self) -> u128 {
        ((1 << self.width) - 1) << self.place
    }

    pub fn of(self, word: u128) -> u128 {
        (word & self.mask()) >> self.place
    }
}

const fn pin(name: &'static str, place: usize, width: usize) -> Pin {
    Pin { name, place, width }
}

pub(super) const RST: Pin = pin("rst", 0, 1);
pub(super) const S_VALID: Pin = pin("s_axis_tvalid", 1, 1);
pub(super) const S_LAST: Pin = pin("s_axis_tlast", 2, 1);
pub(super) const M_READY: Pin = pin("m_axis_tready", 3, 1);
pub(super) const AW_VALID: Pin = pin("s_axil_awvalid", 4, 1);
pub(super) const W_VALID: Pin = pin("s_axil_wvalid", 5, 1);
pub(super) const B_READY: Pin = pin("s_axil_bready", 6, 1);
pub(super) const S_ID: Pin = pin("s_axis_tid", 8, 8);
pub(super) const S_USER: Pin = pin("s_axis_tuser", 16, 16);
/// `threshold`, or `step`.
pub(super) const SCALE: Pin = pin("threshold", 32, 24);
pub(super) const W_STROBES: Pin = pin("s_axil_wstrb", 56, 4);
pub(super) const AW_ADDRESS: Pin = pin("s_axil_awaddr", 64, 32);
pub(super) const W_DATA: Pin = pin("s_axil_wdata", 96, 32);
/// A core of every 5G size has none of the ports whose places this takes.
pub(super) const S_HEADER: Pin = pin("s_axis_tuser", 32, 96);
/// The read channel's inputs share a bit that stays low.
pub(super) const NO_READS: [Pin; 3] = [
    pin("s_axil_araddr", 7, 1),
    pin("s_axil_arvalid", 7, 1),
    pin("s_axil_rready", 7, 1),
];

pub(super) const STATUS_BITS: usize = 56;
pub(super) const S_READY: Pin = pin("s_axis_tready", 0, 1);
pub(super) const M_VALID: Pin = pin("m_axis_tvalid", 1, 1);
pub(super) const M_LAST: Pin = pin("m_axis_tlast", 2, 1);
pub(super) const M_ID: Pin = pin("m_axis_tid", 8, 8);
pub(super) const AW_READY: Pin = pin("s_axil_awready", 16, 1);
pub(super) const W_READY: Pin = pin("s_axil_wready", 17, 1);
pub(super) const B_VALID: Pin = pin("s_axil_bvalid", 18, 1);
pub(super) const B_RESPONSE: Pin = pin("s_axil_bresp", 19, 2);
pub(super) const M_USER: Pin = pin("m_axis_tuser", 24, 32);

/// The core's inputs during one clock. Words are least significant first.
#[derive(Clone, Debug, Default)]
pub(super) struct Inputs {
    pub control: u128,
    pub s_data: Vec<u64>,
    /// For how many more clocks these inputs are sure to stay, as long as the outputs stay those of
    /// the clock before. A simulator may run that far ahead.
    pub steady_for: u64,
}

impl Inputs {
    pub fn set(&mut self, pin: Pin, value: impl Into<u128>) {
        let value = value.into() << pin.place;
        self.control = self.control & !pin.mask() | value & pin.mask();
    }

    pub fn is(&self, pin: Pin) -> bool {
        pin.of(self.control) != 0
    }
}

/// The core's outputs just before a rising edge.
#[derive(Clone, Debug, Default)]
pub(super) struct Outputs {
    pub status: u64,
    /// Meaningful only with `m_axis_tvalid`.
    pub m_data: Vec<u64>,
    /// The bits of `status` that are X or Z, and whether any of `m_data` is.
    pub unknown: (u64, bool),
}

impl Outputs {
    pub fn get(&self, pin: Pin) -> u64 {
        pin.of(self.status.into()) as u64
    }

    pub fn is(&self, pin: Pin) -> bool {
        self.get(pin) != 0
    }

    /// A handshake, or a part of a valid beat, that is X or Z.
    pub fn unknown_port(&self) -> Option<&'static str> {
        if self.unknown == (0, false) {
            return None;
        }
        let handshakes = [S_READY, M_VALID, AW_READY, W_READY, B_VALID].into_iter();
        let beat = [M_LAST, M_USER, M_ID]
            .into_iter()
            .filter(|_| self.is(M_VALID));
        let response = self.is(B_VALID).then_some(B_RESPONSE);
        let mut pins = handshakes.chain(beat).chain(response);
        let pin = pins.find(|pin| pin.of(self.unknown.0.into()) != 0);
        let data = (self.unknown.1 && self.is(M_VALID)).then_some("m_axis_tdata");
        pin.map(|pin| pin.name).or(data)
    }

    /// What must not change while a valid beat waits. A core with a wide `tuser` has no `tid`.
    pub fn beat(&self) -> (u64, &[u64]) {
        let sideband = self.get(M_LAST) | self.get(M_USER) << 1 | self.get(M_ID) << 3;
        (sideband, &self.m_data)
    }

    /// Adds all that has a meaning at this clock to a running hash.
    pub fn hash_into(&self, hash: u64) -> u64 {
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        let mix = |hash: u64, word: &u64| (hash ^ word).wrapping_mul(ODD).rotate_left(29);
        let hash = mix(hash, &(4 | self.get(S_READY) | self.get(M_VALID) << 1));
        if !self.is(M_VALID) {
            return hash;
        }
        let (sideband, data) = self.beat();
        data.iter().fold(mix(hash, &sideband), mix)
    }
}

/// A running simulation of one core.
pub(super) trait Device {
    /// Applies `inputs`, reads `outputs`, then gives a rising edge. On entry `outputs` are those of the
    /// clock before.
    fn clock(&mut self, inputs: &Inputs, outputs: &mut Outputs) -> Result<(), CosimError>;

    /// Ends the simulation, completing its waveform.
    fn finish(self: Box<Self>) -> Result<(), CosimError>;
}
