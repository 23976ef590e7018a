//! Batcher's bitonic sorter and a tree of permutes, over any vector register.

use crate::fast::row::Row;

/// A register of `LANES` 32-bit lanes. With `HALVES`, comparisons are of 16-bit half lanes.
pub trait Vector: Copy {
    const LANES: usize;

    /// Each lane's own number.
    fn numbers() -> Self;
    /// The `at`-th register's worth of `row`.
    fn load(row: &Row, at: usize) -> Self;
    fn store(self, row: &mut Row, at: usize);
    fn min<const HALVES: bool>(self, other: Self) -> Self;
    fn max<const HALVES: bool>(self, other: Self) -> Self;
    /// The minimum in lanes whose number has `bit` clear, and the maximum in the others.
    fn min_or_max<const HALVES: bool>(self, other: Self, bit: usize) -> Self;
    /// Lane `i` takes the lane that the low bits of `index[i]` name.
    fn permute(self, index: Self) -> Self;
    /// Lane `i` takes lane `i ^ mask`.
    fn swap(self, mask: usize) -> Self;
    /// `other` in lanes where `index` has `bit` set, and `self` in the rest.
    fn blend(self, other: Self, index: Self, bit: usize) -> Self;
    /// As `permute`, from the lanes of `self` and then of `next`.
    #[inline(always)]
    fn permute_pair(self, next: Self, index: Self) -> Self {
        self.permute(index)
            .blend(next.permute(index), index, Self::LANES)
    }
}

/// Sorts groups of `group` lanes in a row of `COUNT` registers. The network for a smaller group
/// is a prefix of that for a larger one, and the groups' steps overlap in the processor.
#[inline(always)]
pub fn sort<V: Vector, const COUNT: usize, const HALVES: bool>(group: usize, keys: &mut Row) {
    let mut registers = [V::load(keys, 0); COUNT];
    for (at, register) in registers.iter_mut().enumerate() {
        *register = V::load(keys, at);
    }
    transpose(&mut registers);
    // Written out, so that every register index is a constant.
    macro_rules! merge {
        ($($size:literal: $($distance:literal)*;)*) => {'sorted: {$(
            if group < $size {
                break 'sorted;
            }
            exchange::<V, COUNT, HALVES>(&mut registers, $size - 1, $size / 2);
            $(exchange::<V, COUNT, HALVES>(&mut registers, $distance, $distance);)*
        )*}};
    }
    merge! {
        2: ;
        4: 1;
        8: 2 1;
        16: 4 2 1;
        32: 8 4 2 1;
        64: 16 8 4 2 1;
        128: 32 16 8 4 2 1;
    }
    transpose(&mut registers);
    for (at, register) in registers.iter().enumerate() {
        register.store(keys, at);
    }
}

/// Trades the low three bits of each key's number for the low three of its register's. Most steps
/// of the network are on those bits, and a step between registers needs no shuffle.
#[inline(always)]
fn transpose<V: Vector, const COUNT: usize>(registers: &mut [V; COUNT]) {
    trade(registers, 1);
    trade(registers, 2);
    trade(registers, 4);
}

#[inline(always)]
fn trade<V: Vector, const COUNT: usize>(registers: &mut [V; COUNT], bit: usize) {
    let before = *registers;
    for (at, register) in registers.iter_mut().enumerate() {
        let other = before[at ^ bit].swap(bit);
        *register = if at & bit == 0 {
            register.blend(other, V::numbers(), bit)
        } else {
            other.blend(*register, V::numbers(), bit)
        };
    }
}

/// Where [`transpose`] puts key `number`.
#[inline(always)]
fn transposed<V: Vector>(number: usize) -> usize {
    let differing = (number ^ number / V::LANES) & 7;
    number ^ differing ^ differing * V::LANES
}

/// Compares key `i` with key `i ^ mask`; the one whose number has `bit` clear takes the less.
#[inline(always)]
fn exchange<V: Vector, const COUNT: usize, const HALVES: bool>(
    registers: &mut [V; COUNT],
    mask: usize,
    bit: usize,
) {
    let (mask, bit) = (transposed::<V>(mask), transposed::<V>(bit));
    let before = *registers;
    for (at, register) in registers.iter_mut().enumerate() {
        let partner = before[at ^ (mask / V::LANES)].swap(mask % V::LANES);
        *register = if bit < V::LANES {
            register.min_or_max::<HALVES>(partner, bit)
        } else if at & (bit / V::LANES) == 0 {
            register.min::<HALVES>(partner)
        } else {
            register.max::<HALVES>(partner)
        };
    }
}

/// Gathers within groups of `SPAN` registers (1, 2, 4 or 8), in a row of `COUNT`.
#[inline(always)]
pub fn gather<V: Vector, const COUNT: usize, const SPAN: usize>(
    source: &Row,
    index: &Row,
    out: &mut Row,
) {
    for at in 0..COUNT {
        let (first, index) = (at / SPAN * SPAN, V::load(index, at));
        let gathered = match SPAN {
            1 => V::load(source, at).permute(index),
            2 => from_two(source, first, index),
            4 => from_four(source, first, index),
            _ => from_four(source, first, index).blend(
                from_four(source, first + 4, index),
                index,
                4 * V::LANES,
            ),
        };
        gathered.store(out, at);
    }
}

#[inline(always)]
fn from_two<V: Vector>(source: &Row, first: usize, index: V) -> V {
    V::load(source, first).permute_pair(V::load(source, first + 1), index)
}

#[inline(always)]
fn from_four<V: Vector>(source: &Row, first: usize, index: V) -> V {
    from_two(source, first, index).blend(from_two(source, first + 2, index), index, 2 * V::LANES)
}
