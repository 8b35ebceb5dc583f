//! Four floats of up to 32 bytes, without exponents.
//!
//! Each is its digits divided by a power of ten. Powers up to 10^22 are exact as doubles.

use std::arch::x86_64::*;

use super::Converted;
use super::text::{Lengths, Text};
use super::vector::{any, is_zero, splat};
use crate::number::Number;
use crate::number::batch::{Batch, Edges, GROUP};
use crate::number::cell::Class;

#[inline]
#[target_feature(enable = "avx2,fma")]
pub(super) fn read<T: Number>(batch: Batch, group: &[Edges; GROUP]) -> Converted {
    let lengths = Lengths::new(group);
    let tail = Text::load(batch, group, lengths, 0);
    let doubles = if is_zero(lengths.beyond(1)) {
        short(tail)
    } else {
        let Converted { bits, doubts } = long(Text::load(batch, group, lengths, 1), tail);
        Converted { bits, doubts: any([doubts, lengths.beyond(2)]) }
    };
    if matches!(T::CLASS, Class::Single) { narrow(doubles) } else { doubles }
}

/// Converts doubles to singles. Rounding a second time is harmless unless the first landed just
/// halfway between two singles. Cells of this size can neither overflow nor be subnormal.
#[inline]
#[target_feature(enable = "avx2")]
fn narrow(Converted { bits, doubts }: Converted) -> Converted {
    const KEPT: i32 = 64 - (f64::MANTISSA_DIGITS - f32::MANTISSA_DIGITS) as i32;
    let dropped = _mm256_slli_epi64::<KEPT>(bits);
    let is_halfway = _mm256_cmpeq_epi64(dropped, _mm256_set1_epi64x(1 << 63));
    let singles = _mm_castps_si128(_mm256_cvtpd_ps(_mm256_castsi256_pd(bits)));
    Converted { bits: _mm256_cvtepu32_epi64(singles), doubts: any([doubts, is_halfway]) }
}

/// Cells that fit one window. Their digits are exact too, so one division rounds correctly.
#[inline]
#[target_feature(enable = "avx2")]
fn short(text: Text) -> Converted {
    let (digits, fractions) = text.decimals();
    let magnitudes = _mm256_div_pd(to_doubles(digits), divisors(fractions));
    let doubts = any([text.exponent_marks(), _mm256_srli_epi64::<52>(digits)]);
    Converted { bits: with_signs(magnitudes, text.find(b'-')), doubts }
}

/// Cells that take two windows, `head` and then `tail`.
#[inline]
#[target_feature(enable = "avx2,fma")]
fn long(head: Text, tail: Text) -> Converted {
    let (head_digits, head_fractions) = head.decimals();
    let (tail_digits, tail_fractions) = tail.decimals();

    // A point in the tail leaves it 15 digits, and one in the head makes all 16 decimals.
    let head_weights = if_zero(tail_fractions, 1e16, 1e15);
    let divisors = divisors(any([head_fractions, tail_fractions]));
    let divisors = _mm256_mul_pd(divisors, if_zero(head_fractions, 1.0, 1e16));

    let (digits, errors) = join(head_digits, head_weights, tail_digits);
    let (magnitudes, is_near_halfway) = divide(digits, errors, divisors);

    let too_many_digits = _mm256_srli_epi64::<48>(head_digits);
    let too_many_decimals = _mm256_subs_epu8(head_fractions, splat(1 + 22 - 16));
    let exponents = any([head.exponent_marks(), tail.exponent_marks()]);
    Converted {
        bits: with_signs(magnitudes, any([head.find(b'-'), tail.find(b'-')])),
        doubts: any([is_near_halfway, too_many_digits, too_many_decimals, exponents]),
    }
}

