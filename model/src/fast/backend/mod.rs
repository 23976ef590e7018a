//! Vector instruction sets, chosen at run time.
//!
//! Only sorting and gathering, which move values between lanes, are written for each set.

#[cfg(target_arch = "x86_64")]
mod network;
mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::fmt;

use super::row::Row;

/// An instruction set that this processor has. Every back end gives the same results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Backend(Kind);

/// Invariant, on which every `unsafe` block below rests: only [`Backend::available`] makes a
/// `Kind` other than `Portable`, and only after detecting its features.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Backend {
    /// The back ends that run here, slowest first.
    pub fn available() -> Vec<Backend> {
        let kinds = [
            Some(Kind::Portable),
            #[cfg(target_arch = "x86_64")]
            x86::has_avx2().then_some(Kind::Avx2),
            #[cfg(target_arch = "x86_64")]
            x86::has_avx512().then_some(Kind::Avx512),
        ];
        kinds.into_iter().flatten().map(Backend).collect()
    }

    /// The fastest back end that runs here.
    pub fn fastest() -> Backend {
        Backend::available()
            .pop()
            .unwrap_or(Backend(Kind::Portable))
    }

    /// Runs `work` compiled for this instruction set. That reaches only inlined code, so `work`
    /// and what it calls must be `#[inline(always)]`.
    #[inline(always)]
    pub(super) fn vectorized<R>(self, work: impl FnOnce() -> R) -> R {
        match self.0 {
            Kind::Portable => portable::with(work),
            // SAFETY: see `Kind`.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 => unsafe { x86::with_avx2(work) },
            // SAFETY: see `Kind`.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 => unsafe { x86::with_avx512(work) },
        }
    }

    /// Sets each lane of `out` to the lane of `source` that the low 7 bits of `index` name. That
    /// lane must be in the same aligned group of `group` lanes.
    #[inline(always)]
    pub(super) fn gather(self, group: usize, source: &Row, index: &Row, out: &mut Row) {
        match self.0 {
            Kind::Portable => portable::gather(group, source, index, out),
            // SAFETY: see `Kind`.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 => unsafe { x86::gather_avx2(group, source, index, out) },
            // SAFETY: see `Kind`.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 => unsafe { x86::gather_avx512(group, source, index, out) },
        }
    }

    /// Sorts each aligned group of `group` lanes, ascending. With `HALVES`, the low and the high
    /// 16 bits of the lanes are two separate sequences, sorted for the price of one.
    #[inline(always)]
    pub(super) fn sort<const HALVES: bool>(self, group: usize, keys: &mut Row) {
        match self.0 {
            Kind::Portable => portable::sort::<HALVES>(group, keys),
            // SAFETY: see `Kind`.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 => unsafe { x86::sort_avx2::<HALVES>(group, keys) },
            // SAFETY: see `Kind`.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 => unsafe { x86::sort_avx512::<HALVES>(group, keys) },
        }
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self.0 {
            Kind::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 => "avx2",
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 => "avx512",
        })
    }
}
