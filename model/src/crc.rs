//! Cyclic redundancy checks.

use std::fmt::{self, Display};
use std::str::FromStr;

use crate::{InvalidValue, invalid, require, serde_as_text};

/// A CRC as 3GPP TS 38.212 computes it: a shift register that starts at zero and takes the first
/// bit first, with no final XOR. The check bits follow the payload, highest power first.
///
/// It parses from a name (`crc11`), a polynomial (`x^8+x^2+x+1`), a number with the top term
/// (`0x107`), or a width and a number without it (`8:0x07`).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Crc {
    width: usize,
    polynomial: u32,
}

/// The generator polynomials of TS 38.212, section 5.1, with their top terms.
const NAMED: [(&str, u64); 6] = [
    ("crc6", 0x61),
    ("crc11", 0xE21),
    ("crc16", 0x1_1021),
    ("crc24a", 0x186_4CFB),
    ("crc24b", 0x180_0063),
    ("crc24c", 0x1B2_B117),
];

/// Names that many CRCs go by: the polynomial that catalogues give each, and what else it may be.
/// Files hold the polynomial, and never such a name.
const LOOSE: [(&str, u64, &str); 2] = [
    ("crc8", 0x107, "LTE's is 8:0x9B, and DVB-S2's is 8:0xD5"),
    (
        "crc32",
        0x1_04C1_1DB7,
        "its register starts at zero and nothing is reflected or inverted, so the check bits are not Ethernet's or zlib's",
    ),
];

/// More polynomials in wide use, to know them in another notation.
const COMMON: [u64; 6] = [0x19B, 0x1D5, 0x131, 0x1_8005, 0x1_3D65, 0x1_1EDC_6F41];

impl Crc {
    /// `crc6`, of 5G's shortest UCI.
    pub const CRC6: Self = Self::with_top_bit(NAMED[0].1);
    /// `crc11`, of the rest of its UCI.
    pub const CRC11: Self = Self::with_top_bit(NAMED[1].1);
    /// `crc24c`, of its PBCH and DCI.
    pub const CRC24C: Self = Self::with_top_bit(NAMED[5].1);

    const fn with_top_bit(polynomial: u64) -> Self {
        let width = polynomial.ilog2();
        Self {
            width: width as usize,
            polynomial: (polynomial ^ (1 << width)) as u32,
        }
    }

    /// A CRC of 1 to 32 bits, from its polynomial without the top term.
    pub fn new(width: usize, polynomial: u32) -> Result<Self, InvalidValue> {
        require!(
            (1..=32).contains(&width),
            "a CRC has 1 to 32 bits, not {width}"
        );
        require!(
            u64::from(polynomial) >> width == 0,
            "the polynomial {polynomial:#x} does not fit a {width}-bit CRC"
        );
        require!(
            polynomial & 1 == 1,
            "a CRC polynomial needs the term 1, its lowest bit; is this one in reversed or Koopman notation?"
        );
        Ok(Self { width, polynomial })
    }

    fn with_top_term(polynomial: u64) -> Result<Self, InvalidValue> {
        let width = polynomial.checked_ilog2().unwrap_or(0);
        Self::new(width as usize, (polynomial & !(1 << width)) as u32)
    }

    /// A warning if `text` may have been meant as another CRC: a name that many go by, a well-known
    /// polynomial in reflected or Koopman notation, or a bare number without its top term, as
    /// catalogues write them. Such a number parses as a shorter CRC.
    ///
    /// ```
    /// let warning = tripolar_model::Crc::notation_warning("0x1021").unwrap();
    /// assert!(warning.contains("16:0x1021"));
    /// ```
    pub fn notation_warning(text: &str) -> Option<String> {
        let word = squeezed(text);
        let crc: Self = text.parse().ok()?;
        if let Some((name, _, others)) = LOOSE.iter().find(|entry| entry.0 == word) {
            return Some(format!("{name} is read as {}; {others}", crc.formula()));
        }
        if let Some(meant) = other_notation(&word) {
            let formula = crc.formula();
            return Some(format!("{meant}; as written, it is read as {formula}"));
        }
        let number = parse_number(&word)?;
        let written_bits = (word.len() - 2) * if word.starts_with("0x") { 4 } else { 1 };
        let whole_bytes = written_bits.is_multiple_of(8) || crc.width > 24;
        let standard = crc.width.is_multiple_of(8) || NAMED.iter().any(|entry| entry.1 == number);
        let (width, meant) = (crc.width, written_bits.next_multiple_of(8).min(32));
        (whole_bytes && !standard).then(|| {
            format!(
                "{word} is read with its top term, as the {width}-bit CRC {}; write {meant}:0x{number:0digits$X} \
                 for the {meant}-bit one, or {crc} to keep this one",
                crc.formula(),
                digits = meant / 4,
            )
        })
    }

    /// The number of check bits.
    pub fn width(self) -> usize {
        self.width
    }

