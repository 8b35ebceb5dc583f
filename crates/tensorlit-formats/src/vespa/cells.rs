//! What the writers share: a tensor's cells in their own type, as numbers and as bytes.

use std::{convert::Infallible, ops::Range};

use tensorlit_base::{Context, Result};
use tensorlit_value::{
    Bf16, VespaTensor,
    internal::{FloatStyle, are_finite, push_nested},
};

/// How a format writes cells.
#[derive(Clone, Copy)]
pub(super) struct NumberStyle {
    pub(super) floats: FloatStyle,
    /// Whether a space follows each comma.
    pub(super) is_spaced: bool,
    /// What stands around `NaN` and `Infinity`.
    pub(super) quote: &'static str,
    /// Whether a float or a bfloat16 is written as the double that it equals.
    pub(super) widens_floats: bool,
    /// Whether an int8 is written as the double that it equals.
    pub(super) widens_integers: bool,
}

impl NumberStyle {
    fn separator(&self) -> &'static str {
        if self.is_spaced { ", " } else { "," }
    }

    #[inline]
    fn push_double(&self, out: &mut String, cell: f64) {
        if cell.is_finite() {
            return self.floats.push_f64(out, cell);
        }
        let infinity = if cell > 0.0 { "Infinity" } else { "-Infinity" };
        out.extend([self.quote, if cell.is_nan() { "NaN" } else { infinity }, self.quote]);
    }

    #[inline(always)]
    fn push_float(&self, out: &mut String, cell: f32) {
        if self.widens_floats || !cell.is_finite() {
            self.push_double(out, cell.into());
        } else {
            self.floats.push_f32(out, cell);
        }
    }
}

/// The cells of all blocks.
#[derive(Clone, Copy)]
pub(super) enum Slice<'t> {
    Double(&'t [f64]),
    Float(&'t [f32]),
    Bfloat16(&'t [Bf16]),
    Int8(&'t [i8]),
}

impl<'t> Slice<'t> {
    pub(super) fn of(tensor: &'t VespaTensor) -> Self {
        let narrow = tensor.as_slice().map(Self::Float).or(tensor.as_slice().map(Self::Bfloat16));
        let narrow = narrow.or(tensor.as_slice().map(Self::Int8));
        narrow.unwrap_or(Self::Double(tensor.as_slice().unwrap_or_default()))
    }

    #[inline(always)]
    pub(super) fn push_cell(self, out: &mut String, position: usize, style: &NumberStyle) {
        match self {
            Self::Double(cells) => style.push_double(out, cells[position]),
            Self::Float(cells) => style.push_float(out, cells[position]),
            Self::Bfloat16(cells) => style.push_float(out, cells[position].to_f32()),
            Self::Int8(cells) => {
                out.push_str(itoa::Buffer::new().format(cells[position]));
                out.push_str(if style.widens_integers { ".0" } else { "" });
            }
        }
    }

    /// Appends the cells from `start` on as nested arrays.
    pub(super) fn push_block(
        self,
        out: &mut String,
        start: usize,
        shape: &[usize],
        style: &NumberStyle,
    ) {
        let Some((&length, rows)) = shape.split_last() else {
            return self.push_cell(out, start, style);
        };
        let Ok(()) = push_nested(out, rows, style.separator(), |out, row| {
            out.push('[');
            self.push_row(out, start + row * length..start + (row + 1) * length, style);
            out.push(']');
            Ok::<(), Infallible>(())
        });
    }

    fn push_row(self, out: &mut String, row: Range<usize>, style: &NumberStyle) {
        match self {
            Self::Double(cells) if are_finite(&cells[row.clone()]) => {
                style.floats.push_row(out, &cells[row], style.is_spaced)
            }
            Self::Float(cells) if !style.widens_floats && are_finite(&cells[row.clone()]) => {
                style.floats.push_row(out, &cells[row], style.is_spaced);
            }
            _ => {
                for position in row.clone() {
                    out.push_str(if position > row.start { style.separator() } else { "" });
                    self.push_cell(out, position, style);
                }
            }
        }
    }

    /// Appends the bits of some cells, big-endian.
    pub(super) fn push_bytes(self, out: &mut Vec<u8>, range: Range<usize>) {
        match self {
            Self::Double(cells) => {
                out.extend(cells[range].iter().flat_map(|cell| cell.to_be_bytes()))
            }
            Self::Float(cells) => {
                out.extend(cells[range].iter().flat_map(|cell| cell.to_be_bytes()))
            }
            Self::Bfloat16(cells) => {
                out.extend(cells[range].iter().flat_map(|cell| cell.to_bits().to_be_bytes()));
            }
            Self::Int8(cells) => out.extend(cells[range].iter().map(|cell| cell.cast_unsigned())),
        }
    }
}

/// The positions of the cells of a block.
pub(super) fn block_range(tensor: &VespaTensor, block: usize) -> Range<usize> {
    let length = tensor.block_len();
    block * length..(block + 1) * length
}

/// Pays for the names and the labels that so many addresses for each block will repeat.
pub(super) fn charge_addresses(
    tensor: &VespaTensor,
    per_block: usize,
    context: &mut Context,
) -> Result<()> {
    let names: usize = tensor.axes().iter().filter_map(|axis| axis.name()).map(str::len).sum();
    let blocks = 0..tensor.block_count();
    let labels: usize = blocks.flat_map(|block| tensor.labels(block)).map(str::len).sum();
    let names = names + r#"{"address":{},"value":}"#.len();
    context.expand(names.saturating_mul(tensor.block_count()).saturating_mul(per_block))?;
    context.expand(labels.saturating_mul(per_block.saturating_sub(1)))
}
