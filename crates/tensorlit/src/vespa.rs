//! Vespa.

pub use tensorlit_formats::vespa::Rendering;
