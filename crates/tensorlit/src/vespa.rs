//! Building and inspecting Vespa's tensors without text.
//!
//! A [`VespaTensor`] converts to and from a `Value`, which is what readers give and writers take.
//!
//! ```
//! use tensorlit::vespa::VespaTensor;
//!
//! let parsed = tensorlit::parse(tensorlit::Dialect::Vespa, "tensor(k{},x[2]):{a:[1, 2]}")?;
//! let tensor = VespaTensor::try_from(parsed.value())?;
//!
//! assert_eq!(tensor.block::<f64>(&[("k", "a")]), Some(&[1.0, 2.0][..]));
//! assert_eq!(tensor, VespaTensor::mixed(&["k"], &[("x", 2)], [(["a"], [1.0, 2.0])])?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use tensorlit_formats::vespa::Rendering;
pub use tensorlit_value::{Label, VespaTensor};
