//! Converting one cell: exactly, or by a dialect's rules for casts.

use num_traits::{FromPrimitive, ToPrimitive};
use tensorlit_base::{Code, Error, Result};
use tensorlit_kind::{CellType, Dialect, Family, internal::jazz};

use super::{Bf16, BigInt, Date, DateTime, Decimal, F16, Scalar, Timestamp};

/// The same value in another type, if that type has it.
pub fn exact_scalar(scalar: &Scalar, to: CellType) -> Option<Scalar> {
    let converted = nearest(scalar, to)?;
    (nearest(&converted, scalar.cell_type()).as_ref() == Some(scalar)).then_some(converted)
}

/// The cell after a cast that the dialect's policy allows.
///
/// # Errors
///
/// [`Code::OutOfRange`] if the cell does not survive.
pub fn cast_scalar(scalar: &Scalar, to: CellType, dialect: Dialect) -> Result<Scalar> {
    let converted = match (dialect, scalar, to) {
        _ if scalar.cell_type() == to => return Ok(scalar.clone()),
        (Dialect::Rexl, &Scalar::U64(bits), CellType::I64) => Some(Scalar::I64(bits as i64)),
        (Dialect::Rexl, ..) => nearest(scalar, to),
        (Dialect::Vespa, _, CellType::Bf16) => match nearest_finite(scalar, CellType::F32) {
            Some(Scalar::F32(float)) => Some(Scalar::Bf16(Bf16::truncate(float))),
            _ => None,
        },
        (Dialect::Jazz, ..) => nearest_finite(scalar, to).filter(|cell| match Number::of(cell) {
            Some(Number::Integer(integer)) => {
                jazz::integer_range(to).is_none_or(|(least, _)| least <= integer)
            }
            _ => true,
        }),
        _ => nearest_finite(scalar, to),
    };
    converted.ok_or_else(|| misfit(Code::OutOfRange, scalar, to.label(dialect)))
}

pub(super) fn misfit(code: Code, scalar: &Scalar, target: &str) -> Error {
    Error::new(
        code,
        format!("{} does not fit {target}", crate::print::abridged(&scalar.clone().into())),
    )
}

fn nearest_finite(scalar: &Scalar, to: CellType) -> Option<Scalar> {
    let is_infinite =
        |cell: &Scalar| matches!(Number::of(cell), Some(Number::Float(f)) if f.is_infinite());
    nearest(scalar, to).filter(|converted| !is_infinite(converted) || is_infinite(scalar))
}

/// Rounds to nearest where the target is a float; every other conversion is exact or fails.
fn nearest(scalar: &Scalar, to: CellType) -> Option<Scalar> {
    match (scalar, to) {
        _ if scalar.cell_type() == to => Some(scalar.clone()),
        (Scalar::Char(character), CellType::Text) => Some(character.to_string().into()),
        (Scalar::Text(text), CellType::Char) => text.parse().ok().map(Scalar::Char),
        (Scalar::Date(date), _) => from_instant(Timestamp::from_date_and_time(*date, 0, 0, 0)?, to),
        (Scalar::Timestamp(instant), _) => from_instant(*instant, to),
        (Scalar::DateTime(moment), _) => match moment.to_timestamp() {
            (instant, 0) => from_instant(instant, to),
            _ => None,
        },
        _ if to.family() == Some(Family::Float) => Number::of(scalar)?.to_float(to),
        (_, CellType::Decimal) => Number::of(scalar)?.to_decimal().map(Scalar::Decimal),
        (_, CellType::BigInt) => Number::of(scalar)?.to_big().map(Scalar::BigInt),
        _ => from_integer(Number::of(scalar)?.to_integer()?, to),
    }
}

fn from_instant(instant: Timestamp, to: CellType) -> Option<Scalar> {
    let seconds = instant.unix_seconds();
    match to {
        CellType::Timestamp => Some(instant.into()),
        CellType::DateTime => DateTime::from_timestamp(instant, 0).map(Scalar::from),
        CellType::Date if seconds % 86_400 == 0 => {
            Some(Date::from_unix_days((seconds / 86_400).try_into().ok()?).into())
        }
        _ => None,
    }
}

fn from_integer(integer: i128, to: CellType) -> Option<Scalar> {
    let (least, most) = to.integer_range()?;
    (least..=most).contains(&integer).then(|| wrapped_scalar(integer, to))
}

/// The low bits of an integer, as a cell of a type that has an integer range.
pub fn wrapped_scalar(integer: i128, to: CellType) -> Scalar {
    match to {
        CellType::Bool => Scalar::Bool(integer == 1),
        CellType::Bool32 => Scalar::Bool32(integer == 1),
        CellType::U8 => Scalar::U8(integer as u8),
        CellType::I8 => Scalar::I8(integer as i8),
        CellType::U16 => Scalar::U16(integer as u16),
        CellType::I16 => Scalar::I16(integer as i16),
        CellType::U32 => Scalar::U32(integer as u32),
        CellType::I32 => Scalar::I32(integer as i32),
        CellType::Factor => Scalar::Factor(integer as i32),
        CellType::Grade => Scalar::Grade(integer as i32),
        CellType::U64 => Scalar::U64(integer as u64),
        _ => Scalar::I64(integer as i64),
    }
}

