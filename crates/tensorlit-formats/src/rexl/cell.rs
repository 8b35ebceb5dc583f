//! Writing one cell.

use tensorlit_base::{Code, Error, Result, internal::is_unsafe_to_show};
use tensorlit_kind::{CellType, Dialect};
use tensorlit_value::{
    DateTime, Duration, Scalar,
    internal::{FloatStyle, cast_scalar},
};

const TICKS_PER_MILLISECOND: u32 = 10_000;

/// A cell of this type, if Rexl has it.
pub(super) fn zero(cell: CellType) -> Option<Scalar> {
    match cell {
        CellType::Text => Some("".into()),
        CellType::DateTime => Some(DateTime::default().into()),
        CellType::Duration => Some(Duration::default().into()),
        _ => cast_scalar(&Scalar::Bool(false), cell, Dialect::Rexl).ok(),
    }
}

pub(super) fn push(out: &mut String, cell: &Scalar) -> Result<()> {
    let name = cell.cell_type().name(Dialect::Rexl);
    let suffix = name.ok_or_else(|| super::lacks(&cell.cell_type().into()))?;
    match cell {
        Scalar::Bool(truth) => out.push_str(if *truth { "true" } else { "false" }),
        Scalar::I64(integer) => out.push_str(itoa::Buffer::new().format(*integer)),
        Scalar::BigInt(integer) => out.extend([&integer.to_string(), "ia"]),
        Scalar::F64(float) => push_double(out, *float),
        Scalar::F32(float) => push_single(out, *float)?,
        Scalar::Text(text) => push_text(out, text),
        Scalar::DateTime(date) => push_date(out, *date),
        Scalar::Duration(time) => push_time(out, *time),
        integer => out.extend([&integer.to_string(), suffix]),
    }
    Ok(())
}

fn push_double(out: &mut String, float: f64) {
    match float {
        f64::INFINITY => out.push_str("1/0"),
        f64::NEG_INFINITY => out.push_str("-1/0"),
        _ if float.is_nan() => out.push_str("0/0"),
        _ => FloatStyle::COMMON.push_f64(out, float),
    }
}

/// Arithmetic gives only `r8`, so an `r4` must be a literal.
fn push_single(out: &mut String, float: f32) -> Result<()> {
    if float.is_nan() {
        let error =
            Error::new(Code::NotRepresentable, "no Rexl expression gives a NaN of type `r4`");
        return Err(error.with_help("convert the cells to `r8` first"));
    }
    if float.is_infinite() {
        out.push_str(if float < 0.0 { "-1e39" } else { "1e39" });
    } else {
        let start = out.len();
        FloatStyle::COMMON.push_f32(out, float);
        // Rexl rounds twice, which the shortest digits do not always survive.
        if out[start..].parse().map(|double: f64| double as f32) != Ok(float) {
            out.truncate(start);
            FloatStyle::COMMON.push_f64(out, float.into());
        }
    }
    out.push_str("r4");
    Ok(())
}

fn push_text(out: &mut String, text: &str) {
    out.push('"');
    for character in text.chars() {
        match character {
            '"' | '\\' | '\n' | '\r' | '\t' => out.extend(character.escape_default()),
            _ if is_unsafe_to_show(character) => {
                out.push_str(&format!("\\u{:04X}", u32::from(character)));
            }
            _ => out.push(character),
        }
    }
    out.push('"');
}

fn push_date(out: &mut String, date: DateTime) {
    let (second, ticks) = date.to_timestamp();
    let ((year, month, day), [hour, minute, second]) = second.fields();
    let small = [month, day, hour, minute, second].map(i64::from);
    let fraction = [ticks / TICKS_PER_MILLISECOND, ticks % TICKS_PER_MILLISECOND].map(i64::from);
    push_call(out, "Date(", &[&[year][..], &small, &fraction].concat());
}

fn push_time(out: &mut String, time: Duration) {
    let [days, hours, minutes, seconds, ticks] = time.fields();
    let (milliseconds, ticks) = (ticks / TICKS_PER_MILLISECOND, ticks % TICKS_PER_MILLISECOND);
    let parts = [days, hours, minutes, seconds, milliseconds, ticks];
    push_call(out, "Time(", &parts.map(|part| i64::from(part) * time.ticks().signum()));
}

/// Leaves out the zeros at the end, but never the first argument.
fn push_call(out: &mut String, opener: &str, arguments: &[i64]) {
    let last = arguments.iter().rposition(|&argument| argument != 0).unwrap_or(0);
    for (index, &argument) in arguments[..=last].iter().enumerate() {
        out.push_str(if index == 0 { opener } else { ", " });
        out.push_str(itoa::Buffer::new().format(argument));
    }
    out.push(')');
}
