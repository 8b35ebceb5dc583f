//! The loop over blocks of text, which every instruction set shares.
//!
//! A *mask* has one bit for each byte of a block, the first byte in the lowest bit. An
//! instruction set only has to turn bytes into masks. The code that works on them is inlined into
//! each kernel, so that it is compiled with that kernel's instructions.

use super::grammar::Grammar;
use super::nest::Nest;
use super::{Run, Syntax};

/// The bytes in a block, and the bits in a mask.
pub(super) const BLOCK: usize = 64;

/// A block of text, held in whatever form makes it quick to search.
pub(super) trait Block {
    /// The mask of the bytes that are one of `bytes`, which are ASCII and differ in their low four
    /// bits.
    fn any_of<const N: usize>(&self, bytes: &[u8; N]) -> u64;

    /// The mask of the bytes `0` to `9`.
    fn digits(&self) -> u64;

    /// The mask of the bytes `e` and `E`.
    fn exponent_marks(&self) -> u64;
}

#[inline(always)]
pub(super) fn scan<B: Block>(
    source: &[u8],
    start: usize,
    syntax: Syntax,
    load: impl Fn(&[u8; BLOCK]) -> B,
) -> Option<Run> {
    if source.get(start) != Some(&b'[') {
        return None;
    }
    let mut grammar = Grammar::new(syntax);
    let mut nest = Nest::new(syntax.max_rank.into());
    let mut has_fraction = false;
    let (blocks, rest) = source[start..].as_chunks();
    let mut padded;

    for index in 0..blocks.len() + 1 {
        let bytes = match blocks.get(index) {
            Some(bytes) => bytes,
            None => {
                padded = [0; BLOCK];
                padded[..rest.len()].copy_from_slice(rest);
                &padded
            }
        };
        let marks = grammar.check(&load(bytes));

        let mut brackets = (marks.opens | marks.closes) & before_first(marks.faults);
        let cells_before = nest.cells();
        let cells_up_to = |mask: u64| cells_before + (marks.cells & mask).count_ones() as usize;
        while brackets != 0 {
            let through_bracket = brackets ^ (brackets - 1);
            nest.reach(cells_up_to(through_bracket))?;
            if marks.opens & brackets & through_bracket != 0 {
                nest.open()?;
            } else if nest.close()? {
                let (extents, rank) = nest.shape()?;
                let end = start + index * BLOCK + through_bracket.count_ones() as usize;
                has_fraction |= marks.fractions & through_bracket != 0;
                return Some(Run { start, end, extents, rank, has_fraction });
            }
            brackets &= brackets - 1;
        }

        // Only now does a fault count: past the last bracket, it would be none of our business.
        if marks.faults != 0 {
            return None;
        }
        nest.reach(cells_up_to(u64::MAX))?;
        has_fraction |= marks.fractions != 0;
    }
    None
}

/// The bits below the lowest bit of `mask`, or all if it has none.
#[inline(always)]
fn before_first(mask: u64) -> u64 {
    !mask & mask.wrapping_sub(1)
}
