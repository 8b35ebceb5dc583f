//! Writers for each dialect's text, and the formats and Rust types that values travel in.

// Each format uses only some of the shared parts.
#![cfg_attr(
    not(all(
        feature = "jazz",
        feature = "vespa",
        feature = "rexl",
        feature = "rel",
        feature = "datalog"
    )),
    allow(dead_code, unused_imports, unused_macros)
)]

#[cfg(feature = "arrow")]
pub mod arrow;
mod bytes;
#[cfg(feature = "datalog")]
pub mod datalog;
#[cfg(feature = "jazz")]
pub mod jazz;
#[cfg(feature = "json")]
pub mod json;
#[cfg(feature = "ndarray")]
pub mod ndarray;
#[cfg(feature = "npy")]
pub mod npy;
#[cfg(feature = "rel")]
pub mod rel;
#[cfg(feature = "rexl")]
pub mod rexl;
#[cfg(feature = "safetensors")]
pub mod safetensors;
#[cfg(feature = "serde")]
pub mod serde;
#[cfg(feature = "vespa")]
pub mod vespa;
