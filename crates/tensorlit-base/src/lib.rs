//! Spans, limits, error codes and warnings shared by the tensorlit crates.
