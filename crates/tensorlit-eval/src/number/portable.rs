//! Converting a run with plain 64-bit arithmetic.

use std::ops::Range;

use super::Number;
use super::batch::{self, BLOCK};
use super::decimal::splat;

pub(super) fn read<T: Number>(
    source: &str,
    start: usize,
    count: usize,
    out: &mut Vec<T>,
) -> Result<(), Range<usize>> {
    batch::read(source, start, count, out, number_mask, |batch, groups, out| {
        for &edges in groups.as_flattened() {
            out.push(batch.read(edges)?);
        }
        Ok(())
    })
}

#[inline(always)]
fn number_mask(block: &[u8; BLOCK]) -> u64 {
    let mut mask = 0;
    for (index, &word) in block.as_chunks().0.iter().enumerate() {
        // A run is ASCII, which leaves the top bit of each byte free for the answers.
        let word = u64::from_le_bytes(word);
        let above_space = word.wrapping_add(splat(0x7f - b' '));
        let not_comma = (word ^ splat(b',')).wrapping_add(splat(0x7f));
        // Of the bytes in a run, only the brackets have both bit 6 and bit 4.
        let bracket = word << 1 & word << 3;
        let answers = above_space & not_comma & !bracket & splat(0x80);
        // The multiplication gathers the eight answers in the top byte.
        mask |= answers.wrapping_mul(0x0002_0408_1020_4081) >> 56 << (8 * index);
    }
    mask
}
