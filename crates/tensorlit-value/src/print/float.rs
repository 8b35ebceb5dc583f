//! The shortest digits that read back, laid out as each dialect wants them.

use std::fmt::Write;

use smol_str::SmolStrBuilder;

use super::short_decimal;

/// How a dialect lays out a finite float.
#[derive(Clone, Copy, Debug)]
pub struct FloatStyle {
    /// The least decimal exponent that is written out; `1e-3` has the exponent -3.
    pub least_plain: i32,
    /// The greatest decimal exponent that is written out.
    pub most_plain: i32,
    /// Whether whole digits are followed by `.0`, as in `3.0` and `1.0e6`.
    pub point_zero: bool,
    /// What stands before a positive exponent, such as `e` or `E+`.
    pub exponent: &'static str,
    /// The exponent is padded with zeros to this many digits.
    pub exponent_digits: usize,
}

impl FloatStyle {
    /// `0.00001`, `3.0`, `1.0e16`: a float in JSON and in most languages.
    pub const COMMON: Self = Self {
        least_plain: -5,
        most_plain: 15,
        point_zero: true,
        exponent: "e",
        exponent_digits: 1,
    };

    /// Like [`COMMON`](Self::COMMON), but never with an exponent.
    pub const PLAIN: Self = Self { least_plain: i32::MIN, most_plain: i32::MAX, ..Self::COMMON };

    /// Appends a finite `f64`.
    #[inline]
    pub fn push_f64(&self, out: &mut String, float: f64) {
        self.push_shortest(out, zmij::Buffer::new().format_finite(float), float.abs());
    }

    /// Appends a finite `f32`, with the digits of that width.
    #[inline]
    pub fn push_f32(&self, out: &mut String, float: f32) {
        self.push_shortest(out, zmij::Buffer::new().format_finite(float), float.abs().into());
    }

    /// Appends finite `f64`s or `f32`s, with a comma between them and perhaps a space after it.
    #[inline]
    pub fn push_row<F: zmij::Float + Into<f64>>(
        &self,
        out: &mut String,
        floats: &[F],
        is_spaced: bool,
    ) {
        if is_spaced {
            self.push_separated::<F, true>(out, floats)
        } else {
            self.push_separated::<F, false>(out, floats)
        }
    }

    /// The separator is a constant here, as copying one of unknown length slows every float.
    fn push_separated<F: zmij::Float + Into<f64>, const IS_SPACED: bool>(
        &self,
        out: &mut String,
        floats: &[F],
    ) {
        let (separator, mut buffer) = (if IS_SPACED { ", " } else { "," }, zmij::Buffer::new());
        // An `f32` has shorter digits than the double that it equals.
        let mut may_be_short = size_of::<F>() == size_of::<f64>();
        for batch in floats.chunks(short_decimal::BATCH) {
            let doubles = batch.iter().map(|&float| float.into());
            if !doubles.clone().fold(true, |all, double: f64| all & self.is_laid_out(double.abs()))
            {
                for &float in batch {
                    self.push_shortest(out, buffer.format_finite(float), float.into().abs());
                    out.push_str(separator);
                }
                continue;
            }
            may_be_short = may_be_short && short_decimal::push_batch(out, doubles, separator);
            for &float in if may_be_short { &[] } else { batch } {
                out.push_str(buffer.format_finite(float));
                out.push_str(separator);
            }
        }
        out.truncate(out.len() - if floats.is_empty() { 0 } else { separator.len() });
    }

    /// Nearly all data lies in this range, which zmij and every style write out alike.
    #[inline]
    fn is_laid_out(&self, magnitude: f64) -> bool {
        self.point_zero & (magnitude < 100_000.0) & ((magnitude >= 0.002) | (magnitude == 0.0))
    }

    #[inline]
    fn push_shortest(&self, out: &mut String, shortest: &str, magnitude: f64) {
        if self.is_laid_out(magnitude) {
            out.push_str(shortest);
        } else {
            self.lay_out(out, shortest);
        }
    }

