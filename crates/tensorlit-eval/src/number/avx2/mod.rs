//! Converting a run with AVX2.
//!
//! A cell is loaded with its last byte at the top of a vector, so that each digit's place in the
//! vector gives its weight, whatever the cell's length.

#![allow(unsafe_code)]

mod long;
mod short;

use std::arch::x86_64::*;
use std::mem::transmute;
use std::ops::Range;

use tensorlit_lexer::run::InstructionSet;

use super::Number;
use super::batch::{self, BLOCK, Batch, Edges, GROUP};

pub(super) fn read<T: Number>(
    set: InstructionSet,
    source: &str,
    start: usize,
    count: usize,
    out: &mut Vec<T>,
) -> Result<(), Range<usize>> {
    assert!(set.has_avx2());
    // SAFETY: `set` proves that the processor has every feature that the kernel enables.
    unsafe { kernel(source, start, count, out) }
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn kernel<T: Number>(
    source: &str,
    start: usize,
    count: usize,
    out: &mut Vec<T>,
) -> Result<(), Range<usize>> {
    batch::read(
        source,
        start,
        count,
        out,
        |block| number_mask(block),
        |batch, groups, out| read_groups(batch, groups, out),
    )
}

#[inline]
#[target_feature(enable = "avx2")]
fn number_mask(block: &[u8; BLOCK]) -> u64 {
    // Each byte looks up, by its low four bits, the only punctuation that it could be.
    let punctuation = twice(*b"\0\0\0\0\0\0\0\0\0\0\0[,]\0\0");
    let mut mask = 0;
    for (index, &half) in block.as_chunks().0.iter().enumerate() {
        let text = vector(half);
        let is_punctuation = _mm256_cmpeq_epi8(text, _mm256_shuffle_epi8(punctuation, text));
        let in_number = _mm256_andnot_si256(is_punctuation, _mm256_cmpgt_epi8(text, splat(b' ')));
        mask |= u64::from(top_bits(in_number)) << (32 * index);
    }
    mask
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn read_groups<T: Number>(
    batch: Batch,
    groups: &[[Edges; GROUP]],
    out: &mut Vec<T>,
) -> Result<(), Range<usize>> {
    for group in groups {
        match short::read::<T>(batch, group) {
            Some(cells) => out.extend_from_slice(&cells),
            None => read_each(batch, group, out)?,
        }
    }
    Ok(())
}

/// Kept out of line, to leave the registers to the loop over short cells.
#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn read_each<T: Number>(
    batch: Batch,
    cells: &[Edges],
    out: &mut Vec<T>,
) -> Result<(), Range<usize>> {
    for &edges in cells {
        out.push(match long::read(batch, edges).and_then(T::from_decimal) {
            Some(cell) => cell,
            None => batch.read(edges)?,
        });
    }
    Ok(())
}

/// Merges the digits of two vectors into numbers of 16 digits. Those of each half of `first` go to
/// the low 64 bits of the same half, and those of `second` to the high.
#[inline]
#[target_feature(enable = "avx2")]
fn merge_digits(first: __m256i, second: __m256i) -> __m256i {
    let fours = |ones| {
        let twos = _mm256_maddubs_epi16(ones, _mm256_set1_epi16(1 << 8 | 10));
        _mm256_madd_epi16(twos, _mm256_set1_epi32(1 << 16 | 100))
    };
    let fours = _mm256_packus_epi32(fours(first), fours(second));
    let eights = _mm256_madd_epi16(fours, _mm256_set1_epi32(1 << 16 | 10_000));
    let upper = _mm256_mul_epu32(eights, _mm256_set1_epi64x(100_000_000));
    _mm256_add_epi64(upper, _mm256_srli_epi64::<32>(eights))
}

#[inline]
#[target_feature(enable = "avx2")]
fn splat(byte: u8) -> __m256i {
    _mm256_set1_epi8(byte.cast_signed())
}

#[inline]
#[target_feature(enable = "avx2")]
fn top_bits(bytes: __m256i) -> u32 {
    _mm256_movemask_epi8(bytes).cast_unsigned()
}

#[inline(always)]
fn vector(bytes: [u8; 32]) -> __m256i {
    // SAFETY: the sizes are equal, and any bits are a valid vector.
    unsafe { transmute(bytes) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn halves(low: [u8; 16], high: [u8; 16]) -> __m256i {
    // SAFETY: the sizes are equal, and any bits are a valid vector.
    let [low, high] = unsafe { transmute::<[[u8; 16]; 2], [__m128i; 2]>([low, high]) };
    _mm256_set_m128i(high, low)
}

#[inline]
#[target_feature(enable = "avx2")]
fn twice(half: [u8; 16]) -> __m256i {
    halves(half, half)
}

#[inline(always)]
fn lanes(vector: __m256i) -> [u64; 4] {
    // SAFETY: the sizes are equal, and any bits are valid integers.
    unsafe { transmute(vector) }
}
