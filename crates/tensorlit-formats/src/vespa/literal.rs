//! The canonical literal.

use tensorlit_base::{Code, Context, Error, Result, internal::quote};
use tensorlit_kind::{Axis, internal::vespa::is_name};
use tensorlit_value::{VespaTensor, internal::FloatStyle};

use super::cells::{NumberStyle, Slice, charge_addresses};

/// Java's `Double.toString`: `100.0`, `1.0E7`, `2.5E-4`.
const JAVA: FloatStyle =
    FloatStyle { least_plain: -3, most_plain: 6, exponent: "E", ..FloatStyle::COMMON };
const DENSE: NumberStyle = NumberStyle {
    floats: JAVA,
    is_spaced: true,
    quote: "",
    widens_floats: false,
    widens_integers: false,
};
const LABELLED: NumberStyle = NumberStyle { widens_floats: true, widens_integers: true, ..DENSE };

pub(super) fn write(tensor: &VespaTensor, context: &mut Context) -> Result<String> {
    let (cells, mut out) = (Slice::of(tensor), format!("{}:", tensor.kind()));
    // Java reads a block of one cell only with one pair of brackets.
    let is_single = tensor.block_len() == 1 && !tensor.block_shape().is_empty();
    let shape = if is_single { &[1] } else { tensor.block_shape() };
    if tensor.mapped_count() == 0 && !shape.is_empty() {
        cells.push_block(&mut out, 0, shape, &DENSE);
        return Ok(out);
    }
    out.push('{');
    match tensor.mapped_count() {
        0 => cells.push_cell(&mut out, 0, &DENSE),
        1 => {
            for (index, block) in tensor.sorted_blocks().into_iter().enumerate() {
                out.push_str(if index > 0 { ", " } else { "" });
                tensor.labels(block).try_for_each(|label| push_label(&mut out, label))?;
                out.push(':');
                cells.push_block(&mut out, block * tensor.block_len(), shape, &LABELLED);
            }
        }
        _ if tensor.block_count() == 0 => {}
        _ => {
            charge_addresses(tensor, tensor.block_len(), context)?;
            let mut general = General { tensor, cells, out: &mut out, address: String::new() };
            general.push_cells(tensor.axes(), 0, &tensor.sorted_blocks(), 0)?;
            out.truncate(out.len() - ", ".len());
        }
    }
    out.push('}');
    Ok(out)
}

/// The general form, in which cells are sorted by their whole address, and so blocks interleave.
struct General<'t> {
    tensor: &'t VespaTensor,
    cells: Slice<'t>,
    out: &'t mut String,
    /// The elements so far, each with a comma in front.
    address: String,
}

impl General<'_> {
    /// Appends, each with `, ` after it, the cells under the address so far: those of `blocks`,
    /// which agree in their first `level` labels, in their `row`th part along the earlier indexes.
    fn push_cells(
        &mut self,
        axes: &[Axis],
        level: usize,
        blocks: &[usize],
        row: usize,
    ) -> Result<()> {
        let tensor = self.tensor;
        let Some((axis, inner)) = axes.split_first() else {
            self.out.extend(["{", &self.address[1..], "}:"]);
            self.cells.push_cell(self.out, blocks[0] * tensor.block_len() + row, &LABELLED);
            self.out.push_str(", ");
            return Ok(());
        };
        self.address.extend([",", axis.name().unwrap_or_default(), ":"]);
        let stem = self.address.len();
        if let Some(size) = axis.size().as_fixed() {
            for index in in_text_order(size) {
                self.address.truncate(stem);
                self.address.push_str(itoa::Buffer::new().format(index));
                self.push_cells(inner, level, blocks, row * size + index)?;
            }
        } else {
            let label = |block: usize| tensor.labels(block).nth(level).unwrap_or_default();
            for group in blocks.chunk_by(|&a, &b| label(a) == label(b)) {
                self.address.truncate(stem);
                push_label(&mut self.address, label(group[0]))?;
                self.push_cells(inner, level + 1, group, row)?;
            }
        }
        Ok(())
    }
}

/// The numbers below `size`, sorted by their digits: 0, 1, 10, 11, 2, …
fn in_text_order(size: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(0_usize), move |&previous| {
        if previous == 0 {
            return (size > 1).then_some(1);
        }
        if previous.saturating_mul(10) < size {
            return Some(previous * 10);
        }
        let mut stem = previous;
        while stem % 10 == 9 || stem + 1 == size {
            stem /= 10;
        }
        (stem > 0).then_some(stem + 1)
    })
}

fn push_label(out: &mut String, label: &str) -> Result<()> {
    let is_tail = |tail: &str| {
        let tail = tail.trim_start_matches('$');
        tail.is_empty() || is_name(tail)
    };
    let mark = match label {
        _ if is_name(label) || label.strip_prefix('-').is_some_and(is_tail) => "",
        _ if !label.contains('\'') => "'",
        _ if !label.contains('"') => "\"",
        _ => {
            let message =
                format!("no literal can hold the label {}, with both quotes", quote(label));
            return Err(Error::new(Code::NotRepresentable, message).with_help("write `vespa-json`"));
        }
    };
    out.extend([mark, label, mark]);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn indexes_sort_as_text() {
        for size in (1..130).chain([1000, 1001, 1999]) {
            let mut sorted: Vec<usize> = (0..size).collect();
            sorted.sort_by_key(usize::to_string);
            assert_eq!(in_text_order(size).collect::<Vec<_>>(), sorted);
        }
    }
}
