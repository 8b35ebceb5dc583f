//! Vespa's tensor types and literals.
//!
//! ```
//! use tensorlit_ast::vespa::{Body, parse};
//! use tensorlit_base::Limits;
//!
//! let literal = parse("tensor(k{},x[2]):{a:[1, 2], 'b c':[3, 4]}", &Limits::default())?;
//! assert_eq!(literal.ty.unwrap().dimensions[1].name.text(), "x");
//!
//! let Some(Body::Map(map)) = literal.body else { panic!("a map") };
//! assert_eq!(map.entries[1].label.text(), "b c");
//! # Ok::<(), tensorlit_base::Error>(())
//! ```

mod parser;
mod tree;

use tensorlit_base::{Error, Limits};

use parser::Parser;
pub use tree::{
    Array, Body, Cell, Dimension, Element, Entry, Extent, General, Label, Literal, Map, Row,
    TensorType,
};

/// Parses a type, a value, or a type with its value.
///
/// # Errors
///
/// [`Code::Syntax`](tensorlit_base::Code::Syntax), or a limit's code.
pub fn parse<'s>(source: &'s str, limits: &Limits) -> Result<Literal<'s>, Error> {
    Parser::new(source, limits)?.whole(Parser::literal)
}

/// Parses a type alone.
///
/// # Errors
///
/// As for [`parse`].
pub fn parse_kind<'s>(source: &'s str, limits: &Limits) -> Result<TensorType<'s>, Error> {
    Parser::new(source, limits)?.whole(Parser::tensor_type)
}
