//! The back end for any processor.

use crate::fast::row::{LANES, Row, row};

#[inline(never)]
pub fn with<R>(work: impl FnOnce() -> R) -> R {
    work()
}

pub fn gather(source: &Row, index: &Row, out: &mut Row) {
    for lane in 0..LANES {
        out[lane] = source[index[lane] as usize % LANES];
    }
}

pub fn sort(group: usize, keys: &mut Row) {
    keys.0.chunks_mut(group).for_each(<[u32]>::sort_unstable);
}

pub fn sort_halves(group: usize, keys: &mut Row) {
    // A constant number of groups lets the compiler compare them all in one vector step.
    match LANES / group {
        1 => sort_groups::<1>(keys),
        2 => sort_groups::<2>(keys),
        4 => sort_groups::<4>(keys),
        8 => sort_groups::<8>(keys),
        16 => sort_groups::<16>(keys),
        32 => sort_groups::<32>(keys),
        64 => sort_groups::<64>(keys),
        _ => {}
    }
}

fn sort_groups<const GROUPS: usize>(keys: &mut Row) {
    let size = LANES / GROUPS;
    let mut by_slot = [[0; 2]; LANES];
    for (at, halves) in by_slot.iter_mut().enumerate() {
        let key = keys[at % GROUPS * size + at / GROUPS];
        *halves = [key as u16, (key >> 16) as u16];
    }
    bitonic(by_slot.as_flattened_mut(), 2 * GROUPS);
    *keys = row!(|lane| {
        let [low, high] = by_slot[lane % size * GROUPS + lane / size];
        u32::from(low) | u32::from(high) << 16
    });
}

/// Sorts each of `width` interleaved sequences with Batcher's bitonic network.
#[inline(always)]
fn bitonic(keys: &mut [u16], width: usize) {
    for merge in 0..(keys.len() / width).ilog2() {
        for block in keys.chunks_exact_mut(width << merge << 1) {
            let (low, high) = block.split_at_mut(width << merge);
            let mirrored = high.chunks_exact_mut(width).rev();
            for (low, high) in low.chunks_exact_mut(width).zip(mirrored) {
                order(low, high);
            }
        }
        for step in (0..merge).rev() {
            for block in keys.chunks_exact_mut(width << step << 1) {
                let (low, high) = block.split_at_mut(width << step);
                for (low, high) in low
                    .chunks_exact_mut(width)
                    .zip(high.chunks_exact_mut(width))
                {
                    order(low, high);
                }
            }
        }
    }
}

#[inline]
fn order(low: &mut [u16], high: &mut [u16]) {
    for (low, high) in low.iter_mut().zip(high) {
        (*low, *high) = (u16::min(*low, *high), u16::max(*low, *high));
    }
}
