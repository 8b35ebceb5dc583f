//! The tokens of vespa.
