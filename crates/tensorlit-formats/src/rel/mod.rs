//! rel.

#![allow(missing_docs, unused, clippy::missing_errors_doc)]

use tensorlit_base::{Code, Context, Error};
use tensorlit_kind::{Kind, Type};
use tensorlit_value::Value;

pub fn write(value: &Value, context: &mut Context) -> Result<String, Error> {
    Err(Error::new(Code::Unsupported, "not built yet"))
}
