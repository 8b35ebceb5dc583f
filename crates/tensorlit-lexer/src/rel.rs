//! The tokens of rel.
