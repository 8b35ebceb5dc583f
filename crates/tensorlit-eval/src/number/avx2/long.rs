//! Reading the digits of one cell of up to 32 bytes.

use std::arch::x86_64::*;

use super::{lanes, merge_digits, splat, top_bits, vector};
use crate::number::batch::{Batch, Edges};
use crate::number::decimal::Decimal;

const WIDTH: usize = 32;

/// Reads the cell, unless it is too long or has an exponent.
#[inline]
#[target_feature(enable = "avx2,lzcnt")]
pub(super) fn read(batch: Batch, edges @ [start, end]: Edges) -> Option<Decimal> {
    let length = usize::from(end - start);
    if length > WIDTH {
        return None;
    }
    let text = _mm256_and_si256(vector(*batch.window(edges)), last_bytes(length));
    if top_bits(_mm256_cmpgt_epi8(text, splat(b'9'))) != 0 {
        return None;
    }
    let is_negative = top_bits(_mm256_cmpeq_epi8(text, splat(b'-'))) != 0;
    // Without a point this is all 32, so that no digit moves, and the exponent is 0.
    let past_point = top_bits(_mm256_cmpeq_epi8(text, splat(b'.'))).leading_zeros() as usize;
    let exponent = -((past_point % WIDTH) as i32);

    // Signs and points sort below `0`, and so become zeros. Then the whole part moves up by one.
    let digits = _mm256_subs_epu8(text, splat(b'0'));
    let moved = _mm256_alignr_epi8::<15>(digits, _mm256_permute2x128_si256::<0x08>(digits, digits));
    let digits = _mm256_blendv_epi8(moved, digits, last_bytes(past_point));

    let [upper, _, lower, _] = lanes(merge_digits(digits, digits));
    let digits = u128::from(upper) * 10_u128.pow(16) + u128::from(lower);
    Some(Decimal { is_negative, digits, exponent })
}

/// All ones in the last `count` bytes.
#[inline]
#[target_feature(enable = "avx2")]
fn last_bytes(count: usize) -> __m256i {
    static RAMP: [[u8; WIDTH]; 2] = [[0; WIDTH], [0xff; WIDTH]];
    vector(*RAMP.as_flattened()[count..].first_chunk().expect("the count is at most the width"))
}
