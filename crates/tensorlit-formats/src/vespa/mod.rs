//! Vespa.

#![allow(missing_docs, unused, clippy::missing_errors_doc)]

use tensorlit_base::{Code, Context, Error};
use tensorlit_kind::{Kind, Type};
use tensorlit_value::Value;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rendering {
    #[default]
    Short,
    Long,
    Hex,
    ShortValue,
    LongValue,
    HexValue,
}

pub fn write(value: &Value, context: &mut Context) -> Result<String, Error> {
    Err(Error::new(Code::Unsupported, "not built yet"))
}

pub fn read_json(text: &str, kind: Option<&Kind>, context: &mut Context) -> Result<Value, Error> {
    Err(Error::new(Code::Unsupported, "not built yet"))
}

pub fn write_json(
    value: &Value,
    rendering: Rendering,
    context: &mut Context,
) -> Result<String, Error> {
    Err(Error::new(Code::Unsupported, "not built yet"))
}

pub fn read_binary(bytes: &[u8], context: &mut Context) -> Result<Value, Error> {
    Err(Error::new(Code::Unsupported, "not built yet"))
}

pub fn write_binary(value: &Value, context: &mut Context) -> Result<Vec<u8>, Error> {
    Err(Error::new(Code::Unsupported, "not built yet"))
}
