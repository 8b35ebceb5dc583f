//! Four integers of up to 16 bytes.

use std::arch::x86_64::*;
use std::ops::RangeInclusive;

use super::Converted;
use super::text::{Lengths, Text};
use super::vector::{any, splat};
use crate::number::batch::{Batch, Edges, GROUP};

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn read(batch: Batch, group: &[Edges; GROUP], range: RangeInclusive<i64>) -> Converted {
    let lengths = Lengths::new(group);
    let text = Text::load(batch, group, lengths, 0);

    // With all ones this is `-1 - !n`, which is `n`; with all zeros it is `0 - n`.
    let is_positive = _mm256_cmpeq_epi64(text.find(b'-'), splat(0));
    let bits = _mm256_sub_epi64(is_positive, _mm256_xor_si256(text.integers(), is_positive));

    let too_low = _mm256_cmpgt_epi64(_mm256_set1_epi64x(*range.start()), bits);
    let too_high = _mm256_cmpgt_epi64(bits, _mm256_set1_epi64x(*range.end()));
    let doubts =
        any([lengths.beyond(1), text.find(b'.'), text.exponent_marks(), too_low, too_high]);
    Converted { bits, doubts }
}
