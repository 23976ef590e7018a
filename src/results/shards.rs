//! The parts of a divided run that a results file holds.

use std::collections::BTreeSet;
use std::fmt;

use serde::{Deserialize, Serialize};
use tripolar_sim::montecarlo::Shard;

const MOST_SHARDS: u64 = 1_000_000;
/// Shards that a message lists by name.
const MOST_NAMED: usize = 12;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Shards {
    /// How many shards the run was divided into.
    pub count: u64,
    /// Which of them are here, from 0.
    pub held: BTreeSet<u64>,
}

/// Parses `I/N`. Job arrays count from 0 or from 1, so I is taken modulo N.
pub fn parse(text: &str) -> Result<Shard, String> {
    let number = |text: &str| text.trim().parse::<u64>().ok();
    let pair = text.split_once('/');
    let (index, count) = (pair.and_then(|(index, count)| number(index).zip(number(count))))
        .ok_or("expected I/N, as in 3/16")?;
    if !(1..=MOST_SHARDS).contains(&count) {
        return Err(format!("N must be from 1 to {MOST_SHARDS}"));
    }
    let shard = Shard::new(index % count, count).filter(|_| index <= count);
    shard.ok_or_else(|| format!("I must be from 1 to {count}, or from 0 to {}", count - 1))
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
