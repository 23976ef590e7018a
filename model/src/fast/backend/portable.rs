//! The back end for any processor.

use crate::fast::row::{LANES, Row};

#[inline(never)]
pub fn with<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[inline(never)]
pub fn gather(group: usize, source: &Row, index: &Row, out: &mut Row) {
    if group == 1 {
        *out = *source;
        return;
    }
    for lane in 0..LANES {
        out[lane] = source[index[lane] as usize % LANES];
    }
}

#[inline(never)]
pub fn sort<const HALVES: bool>(group: usize, keys: &mut Row) {
    if !HALVES {
        keys.0.chunks_mut(group).for_each(<[u32]>::sort_unstable);
        return;
    }
    let mut low = Row::from_fn(|lane| keys[lane] & 0xffff);
    let mut high = Row::from_fn(|lane| keys[lane] >> 16);
    sort::<false>(group, &mut low);
    sort::<false>(group, &mut high);
    *keys = Row::from_fn(|lane| low[lane] | high[lane] << 16);
}
