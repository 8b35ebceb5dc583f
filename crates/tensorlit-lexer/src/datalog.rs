//! The tokens of datalog.
