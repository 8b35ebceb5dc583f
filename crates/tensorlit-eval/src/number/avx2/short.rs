//! Converting four cells of up to 16 bytes at once.
//!
//! The text takes two vectors, a cell to each half: cells 0 and 2 in one, 1 and 3 in the other.
//! What is known about the cells takes one vector, a cell to each 64-bit *lane*, in order.

use std::arch::x86_64::*;

use super::{halves, lanes, merge_digits, splat, twice};
use crate::number::Number;
use crate::number::batch::{Batch, Edges, GROUP};
use crate::number::cell::Class;

const WIDTH: usize = 16;

/// For each byte of a cell's window, how many follow it.
const PLACES: [u8; WIDTH] = [15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0];

/// Converts the group, unless a cell is too long, has an exponent or is otherwise in doubt.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn read<T: Number>(batch: Batch, group: &[Edges; GROUP]) -> Option<[T; GROUP]> {
    let text = Text::load(batch, group)?;
    let bits = match T::CLASS {
        Class::Integer(range) => integers(text, *range.start(), *range.end())?,
        Class::Single => singles(doubles(text)?)?,
        Class::Double => _mm256_castpd_si256(doubles(text)?),
    };
    Some(lanes(bits).map(T::from_low_bits))
}

#[inline]
#[target_feature(enable = "avx2")]
fn integers(text: Text, min: i64, max: i64) -> Option<__m256i> {
    let is_positive = text.lacks(b'-');
    let magnitudes = text.digit_values();
    let magnitudes = merge_digits(magnitudes[0], magnitudes[1]);
    let values = _mm256_sub_epi64(is_positive, _mm256_xor_si256(magnitudes, is_positive));

    let too_low = _mm256_cmpgt_epi64(_mm256_set1_epi64x(min), values);
    let too_high = _mm256_cmpgt_epi64(values, _mm256_set1_epi64x(max));
    let fractions = _mm256_or_si256(text.find(b'.'), text.exponent_marks());
    is_zero(_mm256_or_si256(fractions, _mm256_or_si256(too_low, too_high))).then_some(values)
}

/// The digits and the power of ten are both exact as doubles, so one division rounds correctly.
#[inline]
#[target_feature(enable = "avx2")]
fn doubles(text: Text) -> Option<__m256d> {
    // The bytes from the point to the end, or 0 without a point.
    let tail_lengths = _mm256_add_epi8(twice(PLACES), splat(1));
    let at_point = |text| _mm256_and_si256(_mm256_cmpeq_epi8(text, splat(b'.')), tail_lengths);
    let tails = _mm256_sad_epu8(fold(text.0.map(at_point)), splat(0));
    let decimals = _mm256_subs_epu8(tails, splat(1));

    // The digits before the point move up by one, over it. Without a point, none is that far back.
    let point_places = spread(_mm256_and_si256(_mm256_sub_epi8(tails, splat(1)), splat(0x7f)));
    let digits = text.digit_values();
    let close_up = |index: usize| {
        let is_decimal = _mm256_cmpgt_epi8(point_places[index], twice(PLACES));
        _mm256_blendv_epi8(_mm256_bslli_epi128::<1>(digits[index]), digits[index], is_decimal)
    };
    let digits = merge_digits(close_up(0), close_up(1));
    if !is_zero(_mm256_or_si256(text.exponent_marks(), _mm256_srli_epi64::<52>(digits))) {
        return None;
    }

    let magnitudes = _mm256_div_pd(to_doubles(digits), to_doubles(powers_of_ten(decimals)));
    let signs = _mm256_andnot_pd(_mm256_castsi256_pd(text.lacks(b'-')), _mm256_set1_pd(-0.0));
    Some(_mm256_or_pd(magnitudes, signs))
}

/// Rounding a second time is harmless unless the first landed just halfway between two singles.
/// Cells this short can neither overflow nor be subnormal.
#[inline]
#[target_feature(enable = "avx2")]
fn singles(doubles: __m256d) -> Option<__m256i> {
    const KEPT: i32 = 64 - (f64::MANTISSA_DIGITS - f32::MANTISSA_DIGITS) as i32;
    let dropped = _mm256_slli_epi64::<KEPT>(_mm256_castpd_si256(doubles));
    let is_halfway = _mm256_cmpeq_epi64(dropped, _mm256_set1_epi64x(1 << 63));
    is_zero(is_halfway).then(|| _mm256_cvtepu32_epi64(_mm_castps_si128(_mm256_cvtpd_ps(doubles))))
}

