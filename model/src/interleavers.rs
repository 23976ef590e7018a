//! The three interleavers of 5G NR's polar chain.

/// Table 5.3.1.1-1: the input interleaver for the longest input.
#[rustfmt::skip]
pub const INPUT_ORDER: [u8; 164] = [
      0,   2,   4,   7,   9,  14,  19,  20,  24,  25,  26,  28,  31,  34,  42,  45,  49,  50,  51,  53,
     54,  56,  58,  59,  61,  62,  65,  66,  67,  69,  70,  71,  72,  76,  77,  81,  82,  83,  87,  88,
     89,  91,  93,  95,  98, 101, 104, 106, 108, 110, 111, 113, 115, 118, 119, 120, 122, 123, 126, 127,
    129, 132, 134, 138, 139, 140,   1,   3,   5,   8,  10,  15,  21,  27,  29,  32,  35,  43,  46,  52,
     55,  57,  60,  63,  68,  73,  78,  84,  90,  92,  94,  96,  99, 102, 105, 107, 109, 112, 114, 116,
    121, 124, 128, 130, 133, 135, 141,   6,  11,  16,  22,  30,  33,  36,  44,  47,  64,  74,  79,  85,
     97, 100, 103, 117, 125, 131, 136, 142,  12,  17,  23,  37,  48,  75,  80,  86, 137, 143,  13,  18,
     38, 144,  39, 145,  40, 146,  41, 147, 148, 149, 150, 151, 152, 153, 154, 155, 156, 157, 158, 159,
    160, 161, 162, 163,
];

/// Table 5.4.1.1-1: the order in which a codeword's 32 sub-blocks are sent.
#[rustfmt::skip]
pub const SUB_BLOCK_ORDER: [u8; 32] = [
     0,  1,  2,  4,  3,  5,  6,  7,  8, 16,  9, 17, 10, 18, 11, 19,
    12, 20, 13, 21, 14, 22, 15, 23, 24, 25, 26, 28, 27, 29, 30, 31,
];

/// Which of `count` input bits the downlink's encoder takes first, second and so on (5.3.1.1).
pub(crate) fn input_order(count: usize) -> Vec<usize> {
    let unused = INPUT_ORDER.len() - count;
    let shifted = |&entry: &u8| usize::from(entry).checked_sub(unused);
    INPUT_ORDER.iter().filter_map(shifted).collect()
}

/// J(`index`): the position in a codeword of `n` bits that stands at `index` of the circular buffer
/// (5.4.1.1).
pub(crate) fn sub_block_position(index: usize, n: usize) -> usize {
    let size = n / SUB_BLOCK_ORDER.len();
    usize::from(SUB_BLOCK_ORDER[index / size]) * size + index % size
}

/// Which of `count` selected bits the uplink sends first, second and so on. They fill the smallest
/// triangle that holds them row by row, the longest row first, and leave by its columns (5.4.1.3).
pub(crate) fn channel_order(count: usize) -> Vec<usize> {
    let triangle = |side: usize| side * (side + 1) / 2;
    let side = (0..count)
        .take_while(|&side| triangle(side) < count)
        .count();
    let column = |column: usize| {
        (0..side - column).map(move |row| triangle(side) - triangle(side - row) + column)
    };
    let cells = (0..side).flat_map(column);
    cells.filter(|&cell| cell < count).collect()
}
