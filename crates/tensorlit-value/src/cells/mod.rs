//! The items of a tensor or a sequence.

mod builder;
mod from;
mod mask;
mod strings;

use std::sync::Arc;

use tensorlit_kind::{CellType, Type};

use crate::{Cell, Record, Scalar, Value, cell::Buffer, names::Names};
pub use builder::{CellsBuilder, common_type};
use mask::Mask;
pub use strings::Strings;

/// Items of one type: the cells of a tensor, or a sequence. Cheap to clone.
///
/// Scalars are packed in one buffer, with a mask where some may be missing. Records are stored as
/// columns that share their names. Other items are kept as values.
///
/// ```
/// use tensorlit_value::{Cells, Value};
///
/// let cells = Cells::from(vec![Some(1.5_f32), None]);
/// assert_eq!(cells.as_slice::<f32>(), Some(&[1.5, 0.0][..]));
/// assert_eq!(cells.get(1), Some(Value::Null));
/// ```
#[derive(Clone, Debug)]
pub struct Cells(Arc<Store>);

#[derive(Clone, Debug)]
enum Store {
    /// Having a mask, even a clear one, makes the item type optional.
    Packed(Buffer, Option<Mask>),
    Table {
        names: Names,
        columns: Vec<Cells>,
        rows: usize,
    },
    Values(Type, Vec<Value>),
}

impl Cells {
    #[inline]
    pub(crate) fn packed(buffer: Buffer) -> Self {
        Self(Arc::new(Store::Packed(buffer, None)))
    }

    /// How many items there are.
    #[inline]
    pub fn len(&self) -> usize {
        match &*self.0 {
            Store::Packed(buffer, _) => buffer.len(),
            Store::Table { rows, .. } => *rows,
            Store::Values(_, values) => values.len(),
        }
    }

    /// Whether there are no items.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The cell type, if the items are packed scalars.
    pub fn cell_type(&self) -> Option<CellType> {
        self.buffer().map(Buffer::cell_type)
    }

    /// The type that every item has.
    pub fn item_type(&self) -> Type {
        match &*self.0 {
            Store::Packed(buffer, None) => buffer.cell_type().into(),
            Store::Packed(buffer, Some(_)) => Type::from(buffer.cell_type()).optional(),
            Store::Table { names, columns, .. } => {
                names.record_type(columns.iter().map(Self::item_type))
            }
            Store::Values(item, _) => item.clone(),
        }
    }

    /// The packed cells, if they are stored as `T`. What stands for a missing cell is unspecified.
    ///
    /// Jazz's `BOOLEAN` is stored as `bool`, and its `FACTOR` and `GRADE` as `i32`.
    #[inline]
    pub fn as_slice<T: Cell>(&self) -> Option<&[T]> {
        self.buffer()?.as_any().downcast_ref::<Vec<T>>().map(Vec::as_slice)
    }

    /// Like [`as_slice`](Self::as_slice), but owned; it copies only if the cells are shared.
    pub fn into_vec<T: Cell>(self) -> Option<Vec<T>> {
        self.as_slice::<T>()?;
        let Store::Packed(mut buffer, _) = Arc::unwrap_or_clone(self.0) else { return None };
        buffer.as_any_mut().downcast_mut().map(std::mem::take)
    }

    /// The text of each cell, if the cells are text; `None` for a missing one.
    pub fn texts(&self) -> Option<impl ExactSizeIterator<Item = Option<&str>>> {
        let texts = self.strings()?.iter().enumerate();
        Some(texts.map(|(index, text)| (!self.is_missing(index)).then_some(text)))
    }

    /// Each column with its name, if the items are records.
    pub fn columns(&self) -> Option<impl ExactSizeIterator<Item = (&str, &Self)>> {
        let (names, columns) = self.table()?;
        Some(names.iter().zip(columns))
    }

    /// Whether the item at `index` is missing.
    #[inline]
    pub fn is_missing(&self, index: usize) -> bool {
        match &*self.0 {
            Store::Packed(_, mask) => mask.as_ref().is_some_and(|mask| mask.is_missing(index)),
            Store::Table { .. } => false,
            Store::Values(_, values) => matches!(values.get(index), Some(Value::Null)),
        }
    }

    /// The position of the first missing item.
    pub fn first_missing(&self) -> Option<usize> {
        match &*self.0 {
            Store::Packed(_, mask) => mask.as_ref()?.missing().next(),
            Store::Table { .. } => None,
            Store::Values(_, values) => {
                values.iter().position(|value| matches!(value, Value::Null))
            }
        }
    }

