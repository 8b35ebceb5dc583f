//! One cell: its Rust types, and conversions between them.

mod convert;
mod exact_numbers;
mod half;
mod text;
mod time;

use std::{
    any::Any,
    fmt,
    hash::{Hash, Hasher},
};

use tensorlit_base::{Code, Error};
use tensorlit_kind::CellType;

use crate::cells::Strings;
pub use convert::{cast_scalar, exact_scalar, wrapped_scalar};
pub use exact_numbers::{BigInt, Decimal};
pub use half::{Bf16, F16};
pub use text::Text;
pub use time::{Date, DateTime, Duration, Timestamp};

/// A Rust type that cells are stored as. Sealed.
pub trait Cell: Clone + Default + Into<Scalar> + Send + Sync + 'static + Stored {
    /// The cell type of a buffer of these.
    const TYPE: CellType;
}

/// Unnameable outside this crate, which seals [`Cell`].
pub trait Stored: Sized {
    fn into_buffer(cells: Vec<Self>) -> Buffer;
}

/// What makes two cells the same: floats by their bits, so that NaN is itself and -0 is not 0.
trait Identity {
    fn identity(&self) -> impl Eq + Hash;
}

macro_rules! identity {
    (|$cell:ident| $key:expr, for $($ty:ty),+) => {$(
        impl Identity for $ty {
            fn identity(&self) -> impl Eq + Hash {
                let $cell = self;
                $key
            }
        }
    )+};
}

identity!(|cell| cell.to_bits(), for f32, f64, F16, Bf16);
identity!(|cell| cell, for bool, u8, i8, u16, i16, u32, i32, u64, i64, BigInt, Decimal, char);
identity!(|cell| cell, for Date, Timestamp, DateTime, Duration);

