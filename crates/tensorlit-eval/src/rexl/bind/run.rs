//! Nests of plain numbers, which go from the text straight into buffers.

use tensorlit_ast::Run;
use tensorlit_base::{Result, Span};
use tensorlit_kind::Type;
use tensorlit_value::{Cell, Cells, Value, internal::CellsBuilder};

use super::{Binder, Bound};
use crate::{
    number::read_run,
    rexl::{items, literal, measure::SLOT},
};

impl Binder<'_, '_, '_> {
    pub(super) fn run(&mut self, run: &Run) -> Result<Bound> {
        let shape: Vec<usize> = run.shape().collect();
        let row_length = shape[shape.len() - 1];
        self.ledger.spell(8 * run.count() + run.count() / row_length * shape.len() * SLOT);
        let rows = if run.has_fraction() {
            self.floats(run).map(|cells| split(cells, row_length))
        } else {
            let mut cells = Vec::<i64>::new();
            read_run(self.source, run, &mut cells).ok().map(|()| split(cells, row_length))
        };
        let mut rows = rows.map_or_else(|| self.rows_of_any_size(run, row_length), Ok)?;
        for &size in shape[..shape.len() - 1].iter().rev() {
            let row = Type::sequence(rows[0].item_type());
            let nested = |chunk: &[Cells]| {
                let mut cells = CellsBuilder::new(&row, size);
                cells.extend(chunk.iter().cloned().map(Value::Sequence));
                cells.finish()
            };
            rows = rows.chunks(size).map(nested).collect();
        }
        Ok(Bound::constant(rows.swap_remove(0).into(), run.range().into()))
    }

    fn floats(&self, run: &Run) -> Option<Vec<f64>> {
        let is_negative_zero = |float: &f64| float.to_bits() == (-0.0_f64).to_bits();
        let mut cells = Vec::new();
        read_run(self.source, run, &mut cells).ok()?;
        if cells.iter().any(is_negative_zero) {
            // `-0` is an integer before it is a float, and so has no sign.
            for (cell, range) in cells.iter_mut().zip(run.cells(self.source)) {
                if is_negative_zero(cell) && !self.source[range].contains(['.', 'e', 'E']) {
                    *cell = 0.0;
                }
            }
        }
        Some(cells)
    }

    /// The rows of a run in which a number is too large for `i8` or `r8`.
    fn rows_of_any_size(&mut self, run: &Run, row_length: usize) -> Result<Vec<Cells>> {
        let mut numbers = Vec::with_capacity(run.count());
        for range in run.cells(self.source) {
            let (text, span) = (&self.source[range.clone()], Span::from(range));
            let number = match text.strip_prefix('-') {
                None => literal::number(text, span, self.ledger)?,
                Some(magnitude) => match literal::negated_minimum(magnitude) {
                    Some(minimum) => minimum,
                    None => {
                        let magnitude = literal::number(magnitude, span, self.ledger)?;
                        literal::negated(&magnitude, span, self.ledger)?
                    }
                },
            };
            self.ledger.spell(2 * SLOT + text.len());
            numbers.push(Bound::constant(number.into(), span));
        }
        let places: Vec<Span> = numbers.iter().map(|number| number.span).collect();
        let flat = self.sequence_of(numbers, &|at| places[at], run.range().into())?;
        let flat = flat.node.run(&mut Vec::new(), self.ledger)?;
        let cells = items::sequence(&flat)?;
        let starts = (0..cells.len()).step_by(row_length);
        Ok(starts.map(|start| cells.gather(start..start + row_length)).collect())
    }
}

fn split<T: Cell>(cells: Vec<T>, row_length: usize) -> Vec<Cells> {
    if cells.len() == row_length {
        return vec![cells.into()];
    }
    cells.chunks(row_length).map(Cells::from).collect()
}
