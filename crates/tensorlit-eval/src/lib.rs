//! The semantic pass of tensorlit: from text to values and kinds.

#[doc(hidden)]
pub mod number;
