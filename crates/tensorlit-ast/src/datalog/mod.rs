//! DATALOG-TEXT: programs, bare constants and schemas.
//!
//! ```
//! use tensorlit_ast::datalog::{Statement, statements};
//! use tensorlit_base::Limits;
//!
//! let mut program = statements("age(plato, 80). age(", &Limits::default())?;
//! let Some(Ok(Statement::Fact(fact))) = program.next() else { panic!() };
//! assert_eq!(fact.constants()[1].lexeme.text(), "80");
//! assert!(program.next().unwrap().is_err());
//! # Ok::<(), tensorlit_base::Error>(())
//! ```

mod clause;
mod instruction;
mod parser;
mod plain_fact;
mod schema;
mod tree;

use tensorlit_base::{Error, Limits};

pub use parser::{Statements, Unfinished};
pub use schema::parse_kind;
pub use tree::*;

/// Parses a whole program, or a bare constant with its pragmas.
///
/// # Errors
///
/// The first syntax error, unknown instruction or unknown pragma; or an input past the limit.
pub fn parse<'s>(source: &'s str, limits: &Limits) -> Result<Vec<Statement<'s>>, Error> {
    statements(source, limits)?.collect()
}

/// Parses one statement at a time, so that a program of any length takes no memory.
///
/// # Errors
///
/// If the input is past the limit. The iterator yields every other error.
pub fn statements<'s>(source: &'s str, limits: &Limits) -> Result<Statements<'s>, Error> {
    parser::Parser::new(source, limits).map(Statements::new)
}
