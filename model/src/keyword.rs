//! Enums whose variants are each spelled by one word, the same in flags and in JSON.

use crate::{InvalidValue, invalid};

/// An enum that [`keywords!`](crate::keywords) has given its words.
pub trait Keyword: Copy + 'static {
    /// Every variant, with its word.
    const WORDS: &'static [(Self, &'static str)];
}

/// The place of `word` among `words`, in either case.
pub fn find_keyword(word: &str, words: &[&str]) -> Result<usize, InvalidValue> {
    let found = words.iter().position(|w| w.eq_ignore_ascii_case(word));
    found.ok_or_else(|| {
        let words = words.join(", ");
        invalid!("{word:?} is not one of {words}")
    })
}

/// Gives an enum `ALL`, `name`, `Display`, `FromStr` and serde from one table of words. With
/// `Type: Error`, parsing fails with that error, made from an [`InvalidValue`].
#[doc(hidden)]
#[macro_export]
macro_rules! keywords {
    ($type:ident { $($table:tt)+ }) => {
        $crate::keywords!($type: $crate::InvalidValue { $($table)+ });
    };
    ($type:ident: $error:ty { $($variant:ident => $word:literal),+ $(,)? }) => {
        impl $type {
            /// Every variant.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The word for this variant in flags and files.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $word),+
                }
            }
        }

        impl $crate::support::Keyword for $type {
            const WORDS: &'static [(Self, &'static str)] = &[$((Self::$variant, $word)),+];
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $error;

            fn from_str(word: &str) -> std::result::Result<Self, Self::Err> {
                Ok(Self::ALL[$crate::support::find_keyword(word, &[$($word),+])?])
            }
        }

        $crate::serde_as_text!($type);
    };
}

/// Stores a type as the string that its `Display` writes and its `FromStr` reads.
#[doc(hidden)]
#[macro_export]
macro_rules! serde_as_text {
    ($type:ident) => {
        const _: () = {
            use std::result::Result;
            use $crate::support::serde::{Deserialize, Deserializer, Serialize, Serializer, de};

            impl Serialize for $type {
                fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                    serializer.collect_str(self)
                }
            }

            impl<'de> Deserialize<'de> for $type {
                fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
                    let text = String::deserialize(input)?;
                    text.parse().map_err(de::Error::custom)
                }
            }
        };
    };
}

pub(crate) use keywords;