    /// The item at `index`; [`Value::Null`] if it is missing.
    pub fn get(&self, index: usize) -> Option<Value> {
        match &*self.0 {
            Store::Packed(..) if self.is_missing(index) => Some(Value::Null),
            Store::Packed(buffer, _) => buffer.get(index).map(Value::Scalar),
            Store::Table { names, columns, rows } => (index < *rows).then(|| {
                let values = columns.iter().map(|column| column.item(index));
                Record::from_parts(names.clone(), values.collect()).into()
            }),
            Store::Values(_, values) => values.get(index).cloned(),
        }
    }

    /// The items, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Value> + DoubleEndedIterator + Clone {
        (0..self.len()).map(|index| self.item(index))
    }

    pub(crate) fn item(&self, index: usize) -> Value {
        self.get(index).unwrap_or(Value::Null)
    }

    fn buffer(&self) -> Option<&Buffer> {
        if let Store::Packed(buffer, _) = &*self.0 { Some(buffer) } else { None }
    }
}

#[doc(hidden)]
impl Cells {
    /// The packed cell at `index`; `None` if it is missing.
    #[inline]
    pub fn scalar(&self, index: usize) -> Option<Scalar> {
        if self.is_missing(index) { None } else { self.buffer()?.get(index) }
    }

    pub fn strings(&self) -> Option<&Strings> {
        self.buffer()?.as_any().downcast_ref()
    }

    pub fn table(&self) -> Option<(&Names, &[Self])> {
        if let Store::Table { names, columns, .. } = &*self.0 {
            Some((names, columns))
        } else {
            None
        }
    }

    /// The items, where they are neither packed nor a table.
    pub fn values(&self) -> Option<&[Value]> {
        if let Store::Values(_, values) = &*self.0 { Some(values) } else { None }
    }

    /// Whether packed cells have a mask, which makes their type optional.
    pub fn has_mask(&self) -> bool {
        matches!(*self.0, Store::Packed(_, Some(_)))
    }

    /// Packed cells of optional type, in which these positions are missing too.
    #[must_use]
    pub fn with_missing(mut self, positions: impl IntoIterator<Item = usize>) -> Self {
        if let Store::Packed(buffer, mask) = Arc::make_mut(&mut self.0) {
            let (count, mask) = (buffer.len(), mask.get_or_insert_default());
            positions.into_iter().filter(|&at| at < count).for_each(|at| mask.set_missing(at));
        }
        self
    }

    /// Packed cells of required type, if none is missing.
    #[must_use]
    pub fn without_clear_mask(mut self) -> Self {
        if matches!(&*self.0, Store::Packed(_, Some(mask)) if mask.is_clear())
            && let Store::Packed(_, mask) = Arc::make_mut(&mut self.0)
        {
            *mask = None;
        }
        self
    }

    /// `bool` or `i32` cells as the Jazz type that is stored like them; other cells unchanged.
    #[must_use]
    pub fn stored_for(mut self, cell: CellType) -> Self {
        use std::mem::take;
        if matches!(cell, CellType::Bool32 | CellType::Factor | CellType::Grade)
            && let Store::Packed(buffer, _) = Arc::make_mut(&mut self.0)
        {
            match (&mut *buffer, cell) {
                (Buffer::Bool(cells), CellType::Bool32) => *buffer = Buffer::Bool32(take(cells)),
                (Buffer::I32(cells), CellType::Factor) => *buffer = Buffer::Factor(take(cells)),
                (Buffer::I32(cells), CellType::Grade) => *buffer = Buffer::Grade(take(cells)),
                _ => {}
            }
        }
        self
    }

    /// The items at these positions. One out of range is zero if packed, and else null.
    #[must_use]
    pub fn gather(&self, positions: impl Iterator<Item = usize> + Clone) -> Self {
        Self(Arc::new(match &*self.0 {
            Store::Packed(buffer, mask) => {
                let mask = mask.as_ref().map(|mask| {
                    let missing =
                        positions.clone().enumerate().filter(|&(_, at)| mask.is_missing(at));
                    missing.map(|(index, _)| index).collect()
                });
                Store::Packed(buffer.gather(positions), mask)
            }
            Store::Table { names, columns, .. } => Store::Table {
                names: names.clone(),
                columns: columns.iter().map(|column| column.gather(positions.clone())).collect(),
                rows: positions.count(),
            },
            Store::Values(item, _) => {
                Store::Values(item.clone(), positions.map(|at| self.item(at)).collect())
            }
        }))
    }
}

/// Cells are equal when their items are; a mask with nothing missing makes no difference.
impl PartialEq for Cells {
    fn eq(&self, other: &Self) -> bool {
        let positions = 0..self.len();
        self.len() == other.len()
            && match (self.buffer(), other.buffer()) {
                (Some(ours), Some(theirs)) => {
                    positions.clone().all(|at| self.is_missing(at) == other.is_missing(at))
                        && ours.agrees(theirs, positions.filter(|&at| !self.is_missing(at)))
                }
                _ => self.iter().eq(other.iter()),
            }
    }
}

impl Eq for Cells {}
