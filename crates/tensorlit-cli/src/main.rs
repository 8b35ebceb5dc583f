//! The `tensorlit` command.

fn main() {}
