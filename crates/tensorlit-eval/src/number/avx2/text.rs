//! The text of four cells, and the digits in it.
//!
//! A cell is loaded with its last byte at the top of a 16-byte *window*, so that a digit's place
//! gives its weight, whatever the cell's length. Four windows take two vectors: cells 0 and 2 in
//! one, 1 and 3 in the other, which is the order that packs into lanes without crossing halves.

use std::arch::x86_64::*;

use super::vector::{halves, splat, twice};
use crate::number::batch::{Batch, Edges, GROUP};

/// The bytes in a window.
pub(super) const WIDTH: usize = 16;

/// For each byte of a window, how many follow it.
const PLACES: [u8; WIDTH] = [15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0];

/// The bytes in each of four cells.
#[derive(Clone, Copy)]
pub(super) struct Lengths(__m256i);

impl Lengths {
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn new(group: &[Edges; GROUP]) -> Self {
        let [a, b, c, d] = group.map(|[start, end]| i32::from(start) | i32::from(end) << 16);
        let edges = _mm256_cvtepu16_epi32(_mm_setr_epi32(a, b, c, d));
        Self(_mm256_subs_epu16(_mm256_srli_epi64::<32>(edges), edges))
    }

    /// How many bytes of each cell its last `windows` windows leave out.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn beyond(self, windows: usize) -> __m256i {
        _mm256_subs_epu16(self.0, _mm256_set1_epi64x((windows * WIDTH) as i64))
    }
}

/// A window on each of four cells, with zero bytes in place of whatever comes before the cell.
#[derive(Clone, Copy)]
pub(super) struct Text([__m256i; 2]);

impl Text {
    /// The last window of each cell if `skipped` is 0, and the one before if it is 1. It means
    /// nothing for a cell that is longer than two windows.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn load(
        batch: Batch,
        group: &[Edges; GROUP],
        lengths: Lengths,
        skipped: usize,
    ) -> Self {
        let window = |cell: usize| batch.window(group[cell]).as_chunks().0[1 - skipped];
        let lengths = spread(lengths.beyond(skipped));
        let pair = |cell: usize| {
            let is_inside = _mm256_cmpgt_epi8(lengths[cell], twice(PLACES));
            _mm256_and_si256(halves(window(cell), window(cell + 2)), is_inside)
        };
        Self([pair(0), pair(1)])
    }

    /// Not zero in the lane of each cell that has `byte`.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn find(self, byte: u8) -> __m256i {
        fold(self.0.map(|text| _mm256_cmpeq_epi8(text, splat(byte))))
    }

    /// Not zero in the lane of each cell that has an exponent, whose mark alone sorts above `9`.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn exponent_marks(self) -> __m256i {
        fold(self.0.map(|text| _mm256_subs_epu8(text, splat(b'9'))))
    }

    /// The value of the digits, where there is no point.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn integers(self) -> __m256i {
        merge(self.digit_values())
    }

    /// The value of the digits with the point left out, and the bytes from the point to the end
    /// of the window, or 0 without a point.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn decimals(self) -> (__m256i, __m256i) {
        let to_end = _mm256_add_epi8(twice(PLACES), splat(1));
        let at_point = |text| _mm256_and_si256(_mm256_cmpeq_epi8(text, splat(b'.')), to_end);
        let fractions = _mm256_sad_epu8(fold(self.0.map(at_point)), splat(0));

        // The digits before the point move up over it. No point counts as one far to the left.
        let places = spread(_mm256_and_si256(_mm256_sub_epi8(fractions, splat(1)), splat(0x7f)));
        let digits = self.digit_values();
        let close_up = |pair: usize| {
            let stays = _mm256_cmpgt_epi8(places[pair], twice(PLACES));
            _mm256_blendv_epi8(_mm256_bslli_epi128::<1>(digits[pair]), digits[pair], stays)
        };
        (merge([close_up(0), close_up(1)]), fractions)
    }

    /// Each digit's value. Signs and points sort below `0`, and so become zeros.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn digit_values(self) -> [__m256i; 2] {
        self.0.map(|text| _mm256_subs_epu8(text, splat(b'0')))
    }
}

/// From windows to lanes: merges neighbouring digits four times, into numbers of 16 digits.
#[inline]
#[target_feature(enable = "avx2")]
fn merge(ones: [__m256i; 2]) -> __m256i {
    let twos = ones.map(|ones| _mm256_maddubs_epi16(ones, _mm256_set1_epi16(1 << 8 | 10)));
    let fours = twos.map(|twos| _mm256_madd_epi16(twos, _mm256_set1_epi32(1 << 16 | 100)));
    let fours = _mm256_packus_epi32(fours[0], fours[1]);
    let eights = _mm256_madd_epi16(fours, _mm256_set1_epi32(1 << 16 | 10_000));
    let upper = _mm256_mul_epu32(eights, _mm256_set1_epi64x(100_000_000));
    _mm256_add_epi64(upper, _mm256_srli_epi64::<32>(eights))
}

/// From windows to lanes: overlays the two halves of each window.
#[inline]
#[target_feature(enable = "avx2")]
fn fold([first, second]: [__m256i; 2]) -> __m256i {
    _mm256_or_si256(_mm256_unpacklo_epi64(first, second), _mm256_unpackhi_epi64(first, second))
}

/// From lanes to windows: repeats the low byte of each lane across its window.
#[inline]
#[target_feature(enable = "avx2")]
fn spread(lanes: __m256i) -> [__m256i; 2] {
    [_mm256_shuffle_epi8(lanes, splat(0)), _mm256_shuffle_epi8(lanes, splat(8))]
}
