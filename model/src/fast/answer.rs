//! What a core would give for each frame of a batch.

/// A frame's output.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// The payload of the path that was selected.
    pub payload: Vec<bool>,
    /// No path passed the CRC.
    pub crc_failed: bool,
    /// That path's distance to what was received.
    pub distance: f64,
}

impl Answer {
    /// Empties it, and keeps its memory.
    pub(super) fn clear(&mut self) {
        self.payload.clear();
        (self.crc_failed, self.distance) = (false, 0.0);
    }
}
