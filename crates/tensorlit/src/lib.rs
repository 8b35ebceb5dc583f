//! Read typed constants from text, check them against kinds with named dimensions, and encode them.