/// Defines all that has one case for each cell type. Text is apart, as its cells share an arena.
macro_rules! cell_types {
    (
        own { $($own:ident($own_ty:ty),)+ }
        borrowed { $($alias:ident($alias_ty:ty),)+ }
    ) => {
        cell_types!(@enums $($own($own_ty))+ $($alias($alias_ty))+);
        $(
            impl Cell for $own_ty {
                const TYPE: CellType = CellType::$own;
            }

            impl Stored for $own_ty {
                fn into_buffer(cells: Vec<Self>) -> Buffer {
                    Buffer::$own(cells)
                }
            }

            impl From<$own_ty> for Scalar {
                fn from(cell: $own_ty) -> Self {
                    Self::$own(cell)
                }
            }

            /// Succeeds where the scalar has exactly this value, whatever its own type.
            impl TryFrom<&Scalar> for $own_ty {
                type Error = Error;

                fn try_from(scalar: &Scalar) -> Result<Self, Error> {
                    match exact_scalar(scalar, CellType::$own) {
                        Some(Scalar::$own(cell)) => Ok(cell),
                        _ => Err(convert::misfit(Code::OutOfRange, scalar, stringify!($own_ty))),
                    }
                }
            }
        )+
    };
    (@enums $($variant:ident($ty:ty))+) => {
        /// One cell on its own. Floats compare by their bits; cells of different types differ.
        #[derive(Clone, Debug)]
        #[non_exhaustive]
        pub enum Scalar {
            $(#[doc = concat!("A cell of [`CellType::", stringify!($variant), "`].")] $variant($ty),)+
            /// A cell of [`CellType::Text`].
            Text(Text),
        }

        impl Scalar {
            /// The cell's type.
            pub fn cell_type(&self) -> CellType {
                match self {
                    $(Self::$variant(_) => CellType::$variant,)+
                    Self::Text(_) => CellType::Text,
                }
            }
        }

        impl PartialEq for Scalar {
            fn eq(&self, other: &Self) -> bool {
                match (self, other) {
                    $((Self::$variant(a), Self::$variant(b)) => a.identity() == b.identity(),)+
                    (Self::Text(a), Self::Text(b)) => a == b,
                    _ => false,
                }
            }
        }

        impl Hash for Scalar {
            fn hash<H: Hasher>(&self, state: &mut H) {
                self.cell_type().hash(state);
                match self {
                    $(Self::$variant(cell) => cell.identity().hash(state),)+
                    Self::Text(text) => text.hash(state),
                }
            }
        }

        /// Packed cells of one type.
        #[derive(Clone, Debug)]
        pub enum Buffer {
            $($variant(Vec<$ty>),)+
            Text(Strings),
        }

        impl Buffer {
            pub(crate) fn with_capacity(cell: CellType, capacity: usize) -> Self {
                match cell {
                    $(CellType::$variant => Self::$variant(Vec::with_capacity(capacity)),)+
                    _ => Self::Text(Strings::with_capacity(capacity, 0)),
                }
            }

            pub(crate) fn cell_type(&self) -> CellType {
                match self {
                    $(Self::$variant(_) => CellType::$variant,)+
                    Self::Text(_) => CellType::Text,
                }
            }

            pub(crate) fn len(&self) -> usize {
                match self {
                    $(Self::$variant(cells) => cells.len(),)+
                    Self::Text(strings) => strings.len(),
                }
            }

            pub(crate) fn get(&self, index: usize) -> Option<Scalar> {
                match self {
                    $(Self::$variant(cells) => cells.get(index).cloned().map(Scalar::$variant),)+
                    Self::Text(strings) => strings.get(index).map(Scalar::from),
                }
            }

            /// Appends the cell, or gives it back if it has another type.
            pub(crate) fn push(&mut self, cell: Scalar) -> Result<(), Scalar> {
                match (self, cell) {
                    $((Self::$variant(cells), Scalar::$variant(cell)) => cells.push(cell),)+
                    (Self::Text(strings), Scalar::Text(text)) => strings.push(&text),
                    (_, cell) => return Err(cell),
                }
                Ok(())
            }

            /// Appends what stands in the place of a missing cell.
            pub(crate) fn push_default(&mut self) {
                match self {
                    $(Self::$variant(cells) => cells.push(Default::default()),)+
                    Self::Text(strings) => strings.push(""),
                }
            }

            /// The cells at these positions; the default for one that is out of range.
            pub(crate) fn gather(&self, positions: impl Iterator<Item = usize>) -> Self {
                match self {
                    $(Self::$variant(cells) => Self::$variant(
                        positions.map(|at| cells.get(at).cloned().unwrap_or_default()).collect(),
                    ),)+
                    Self::Text(strings) => {
                        Self::Text(positions.map(|at| strings.get(at).unwrap_or_default()).collect())
                    }
                }
            }

            /// Whether the two have one type and agree at each of these positions.
            pub(crate) fn agrees(&self, other: &Self, mut positions: impl Iterator<Item = usize>) -> bool {
                match (self, other) {
                    $((Self::$variant(a), Self::$variant(b)) => {
                        positions.all(|at| a[at].identity() == b[at].identity())
                    })+
                    (Self::Text(a), Self::Text(b)) => positions.all(|at| a.get(at) == b.get(at)),
                    _ => false,
                }
            }

            pub(crate) fn as_any(&self) -> &dyn Any {
                match self {
                    $(Self::$variant(cells) => cells,)+
                    Self::Text(strings) => strings,
                }
            }

            pub(crate) fn as_any_mut(&mut self) -> &mut dyn Any {
                match self {
                    $(Self::$variant(cells) => cells,)+
                    Self::Text(strings) => strings,
                }
            }
        }
    };
}

cell_types! {
    own {
        Bool(bool),
        U8(u8), I8(i8), U16(u16), I16(i16), U32(u32), I32(i32), U64(u64), I64(i64), BigInt(BigInt),
        F16(F16), Bf16(Bf16), F32(f32), F64(f64), Decimal(Decimal),
        Char(char),
        Date(Date), Timestamp(Timestamp), DateTime(DateTime), Duration(Duration),
    }
    borrowed {
        Bool32(bool), Factor(i32), Grade(i32),
    }
}

impl Eq for Scalar {}

impl Scalar {
    /// The text, if the cell is text.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }
}

impl From<&str> for Scalar {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Scalar {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

/// Prints the cell as JSON.
impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        crate::print::push_scalar(&mut text, self);
        f.pad(&text)
    }
}
