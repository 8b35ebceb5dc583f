//! Converting number text to cells.
