//! The block of a tensor.

use tensorlit_base::{Code, Error, Result, internal::quote};
use tensorlit_kind::{
    CellType, Dialect,
    internal::jazz::{MAX_EXTENT, MAX_RANK, has_na},
};
use tensorlit_value::{Tensor, Value};

use super::{
    output::{Output, check_size, measure},
    refusal,
};
use crate::{
    cell::{BlockCell, PIECE_BYTES, by_cell_type, holds_na, load, store},
    layout::{Content, buffer},
};

/// A tensor whose type, shape and size fit a block. Its cells are checked as they are written.
pub(super) struct TensorPlan<'a> {
    pub(super) tensor: &'a Tensor,
    pub(super) code: i32,
    pub(super) bytes: u64,
    cell: CellType,
    strides: [i32; MAX_RANK],
    last_idx: usize,
}

impl<'a> TensorPlan<'a> {
    pub(super) fn new(value: &'a Value) -> Result<Self> {
        let Value::Tensor(tensor) = value else {
            let message = format!("a block needs a dense tensor here, not {}", value.sort());
            return Err(refusal(message));
        };
        let coded = tensor.cell_type().and_then(|cell| Some((cell, Content::Tensor(cell).code()?)));
        let (cell, code) = coded.ok_or_else(|| {
            let item = tensor.cells().item_type();
            let item = quote(&item.required().display(Dialect::Signature).to_string());
            refusal(format!("a block has no cells of type {item}"))
        })?;
        let strides = strides(tensor.shape())?;
        let texts = tensor.cells().texts().into_iter().flatten();
        let string_bytes: usize = texts.map(|text| text.map_or(0, str::len) + 1).sum();
        let last_idx = buffer::FIRST_STRING + string_bytes;
        let bytes = measure(code, tensor.cells().len(), last_idx + buffer::SPARE_BYTES);
        check_size(bytes)?;
        Ok(Self { tensor, code, bytes, cell, strides, last_idx })
    }

    pub(super) fn dropped_names(&self) -> Option<Error> {
        let names: Vec<String> = self.tensor.axis_names()?.map(quote).collect();
        let message = format!("a block has no place for axis names: {}", names.join(", "));
        Some(Error::new(Code::WarnDropped, message))
    }

    pub(super) fn write(&self, output: &mut Output) -> Result<()> {
        let (tensor, cells) = (self.tensor, self.tensor.cells());
        let first_missing = cells.first_missing();
        if let Some(position) = first_missing.filter(|_| !has_na(self.cell)) {
            let message = format!("a cell is missing, but Jazz's {} has no NA", self.cell);
            return Err(refusal(message).in_cell(tensor.shape(), position));
        }

        let start = output.open(self.code, cells.len(), &self.strides[..tensor.shape().len()]);
        let bytes = &mut output.bytes;
        by_cell_type!(
            self.cell,
            push_cells(bytes, self, first_missing),
            push_offsets(bytes, tensor)
        )?;
        let size = self.last_idx + buffer::SPARE_BYTES;
        output.push_buffer(self.cell == CellType::Text, self.last_idx, size, |bytes| {
            for text in cells.texts().into_iter().flatten() {
                bytes.extend_from_slice(text.unwrap_or_default().as_bytes());
                bytes.push(0);
            }
        });
        output.seal(start, first_missing.is_some());
        Ok(())
    }
}

fn strides(shape: &[usize]) -> Result<[i32; MAX_RANK]> {
    if !(1..=MAX_RANK).contains(&shape.len()) {
        return Err(refusal(format!("a block has ranks 1 to {MAX_RANK}, not {}", shape.len())));
    }
    if shape[1..].contains(&0) {
        let message =
            format!("only the first extent of a block may be 0, but the shape is {shape:?}");
        return Err(refusal(message));
    }
    let mut strides = [0; MAX_RANK];
    for (axis, stride) in strides[..shape.len()].iter_mut().enumerate() {
        // A tensor's extents other than 0 never overflow when multiplied.
        *stride = shape[axis + 1..].iter().product::<usize>().try_into().map_err(|_| {
            refusal(format!(
                "a row of a block has at most {MAX_EXTENT} cells, but the shape is {shape:?}"
            ))
        })?;
    }
    Ok(strides)
}

fn push_cells<T: BlockCell, const WIDTH: usize>(
    bytes: &mut Vec<u8>,
    plan: &TensorPlan<'_>,
    first_missing: Option<usize>,
) -> Result<()> {
    let cells = plan.tensor.cells();
    let mut positions = 0..0;
    for piece in cells.as_slice::<T>().unwrap_or_default().chunks(PIECE_BYTES / WIDTH) {
        positions = positions.end..positions.end + piece.len();
        let start = bytes.len();
        bytes.extend(piece.iter().flat_map(|cell| store::<WIDTH>(cell.to_pattern())));
        let Some(na) = T::NA else { continue };

        let written = bytes[start..].as_chunks_mut::<WIDTH>().0;
        if holds_na::<T, WIDTH>(written)
            && let Some((position, _)) = (positions.clone().zip(&*written))
                .find(|&(position, cell)| load(cell) == na && !cells.is_missing(position))
        {
            return Err(taken_for_na(plan, position));
        }
        if first_missing.is_some_and(|first| first < positions.end) {
            for (position, cell) in positions.clone().zip(written) {
                if cells.is_missing(position) {
                    *cell = store(na);
                }
            }
        }
    }
    Ok(())
}

fn taken_for_na(plan: &TensorPlan<'_>, position: usize) -> Error {
    let cell = plan.tensor.cells().get(position).unwrap_or(Value::Null);
    let message = format!("{cell} has the bits that stand for NA in a block of {}", plan.cell);
    let error = refusal(message).in_cell(plan.tensor.shape(), position);
    match plan.cell {
        CellType::I32 => error.with_help("cast the cells to LONG_INTEGER"),
        CellType::F16 | CellType::Bf16 | CellType::F32 => {
            error.with_help("cast the cells to DOUBLE, in which this NaN is not NA")
        }
        _ => error,
    }
}

fn push_offsets(bytes: &mut Vec<u8>, tensor: &Tensor) -> Result<()> {
    let mut next = buffer::FIRST_STRING;
    for (position, text) in tensor.cells().texts().into_iter().flatten().enumerate() {
        let offset = match text {
            None => buffer::NA_STRING,
            Some("") => buffer::EMPTY_STRING,
            Some(text) if text.contains('\0') => {
                let message =
                    format!("{} holds a zero byte, which ends a string in a block", quote(text));
                return Err(refusal(message).in_cell(tensor.shape(), position));
            }
            Some(_) => next,
        };
        bytes.extend_from_slice(&(offset as i32).to_le_bytes());
        next += text.map_or(0, str::len) + 1;
    }
    Ok(())
}
