//! Moving data into and out of vectors.

#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn splat(byte: u8) -> __m256i {
    _mm256_set1_epi8(byte.cast_signed())
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn halves(low: [u8; 16], high: [u8; 16]) -> __m256i {
    // SAFETY: the sizes are equal, and any bits are a valid vector.
    let [low, high] = unsafe { transmute::<[[u8; 16]; 2], [__m128i; 2]>([low, high]) };
    _mm256_set_m128i(high, low)
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn twice(half: [u8; 16]) -> __m256i {
    halves(half, half)
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn lanes(vector: __m256i) -> [u64; 4] {
    // SAFETY: the sizes are equal, and any bits are valid integers.
    unsafe { transmute(vector) }
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn is_zero(vector: __m256i) -> bool {
    _mm256_testz_si256(vector, vector) == 1
}

/// The bits that are set in any of `vectors`.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn any<const N: usize>(vectors: [__m256i; N]) -> __m256i {
    let mut bits = splat(0);
    for vector in vectors {
        bits = _mm256_or_si256(bits, vector);
    }
    bits
}
