//! Scanning runs of numbers.
