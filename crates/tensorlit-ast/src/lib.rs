//! Spanned syntax trees that borrow the source, and the parsers that build them.
//!
//! A tree says what was written and where, never what it means. A whole nest of plain numbers is
//! one node, a [`Run`], however many cells it has.

// Each dialect uses only some of the shared parts.
#![cfg_attr(
    not(all(
        feature = "jazz",
        feature = "vespa",
        feature = "rexl",
        feature = "rel",
        feature = "datalog"
    )),
    allow(dead_code, unused_imports, unused_macros)
)]

mod cursor;
#[cfg(feature = "datalog")]
pub mod datalog;
#[cfg(feature = "jazz")]
pub mod jazz;
mod lexeme;
mod precedence;
#[cfg(feature = "rel")]
pub mod rel;
#[cfg(feature = "rexl")]
pub mod rexl;
#[cfg(feature = "vespa")]
pub mod vespa;

pub use lexeme::Lexeme;
pub use tensorlit_lexer::run::Run;
