//! The cells of a tensor as Jazz literals.

use std::fmt::Write;

use tensorlit_base::{Error, Result};
use tensorlit_kind::CellType;
use tensorlit_value::{
    Scalar, Tensor, Timestamp,
    internal::{FloatStyle, are_finite, push_nested},
};

use super::{Spelling, not_in_jazz, string};

/// The end of the year 9999.
const LAST_SECOND: i64 = 253_402_300_799;

pub(super) fn push_tensor(out: &mut String, tensor: &Tensor, spelling: Spelling) -> Result<()> {
    let (shape, cells) = (tensor.shape(), tensor.cells());
    if cells.is_empty() {
        if shape != [0] || cells.cell_type() != Some(CellType::U8) {
            return Err(not_in_jazz("an empty tensor other than BYTE[0]"));
        }
        only_modern(spelling, "an empty tensor")?;
    }
    let floats =
        if spelling == Spelling::Classic { &FloatStyle::PLAIN } else { &FloatStyle::COMMON };
    // Doubles are most of what is written, so they go a row at a time.
    let doubles =
        cells.as_slice::<f64>().filter(|doubles| !cells.has_mask() && are_finite(doubles));
    if let (Some(doubles), Some((&length, rows))) = (doubles, shape.split_last()) {
        return push_nested(out, rows, spelling.separator(), |out, row| {
            out.push('[');
            floats.push_row(out, &doubles[row * length..][..length], spelling == Spelling::Modern);
            out.push(']');
            Ok(())
        });
    }
    push_nested(out, shape, spelling.separator(), |out, position| {
        let outcome = match cells.scalar(position) {
            Some(cell) => push_cell(out, &cell, spelling, floats),
            None => push_missing(out, tensor, spelling),
        };
        outcome.map_err(|error| error.in_cell(shape, position))
    })
}

fn push_missing(out: &mut String, tensor: &Tensor, spelling: Spelling) -> Result<()> {
    if let Some(cell) =
        tensor.cell_type().filter(|&cell| !tensorlit_kind::internal::jazz::has_na(cell))
    {
        return Err(not_in_jazz(format!("a missing cell of {cell}, which has no NA")));
    }
    out.push_str("NA");
    only_modern(spelling, "a missing cell")
}

fn push_cell(
    out: &mut String,
    cell: &Scalar,
    spelling: Spelling,
    floats: &FloatStyle,
) -> Result<()> {
    match *cell {
        Scalar::I32(i32::MIN)
        | Scalar::Factor(i32::MIN)
        | Scalar::Grade(i32::MIN)
        | Scalar::I64(i64::MIN) => {
            return Err(not_in_jazz(format!("{cell}, the NA pattern of {}", cell.cell_type())));
        }
        Scalar::Bool(flag) | Scalar::Bool32(flag) => out.push(if flag { '1' } else { '0' }),
        Scalar::I32(integer) => out.push_str(itoa::Buffer::new().format(integer)),
        Scalar::F64(float) if float.is_finite() => floats.push_f64(out, float),
        Scalar::F32(float) if float.is_finite() => floats.push_f32(out, float),
        Scalar::F64(_) | Scalar::F32(_) => return Err(not_in_jazz(format!("the float {cell}"))),
        Scalar::F16(half) => push_cell(out, &half.to_f32().into(), spelling, floats)?,
        Scalar::Bf16(half) => push_cell(out, &half.to_f32().into(), spelling, floats)?,
        Scalar::Text(ref text) => string::push(out, text, spelling)?,
        Scalar::Timestamp(instant) => push_time(out, instant, spelling)?,
        _ => _ = write!(out, "{cell}"),
    }
    Ok(())
}

fn push_time(out: &mut String, instant: Timestamp, spelling: Spelling) -> Result<()> {
    if !(1..=LAST_SECOND).contains(&instant.unix_seconds()) {
        return Err(not_in_jazz(format!(
            "{instant}: its times run from 1970-01-01 00:00:01 to the year 9999"
        )));
    }
    out.push_str(instant.to_string().replace('T', " ").trim_end_matches('Z'));
    only_modern(spelling, "a time")
}

fn only_modern(spelling: Spelling, what: &str) -> Result<()> {
    if spelling == Spelling::Modern {
        return Ok(());
    }
    let error: Error = not_in_jazz(format!("{what} in the classic spelling"));
    Err(error.with_help("write the modern spelling, with `--to jazz-modern`"))
}
