//! Packing values into cells, one at a time.

use std::sync::Arc;

use tensorlit_kind::{Axis, Size, Type};

use super::{Cells, Mask, Store};
use crate::{Value, cell::Buffer, names::Names};

/// Collects items of a known type into the storage that suits it.
#[derive(Debug)]
pub struct CellsBuilder(State);

#[derive(Debug)]
enum State {
    Packed(Buffer, Option<Mask>),
    Table { names: Names, columns: Vec<CellsBuilder>, rows: usize },
    Values(Type, Vec<Value>),
}

impl CellsBuilder {
    /// No items yet, with room for `capacity`.
    pub fn new(item: &Type, capacity: usize) -> Self {
        Self(match (item, item.required()) {
            (_, Type::Cell(cell)) => {
                let mask = matches!(item, Type::Optional(_)).then(Mask::default);
                State::Packed(Buffer::with_capacity(*cell, capacity), mask)
            }
            (Type::Record(fields), _) => State::Table {
                names: Names::of_fields(fields),
                columns: fields
                    .as_slice()
                    .iter()
                    .map(|field| Self::new(field.ty(), capacity))
                    .collect(),
                rows: 0,
            },
            _ => State::Values(item.clone(), Vec::with_capacity(capacity)),
        })
    }

    /// Appends an item. One that the storage cannot hold makes the item type `Any`, so that no
    /// value is ever lost.
    pub fn push(&mut self, value: Value) {
        let misfit = match (&mut self.0, value) {
            (State::Packed(buffer, _), Value::Scalar(cell)) => {
                buffer.push(cell).err().map(Value::Scalar)
            }
            (State::Packed(buffer, mask), Value::Null) => {
                mask.get_or_insert_default().set_missing(buffer.len());
                buffer.push_default();
                None
            }
            (State::Table { names, columns, rows }, Value::Record(row))
                if row.shared_names() == names =>
            {
                columns
                    .iter_mut()
                    .zip(row.values())
                    .for_each(|(column, cell)| column.push(cell.clone()));
                *rows += 1;
                None
            }
            (State::Values(_, values), value) => {
                values.push(value);
                None
            }
            (_, value) => Some(value),
        };
        if let Some(value) = misfit {
            let earlier = std::mem::replace(self, Self::new(&Type::Any, 0)).finish();
            self.extend(earlier.iter().chain([value]));
        }
    }

    /// The cells.
    pub fn finish(self) -> Cells {
        Cells(Arc::new(match self.0 {
            State::Packed(buffer, mask) => Store::Packed(buffer, mask),
            State::Table { names, columns, rows } => Store::Table {
                names,
                columns: columns.into_iter().map(Self::finish).collect(),
                rows,
            },
            State::Values(item, values) => Store::Values(item, values),
        }))
    }
}

impl Extend<Value> for CellsBuilder {
    fn extend<I: IntoIterator<Item = Value>>(&mut self, values: I) {
        values.into_iter().for_each(|value| self.push(value));
    }
}

/// The narrowest type that values of both types have as they are, with no cell converted.
pub fn common_type(a: &Type, b: &Type) -> Type {
    let common = match (a.required(), b.required()) {
        (a, b) if a == b => a.clone(),
        (Type::Never, other) | (other, Type::Never) => other.clone(),
        (Type::Sequence(a), Type::Sequence(b)) => Type::sequence(common_type(a, b)),
        (Type::Tensor(a, ours), Type::Tensor(b, theirs))
            if ours.len() == theirs.len()
                && ours.iter().chain(theirs.iter()).all(|axis| axis.name().is_none()) =>
        {
            let shared = |(a, b): (&Axis, &Axis)| if a == b { a.clone() } else { Size::ANY.into() };
            Type::tensor(common_type(a, b), ours.iter().zip(theirs.iter()).map(shared))
        }
        (Type::Tuple(a), Type::Tuple(b)) if a.len() == b.len() => {
            Type::Tuple(a.iter().zip(b.iter()).map(|(a, b)| common_type(a, b)).collect())
        }
        (Type::Record(a), Type::Record(b)) if Names::of_fields(a) == Names::of_fields(b) => {
            let pairs = a.as_slice().iter().zip(b.as_slice());
            Names::of_fields(a).record_type(pairs.map(|(a, b)| common_type(a.ty(), b.ty())))
        }
        _ => Type::Any,
    };
    let is_optional = |ty: &Type| matches!(ty, Type::Optional(_));
    if is_optional(a) || is_optional(b) { common.optional() } else { common }
}