/// Ten to the power of each lane, which is below 16.
#[inline]
#[target_feature(enable = "avx2")]
fn powers_of_ten(exponents: __m256i) -> __m256i {
    let low = _mm256_setr_epi32(1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000);
    let high = _mm256_setr_epi32(1, 100_000_000, 0, 0, 0, 0, 0, 0);
    _mm256_mul_epu32(
        _mm256_permutevar8x32_epi32(low, exponents),
        _mm256_permutevar8x32_epi32(high, _mm256_srli_epi64::<3>(exponents)),
    )
}

/// Converts integers below 2^52, by making each the fraction of 2^52 and taking that away.
#[inline]
#[target_feature(enable = "avx2")]
fn to_doubles(integers: __m256i) -> __m256d {
    let offset = _mm256_set1_pd((1_u64 << 52) as f64);
    _mm256_sub_pd(_mm256_or_pd(_mm256_castsi256_pd(integers), offset), offset)
}

/// The text of four cells, with zero bytes in front of each.
#[derive(Clone, Copy)]
struct Text([__m256i; 2]);

impl Text {
    /// Gives `None` if a cell is too long.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn load(batch: Batch, group: &[Edges; GROUP]) -> Option<Self> {
        let [a, b, c, d] = group.map(|[start, end]| i32::from(start) | i32::from(end) << 16);
        let edges = _mm256_cvtepu16_epi32(_mm_setr_epi32(a, b, c, d));
        let lengths = _mm256_subs_epu16(_mm256_srli_epi64::<32>(edges), edges);
        if !is_zero(_mm256_cmpgt_epi64(lengths, _mm256_set1_epi64x(WIDTH as i64))) {
            return None;
        }
        let lengths = spread(lengths);
        let pair = |index: usize| {
            let windows = halves(*batch.window(group[index]), *batch.window(group[index + 2]));
            _mm256_and_si256(windows, _mm256_cmpgt_epi8(lengths[index], twice(PLACES)))
        };
        Some(Self([pair(0), pair(1)]))
    }

    /// Each digit's value. Signs and points sort below `0`, and so become zeros.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn digit_values(self) -> [__m256i; 2] {
        self.0.map(|text| _mm256_subs_epu8(text, splat(b'0')))
    }

    /// All ones in the lane of each cell that does not have `byte`.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn lacks(self, byte: u8) -> __m256i {
        let found = fold(self.0.map(|text| _mm256_cmpeq_epi8(text, splat(byte))));
        _mm256_cmpeq_epi64(found, splat(0))
    }

    /// Not zero if any cell has `byte`.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn find(self, byte: u8) -> __m256i {
        let [first, second] = self.0.map(|text| _mm256_cmpeq_epi8(text, splat(byte)));
        _mm256_or_si256(first, second)
    }

    /// Not zero if any cell has an exponent, whose mark alone sorts above `9`.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn exponent_marks(self) -> __m256i {
        _mm256_subs_epu8(_mm256_max_epu8(self.0[0], self.0[1]), splat(b'9'))
    }
}

/// From lanes to text: repeats the low byte of each lane across its cell's window.
#[inline]
#[target_feature(enable = "avx2")]
fn spread(lanes: __m256i) -> [__m256i; 2] {
    [_mm256_shuffle_epi8(lanes, splat(0)), _mm256_shuffle_epi8(lanes, splat(8))]
}

/// From text to lanes: overlays the two halves of each cell's window.
#[inline]
#[target_feature(enable = "avx2")]
fn fold([first, second]: [__m256i; 2]) -> __m256i {
    _mm256_or_si256(_mm256_unpacklo_epi64(first, second), _mm256_unpackhi_epi64(first, second))
}

#[inline]
#[target_feature(enable = "avx2")]
fn is_zero(vector: __m256i) -> bool {
    _mm256_testz_si256(vector, vector) == 1
}
