//! Cells that come one at a time, and find their place only once all sizes are known.

use std::collections::HashMap;

use foldhash::fast::RandomState;
use tensorlit_base::{Code, Context, Error, Result, Span, internal::CELL_BYTES};
use tensorlit_value::internal::cell_count;

use super::buffer::Buffer;

/// The addresses of the cells in a [`Buffer`], in the order in which they came.
#[derive(Debug, Default)]
pub(super) struct Scatter {
    /// Each block's labels, each followed by a byte that UTF-8 never has, and its position.
    blocks: HashMap<Vec<u8>, usize, RandomState>,
    key: Vec<u8>,
    /// For each cell, the position of its block and then its indexes.
    coordinates: Vec<usize>,
    spans: Vec<Span>,
}

impl Scatter {
    /// Notes the address of a cell, and tells whether it is the first of its block.
    pub(super) fn push<'l>(
        &mut self,
        labels: impl Iterator<Item = &'l str>,
        indexes: impl Iterator<Item = usize>,
        span: Span,
    ) -> bool {
        self.key.clear();
        for label in labels {
            self.key.extend_from_slice(label.as_bytes());
            self.key.push(0xFF);
        }
        let known = self.blocks.get(&self.key).copied();
        self.coordinates.push(known.unwrap_or(self.blocks.len()));
        if known.is_none() {
            self.blocks.insert(self.key.clone(), self.blocks.len());
        }
        self.coordinates.extend(indexes);
        self.spans.push(span);
        known.is_none()
    }

    /// Spreads the cells over `shape`, the count of blocks and then their sizes, with zeros between.
    pub(super) fn spread(
        self,
        cells: &mut Buffer,
        shape: &[usize],
        context: &mut Context,
    ) -> Result<()> {
        let count = cell_count(shape).unwrap_or(usize::MAX);
        context.expand(count.saturating_sub(cells.len()).saturating_mul(CELL_BYTES))?;

        let positions = self.coordinates.chunks_exact(shape.len()).map(|coordinates| {
            coordinates.iter().zip(shape).fold(0, |position, (index, size)| position * size + index)
        });
        let mut taken = vec![0_u8; count.div_ceil(8)];
        for (position, &span) in positions.clone().zip(&self.spans) {
            let (byte, bit) = (&mut taken[position / 8], 1 << (position % 8));
            if *byte & bit != 0 {
                return Err(Error::new(Code::Duplicate, "this cell is given twice").at(span));
            }
            *byte |= bit;
        }
        cells.scatter(positions, count);
        Ok(())
    }
}
