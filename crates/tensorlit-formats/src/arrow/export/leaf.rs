//! Packed cells.

use std::{marker::PhantomData, sync::Arc};

use arrow_array::{
    ArrayRef, BooleanArray, LargeStringArray, PrimitiveArray, StringArray, types::*,
};
use arrow_buffer::{Buffer, NullBuffer, ScalarBuffer, i256};
use bytemuck::NoUninit;
use tensorlit_kind::CellType;
use tensorlit_value::{Cell, Cells, Date, Decimal, F16, Timestamp, internal::Strings};

use crate::{
    arrow::fault::{Fault, lacks, unwritable},
    bytes::clock::Unit,
};

type Half = <Float16Type as ArrowPrimitiveType>::Native;

pub(super) fn array(cells: &Cells, cell: CellType) -> Result<ArrayRef, Fault> {
    Ok(match cell {
        CellType::Bool => Arc::new(BooleanArray::new(slice::<bool>(cells).into(), nulls(cells))),
        CellType::U8 => shared::<UInt8Type>(cells),
        CellType::U16 => shared::<UInt16Type>(cells),
        CellType::U32 => shared::<UInt32Type>(cells),
        CellType::U64 => shared::<UInt64Type>(cells),
        CellType::I8 => shared::<Int8Type>(cells),
        CellType::I16 => shared::<Int16Type>(cells),
        CellType::I32 => shared::<Int32Type>(cells),
        CellType::I64 => shared::<Int64Type>(cells),
        CellType::F16 => {
            Arc::new(copied::<Float16Type, F16>(cells, |half| Half::from_bits(half.to_bits())))
        }
        CellType::F32 => shared::<Float32Type>(cells),
        CellType::F64 => shared::<Float64Type>(cells),
        CellType::Decimal => decimals(cells)?,
        CellType::Text => texts(cells),
        CellType::Date => Arc::new(copied::<Date32Type, _>(cells, Date::unix_days)),
        CellType::Timestamp => Arc::new(
            copied::<TimestampSecondType, _>(cells, Timestamp::unix_seconds).with_timezone("UTC"),
        ),
        CellType::DateTime => {
            fine_times::<TimestampMicrosecondType, TimestampNanosecondType>(cells)?
        }
        CellType::Duration => fine_times::<DurationMicrosecondType, DurationNanosecondType>(cells)?,
        _ => return Err(lacks(format_args!("{cell} cells")).into()),
    })
}

pub(super) fn nulls(items: &Cells) -> Option<NullBuffer> {
    items.first_missing().map(|_| (0..items.len()).map(|row| !items.is_missing(row)).collect())
}

fn slice<T: Cell>(cells: &Cells) -> &[T] {
    cells.as_slice().unwrap_or_default()
}

/// Keeps cells alive for as long as an array borrows them.
struct Owner<T>(Cells, PhantomData<T>);

impl<T: Cell + NoUninit> AsRef<[u8]> for Owner<T> {
    fn as_ref(&self) -> &[u8] {
        bytemuck::cast_slice(slice::<T>(&self.0))
    }
}

fn shared<A: ArrowPrimitiveType<Native: Cell + NoUninit>>(cells: &Cells) -> ArrayRef {
    let bytes = ::bytes::Bytes::from_owner(Owner::<A::Native>(cells.clone(), PhantomData));
    Arc::new(PrimitiveArray::<A>::new(ScalarBuffer::from(Buffer::from(bytes)), nulls(cells)))
}

fn copied<A: ArrowPrimitiveType, T: Cell + Copy>(
    cells: &Cells,
    convert: impl Fn(T) -> A::Native,
) -> PrimitiveArray<A> {
    PrimitiveArray::new(slice(cells).iter().copied().map(convert).collect(), nulls(cells))
}

fn texts(cells: &Cells) -> ArrayRef {
    let texts = cells.texts().into_iter().flatten();
    match i32::try_from(cells.strings().map_or(0, Strings::bytes)) {
        Ok(_) => Arc::new(texts.collect::<StringArray>()),
        Err(_) => Arc::new(texts.collect::<LargeStringArray>()),
    }
}

/// Arrow has no unit of 100 ns: microseconds if they are exact, and else nanoseconds.
fn fine_times<Micro, Nano>(cells: &Cells) -> Result<ArrayRef, Fault>
where
    Micro: ArrowPrimitiveType<Native = i64>,
    Nano: ArrowPrimitiveType<Native = i64>,
{
    if let Ok(counts) = Unit::MICROSECOND.counts(cells) {
        return Ok(Arc::new(PrimitiveArray::<Micro>::new(counts.into(), nulls(cells))));
    }
    let counts = Unit::NANOSECOND.counts(cells).map_err(|row| {
        Fault::at(
            row,
            lacks("this time in nanoseconds, which its column needs: they span 292 years each way"),
        )
    })?;
    Ok(Arc::new(PrimitiveArray::<Nano>::new(counts.into(), nulls(cells))))
}

/// A column has one scale, which is the largest of its cells'. That takes at most 57 digits.
fn decimals(cells: &Cells) -> Result<ArrayRef, Fault> {
    let present =
        slice::<Decimal>(cells).iter().enumerate().filter(|&(row, _)| !cells.is_missing(row));
    let scale = present.map(|(_, decimal)| decimal.scale()).max().unwrap_or(0);
    let wide = copied::<Decimal256Type, Decimal>(cells, |decimal| {
        i256::from(decimal.mantissa())
            * i256::from(10_i128.pow(scale.saturating_sub(decimal.scale())))
    });
    let fits = |digits: &i128| {
        Decimal128Type::is_valid_decimal_precision(*digits, Decimal128Type::MAX_PRECISION)
    };
    match wide.try_unary::<_, Decimal128Type, _>(|digits| digits.to_i128().filter(fits).ok_or(())) {
        Ok(narrow) => scaled(narrow, scale),
        Err(()) => scaled(wide, scale),
    }
}

fn scaled<A: DecimalType>(mantissas: PrimitiveArray<A>, scale: u32) -> Result<ArrayRef, Fault> {
    let array = mantissas.with_precision_and_scale(A::MAX_PRECISION, scale as i8);
    Ok(Arc::new(array.map_err(unwritable)?))
}
