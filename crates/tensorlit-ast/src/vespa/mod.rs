//! The tree of vespa.
