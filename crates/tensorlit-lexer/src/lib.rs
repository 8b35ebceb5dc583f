//! Lexers for Jazz, Vespa, Rexl, Rel and DATALOG-TEXT, with a vector scanner for runs of numbers.

#![cfg_attr(not(feature = "std"), no_std)]

pub mod run;
