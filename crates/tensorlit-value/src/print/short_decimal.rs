//! Doubles of at most eight decimals, as measurements and text mostly give them.
//!
//! Two decimals of up to 15 digits never read as the same double. So if one with eight places reads
//! back, it is the shortest once its trailing zeros are gone, and no search is needed.

const SCALE: u64 = 100_000_000;
const ASCII_ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// The most doubles in one call.
pub(super) const BATCH: usize = 32;
/// A sign, two words of digits, a point and a separator.
const ROOM: usize = 20;

/// Appends doubles below 10^7, each with a `separator` of one or two bytes after it. If one has more
/// than eight decimals, it appends nothing and gives false.
#[inline]
pub(super) fn push_batch(
    out: &mut String,
    doubles: impl Iterator<Item = f64>,
    separator: &str,
) -> bool {
    let (mut line, mut end) = ([0; BATCH * ROOM], 0);
    for double in doubles {
        let scaled = (double.abs() * SCALE as f64 + 0.5) as i64;
        if scaled as f64 / SCALE as f64 != double.abs() {
            return false;
        }
        let (whole, fraction) = (digits(scaled as u64 / SCALE), digits(scaled as u64 % SCALE));
        // One digit always stays on each side of the point.
        let leading_zeros = (whole | 1 << 56).trailing_zeros() as usize / 8;
        let trailing_zeros = (fraction | 1).leading_zeros() as usize / 8;

        let room = &mut line[end..][..ROOM];
        room[0] = b'-';
        let start = usize::from(double.is_sign_negative());
        room[start..][..8]
            .copy_from_slice(&(whole >> (8 * leading_zeros) | ASCII_ZEROS).to_le_bytes());
        let point = start + 8 - leading_zeros;
        room[point] = b'.';
        room[point + 1..][..8].copy_from_slice(&(fraction | ASCII_ZEROS).to_le_bytes());
        let length = point + 9 - trailing_zeros;
        room[length..][..2].copy_from_slice(b", ");
        end += length + separator.len();
    }
    str::from_utf8(&line[..end]).map(|line| out.push_str(line)).is_ok()
}

/// The eight digits of a number below 10^8, a byte each, the first in the lowest.
#[inline]
fn digits(number: u64) -> u64 {
    // Each step halves every lane; the multiplications divide by 100 and by 10.
    let fours = (number / 10_000) | ((number % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007F_0000_007F;
    let twos = hundreds | ((fours - hundreds * 100) << 16);
    let tens = ((twos * 103) >> 10) & 0x000F_000F_000F_000F;
    tens | ((twos - tens * 10) << 8)
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 20_000, rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn the_digits_are_the_standard_librarys(text in "-?[0-9]{1,7}\\.[0-9]{1,10}") {
            let (double, mut out) = (text.parse::<f64>().unwrap(), String::new());
            let shortest = if double.fract() == 0.0 { format!("{double:.1}") } else { double.to_string() };
            let is_short = shortest.len() - shortest.find('.').unwrap() <= 9;
            prop_assert_eq!(push_batch(&mut out, [double].into_iter(), ","), is_short);
            prop_assert_eq!(out, if is_short { shortest + "," } else { String::new() });
        }
    }
}
