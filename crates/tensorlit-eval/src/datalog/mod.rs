//! datalog.

#![allow(missing_docs, unused, clippy::missing_errors_doc)]

use tensorlit_base::{Code, Context, Error};
use tensorlit_kind::{Kind, Type};
use tensorlit_value::Value;

pub fn read(text: &str, context: &mut Context) -> Result<Value, Error> {
    Err(Error::new(Code::Unsupported, "not built yet"))
}

pub fn read_kind(text: &str, context: &mut Context) -> Result<Kind, Error> {
    Err(Error::new(Code::Unsupported, "not built yet"))
}
