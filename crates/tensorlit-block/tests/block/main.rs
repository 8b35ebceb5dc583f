//! Blocks: their bytes, what the encoder refuses, the view, and every way to be malformed.

mod encoding;
mod malformed;
mod properties;
mod support;
mod view;
