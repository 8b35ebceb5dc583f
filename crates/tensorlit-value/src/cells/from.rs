//! Making cells from Rust's own collections.

use std::sync::Arc;

use tensorlit_base::{Code, Error, internal::quote};

use super::{Cells, CellsBuilder, Store, Strings, common_type};
use crate::{Cell, Value, cell::Buffer, names::Names};

impl Cells {
    /// Text cells; `None` is a missing one.
    pub fn from_texts<S: AsRef<str>>(texts: impl IntoIterator<Item = Option<S>>) -> Self {
        let (mut strings, mut missing) = (Strings::default(), Vec::new());
        for text in texts {
            missing.extend(text.is_none().then_some(strings.len()));
            strings.push(text.as_ref().map_or("", AsRef::as_ref));
        }
        Self::from(strings).with_missing(missing).without_clear_mask()
    }

    /// A table: records, given column by column.
    ///
    /// # Errors
    ///
    /// [`Code::Duplicate`] if a name stands twice, [`Code::ShapeMismatch`] if lengths differ.
    pub fn from_columns<S: AsRef<str>>(
        columns: impl IntoIterator<Item = (S, Self)>,
    ) -> Result<Self, Error> {
        let (names, columns): (Vec<S>, Vec<Self>) = columns.into_iter().unzip();
        let rows = columns.first().map_or(0, Self::len);
        Self::from_table(Names::new(names)?, columns, rows)
    }

    /// A table with one column for each name.
    ///
    /// # Errors
    ///
    /// [`Code::ShapeMismatch`] if a column has another length than `rows`.
    #[doc(hidden)]
    pub fn from_table(names: Names, columns: Vec<Self>, rows: usize) -> Result<Self, Error> {
        debug_assert_eq!(names.len(), columns.len());
        if let Some((name, odd)) = names.iter().zip(&columns).find(|(_, cells)| cells.len() != rows)
        {
            let (name, length) = (quote(name), odd.len());
            let message = format!("column {name} has length {length}, but the table's is {rows}");
            return Err(Error::new(Code::ShapeMismatch, message));
        }
        Ok(Self(Arc::new(Store::Table { names, columns, rows })))
    }
}

/// Takes over the vector without a copy.
impl<T: Cell> From<Vec<T>> for Cells {
    fn from(cells: Vec<T>) -> Self {
        Self::packed(T::into_buffer(cells))
    }
}

impl<T: Cell> From<&[T]> for Cells {
    fn from(cells: &[T]) -> Self {
        cells.to_vec().into()
    }
}

impl<T: Cell> From<Vec<Option<T>>> for Cells {
    fn from(cells: Vec<Option<T>>) -> Self {
        let packed: Vec<T> = cells.iter().map(|cell| cell.clone().unwrap_or_default()).collect();
        Self::from(packed).with_missing((0..cells.len()).filter(|&index| cells[index].is_none()))
    }
}

impl From<Vec<&str>> for Cells {
    fn from(texts: Vec<&str>) -> Self {
        Strings::from_iter(texts).into()
    }
}

impl From<Vec<String>> for Cells {
    fn from(texts: Vec<String>) -> Self {
        Strings::from_iter(texts).into()
    }
}

#[doc(hidden)]
impl From<Strings> for Cells {
    fn from(strings: Strings) -> Self {
        Self::packed(Buffer::Text(strings))
    }
}

/// The item type is the values' own where they agree, and else [`Any`](tensorlit_kind::Type::Any).
impl FromIterator<Value> for Cells {
    fn from_iter<I: IntoIterator<Item = Value>>(values: I) -> Self {
        let values: Vec<Value> = values.into_iter().collect();
        let types = values.iter().map(Value::ty);
        let item = types.fold(tensorlit_kind::Type::Never, |a, b| common_type(&a, &b));
        let mut builder = CellsBuilder::new(&item, values.len());
        builder.extend(values);
        builder.finish()
    }
}
