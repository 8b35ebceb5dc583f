//! Vespa's tensor types.

use std::fmt;

use super::{CellNames, check_cell, lacks, signature, write_joined};
use crate::{CellType, Dialect, KindError, Type, size::Form};

pub(super) const CELL_NAMES: CellNames = &[
    (CellType::I8, "int8"),
    (CellType::Bf16, "bfloat16"),
    (CellType::F32, "float"),
    (CellType::F64, "double"),
];

/// The largest size of an indexed dimension.
pub const MAX_SIZE: usize = i32::MAX as usize;

/// Whether a dimension may have this name.
pub fn is_name(name: &str) -> bool {
    !name.is_empty()
        && !name.starts_with('$')
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_@$".contains(&byte))
}

pub(super) fn canonical(ty: &Type) -> Result<Type, KindError> {
    let Type::Tensor(item, axes) = ty else { return Err(lacks(Dialect::Vespa, ty)) };
    let Type::Cell(cell) = **item else { return Err(lacks(Dialect::Vespa, ty)) };
    check_cell(Dialect::Vespa, cell)?;
    if axes.is_empty() && cell != CellType::F64 {
        return Err(KindError::new("a Vespa tensor without dimensions is always double"));
    }
    let mut axes = axes.to_vec();
    axes.sort_by(|a, b| a.name().cmp(&b.name()));
    for (index, axis) in axes.iter().enumerate() {
        let name = axis.name().ok_or_else(|| KindError::new("every Vespa dimension has a name"))?;
        let fault = match axis.size().0 {
            _ if !is_name(name) => "cannot name a Vespa dimension",
            _ if index > 0 && axes[index - 1].name() == axis.name() => "names two dimensions",
            Form::Fixed(1..=MAX_SIZE) | Form::Any | Form::Mapped => continue,
            _ => "must be mapped, unbound, or of a size from 1 to 2147483647",
        };
        return Err(KindError::about(name, fault));
    }
    Ok(Type::Tensor(item.clone(), axes.into()))
}

pub(super) fn write(f: &mut fmt::Formatter<'_>, ty: &Type) -> fmt::Result {
    let Type::Tensor(item, axes) = ty else { return signature::write(f, ty) };
    match **item {
        Type::Cell(CellType::F64) => f.write_str("tensor(")?,
        _ => write!(f, "tensor<{}>(", item.display(Dialect::Vespa))?,
    }
    write_joined(f, axes.iter(), ",", |f, axis| {
        let name = axis.name().unwrap_or_default().escape_debug();
        match axis.size().0 {
            Form::Mapped => write!(f, "{name}{{}}"),
            Form::Any => write!(f, "{name}[]"),
            _ => write!(f, "{name}[{}]", axis.size()),
        }
    })?;
    f.write_str(")")
}
