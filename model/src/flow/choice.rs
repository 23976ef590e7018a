//! A field of [`DesignSpec`] as the command line and Python meet it: by its name, and as text.

use std::fmt::Display;
use std::str::FromStr;

use super::DesignSpec;
use crate::keyword::Keyword;
use crate::{BitOrder, EbN0, Levels, Metric, Prune, Selection};

/// One of [`DesignSpec::CHOICES`].
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Choice {
    /// Python's keyword. With hyphens for its underscores, it is the flag.
    pub name: &'static str,
    /// What stands for the value in the flag's help.
    pub placeholder: &'static str,
    /// The field's documentation.
    pub doc: &'static str,
    /// The default in words, if it needs saying.
    pub default: Option<&'static str>,
    /// What the value looks like.
    pub kind: Kind,
    /// Sets the field from text, and gives the value as it is written. The error is the cause alone.
    pub set: fn(&mut DesignSpec, &str) -> Result<String, String>,
}

/// What the value of a [`Choice`] looks like.
#[derive(Debug, Clone, Copy)]
pub enum Kind {
    /// `true` or `false`. A flag has no value.
    Switch,
    /// A whole number.
    Whole,
    /// Any number.
    Real,
    /// One of these words.
    Word(fn() -> Vec<&'static str>),
    /// Text of another form.
    Text,
}

/// The type of a value that a user gives.
pub trait Value: FromStr<Err: Display> + Display {
    const KIND: Kind;
}

fn words<T: Keyword>() -> Vec<&'static str> {
    T::WORDS.iter().map(|&(_, word)| word).collect()
}

macro_rules! values {
    ($($kind:expr => $($type:ty),+;)+) => {
        $($(impl Value for $type {
            const KIND: Kind = $kind;
        })+)+
    };
}

values! {
    Kind::Switch => bool;
    Kind::Whole => usize, u32;
    Kind::Real => f64, EbN0;
    Kind::Word(words::<Self>) => Metric, Selection, BitOrder;
    Kind::Text => Levels, Prune;
}

/// Parses `text` into a `field`, which is a `T` or an `Option` of one.
pub fn set<T: Value>(field: &mut impl From<T>, text: &str) -> Result<String, String> {
    let value: T = text.parse().map_err(|cause: T::Err| match T::KIND {
        Kind::Whole => "expected a positive whole number in this flag's range".to_owned(),
        _ => cause.to_string(),
    })?;
    let written = value.to_string();
    *field = value.into();
    Ok(written)
}

/// Declares [`DesignSpec`], its defaults and its choices. A field is `name: Type = default`, then its
/// keyword, the type and the placeholder of its value, and perhaps its default in words.
macro_rules! design_spec {
    ($(
        $(#[doc = $doc:literal])+
        $field:ident: $type:ty = $default:expr; $name:literal $value:ident $placeholder:literal $($words:literal)?
    )+) => {
        /// The choices behind a [`Design`](crate::Design), one for each design flag of the command line.
        #[derive(Debug, Clone, PartialEq)]
        #[non_exhaustive]
        pub struct DesignSpec {
            /// The block length: a power of two from 8 to 4096.
            pub n: usize,
            /// The number of payload bits. CRC bits come on top.
            pub k: usize,
            /// How the information set is chosen.
            pub construction: $crate::Construction,
            /// The CRC that follows the payload.
            pub crc: Option<$crate::Crc>,
            /// The 5G NR code, which fixes the four fields above: see [`nr`](Self::nr()).
            pub nr: Option<$crate::nr::Code>,
            /// The sizes that the decoder serves beside that code: see [`any_size`](Self::any_size()).
            pub any_size: Option<$crate::nr::Sizes>,
            $($(#[doc = $doc])+ pub $field: $type,)+
        }

        impl DesignSpec {
            /// Every field but the six that name the code, which depend on each other.
            pub const CHOICES: &'static [Choice] = &[$(Choice {
                name: $name,
                placeholder: $placeholder,
                doc: concat!($($doc),+),
                default: [$(Some($words),)? None][0],
                kind: <$value as $crate::flow::choice::Value>::KIND,
                set: |spec, text| $crate::flow::choice::set::<$value>(&mut spec.$field, text),
            }),+];

            /// An (n, k) code with every default: SC, density evolution, `node`, in-list ML, no CRC.
            pub fn new(n: usize, k: usize) -> Self {
                Self {
                    n,
                    k,
                    construction: Default::default(),
                    crc: None,
                    nr: None,
                    any_size: None,
                    $($field: $default,)+
                }
            }
        }
    };
}
pub(super) use design_spec;
