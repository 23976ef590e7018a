//! An AXI4-Lite master that writes a list of words, one at a time.

use std::collections::VecDeque;

use rand::Rng;

use super::device::{
    AW_ADDRESS, AW_READY, AW_VALID, B_READY, B_RESPONSE, B_VALID, Inputs, Outputs, W_DATA, W_READY,
    W_STROBES, W_VALID,
};

#[derive(Default)]
pub(super) struct Loader {
    /// Each address and its word, the one in hand first.
    pub words: VecDeque<(u32, u32)>,
    /// Whether that one's address, and its word, have been taken.
    taken: [bool; 2],
}

impl Loader {
    /// Raises each channel after a pause of its own, so that either may come first.
    pub fn offer(&self, inputs: &mut Inputs, rng: &mut impl Rng) {
        let Some(&(address, word)) = self.words.front() else {
            return;
        };
        inputs.set(AW_ADDRESS, address);
        inputs.set(W_DATA, word);
        inputs.set(W_STROBES, u8::MAX);
        for (valid, taken) in [AW_VALID, W_VALID].into_iter().zip(self.taken) {
            inputs.set(valid, !taken && (inputs.is(valid) || rng.random()));
        }
        inputs.set(B_READY, rng.random::<bool>());
    }

    /// Follows an edge, and says whether a write has ended.
    pub fn observe(&mut self, inputs: &mut Inputs, outputs: &Outputs) -> Result<bool, String> {
        if outputs.is(B_VALID) && self.taken != [true; 2] {
            return Err("s_axil_bvalid is high with no write to answer".into());
        }
        let channels = [(AW_VALID, AW_READY), (W_VALID, W_READY)];
        for ((valid, ready), taken) in channels.into_iter().zip(&mut self.taken) {
            if inputs.is(valid) && outputs.is(ready) {
                *taken = true;
                inputs.set(valid, false);
            }
        }
        if !(outputs.is(B_VALID) && inputs.is(B_READY)) {
            return Ok(false);
        }
        self.taken = [false; 2];
        match self.words.pop_front().filter(|_| outputs.is(B_RESPONSE)) {
            Some((address, _)) => Err(format!("the write to {address:#x} was refused")),
            None => Ok(true),
        }
    }
}
