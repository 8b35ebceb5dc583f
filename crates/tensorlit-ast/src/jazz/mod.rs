//! The tree of jazz.
