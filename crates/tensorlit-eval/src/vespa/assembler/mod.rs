//! Putting a tensor together from the cells or the blocks of a literal or of JSON.

mod address;
mod block;

use std::borrow::Cow;

use tensorlit_base::{Code, Context, Error, Limit, Result, Span, internal::quote};
use tensorlit_value::{
    Cells, LabelledTensor, Tensor, Value,
    internal::{Strings, cell_count, charge_shape},
};

use super::{
    buffer::Buffer,
    layout::{Dimension, Layout, PerDimension},
    scatter::Scatter,
};

/// A tensor in the making. It takes either cells or whole blocks, never both.
///
/// - A cell is an address, then [`begin_cell`](Self::begin_cell) and one number.
/// - A block is an address, then [`begin_block`](Self::begin_block) and its runs, rows or hex.
#[derive(Debug)]
pub struct Assembler<'a> {
    layout: Layout<'a>,
    /// The positions of the mapped dimensions, in the order of the input.
    mapped: PerDimension<usize>,
    /// The positions of the indexed dimensions, in the order of the input.
    indexed: PerDimension<usize>,
    /// For each dimension, its size as far as it is known; 0 where nothing is.
    sizes: PerDimension<usize>,
    /// For each dimension, what the address that is being read gives.
    address: PerDimension<Option<Coordinate<'a>>>,
    labels: Strings,
    /// Where each block's address lies.
    block_spans: Vec<Span>,
    cells: Buffer,
    scatter: Option<Box<Scatter>>,
    /// Whether the order of the mapped dimensions played a part.
    has_nested_labels: bool,
    /// Whether the order of the indexed dimensions played a part.
    has_blocks: bool,
    /// The first hex block of another width than the cells.
    odd_hex: Option<Error>,
}

#[derive(Clone, Debug)]
enum Coordinate<'a> {
    Label(Cow<'a, str>),
    Index(usize),
}

impl<'a> Assembler<'a> {
    /// No cells yet.
    pub fn new(layout: Layout<'a>) -> Self {
        let dimensions = layout.dimensions.iter();
        Self {
            mapped: layout.levels(true),
            indexed: layout.levels(false),
            sizes: dimensions.clone().map(|dimension| dimension.bound.unwrap_or(0)).collect(),
            address: dimensions.map(|_| None).collect(),
            labels: Strings::default(),
            block_spans: Vec::new(),
            cells: Buffer::new(layout.cell_type),
            scatter: None,
            has_nested_labels: false,
            has_blocks: false,
            odd_hex: None,
            layout,
        }
    }

    /// How many dimensions are mapped.
    pub fn mapped_count(&self) -> usize {
        self.mapped.len()
    }

    /// How many dimensions are indexed.
    pub fn indexed_count(&self) -> usize {
        self.indexed.len()
    }

    /// Makes room for `blocks` blocks, as far as `text_bytes` bytes could spell them out.
    pub fn reserve(&mut self, blocks: usize, text_bytes: usize) {
        let sizes = self.indexed.iter().map(|&at| self.sizes[at]);
        self.cells.reserve(sizes.fold(blocks, usize::saturating_mul).min(text_bytes / 2));
        if !self.mapped.is_empty() {
            self.block_spans.reserve(blocks);
            self.labels = Strings::with_capacity(blocks, 0);
        }
    }

    /// Appends a number of the literal grammar.
    ///
    /// # Errors
    ///
    /// [`Code::OutOfRange`] if the cell type cannot hold it.
    #[inline]
    pub fn push_number(&mut self, text: &str, span: Span) -> Result<()> {
        self.cells.push_number(text).map_err(|error| error.at(span))
    }

    /// The tensor. `span` is that of all its cells.
    ///
    /// # Errors
    ///
    /// If a size is still unknown, a cell or a block came twice, or the zeros are past the limit.
    pub fn finish(self, span: Span, context: &mut Context) -> Result<Value> {
        self.assemble(span, context).map_err(|error| error.at(span))
    }

    fn assemble(mut self, span: Span, context: &mut Context) -> Result<Value> {
        context.limits().check(Limit::Depth, self.sizes.len())?;
        if let Some(&at) = self.indexed.iter().find(|&&at| self.sizes[at] == 0) {
            let message = format!("no cell shows the size of {}", self.name(at));
            let error = Error::new(Code::ShapeMismatch, message);
            return Err(error.with_help("give the size in the type"));
        }
        let blocks = if self.mapped.is_empty() { 1 } else { self.block_spans.len() };
        let sizes = self.indexed.iter().map(|&at| self.sizes[at]);
        let shape: PerDimension<usize> = [blocks].into_iter().chain(sizes).collect();
        charge_shape(&shape[usize::from(self.mapped.is_empty())..], context)?;
        if self.scatter.is_some() || (self.mapped.is_empty() && self.cells.len() == 0) {
            self.scatter.take().unwrap_or_default().spread(&mut self.cells, &shape, context)?;
        }
        debug_assert!(blocks == 0 || cell_count(&shape) == Some(self.cells.len()));
        let warnings = [self.order_warning(span), self.odd_hex.take()];

        let cells = alphabetical(self.cells.into_cells(), &shape, &self.indexed)?;
        let dimensions = &self.layout.dimensions;
        let value = if self.mapped.is_empty() {
            let names = dimensions.iter().map(|dimension| dimension.name);
            Tensor::new(&self.sizes, cells)?.with_axis_names(names)?.into()
        } else {
            let sized = dimensions.iter().zip(&self.sizes).map(|(dimension, &size)| {
                Dimension { bound: (!dimension.is_mapped).then_some(size), ..*dimension }.to_axis()
            });
            let what = if self.indexed.is_empty() { "cell" } else { "block" };
            let tensor = LabelledTensor::from_parts(sized.collect(), self.labels, cells);
            Value::from(tensor.map_err(|block| {
                let error = Error::new(Code::Duplicate, format!("this {what} is given twice"));
                error.at(self.block_spans[block])
            })?)
        };
        warnings.into_iter().flatten().for_each(|warning| context.warn(warning));
        Ok(value)
    }

    /// Whether these dimensions are read in another order than the type has them in.
    fn is_reordered<'p>(&self, levels: impl Iterator<Item = &'p usize>) -> bool {
        !levels.map(|&at| self.layout.dimensions[at].written_at).is_sorted()
    }

    fn order_warning(&self, span: Span) -> Option<Error> {
        let long_axes = self.indexed.iter().filter(|&&at| self.sizes[at] > 1);
        let moves_cells = self.has_blocks && self.is_reordered(long_axes);
        let moves_labels = self.has_nested_labels && self.is_reordered(self.mapped.iter());
        (moves_cells || moves_labels).then(|| {
            let message = "the cells are read with the dimensions in alphabetical order, \
                           not in the order in which the type lists them";
            let help = "list the dimensions in alphabetical order";
            Error::new(Code::WarnAmbiguous, message).at(span).with_help(help)
        })
    }

    /// The name of a dimension, for a message.
    fn name(&self, position: usize) -> String {
        quote(self.layout.dimensions[position].name)
    }
}

/// Blocks whose axes are the dimensions at `levels`, with those axes in alphabetical order.
fn alphabetical(cells: Cells, shape: &[usize], levels: &[usize]) -> Result<Cells> {
    if levels.is_sorted() || cells.is_empty() {
        return Ok(cells);
    }
    let mut order: Vec<usize> = (0..shape.len()).collect();
    order[1..].sort_unstable_by_key(|&axis| levels[axis - 1]);
    Ok(Tensor::new(shape, cells)?.transposed(&order).into_cells())
}
