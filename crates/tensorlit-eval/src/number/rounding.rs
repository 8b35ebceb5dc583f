//! Rounding a decimal to the nearest float with one multiplication.
//!
//! This is the first step of the Eisel-Lemire algorithm. The product of the digits and a power of
//! ten that is cut to 64 bits is so close to the true value that both round alike, unless they lie
//! next to a halfway point. Such cases, a few in a thousand at most, are declined.

use super::decimal::Decimal;

/// The layout of an IEEE 754 binary float.
#[derive(Clone, Copy)]
pub(super) struct Format {
    pub(super) width: u32,
    /// The bits of the significand, counting the implicit one.
    pub(super) precision: u32,
    pub(super) bias: i32,
}

/// The bits of the float nearest to `decimal`, if it is zero or normal and there is no doubt.
#[inline(always)]
pub(super) fn nearest(decimal: Decimal, format: Format) -> Option<u64> {
    let sign = u64::from(decimal.is_negative) << (format.width - 1);
    if decimal.digits == 0 {
        return Some(sign);
    }
    let power = POWERS_OF_TEN.get((decimal.exponent + MAX_EXPONENT as i32) as usize)?;
    let zeros = decimal.digits.leading_zeros();
    let digits = decimal.digits << zeros;
    let product = ((u128::from(digits) * u128::from(power.significand)) >> 64) as u64;

    // Both factors have their top bit set, so the product has at most one bit to spare.
    let spare = (!product >> 63) as u32;
    let excess = 64 - format.precision;
    let (product, half) = (product << spare, 1 << (excess - 1));
    let remainder = product & (2 * half - 1);
    if (half - MAX_SHORTFALL..=half).contains(&remainder) {
        return None;
    }
    let significand = (product >> excess) + u64::from(remainder > half);

    let lowest_bit = power.exponent + 64 - (zeros + spare) as i32 + excess as i32;
    let biased = lowest_bit + (format.precision - 1) as i32 + format.bias;
    // The highest exponent is left out, since rounding up could overflow from there.
    if !(1..2 * format.bias).contains(&biased) {
        return None;
    }
    // The implicit bit adds one to the exponent, or two if rounding up has carried.
    Some(sign | ((((biased - 1) as u64) << (format.precision - 1)) + significand))
}

/// The most by which the product can fall short of the true one, rounded down. Cutting the power
/// and the product loses up to one each, and taking up the spare bit doubles that.
const MAX_SHORTFALL: u64 = 4;

/// Covers all of `f32`, and any `f64` that a measurement is likely to give.
const MAX_EXPONENT: usize = 100;

/// Just under a power of ten, or exactly it: `significand × 2^exponent`, with the top bit set.
#[derive(Clone, Copy)]
struct Power {
    significand: u64,
    exponent: i32,
}

/// From `10^-MAX_EXPONENT` to `10^MAX_EXPONENT`.
static POWERS_OF_TEN: [Power; 2 * MAX_EXPONENT + 1] = {
    let mut powers = [Power { significand: 1 << 63, exponent: -63 }; _];
    // Working to 124 bits keeps the error of all the steps far below the 64 that are kept.
    let (mut large, mut small) = (Wide::ONE, Wide::ONE);
    let mut step = 1;
    while step <= MAX_EXPONENT {
        large = Wide::new(large.significand * 10, large.exponent);
        small = Wide::new((small.significand << 4) / 10, small.exponent - 4);
        powers[MAX_EXPONENT + step] = large.cut();
        powers[MAX_EXPONENT - step] = small.cut();
        step += 1;
    }
    powers
};

/// A [`Power`] in the making, with four bits to spare at the top.
struct Wide {
    significand: u128,
    exponent: i32,
}

impl Wide {
    const ONE: Self = Self { significand: 1 << 123, exponent: -123 };

    const fn new(significand: u128, exponent: i32) -> Self {
        let excess = 4 - significand.leading_zeros();
        Self { significand: significand >> excess, exponent: exponent + excess as i32 }
    }

    const fn cut(&self) -> Power {
        Power { significand: (self.significand >> 60) as u64, exponent: self.exponent + 60 }
    }
}
