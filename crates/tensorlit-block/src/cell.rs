//! The bit patterns of cells, and of NA.

use tensorlit_value::{Bf16, Cell, F16, Timestamp};

/// Cells are copied and searched for NA in pieces of this size, which stay in the first cache.
pub(crate) const PIECE_BYTES: usize = 8 << 10;

/// A Rust type that a block's cells are read as: `bool`, an integer or a float of up to 64 bits,
/// [`F16`], [`Bf16`] or [`Timestamp`]. Sealed.
pub trait BlockCell: Cell + Pattern {}

/// Unnameable outside this crate, which seals [`BlockCell`].
pub trait Pattern: Copy {
    /// The bits of a missing cell, if the type has one.
    const NA: Option<u64>;

    fn to_pattern(self) -> u64;

    fn from_pattern(bits: u64) -> Self;

    #[inline]
    fn is_na(bits: u64) -> bool {
        Self::NA == Some(bits)
    }

    /// The bytes as cells, if this is a plain number and they are aligned for it.
    fn lend(_bytes: &[u8]) -> Option<&[Self]> {
        None
    }
}

macro_rules! patterns {
    ($($ty:ty: $na:expr, $to:expr, $from:expr $(, $lend:path)?;)+) => {$(
        impl BlockCell for $ty {}

        impl Pattern for $ty {
            const NA: Option<u64> = $na;

            #[inline]
            fn to_pattern(self) -> u64 {
                $to(self).into()
            }

            #[inline]
            fn from_pattern(bits: u64) -> Self {
                $from(bits as _)
            }

            $(fn lend(bytes: &[u8]) -> Option<&[Self]> {
                $lend(bytes)
            })?
        }
    )+};
}

patterns! {
    u8: None, u8::from, std::convert::identity::<u8>, cast;
    u16: None, u16::from, std::convert::identity::<u16>, cast;
    u32: None, u32::from, std::convert::identity::<u32>, cast;
    u64: None, u64::from, std::convert::identity::<u64>, cast;
    i8: None, i8::cast_unsigned, u8::cast_signed, cast;
    i16: None, i16::cast_unsigned, u16::cast_signed, cast;
    i32: Some(1 << 31), i32::cast_unsigned, u32::cast_signed, cast;
    i64: Some(1 << 63), i64::cast_unsigned, u64::cast_signed, cast;
    f32: Some(0x7FC0_0000), f32::to_bits, f32::from_bits, cast;
    f64: Some(0x7FF0_0000_0000_07A2), f64::to_bits, f64::from_bits, cast;
    F16: Some(0x7E00), F16::to_bits, F16::from_bits;
    Bf16: Some(0x7FC0), Bf16::to_bits, Bf16::from_bits;
    Timestamp: Some(0), |time: Timestamp| time.unix_seconds().cast_unsigned(), Timestamp::from_unix_seconds;
}

impl BlockCell for bool {}

impl Pattern for bool {
    const NA: Option<u64> = Some(0xFF);

    #[inline]
    fn to_pattern(self) -> u64 {
        self.into()
    }

    #[inline]
    fn from_pattern(bits: u64) -> Self {
        bits == 1
    }

    #[inline]
    fn is_na(bits: u64) -> bool {
        bits > 1
    }
}

fn cast<T: bytemuck::Pod>(bytes: &[u8]) -> Option<&[T]> {
    let is_native = cfg!(target_endian = "little") || size_of::<T>() == 1;
    bytemuck::try_cast_slice(bytes).ok().filter(|_| is_native)
}

/// The bits of one cell of 1, 2, 4 or 8 bytes.
#[inline]
pub(crate) fn load(cell: &[u8]) -> u64 {
    match *cell {
        [a] => a.into(),
        [a, b] => u16::from_le_bytes([a, b]).into(),
        [a, b, c, d] => u32::from_le_bytes([a, b, c, d]).into(),
        _ => cell.first_chunk().copied().map_or(0, u64::from_le_bytes),
    }
}

#[inline]
pub(crate) fn store<const WIDTH: usize>(bits: u64) -> [u8; WIDTH] {
    std::array::from_fn(|index| bits.to_le_bytes()[index])
}

/// Whether any cell is NA. It has no early exit, so that it compiles to vector instructions.
#[inline]
pub(crate) fn holds_na<T: Pattern, const WIDTH: usize>(cells: &[[u8; WIDTH]]) -> bool {
    cells.iter().fold(false, |found, cell| found | T::is_na(load(cell)))
}

/// Calls `function::<T, WIDTH>` for a cell type of Jazz's, or gives `text` for its strings.
macro_rules! by_cell_type {
    ($cell:expr, $function:ident $arguments:tt, $text:expr) => {{
        use tensorlit_kind::CellType;
        use tensorlit_value::{Bf16, F16, Timestamp};
        match $cell {
            CellType::Bool => $function::<bool, 1> $arguments,
            CellType::Bool32 => $function::<bool, 4> $arguments,
            CellType::U8 => $function::<u8, 1> $arguments,
            CellType::I8 => $function::<i8, 1> $arguments,
            CellType::U16 => $function::<u16, 2> $arguments,
            CellType::I16 => $function::<i16, 2> $arguments,
            CellType::U32 => $function::<u32, 4> $arguments,
            CellType::I32 | CellType::Factor | CellType::Grade => $function::<i32, 4> $arguments,
            CellType::U64 => $function::<u64, 8> $arguments,
            CellType::I64 => $function::<i64, 8> $arguments,
            CellType::F16 => $function::<F16, 2> $arguments,
            CellType::Bf16 => $function::<Bf16, 2> $arguments,
            CellType::F32 => $function::<f32, 4> $arguments,
            CellType::F64 => $function::<f64, 8> $arguments,
            CellType::Timestamp => $function::<Timestamp, 8> $arguments,
            _ => $text,
        }
    }};
}

pub(crate) use by_cell_type;
