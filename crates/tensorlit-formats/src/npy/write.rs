//! Writing a tensor, little-endian and in C order.

use tensorlit_base::{Code, Context, Error};
use tensorlit_kind::CellType;
use tensorlit_value::{Tensor, Value, internal::Strings};

use super::{
    CELL_TYPES,
    dtype::{MISSING_TIME, NUMBERS},
    header,
};
use crate::bytes::{clock::Unit, packed};

const MOST_AXES: usize = 64;

/// The first of these in which all cells are exact is used, as most tools know only the first two.
const FINE_UNITS: &[(&str, Unit)] =
    &[("us", Unit::MICROSECOND), ("ns", Unit::NANOSECOND), ("100ns", Unit::TICK)];

/// Writes a dense tensor as a file of version 1.0.
///
/// # Errors
///
/// [`Code::NotRepresentable`] for any other value, a cell type that NumPy lacks, a missing cell
/// that is not a date or time, text that ends in U+0000, or more than 64 axes.
/// [`Code::LimitExpansion`] if padding all text to the longest takes too much.
pub fn write(value: &Value, context: &mut Context) -> Result<Vec<u8>, Error> {
    let (tensor, cell) = packed::plain_tensor(value, "npy", CELL_TYPES, context)?;
    let rank = tensor.shape().len();
    if rank > MOST_AXES {
        let message = format!("npy cannot hold {rank} axes: NumPy allows {MOST_AXES}");
        return Err(Error::new(Code::NotRepresentable, message));
    }
    if let Some((code, _)) = NUMBERS.iter().find(|(_, known)| *known == cell) {
        packed::refuse_missing(tensor, "npy")?;
        let order = if packed::width(cell) == Some(1) { '|' } else { '<' };
        let mut file = header::write(&format!("{order}{code}"), tensor.shape());
        packed::pack(tensor.cells(), &mut file);
        return Ok(file);
    }
    match (cell, tensor.cells().strings()) {
        (_, Some(texts)) => write_texts(tensor, texts, context),
        (CellType::Date, _) => write_times(tensor, "M8", &[("D", Unit::DAY)]),
        (CellType::Timestamp, _) => write_times(tensor, "M8", &[("s", Unit::SECOND)]),
        (CellType::DateTime, _) => write_times(tensor, "M8", FINE_UNITS),
        _ => write_times(tensor, "m8", FINE_UNITS),
    }
}

fn write_texts(tensor: &Tensor, texts: &Strings, context: &mut Context) -> Result<Vec<u8>, Error> {
    packed::refuse_missing(tensor, "npy")?;
    if let Some(position) = texts.iter().position(|text| text.ends_with('\0')) {
        let message = "npy cannot hold text that ends in U+0000, which it pads with";
        return Err(Error::new(Code::NotRepresentable, message).in_cell(tensor.shape(), position));
    }
    let longest = texts.iter().map(|text| text.chars().count()).fold(1, usize::max);
    let width = longest * size_of::<char>();
    let padded = width.saturating_mul(texts.len());
    context.expand(padded.saturating_sub(texts.bytes() * size_of::<char>()))?;

    let mut file = header::write(&format!("<U{longest}"), tensor.shape());
    file.reserve_exact(padded);
    for text in texts.iter() {
        let end = file.len() + width;
        file.extend(text.chars().flat_map(|character| u32::from(character).to_le_bytes()));
        file.resize(end, 0);
    }
    Ok(file)
}

fn write_times(tensor: &Tensor, code: &str, units: &[(&str, Unit)]) -> Result<Vec<u8>, Error> {
    let (cells, mut misfit) = (tensor.cells(), 0);
    for (name, unit) in units {
        let counts = unit.counts(cells).and_then(|counts| {
            counts.iter().position(|&count| count == MISSING_TIME).map_or(Ok(counts), Err)
        });
        match counts {
            Ok(counts) => {
                let mut file = header::write(&format!("<{code}[{name}]"), tensor.shape());
                let stored = |(at, count)| if cells.is_missing(at) { MISSING_TIME } else { count };
                file.extend(counts.into_iter().enumerate().map(stored).flat_map(i64::to_le_bytes));
                return Ok(file);
            }
            Err(position) => misfit = position,
        }
    }
    let message = "npy cannot hold the least time, whose bits mean NaT";
    Err(Error::new(Code::NotRepresentable, message).in_cell(tensor.shape(), misfit))
}