    /// The generator polynomial without its top term: bit j is the coefficient of x^j.
    pub fn polynomial(self) -> u32 {
        self.polynomial
    }

    /// The polynomial in full, such as `x^6+x^5+1`.
    pub fn formula(self) -> String {
        let powers = (0..=self.width).rev();
        let terms = powers.filter(|power| (self.full() >> power) & 1 == 1);
        let terms = terms.map(|power| match power {
            0 => "1".to_owned(),
            1 => "x".to_owned(),
            _ => format!("x^{power}"),
        });
        terms.collect::<Vec<_>>().join("+")
    }

    fn full(self) -> u64 {
        (1 << self.width) | u64::from(self.polynomial)
    }

    /// The register after `bits`.
    pub fn remainder(self, bits: &[bool]) -> u32 {
        let shift = |register: u64, &bit: &bool| {
            let shifted = (register << 1) ^ (u64::from(bit) << self.width);
            shifted ^ ((shifted >> self.width) * self.full())
        };
        bits.iter().fold(0, shift) as u32
    }

    /// Appends the check bits of `bits` to them.
    pub fn append(self, bits: &mut Vec<bool>) {
        let remainder = self.remainder(bits);
        bits.extend((0..self.width).rev().map(|j| (remainder >> j) & 1 == 1));
    }

    /// Whether `bits`, a payload and then its check bits, pass.
    pub fn passes(self, bits: &[bool]) -> bool {
        self.remainder(bits) == 0
    }
}

/// Writes the standard's name, or else `WIDTH:POLYNOMIAL`.
impl Display for Crc {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match NAMED.iter().find(|(_, full)| *full == self.full()) {
            Some((name, _)) => f.write_str(name),
            None => write!(f, "{}:{:#x}", self.width, self.polynomial),
        }
    }
}

impl FromStr for Crc {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        let word = squeezed(text);
        let unknown = || {
            let names = NAMED.map(|(name, _)| name).join(", ");
            invalid!(
                "{text:?} is not a CRC; use {names}, crc8, crc32, or a polynomial written as x^8+x^2+x+1, 0x107 or 8:0x07"
            )
        };
        let crc = if let Some((width, number)) = word.split_once(':') {
            let width = width.parse().map_err(|_| unknown())?;
            let number = parse_number(number).and_then(|number| number.try_into().ok());
            Self::new(width, number.ok_or_else(unknown)?)
        } else {
            let named = names().find(|entry| entry.0 == word);
            let full = named.map(|entry| entry.1).or_else(|| parse_number(&word));
            Self::with_top_term(full.or_else(|| parse_terms(&word)).ok_or_else(unknown)?)
        };
        crc.map_err(|error| match other_notation(&word) {
            Some(meant) => invalid!("a CRC polynomial needs the term 1, its lowest bit; {meant}"),
            None => error,
        })
    }
}

serde_as_text!(Crc);

fn squeezed(text: &str) -> String {
    let word = text.to_ascii_lowercase().replace([' ', '_'], "");
    word.replacen("crc-", "crc", 1)
}

fn names() -> impl Iterator<Item = (&'static str, u64)> {
    let loose = LOOSE.map(|(name, full, _)| (name, full));
    NAMED.into_iter().chain(loose)
}

/// What a number is, with or without its width, if it is a well-known polynomial in reflected or
/// Koopman notation.
fn other_notation(word: &str) -> Option<String> {
    let (width, digits) = word.split_once(':').unwrap_or(("", word));
    let number = u32::try_from(parse_number(digits)?).ok()?;
    let known = names().map(|entry| entry.1).chain(COMMON);
    known.map(Crc::with_top_bit).find_map(|crc| {
        let (bits, normal) = (crc.width, crc.polynomial);
        let notation = match number {
            _ if !width.is_empty() && width.parse() != Ok(bits) => return None,
            _ if number == normal => return None,
            _ if number == normal.reverse_bits() >> (32 - bits) => "reflected",
            _ if u64::from(number) == crc.full() >> 1 => "Koopman",
            _ => return None,
        };
        let places = bits.div_ceil(4);
        Some(format!(
            "0x{number:X} is the {notation} form of {bits}:0x{normal:0places$X}, so write that if you mean it"
        ))
    })
}

fn parse_number(word: &str) -> Option<u64> {
    match word.split_at_checked(2)? {
        ("0x", digits) => u64::from_str_radix(digits, 16).ok(),
        ("0b", digits) => u64::from_str_radix(digits, 2).ok(),
        _ => None,
    }
}

/// Reads a sum of distinct powers of x, or of D as the standard writes them.
fn parse_terms(word: &str) -> Option<u64> {
    word.split('+').try_fold(0, |sum: u64, term| {
        let power = match term {
            "1" => 0,
            "x" | "d" => 1,
            _ => term
                .strip_prefix(['x', 'd'])?
                .trim_start_matches('^')
                .parse()
                .ok()?,
        };
        let bit = 1u64.checked_shl(power)?;
        (sum & bit == 0).then_some(sum | bit)
    })
}
