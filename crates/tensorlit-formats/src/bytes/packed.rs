//! Booleans and numbers laid end to end, as npy and safetensors store them.

use tensorlit_base::{Code, Context, Error, Result};
use tensorlit_kind::CellType;
use tensorlit_value::{Bf16, Cells, F16, Tensor, Value};

/// The `N`-byte words of `bytes`, each with its least significant byte first.
pub(crate) fn words<const N: usize>(
    bytes: &[u8],
    big_endian: bool,
) -> impl ExactSizeIterator<Item = [u8; N]> {
    bytes.as_chunks().0.iter().copied().map(move |mut word| {
        if big_endian {
            word.reverse();
        }
        word
    })
}

macro_rules! packed_types {
    ($($variant:ident($ty:ty): $from:expr, $to:expr;)+) => {
        /// The bytes of one cell, if its type is a boolean or a number of fixed size.
        pub(crate) fn width(cell: CellType) -> Option<usize> {
            match cell {
                $(CellType::$variant => Some(size_of::<$ty>()),)+
                _ => None,
            }
        }

        /// The cells that `bytes` holds, for a type that has a [`width`].
        pub(crate) fn unpack(cell: CellType, bytes: &[u8], big_endian: bool) -> Result<Cells> {
            match cell {
                $(CellType::$variant => {
                    Ok(words(bytes, big_endian).map($from).collect::<Vec<$ty>>().into())
                })+
                _ => Err(Error::new(Code::Unsupported, format!("{cell} cells have no fixed size"))),
            }
        }

        /// Appends cells of a type that has a [`width`], little-endian.
        pub(crate) fn pack(cells: &Cells, out: &mut Vec<u8>) {
            $(if let Some(cells) = cells.as_slice::<$ty>() {
                out.extend(cells.iter().copied().flat_map($to));
            })+
        }
    };
}

packed_types! {
    Bool(bool): |[byte]| byte != 0, |cell| [u8::from(cell)];
    U8(u8): u8::from_le_bytes, u8::to_le_bytes;
    I8(i8): i8::from_le_bytes, i8::to_le_bytes;
    U16(u16): u16::from_le_bytes, u16::to_le_bytes;
    I16(i16): i16::from_le_bytes, i16::to_le_bytes;
    U32(u32): u32::from_le_bytes, u32::to_le_bytes;
    I32(i32): i32::from_le_bytes, i32::to_le_bytes;
    U64(u64): u64::from_le_bytes, u64::to_le_bytes;
    I64(i64): i64::from_le_bytes, i64::to_le_bytes;
    F16(F16): |word| F16::from_bits(u16::from_le_bytes(word)), |cell| cell.to_bits().to_le_bytes();
    Bf16(Bf16): |word| Bf16::from_bits(u16::from_le_bytes(word)), |cell| cell.to_bits().to_le_bytes();
    F32(f32): f32::from_le_bytes, f32::to_le_bytes;
    F64(f64): f64::from_le_bytes, f64::to_le_bytes;
}

/// The value as a tensor that `format`, which has these cell types and no axis names, can write.
pub(crate) fn plain_tensor<'v>(
    value: &'v Value,
    format: &str,
    types: &[CellType],
    context: &mut Context,
) -> Result<(&'v Tensor, CellType)> {
    let lacks =
        |what: &str| Error::new(Code::NotRepresentable, format!("{format} cannot hold {what}"));
    let tensor = value.as_tensor().ok_or_else(|| lacks(value.sort()))?;
    let cell = tensor
        .cell_type()
        .ok_or_else(|| lacks("a tensor whose items are not cells of one type"))?;
    if !types.contains(&cell) {
        return Err(lacks(&format!("{cell} cells")));
    }
    if tensor.axis_names().is_some() {
        context.warn(Error::new(Code::WarnDropped, format!("{format} has no names for axes")));
    }
    Ok((tensor, cell))
}

/// Refuses the first missing cell, if there is one.
pub(crate) fn refuse_missing(tensor: &Tensor, format: &str) -> Result<()> {
    let Some(position) = tensor.cells().first_missing() else { return Ok(()) };
    Err(Error::new(Code::NotRepresentable, format!("{format} cannot hold a missing cell"))
        .in_cell(tensor.shape(), position)
        .with_help("Arrow keeps missing cells"))
}