    fn lay_out(&self, out: &mut String, shortest: &str) {
        let (mantissa, exponent) = shortest.split_once('e').unwrap_or((shortest, "0"));
        let unsigned = mantissa.trim_start_matches('-');
        out.push_str(&mantissa[..mantissa.len() - unsigned.len()]);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));

        let mut all_digits = SmolStrBuilder::new();
        all_digits.push_str(whole);
        all_digits.push_str(fraction);
        let all_digits = all_digits.finish();
        let from_first = all_digits.trim_start_matches('0');
        let digits = from_first.trim_end_matches('0');
        if digits.is_empty() {
            return self.push_digits(out, "0", 1);
        }
        let exponent =
            exponent.parse().unwrap_or(0) + from_first.len() as i32 - fraction.len() as i32 - 1;
        if (self.least_plain..=self.most_plain).contains(&exponent) {
            return self.push_digits(out, digits, exponent + 1);
        }
        self.push_digits(out, digits, 1);
        out.extend(if exponent < 0 { [&self.exponent[..1], "-"] } else { [self.exponent, ""] });
        _ = write!(out, "{:01$}", exponent.unsigned_abs(), self.exponent_digits);
    }

    /// Appends `digits` with the point after the first `point` of them, adding zeros as needed.
    fn push_digits(&self, out: &mut String, digits: &str, point: i32) {
        let zeros = |count: i32| std::iter::repeat_n('0', count.max(0) as usize);
        let (whole, fraction) = digits.split_at((point.max(0) as usize).min(digits.len()));
        out.push_str(if whole.is_empty() { "0" } else { whole });
        out.extend(zeros(point - digits.len() as i32));
        if !fraction.is_empty() {
            out.push('.');
            out.extend(zeros(-point));
            out.push_str(fraction);
        } else if self.point_zero {
            out.push_str(".0");
        }
    }
}

/// Whether no float is infinite or NaN. It never stops early, so that it compiles to vectors.
pub fn are_finite<F: Copy + Into<f64>>(floats: &[F]) -> bool {
    floats.iter().fold(true, |are_finite, &float| are_finite & float.into().is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(style: FloatStyle, floats: &[f64]) -> String {
        let mut out = String::new();
        for &float in floats {
            style.push_f64(&mut out, float);
            out.push(' ');
        }
        out
    }

    #[test]
    fn each_style_has_its_layout() {
        let floats = [-0.0, 100.0, 0.001, -2.5e-7, 1.5e17];
        assert_eq!(written(FloatStyle::COMMON, &floats), "-0.0 100.0 0.001 -2.5e-7 1.5e17 ");
        assert_eq!(
            written(FloatStyle::PLAIN, &floats),
            "-0.0 100.0 0.001 -0.00000025 150000000000000000.0 "
        );
        let padded = FloatStyle {
            point_zero: false,
            exponent: "E+",
            exponent_digits: 2,
            ..FloatStyle::COMMON
        };
        assert_eq!(written(padded, &floats), "-0 100 0.001 -2.5E-07 1.5E+17 ");
    }

    #[test]
    fn a_row_is_its_floats_one_by_one() {
        let floats: Vec<f64> = (-40..40)
            .map(|step| f64::from(step) / 8.0)
            .chain((-40..40).map(|power| -1.5_f64.powi(power)))
            .chain([0.0, f64::MIN])
            .collect();
        let mut row = String::new();
        FloatStyle::COMMON.push_row(&mut row, &floats, true);
        assert_eq!(row, written(FloatStyle::COMMON, &floats).trim_end().replace(' ', ", "));
    }

    #[test]
    fn of_two_equally_near_spellings_the_even_one_wins() {
        let mut out = String::new();
        FloatStyle::COMMON.push_f32(&mut out, 153.0 / 512.0);
        assert_eq!(out, "0.29882812");
    }
}
