//! The parts of a divided run that a results file holds.

use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::montecarlo::Shard;
use crate::{Error, Result};

const MOST_SHARDS: u64 = 1_000_000;
/// Shards that a message lists by name.
const MOST_NAMED: usize = 12;

/// The parts of a divided run that some results hold.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Shards {
    /// How many shards the run was divided into.
    pub count: u64,
    /// Which of them are here, from 0.
    pub held: BTreeSet<u64>,
}

/// Reads `I/N`. Job arrays count from 0 or from 1, so I is taken modulo N.
impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = |text: &str| text.trim().parse::<u64>().ok();
        let pair = text.split_once('/');
        let (index, count) = (pair.and_then(|(index, count)| number(index).zip(number(count))))
            .ok_or_else(|| Error::input("expected I/N, as in 3/16"))?;
        if !(1..=MOST_SHARDS).contains(&count) {
            return Err(Error::input(format!("N must be from 1 to {MOST_SHARDS}")));
        }
        let shard = Shard::new(index % count, count).filter(|_| index <= count);
        let last = count - 1;
        shard.ok_or_else(|| {
            Error::input(format!("I must be from 1 to {count}, or from 0 to {last}"))
        })
    }
}

impl From<Shard> for Shards {
    fn from(shard: Shard) -> Self {
        Self {
            count: shard.count(),
            held: [shard.index()].into(),
        }
    }
}

impl Shards {
    /// The shard, if there is only one here.
    pub fn single(&self) -> Option<Shard> {
        let index = self.held.first().filter(|_| self.held.len() == 1)?;
        Shard::new(*index, self.count)
    }

    /// The shards of the same run that are not here.
    pub fn missing(&self) -> Self {
        let absent = (0..self.count).filter(|index| !self.held.contains(index));
        Self {
            count: self.count,
            held: absent.collect(),
        }
    }

    pub(super) fn contradiction(&self) -> Option<String> {
        let in_range = self.held.last().is_some_and(|&last| last < self.count);
        (!in_range || self.count > MOST_SHARDS).then(|| {
            format!("`shards` needs a `count` up to {MOST_SHARDS}, and numbers below it in `held`")
        })
    }
}

impl fmt::Display for Shards {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = self.count;
        if count == 1 {
            return f.write_str("the whole run");
        }
        let name = |&index: &u64| match index {
            0 => format!("0/{count} (= {count}/{count})"),
            _ => format!("{index}/{count}"),
        };
        let names: Vec<String> = self.held.iter().take(MOST_NAMED).map(name).collect();
        let plural = if names.len() == 1 { "" } else { "s" };
        write!(f, "shard{plural} {}", names.join(", "))?;
        match self.held.len() - names.len() {
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    }
}
