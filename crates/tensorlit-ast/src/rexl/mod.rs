//! The tree of rexl.
