//! What `s_axis_tuser` tells a core of every 5G size about a frame.

use serde::{Deserialize, Serialize};
use tripolar_model::nr::{Code, Kind, Rntis};

/// The channels, by their numbers on the port.
const KINDS: [Kind; 3] = [Kind::Bch, Kind::Dci, Kind::Uci];
/// The widths of the kind, of A and of E.
pub(super) const FIELD_BITS: [u32; 3] = [2, 11, 15];

/// A frame's size and RNTIs. The size need not be one that the standard allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Header {
    /// 0 for the PBCH, 1 for a DCI and 2 for UCI.
    pub kind: u16,
    /// A, the payload bits.
    pub k: u16,
    /// E, the coded bits.
    pub e: u16,
    /// Whether a DCI is accepted for any RNTI.
    pub any_rnti: bool,
    /// Those for which it is otherwise accepted. An encoder takes the first.
    pub rntis: [u16; Rntis::MOST],
}

impl Header {
    /// The header of a frame of `code`.
    pub fn new(code: Code, rntis: Rntis) -> Self {
        let kind = KINDS.iter().position(|&kind| kind == code.kind());
        Self {
            kind: kind.expect("every kind has a number") as u16,
            k: code.k() as u16,
            e: code.e() as u16,
            any_rnti: rntis == Rntis::Any,
            rntis: match rntis {
                Rntis::Among(rntis) => rntis,
                Rntis::Any => [0; Rntis::MOST],
            },
        }
    }

    /// The code, unless the standard forbids the size.
    pub fn code(self) -> Option<Code> {
        let kind = *KINDS.get(usize::from(self.kind))?;
        Code::new(kind, self.k.into(), self.e.into()).ok()
    }

    /// The RNTIs that a decoder accepts.
    pub fn accepted(self) -> Rntis {
        match self.any_rnti {
            true => Rntis::Any,
            false => Rntis::Among(self.rntis),
        }
    }

    /// The value of `s_axis_tuser`.
    pub fn tuser(self) -> u128 {
        let [kind, k, e] = [self.kind, self.k, self.e].map(u128::from);
        let rntis = (self.rntis.iter()).rfold(0, |word, &rnti| word << 16 | u128::from(rnti));
        kind | k << 2 | e << 13 | u128::from(self.any_rnti) << 28 | rntis << 32
    }

    /// Why the port cannot carry it.
    pub(super) fn misfit(self) -> Option<String> {
        let fields = [("kind", self.kind), ("k", self.k), ("e", self.e)];
        let mut fields = fields.into_iter().zip(FIELD_BITS);
        let ((name, value), bits) = fields.find(|((_, value), bits)| value >> bits != 0)?;
        Some(format!(
            "has {name} = {value}, and s_axis_tuser has {bits} bits for that"
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_field_has_its_place_on_the_port() {
        let code = Code::new(Kind::Dci, 0x28, 0x1b0).unwrap();
        let header = Header::new(code, Rntis::Among([0x1111, 0x2222, 0x3333, 0x4444]));
        assert_eq!(header.tuser(), 0x4444_3333_2222_1111_0036_00a1);
        assert_eq!(Header::new(Code::BCH, Rntis::Any).tuser(), 0x106c_0080);
        assert_eq!(header.code(), Some(code));
    }
}
