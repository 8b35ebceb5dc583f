//! DATALOG-TEXT: a constant, or the facts of a program.
//!
//! ```
//! use tensorlit_base::Context;
//!
//! let facts = tensorlit_eval::datalog::read("p(1). p(2). p(1)~", &mut Context::default())?;
//! assert_eq!(facts.get("p").unwrap().as_relation().unwrap().len(), 1);
//! # Ok::<(), tensorlit_base::Error>(())
//! ```

mod number;
mod pragma;
mod program;
mod rule;
mod schema;
mod string;

use tensorlit_ast::datalog::{Statement, statements};
use tensorlit_base::{Context, Error};
use tensorlit_value::Value;

use program::Program;
pub use schema::read_kind;

/// Reads a bare constant as a scalar, or a program as a record of relations, sorted by predicate.
///
/// Rules, queries and I/O instructions are checked but not evaluated, and a warning says so.
///
/// # Errors
///
/// The first fault in source order, under the specification's code where it has one.
pub fn read(text: &str, context: &mut Context) -> Result<Value, Error> {
    context.admit(text.len())?;
    let mut statements = statements(text, context.limits())?;
    let mut program = Program::new(context);
    while let Some(statement) = statements.next() {
        match &statement {
            Ok(Statement::Fact(fact)) => program.fact(fact)?,
            Ok(Statement::Constant(constant)) => return program.value(constant).map(Value::Scalar),
            Ok(other) => program.statement(other)?,
            Err(error) => {
                let earlier = program.first_fault(statements.unfinished());
                let earlier = earlier.filter(|earlier| earlier.span() < error.span());
                return Err(earlier.unwrap_or_else(|| error.clone()));
            }
        }
    }
    program.finish()
}
