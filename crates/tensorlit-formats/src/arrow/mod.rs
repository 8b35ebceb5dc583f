//! Arrow.

#![allow(missing_docs, unused, clippy::missing_errors_doc)]

use tensorlit_base::{Code, Context, Error};
use tensorlit_kind::{Kind, Type};
use tensorlit_value::Value;

pub fn read(bytes: &[u8], context: &mut Context) -> Result<Value, Error> {
    Err(Error::new(Code::Unsupported, "not built yet"))
}

pub fn write(value: &Value, context: &mut Context) -> Result<Vec<u8>, Error> {
    Err(Error::new(Code::Unsupported, "not built yet"))
}