/// Any numeric cell, without loss.
#[derive(Clone, Copy)]
enum Number<'a> {
    Integer(i128),
    Big(&'a BigInt),
    Float(f64),
    Decimal(Decimal),
}

impl<'a> Number<'a> {
    fn of(scalar: &'a Scalar) -> Option<Self> {
        Some(match *scalar {
            Scalar::Bool(cell) | Scalar::Bool32(cell) => Self::Integer(cell.into()),
            Scalar::U8(cell) => Self::Integer(cell.into()),
            Scalar::I8(cell) => Self::Integer(cell.into()),
            Scalar::U16(cell) => Self::Integer(cell.into()),
            Scalar::I16(cell) => Self::Integer(cell.into()),
            Scalar::U32(cell) => Self::Integer(cell.into()),
            Scalar::I32(cell) | Scalar::Factor(cell) | Scalar::Grade(cell) => {
                Self::Integer(cell.into())
            }
            Scalar::U64(cell) => Self::Integer(cell.into()),
            Scalar::I64(cell) => Self::Integer(cell.into()),
            Scalar::BigInt(ref big) => big.to_i128().map_or(Self::Big(big), Self::Integer),
            Scalar::F16(cell) => Self::Float(cell.to_f32().into()),
            Scalar::Bf16(cell) => Self::Float(cell.to_f32().into()),
            Scalar::F32(cell) => Self::Float(cell.into()),
            Scalar::F64(cell) => Self::Float(cell),
            Scalar::Decimal(cell) => Self::Decimal(cell),
            _ => return None,
        })
    }

    fn to_integer(self) -> Option<i128> {
        match self {
            Self::Integer(integer) => Some(integer),
            Self::Big(_) => None,
            Self::Float(float) => float.to_i128().filter(|_| float.fract() == 0.0),
            Self::Decimal(decimal) => {
                let unit = 10_i128.pow(decimal.scale());
                (decimal.mantissa() % unit == 0).then(|| decimal.mantissa() / unit)
            }
        }
    }

    fn to_big(self) -> Option<BigInt> {
        match self {
            Self::Float(float) if float.fract() == 0.0 => {
                num_bigint::BigInt::from_f64(float).map(BigInt::from_inner)
            }
            _ => self.to_integer().map(BigInt::from),
        }
    }

    fn to_decimal(self) -> Option<Decimal> {
        let Self::Float(float) = self else { return Decimal::new(self.to_integer()?, 0) };
        // With k binary places a float has k decimal places, as n / 2^k is n * 5^k / 10^k.
        (0..=28).find_map(|scale| {
            let whole = Self::Float(float * f64::from(1 << scale)).to_integer()?;
            Decimal::new(whole.checked_mul(5_i128.pow(scale))?, scale)
        })
    }

    fn to_float(self, to: CellType) -> Option<Scalar> {
        Some(match (self, to) {
            (Self::Integer(integer), CellType::F32) => Scalar::F32(integer as f32),
            (Self::Big(big), CellType::F32) => Scalar::F32(big.inner().to_f32()?),
            (Self::Decimal(decimal), CellType::F32) => {
                Scalar::F32(decimal.to_string().parse().ok()?)
            }
            (_, CellType::F32) => Scalar::F32(self.to_f64()? as f32),
            (_, CellType::F16) => Scalar::F16(F16::from_f64(self.to_f64_for_rounding()?)),
            (_, CellType::Bf16) => Scalar::Bf16(Bf16::from_f64(self.to_f64_for_rounding()?)),
            _ => Scalar::F64(self.to_f64()?),
        })
    }

    fn to_f64(self) -> Option<f64> {
        match self {
            Self::Integer(integer) => Some(integer as f64),
            Self::Big(big) => big.inner().to_f64(),
            Self::Float(float) => Some(float),
            Self::Decimal(decimal) => decimal.to_string().parse().ok(),
        }
    }

    /// Folds an integer's low bits into one, so that only the later rounding to 16 bits rounds.
    fn to_f64_for_rounding(self) -> Option<f64> {
        let Self::Integer(integer) = self else { return self.to_f64() };
        let magnitude = integer.unsigned_abs();
        let spare = (u128::BITS - magnitude.leading_zeros()).saturating_sub(f64::MANTISSA_DIGITS);
        let sticky = u128::from(magnitude.trailing_zeros() < spare);
        Some(((((magnitude >> spare) | sticky) << spare) as f64).copysign(integer as f64))
    }
}
