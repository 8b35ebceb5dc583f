//! Choosing the target's cell type for cells of a type that it lacks.

use tensorlit_base::Result;
use tensorlit_kind::{CellType, Dialect, Family, Type, internal::jazz};

use super::{Reshaper, Target};
use crate::{Cells, Value, cell::exact_scalar, cells::CellsBuilder, print::abridged};

impl Reshaper<'_> {
    /// Packed cells in the target's narrowest type that holds all values of theirs, or else in one
    /// in which these cells are exact.
    pub(super) fn cells(&self, cells: &Cells, shape: &[usize]) -> Result<Cells> {
        let Some(from) = cells.cell_type() else { return Ok(cells.clone()) };
        let needs_na = matches!(self.target, Target::Dialect(Dialect::Jazz))
            && cells.first_missing().is_some();
        let has = |cell| self.target.has(cell) && (!needs_na || jazz::has_na(cell));
        if let Some(to) = lossless_type(from, has) {
            return self.exactly(cells, to, shape);
        }
        let mut attempts = second_choices(from)
            .iter()
            .filter(|&&to| has(to))
            .map(|&to| self.exactly(cells, to, shape));
        let first =
            attempts.next().unwrap_or_else(|| Err(self.refusal(&format!("cells of type {from}"))));
        first.or_else(|refusal| attempts.find(Result::is_ok).unwrap_or(Err(refusal)))
    }

    pub(super) fn exactly(&self, cells: &Cells, to: CellType, shape: &[usize]) -> Result<Cells> {
        if cells.cell_type() == Some(to) {
            return Ok(cells.clone());
        }
        let item = if cells.has_mask() { Type::from(to).optional() } else { to.into() };
        let mut builder = CellsBuilder::new(&item, cells.len());
        for (position, cell) in cells.iter().enumerate() {
            let exact = cell
                .as_scalar()
                .map_or(Some(Value::Null), |cell| exact_scalar(cell, to).map(Value::from));
            builder.push(exact.ok_or_else(|| {
                self.refusal(&format!("{} exactly", abridged(&cell))).in_cell(shape, position)
            })?);
        }
        Ok(builder.finish())
    }

    /// The cells, for a target that has no missing ones.
    pub(super) fn present(&self, cells: &Cells, shape: &[usize]) -> Result<Cells> {
        match cells.first_missing() {
            Some(position) => Err(self.refusal("a missing cell").in_cell(shape, position)),
            None => Ok(cells.clone().without_clear_mask()),
        }
    }
}

/// `from` itself, or else the narrowest type that holds all its values.
pub(super) fn lossless_type(from: CellType, has: impl Fn(CellType) -> bool) -> Option<CellType> {
    let wider = CellType::ALL.iter().copied().filter(|&to| holds_all(from, to));
    [from].into_iter().chain(wider).find(|&cell| has(cell))
}

fn holds_all(from: CellType, to: CellType) -> bool {
    use CellType::*;
    let Some((least, most)) = from.integer_range() else {
        return matches!(
            (from, to),
            (F16 | Bf16, F32) | (F16 | Bf16 | F32, F64) | (Char, Text) | (Date, Timestamp)
        );
    };
    let fits_bits = |bits: u32| most <= 1 << bits;
    match to {
        BigInt | Decimal => true,
        Bool | Bool32 => most == 1,
        Bf16 => fits_bits(8),
        F16 => fits_bits(11),
        F32 => fits_bits(f32::MANTISSA_DIGITS),
        F64 => fits_bits(f64::MANTISSA_DIGITS),
        _ => {
            to.family() == Some(Family::Int)
                && to.integer_range().is_some_and(|to| to.0 <= least && most <= to.1)
        }
    }
}

/// Wide types first, so that the choice depends on the cells as little as it can.
fn second_choices(from: CellType) -> &'static [CellType] {
    use CellType::*;
    match from {
        Date | Timestamp | DateTime => &[Timestamp, DateTime, Date],
        Text | Char | Duration => &[],
        Decimal => &[F64, I64, U64, BigInt],
        _ => &[I64, U64, Decimal, F64],
    }
}
