//! The 16-bit floats. They round once, straight from an `f64`.

use std::fmt;

macro_rules! half_float {
    ($(#[$doc:meta])+ $name:ident, $fraction_bits:literal) => {
        $(#[$doc])+
        #[derive(Clone, Copy, Default)]
        pub struct $name(u16);

        impl $name {
            /// The float with these bits.
            #[inline]
            pub const fn from_bits(bits: u16) -> Self {
                Self(bits)
            }

            /// The float's bits.
            #[inline]
            pub const fn to_bits(self) -> u16 {
                self.0
            }

            /// The nearest float, ties to even; infinite if the number is too large.
            pub fn from_f64(number: f64) -> Self {
                Self(round_to_half(number, $fraction_bits))
            }
        }

        impl From<$name> for f32 {
            fn from(half: $name) -> Self {
                half.to_f32()
            }
        }

        impl PartialEq for $name {
            fn eq(&self, other: &Self) -> bool {
                self.to_f32() == other.to_f32()
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.to_f32().fmt(f)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.to_f32().fmt(f)
            }
        }
    };
}

half_float! {
    /// An IEEE 754 half-precision float.
    F16, 10
}

half_float! {
    /// A bfloat16: the upper half of an `f32`.
    Bf16, 7
}

impl F16 {
    /// The `f32` that it equals.
    pub fn to_f32(self) -> f32 {
        let sign = u32::from(self.0 & 0x8000) << 16;
        let moved = u32::from(self.0 & 0x7FFF) << 13;
        let magnitude = if self.0 & 0x7C00 == 0x7C00 {
            moved | f32::INFINITY.to_bits()
        } else {
            // Scaling by 2^112 mends the exponent's bias, for subnormals too.
            (f32::from_bits(moved) * f32::from_bits((127 + 112) << 23)).to_bits()
        };
        f32::from_bits(sign | magnitude)
    }
}

impl Bf16 {
    /// The `f32` that it equals.
    #[inline]
    pub const fn to_f32(self) -> f32 {
        f32::from_bits((self.0 as u32) << 16)
    }

    /// Drops the low 16 bits without rounding, as Vespa does. A NaN stays a NaN.
    #[inline]
    pub const fn truncate(number: f32) -> Self {
        let upper = (number.to_bits() >> 16) as u16;
        Self(if number.is_nan() && upper & 0x7F == 0 { upper | 0x40 } else { upper })
    }
}

fn round_to_half(number: f64, fraction_bits: u32) -> u16 {
    let sign = (number.to_bits() >> 48) as u16 & 0x8000;
    let infinity = 0x7FFF >> fraction_bits << fraction_bits;
    if number.is_nan() {
        let payload = (number.to_bits() >> (52 - fraction_bits)) as u16 & !infinity & 0x7FFF;
        return sign | infinity | payload | 1 << (fraction_bits - 1);
    }
    let bias = (1 << (14 - fraction_bits)) - 1;
    let exponent = ((number.to_bits() >> 52 & 0x7FF) as i32 - 1023).max(1 - bias);
    if exponent > bias {
        return sign | infinity;
    }
    // Count in units of the last place. A carry out of the fraction lands in the exponent.
    let scale = f64::from_bits(((1023 + fraction_bits as i32 - exponent) as u64) << 52);
    let units = (number.abs() * scale).round_ties_even() as u16;
    sign | ((((exponent + bias - 1) as u16) << fraction_bits) + units)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Walks every pair of neighbours: each reads back, and the midpoint goes to the even one.
    fn check_rounding(infinity: u16, widen: fn(u16) -> f32, round: fn(f64) -> u16) {
        for bits in 0..infinity - 1 {
            let (low, high) = (f64::from(widen(bits)), f64::from(widen(bits + 1)));
            let middle = low.midpoint(high);
            assert_eq!((round(low), round(-low)), (bits, bits | 0x8000));
            assert_eq!(round(middle), bits + (bits & 1));
            assert_eq!((round(middle.next_down()), round(middle.next_up())), (bits, bits + 1));
        }
        assert_eq!((round(1e300), round(f64::INFINITY)), (infinity, infinity));
        assert!(widen(round(f64::NAN)).is_nan());
    }

    #[test]
    fn rounding_is_to_nearest_even() {
        check_rounding(0x7C00, |bits| F16(bits).to_f32(), |number| F16::from_f64(number).0);
        check_rounding(0x7F80, |bits| Bf16(bits).to_f32(), |number| Bf16::from_f64(number).0);
    }

    #[test]
    fn known_values() {
        assert_eq!(
            [0x3C00, 0x7BFF, 1].map(|bits| F16(bits).to_f32()),
            [1.0, 65504.0, 5.9604645e-8]
        );
        assert_eq!((F16::from_f64(65519.9).0, F16::from_f64(65520.0).0), (0x7BFF, 0x7C00));
        assert_eq!(Bf16::truncate(1.999).to_f32(), 1.9921875);
        assert!(Bf16::truncate(f32::from_bits(0x7F80_0001)).to_f32().is_nan());
    }
}
