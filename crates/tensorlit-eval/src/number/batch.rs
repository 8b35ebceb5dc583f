//! Walking a run in batches, which every instruction set shares.
//!
//! Finding a few hundred cells first and converting them afterwards makes two simple loops, in
//! which no cell waits for the one before, and no branch depends on a cell's length.

use std::array;
use std::ops::Range;

use super::{Number, cell};

/// The bytes that are searched for cells at once.
pub(super) const BLOCK: usize = 64;
/// The cells that a kernel converts at once.
pub(super) const GROUP: usize = 4;
/// The bytes that a kernel may look at, up to the end of a cell.
pub(super) const LOOK_BACK: usize = 32;
/// The fewest cells that repay the cost of setting up a batch.
pub(super) const WORTHWHILE: usize = 12;

const MAX_EDGES: usize = 512;
const MAX_BLOCKS: usize = u16::MAX as usize / BLOCK;

/// Where a cell starts and ends, from the start of its batch.
pub(super) type Edges = [u16; 2];

/// Where a batch lies: at least [`LOOK_BACK`] bytes into the source.
#[derive(Clone, Copy)]
pub(super) struct Batch<'a> {
    source: &'a str,
    start: usize,
    /// The source from [`LOOK_BACK`] bytes before the start.
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
    text: &'a [u8],
}

impl<'a> Batch<'a> {
    /// The [`LOOK_BACK`] bytes that end where the cell does.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub(super) fn window(self, [_, end]: Edges) -> &'a [u8] {
        &self.text[usize::from(end)..usize::from(end) + LOOK_BACK]
    }

    /// Converts one cell without vectors.
    #[inline(always)]
    pub(super) fn read<T: Number>(self, [start, end]: Edges) -> Result<T, Range<usize>> {
        cell::read(self.source, self.start + usize::from(start)..self.start + usize::from(end))
    }
}

/// Appends the `count` cells that follow `at`.
///
/// `number_mask` gives a bit for each byte of a block, set if [`is_in_number`]. `read_groups`
/// appends the cells of a batch.
#[inline(always)]
pub(super) fn read<T: Number>(
    source: &str,
    mut at: usize,
    mut count: usize,
    out: &mut Vec<T>,
    number_mask: impl Fn(&[u8; BLOCK]) -> u64 + Copy,
    read_groups: impl Fn(Batch, &[[Edges; GROUP]], &mut Vec<T>) -> Result<(), Range<usize>>,
) -> Result<(), Range<usize>> {
    let mut edges = [0; MAX_EDGES + BLOCK];
    while count >= GROUP {
        let text = source.as_bytes().get(at.wrapping_sub(LOOK_BACK)..).unwrap_or_default();
        let ahead = text.get(LOOK_BACK..).unwrap_or_default();
        let found = find_edges(ahead, 2 * count, &mut edges, number_mask);
        let (groups, _) = edges[..found].as_chunks().0.as_chunks::<GROUP>();
        if let Some(&[.., [_, end]]) = groups.last() {
            read_groups(Batch { source, start: at, text }, groups, out)?;
            at += usize::from(end);
            count -= GROUP * groups.len();
        } else {
            // Too near the start of the source, or among enormous cells or gaps.
            at = read_singly(source, at, GROUP, out)?;
            count -= GROUP;
        }
    }
    read_singly(source, at, count, out).map(drop)
}

/// Appends the `count` cells that follow `at`, one by one, and gives the end of the last.
pub(super) fn read_singly<T: Number>(
    source: &str,
    mut at: usize,
    count: usize,
    out: &mut Vec<T>,
) -> Result<usize, Range<usize>> {
    let skip = |mut at: usize, in_number: bool| {
        while source.as_bytes().get(at).is_some_and(|&byte| is_in_number(byte) == in_number) {
            at += 1;
        }
        at
    };
    for _ in 0..count {
        let start = skip(at, false);
        at = skip(start, true);
        out.push(cell::read(source, start..at)?);
    }
    Ok(at)
}

/// Tells numbers from the rest of a run. The answer for other bytes does not matter.
#[inline(always)]
fn is_in_number(byte: u8) -> bool {
    byte > b' ' && !matches!(byte, b',' | b'[' | b']')
}

/// Lists the offsets at which numbers start and end, up to `wanted` of them, and gives their count.
#[inline(always)]
fn find_edges(
    text: &[u8],
    wanted: usize,
    edges: &mut [u16; MAX_EDGES + BLOCK],
    number_mask: impl Fn(&[u8; BLOCK]) -> u64,
) -> usize {
    let (mut found, mut carry, mut offsets) = (0, 0, [0; 8]);
    let (blocks, rest) = text.as_chunks();
    let mut padded;
    for index in 0..MAX_BLOCKS.min(blocks.len() + 1) {
        if found >= wanted.min(MAX_EDGES) {
            break;
        }
        let block = match blocks.get(index) {
            Some(block) => block,
            None => {
                padded = [0; BLOCK];
                padded[..rest.len()].copy_from_slice(rest);
                &padded
            }
        };
        let numbers = number_mask(block);
        let changes = numbers ^ (numbers << 1 | carry);
        carry = numbers >> 63;
        found += list_bits(changes, &mut offsets, &mut edges[found..found + BLOCK]);
    }
    found.min(wanted)
}

/// Lists the set bits of `mask` without a branch, and gives their count. `offsets` is that of the
/// lowest bit, eight times over, and moves on to the next mask.
#[inline(always)]
fn list_bits(mask: u64, offsets: &mut [u16; 8], list: &mut [u16]) -> usize {
    let mut count = 0;
    for byte in mask.to_le_bytes() {
        // Eight entries are always written, and those in excess are overwritten next.
        let bits = &SET_BITS[usize::from(byte)];
        let entries: [u16; 8] = array::from_fn(|index| offsets[index] + bits[index]);
        list[count..count + 8].copy_from_slice(&entries);
        count += byte.count_ones() as usize;
        *offsets = offsets.map(|offset| offset + 8);
    }
    count
}

/// For each byte, the positions of its set bits.
static SET_BITS: [[u16; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut byte = 0;
    while byte < table.len() {
        let (mut bits, mut index) = (byte, 0);
        while bits != 0 {
            table[byte][index] = bits.trailing_zeros() as u16;
            bits &= bits - 1;
            index += 1;
        }
        byte += 1;
    }
    table
};
