//! Tensors as [`ndarray`] arrays and back, and `is_a` directly on arrays.
//!
//! The methods come from three traits: [`ToArray`], [`IntoTensor`] and [`IsA`].
//!
//! ```
//! use ndarray::{ArrayView2, array};
//! use tensorlit_formats::ndarray::{IntoTensor, IsA, ToArray};
//! use tensorlit_kind::{CellType, Dialect, Kind, Type};
//!
//! let matrix = array![[1.0_f32, 2.0], [3.0, 4.0]];
//! let square = Kind::new(Dialect::Jazz, Type::tensor(CellType::F32, ["n", "n"]))?;
//! assert_eq!(matrix.is_a(&square)?.bindings()["n"], 2);
//!
//! let tensor = matrix.into_tensor();
//! let view: ArrayView2<f32> = tensor.as_array()?;
//! assert_eq!(view[[1, 0]], 3.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod into_tensor;
mod is_a;
mod to_array;

pub use into_tensor::IntoTensor;
pub use is_a::{IsA, NamedArrays};
pub use to_array::ToArray;

/// Keeps the traits open to new methods.
mod sealed {
    pub trait Sealed {}

    impl Sealed for tensorlit_value::Tensor {}
    impl Sealed for tensorlit_value::Value {}
    impl Sealed for super::NamedArrays<'_> {}
    impl<T, D> Sealed for ndarray::ArrayRef<T, D> {}
    impl<S: ndarray::RawData, D> Sealed for ndarray::ArrayBase<S, D> {}
    impl<T: Sealed + ?Sized> Sealed for &T {}
}
