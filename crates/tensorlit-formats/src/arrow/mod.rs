//! Arrow.

#![allow(missing_docs, unused, clippy::missing_errors_doc)]

use tensorlit_base::{Code, Context, Error};
use tensorlit_kind::{CellType, Kind, Type};
use tensorlit_value::Value;

/// The cell types that [`write`] takes.
#[doc(hidden)]
pub const CELL_TYPES: &[CellType] = {
    use CellType::*;
    &[
        Bool, U8, I8, U16, I16, U32, I32, U64, I64, F16, F32, F64, Decimal, Text, Date, Timestamp,
        DateTime, Duration,
    ]
};

pub fn read(bytes: &[u8], context: &mut Context) -> Result<Value, Error> {
    Err(Error::new(Code::Unsupported, "not built yet"))
}

pub fn write(value: &Value, context: &mut Context) -> Result<Vec<u8>, Error> {
    Err(Error::new(Code::Unsupported, "not built yet"))
}
