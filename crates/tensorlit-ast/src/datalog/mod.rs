//! The tree of datalog.
