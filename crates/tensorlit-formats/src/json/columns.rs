//! Giving the items of an array one type, where they can have one.

use std::mem::discriminant;

use tensorlit_base::Result;
use tensorlit_kind::{CellType, Dialect, Family, Size, Type};
use tensorlit_value::{
    Cells, Record, Scalar, Value,
    internal::{cast_value, exact_scalar},
};

/// An array that is no nest: a table, a sequence or a tuple. `rounded` is set if an integer in a
/// column of floats has changed.
pub(super) fn collect(items: Vec<Value>, rounded: &mut bool) -> Result<Value> {
    if let Some(table) = table(&items, rounded)? {
        return Ok(table.into());
    }
    let mut would_round = false;
    let unified = unified(items.clone(), &mut would_round)?;
    // Comparing the sorts first spares most tuples the types of all that they hold.
    let mut sorts = unified.iter().filter(|item| !matches!(item, Value::Null)).map(discriminant);
    let is_of_one_sort = sorts.next().is_none_or(|first| sorts.all(|sort| sort == first));
    let sequence = is_of_one_sort.then(|| Cells::from_iter(unified));
    let Some(sequence) = sequence.filter(|sequence| !is_mixed(&sequence.item_type())) else {
        return Ok(Value::Tuple(items.into()));
    };
    *rounded |= would_round;
    Ok(sequence.into())
}

/// The columns, if the items are records with the same keys.
fn table(items: &[Value], rounded: &mut bool) -> Result<Option<Cells>> {
    let rows: Option<Vec<&Record>> = items.iter().map(Value::as_record).collect();
    let Some(rows @ [first, ..]) = rows.as_deref() else { return Ok(None) };
    let names = first.shared_names();
    let has_the_keys = |row: &&Record| {
        row.shared_names() == names
            || row.len() == names.len() && names.iter().all(|name| row.get(name).is_some())
    };
    if !rows.iter().all(has_the_keys) {
        return Ok(None);
    }
    let mut columns = Vec::with_capacity(names.len());
    for (index, name) in names.iter().enumerate() {
        let cells = rows.iter().filter_map(|row| match row.shared_names() == names {
            true => row.values().get(index),
            false => row.get(name),
        });
        let cells: Vec<Value> = cells.cloned().collect();
        columns.push(match table(&cells, rounded)? {
            Some(inner) => inner,
            None => unified(cells, rounded)?.into_iter().collect(),
        });
    }
    Cells::from_table(names.clone(), columns, rows.len()).map(Some)
}

/// The items in one cell type, if they are all numbers or all tensors of numbers, but for nulls.
/// Among sequences, `[]` is one too.
fn unified(mut items: Vec<Value>, rounded: &mut bool) -> Result<Vec<Value>> {
    if items.iter().any(|item| item.as_sequence().is_some()) {
        let is_empty =
            |item: &&mut Value| item.as_tensor().is_some_and(|tensor| tensor.shape() == [0]);
        items.iter_mut().filter(is_empty).for_each(|item| *item = Cells::from_iter([]).into());
    }
    let Some(target) = widest(&items) else { return Ok(items) };
    let convert = |item: Value| {
        if cell_type(&item).is_none_or(|own| own == target) {
            return Ok(item);
        }
        *rounded |= scalars(&item).any(|cell| exact_scalar(&cell, target).is_none());
        let ty = match item.as_tensor().map(|tensor| tensor.cells().has_mask()) {
            Some(true) => Type::tensor(Type::from(target).optional(), [Size::ANY_RUN]),
            Some(false) => Type::tensor(target, [Size::ANY_RUN]),
            None => target.into(),
        };
        cast_value(&item, &ty, Dialect::Signature)
    };
    items.into_iter().map(convert).collect()
}

/// The cell type for all the items, if they are numeric, of one rank, and differ in theirs.
fn widest(items: &[Value]) -> Option<CellType> {
    let rank = |item: &Value| item.as_tensor().map(|tensor| tensor.shape().len());
    let present = items.iter().filter(|item| !matches!(item, Value::Null));
    let first_rank = rank(present.clone().next()?);
    let mut types = Vec::new();
    for item in present {
        (rank(item) == first_rank).then_some(())?;
        match cell_type(item) {
            Some(own) if !types.contains(&own) => types.push(own.family().and(Some(own))?),
            None if first_rank.is_none() => return None,
            _ => {}
        }
    }
    let is_negative = |cell| matches!(cell, Scalar::I64(..0));
    (types.len() > 1).then(|| match types.iter().any(|own| own.family() == Some(Family::Float)) {
        true => CellType::F64,
        false if types.contains(&CellType::BigInt) => CellType::BigInt,
        false if items.iter().flat_map(scalars).any(is_negative) => CellType::BigInt,
        false => CellType::U64,
    })
}

fn cell_type(item: &Value) -> Option<CellType> {
    item.as_scalar().map(Scalar::cell_type).or_else(|| item.as_tensor()?.cell_type())
}

/// The cells of a scalar or a tensor that are not missing.
fn scalars(item: &Value) -> impl Iterator<Item = Scalar> {
    let cells = item.as_tensor().map(|tensor| tensor.cells()).into_iter();
    let cells = cells.flat_map(|cells| (0..cells.len()).filter_map(|at| cells.scalar(at)));
    item.as_scalar().cloned().into_iter().chain(cells)
}

/// Whether the type stands for items that have no type in common.
fn is_mixed(ty: &Type) -> bool {
    match ty {
        Type::Optional(item) | Type::Sequence(item) | Type::Tensor(item, _) => is_mixed(item),
        Type::Tuple(slots) => slots.iter().any(is_mixed),
        Type::Record(fields) => fields.as_slice().iter().any(|field| is_mixed(field.ty())),
        other => *other == Type::Any,
    }
}
