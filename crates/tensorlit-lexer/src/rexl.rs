//! The tokens of rexl.
