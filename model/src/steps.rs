//! The steps at which a list decoder forks its paths.

/// An aligned run of bits, a power of two in number, that is decided at once, from its two best codewords.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Step {
    /// The first bit, a multiple of `size`.
    pub start: usize,
    /// The number of bits.
    pub size: usize,
    /// Whether the first bit is frozen, so that the codewords are the words of even weight. All
    /// other bits of a step carry information.
    pub parity: bool,
    /// Whether the step is one of 5G's parity-check bits. A path then has one child: the bit that
    /// its earlier bits dictate.
    pub forced: bool,
}

impl Step {
    /// The largest size in a list decoder.
    pub const MAX_SIZE: usize = 8;
    /// The largest size with a list of 1.
    pub const MAX_LONE_SIZE: usize = 64;

    /// The step of one information bit.
    pub(crate) fn bit(start: usize) -> Self {
        Self {
            start,
            size: 1,
            parity: false,
            forced: false,
        }
    }

    /// The step of `size` bits from `start`, if the code flagged in `is_info` can have one there.
    pub(crate) fn new(is_info: &[bool], start: usize, size: usize) -> Option<Self> {
        let aligned = size.is_power_of_two() && start.is_multiple_of(size);
        let (&first, rest) = is_info.get(start..)?.get(..size)?.split_first()?;
        let fits = (first || size >= 4) && rest.iter().all(|&info| info);
        (aligned && fits).then_some(Self {
            start,
            size,
            parity: !first,
            forced: false,
        })
    }

    /// The step in a code whose `forced` bits are these, unless it is a block that holds one.
    pub(crate) fn among(self, forced: &[usize]) -> Option<Self> {
        let forced = forced.iter().any(|bit| self.info_bits().contains(bit));
        (self.size == 1 || !forced).then_some(Self { forced, ..self })
    }

    /// The fewest steps of up to `largest` bits for the code flagged in `is_info`, with its `forced` bits.
    pub(crate) fn fewest(is_info: &[bool], forced: &[usize], largest: usize) -> Vec<Self> {
        Self::fewest_of(is_info, forced, largest, |_| true)
    }

    /// The same, with only those blocks that are `allowed`.
    pub(crate) fn fewest_of(
        is_info: &[bool],
        forced: &[usize],
        largest: usize,
        allowed: impl Fn(Self) -> bool,
    ) -> Vec<Self> {
        let (mut steps, mut start) = (Vec::new(), 0);
        while start < is_info.len() {
            let mut sizes = (0..=largest.ilog2()).rev().map(|level| 1 << level);
            let step = sizes.find_map(|size| {
                let step = Self::new(is_info, start, size)?.among(forced);
                step.filter(|&step| size == 1 || allowed(step))
            });
            start = step.map_or(start + 1, Self::end);
            steps.extend(step);
        }
        steps
    }

    /// The bit after the last.
    pub fn end(self) -> usize {
        self.start + self.size
    }

    /// The indices of the step's information bits.
    pub fn info_bits(self) -> std::ops::Range<usize> {
        self.start + usize::from(self.parity)..self.end()
    }
}
