//! What literals mean.

mod number;
mod text;

pub(super) use number::{negated, negated_minimum, number};
pub(super) use text::{name, text};