/// `head × weight + tail` exactly, as a double and its error. The head is below 2^48, which keeps
/// the errors, all integers, small enough to add up exactly.
#[inline]
#[target_feature(enable = "avx2,fma")]
fn join(head: __m256i, weights: __m256d, tail: __m256i) -> (__m256d, __m256d) {
    let head = to_doubles(head);
    let product = _mm256_mul_pd(head, weights);
    let product_error = _mm256_fmsub_pd(head, weights, product);

    // Sixteen digits can take 54 bits.
    let high_bits = _mm256_mul_pd(to_doubles(_mm256_srli_epi64::<2>(tail)), _mm256_set1_pd(4.0));
    let low_bits = to_doubles(_mm256_and_si256(tail, _mm256_set1_epi64x(0b11)));
    let (tail, tail_error) = add(high_bits, low_bits);

    let (sum, sum_error) = add(product, tail);
    (sum, _mm256_add_pd(_mm256_add_pd(product_error, tail_error), sum_error))
}

/// The rounded sum and its exact error, if `large` is zero or at least `small`.
#[inline]
#[target_feature(enable = "avx2")]
fn add(large: __m256d, small: __m256d) -> (__m256d, __m256d) {
    let sum = _mm256_add_pd(large, small);
    (sum, _mm256_sub_pd(small, _mm256_sub_pd(sum, large)))
}

/// `(digits + errors) / divisors` correctly rounded, and the lanes in which it may not be.
#[inline]
#[target_feature(enable = "avx2,fma")]
fn divide(digits: __m256d, errors: __m256d, divisors: __m256d) -> (__m256d, __m256i) {
    // The remainder of a rounded quotient is exact, so the correction is off by two roundings of
    // its own at most. If a little less and a little more of it round alike, so does the truth.
    const SLACK: f64 = 16.0 * f64::EPSILON;
    let quotients = _mm256_div_pd(digits, divisors);
    let remainders = _mm256_fnmadd_pd(quotients, divisors, digits);
    let corrections = _mm256_div_pd(_mm256_add_pd(remainders, errors), divisors);
    let less = _mm256_fmadd_pd(corrections, _mm256_set1_pd(1.0 - SLACK), quotients);
    let more = _mm256_fmadd_pd(corrections, _mm256_set1_pd(1.0 + SLACK), quotients);
    (less, _mm256_castpd_si256(_mm256_xor_pd(less, more)))
}

/// Ten to the number of decimals, given the lengths of fractions with their points.
#[inline]
#[target_feature(enable = "avx2")]
fn divisors(fractions: __m256i) -> __m256d {
    let decimals = _mm256_subs_epu8(fractions, splat(1));
    let ones = _mm256_setr_epi32(1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000);
    let eights = _mm256_setr_epi32(1, 100_000_000, 0, 0, 0, 0, 0, 0);
    to_doubles(_mm256_mul_epu32(
        _mm256_permutevar8x32_epi32(ones, decimals),
        _mm256_permutevar8x32_epi32(eights, _mm256_srli_epi64::<3>(decimals)),
    ))
}

/// Converts integers below 2^52, by making each the low bits of 2^52 and taking that away.
#[inline]
#[target_feature(enable = "avx2")]
fn to_doubles(integers: __m256i) -> __m256d {
    let offset = _mm256_set1_pd((1_u64 << 52) as f64);
    _mm256_sub_pd(_mm256_or_pd(_mm256_castsi256_pd(integers), offset), offset)
}

#[inline]
#[target_feature(enable = "avx2")]
fn with_signs(magnitudes: __m256d, minuses: __m256i) -> __m256i {
    _mm256_castpd_si256(_mm256_or_pd(magnitudes, if_zero(minuses, 0.0, -0.0)))
}

#[inline]
#[target_feature(enable = "avx2")]
fn if_zero(lanes: __m256i, then: f64, otherwise: f64) -> __m256d {
    let is_zero = _mm256_castsi256_pd(_mm256_cmpeq_epi64(lanes, splat(0)));
    _mm256_blendv_pd(_mm256_set1_pd(otherwise), _mm256_set1_pd(then), is_zero)
}
