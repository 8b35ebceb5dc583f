//! Putting arrays inside lists and structs.
//!
//! Given a whole tree, arrow takes 16 KiB of stack for each level in a debug build. So it validates
//! each level around a stand-in for the children, and the real ones are put in afterwards.

use std::sync::Arc;

use arrow_array::{
    Array, ArrayRef, FixedSizeListArray, GenericListArray, GenericListViewArray, NullArray,
    OffsetSizeTrait, StructArray, make_array,
};
use arrow_data::{ArrayData, ArrayDataBuilder};
use arrow_schema::{ArrowError, DataType, Field, FieldRef};

type Result<T> = std::result::Result<T, ArrowError>;

/// The validated array of a type, from its own length and buffers and the arrays of its
/// [`children`]. A map becomes a list of its entries.
pub(super) fn assemble(
    data_type: &DataType,
    own: ArrayDataBuilder,
    mut children: Vec<ArrayRef>,
) -> Result<ArrayRef> {
    let own = own.align_buffers(true);
    match *data_type {
        DataType::Struct(_) => records(own, children),
        DataType::List(_) | DataType::Map(..) => lists::<i32>(own, children.remove(0)),
        DataType::LargeList(_) => lists::<i64>(own, children.remove(0)),
        DataType::ListView(_) => views::<i32>(own, children.remove(0)),
        DataType::LargeListView(_) => views::<i64>(own, children.remove(0)),
        DataType::FixedSizeList(_, size) => fixed_lists(own, size, children.remove(0)),
        _ => own.build().map(make_array),
    }
}

/// The fields whose arrays follow that of a field of this type.
pub(super) fn children(data_type: &DataType) -> &[FieldRef] {
    match data_type {
        DataType::Struct(fields) => fields,
        DataType::List(item)
        | DataType::LargeList(item)
        | DataType::ListView(item)
        | DataType::LargeListView(item)
        | DataType::FixedSizeList(item, _)
        | DataType::Map(item, _) => std::slice::from_ref(item),
        _ => &[],
    }
}

fn records(own: ArrayDataBuilder, columns: Vec<ArrayRef>) -> Result<ArrayRef> {
    let shell = own.data_type(DataType::Struct(Default::default())).build()?;
    let fields = columns.iter().map(|column| field_of(column)).collect();
    Ok(Arc::new(StructArray::try_new_with_length(
        fields,
        columns,
        shell.nulls().cloned(),
        shell.len(),
    )?))
}

fn lists<O: OffsetSizeTrait>(own: ArrayDataBuilder, items: ArrayRef) -> Result<ArrayRef> {
    let shell = shell(own, GenericListArray::<O>::DATA_TYPE_CONSTRUCTOR, &items)?;
    let (_, offsets, _, nulls) = GenericListArray::<O>::from(shell).into_parts();
    Ok(Arc::new(GenericListArray::try_new(field_of(&items), offsets, items, nulls)?))
}

fn views<O: OffsetSizeTrait>(own: ArrayDataBuilder, items: ArrayRef) -> Result<ArrayRef> {
    let shell = shell(own, GenericListViewArray::<O>::DATA_TYPE_CONSTRUCTOR, &items)?;
    let (_, offsets, sizes, _, nulls) = GenericListViewArray::<O>::from(shell).into_parts();
    Ok(Arc::new(GenericListViewArray::try_new(field_of(&items), offsets, sizes, items, nulls)?))
}

fn fixed_lists(own: ArrayDataBuilder, size: i32, items: ArrayRef) -> Result<ArrayRef> {
    let shell =
        FixedSizeListArray::from(shell(own, |item| DataType::FixedSizeList(item, size), &items)?);
    let (items, nulls) = (items.slice(0, shell.values().len()), shell.nulls().cloned());
    Ok(Arc::new(FixedSizeListArray::try_new_with_length(
        field_of(&items),
        size,
        items,
        nulls,
        shell.len(),
    )?))
}

/// Validated lists of as many nulls as there are `items`.
fn shell(
    own: ArrayDataBuilder,
    list_of: impl Fn(FieldRef) -> DataType,
    items: &dyn Array,
) -> Result<ArrayData> {
    let stand_in = NullArray::new(items.len());
    own.data_type(list_of(field_of(&stand_in))).add_child_data(stand_in.into_data()).build()
}

/// Names come from the schema, and any array may have nulls, whatever its field says.
fn field_of(array: &dyn Array) -> FieldRef {
    Field::new_list_field(array.data_type().clone(), true).into()
}
