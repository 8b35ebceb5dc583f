//! The semantic pass of tensorlit: from text, by way of its tree, to a value or a kind.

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

#[cfg(feature = "datalog")]
pub mod datalog;
mod escape;
#[cfg(feature = "jazz")]
pub mod jazz;
#[doc(hidden)]
pub mod number;
#[cfg(feature = "rel")]
pub mod rel;
#[cfg(feature = "rexl")]
pub mod rexl;
#[cfg(feature = "vespa")]
pub mod vespa;

/// The run scanner that goes with [`number`], for readers that have no lexer.
#[doc(hidden)]
pub use tensorlit_lexer::run;
