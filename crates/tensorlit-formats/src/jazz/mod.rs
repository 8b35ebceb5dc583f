//! Jazz.
