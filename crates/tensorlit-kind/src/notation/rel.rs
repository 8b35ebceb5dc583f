//! Rel's schemas: the signatures of a relation's tuples.

use std::fmt;

use super::{CellNames, check_cell, lacks, signature, write_joined, write_tuple};
use crate::{CellType, Dialect, KindError, Type};

pub(super) const CELL_NAMES: CellNames = &[
    (CellType::I64, "Int64"),
    (CellType::F64, "Float64"),
    (CellType::Char, "Char"),
    (CellType::Text, "String"),
    (CellType::Date, "Date"),
    (CellType::Timestamp, "DateTime"),
];

pub(super) fn canonical(ty: &Type) -> Result<Type, KindError> {
    let Type::Relation(signatures) = ty else { return Err(lacks(Dialect::Rel, ty)) };
    signatures.iter().flatten().try_for_each(|&cell| check_cell(Dialect::Rel, cell))?;
    let mut signatures = signatures.to_vec();
    signatures.sort_by_cached_key(|signature| {
        signature.iter().map(|cell| cell.label(Dialect::Rel)).collect::<Vec<_>>()
    });
    signatures.dedup();
    Ok(Type::Relation(signatures.into()))
}

/// Writes a relation's signatures with the cell names of `dialect`.
pub(super) fn write(f: &mut fmt::Formatter<'_>, dialect: Dialect, ty: &Type) -> fmt::Result {
    match ty {
        Type::Relation(signatures) if signatures.is_empty() => f.write_str("{}"),
        Type::Relation(signatures) => write_joined(f, signatures.iter(), "; ", |f, signature| {
            write_tuple(f, signature, |f, cell| f.write_str(cell.label(dialect)))
        }),
        _ => signature::write(f, ty),
    }
}
