//! The tree of rel.
