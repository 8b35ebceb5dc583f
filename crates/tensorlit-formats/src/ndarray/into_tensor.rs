//! From arrays to tensors.

use ndarray::{Array, ArrayBase, ArrayRef, Data, Dimension};
use tensorlit_value::{Cells, Tensor};

use super::sealed::Sealed;

/// Makes a tensor of an array, a view or a reference to either, in any layout. Sealed.
///
/// The elements may be any [`Cell`](tensorlit_value::Cell), an `Option` of one for cells that can
/// be missing, `String` or `&str`.
pub trait IntoTensor: Sealed {
    /// The tensor of the same shape and cells.
    ///
    /// It takes over the buffer of an owned, row-major array of plain cells, and copies any other.
    fn into_tensor(self) -> Tensor;
}

impl<T: Clone, S: Data<Elem = T>, D: Dimension> IntoTensor for ArrayBase<S, D>
where
    Cells: From<Vec<T>>,
{
    fn into_tensor(self) -> Tensor {
        if self.is_standard_layout() {
            from_row_major(self.into_owned())
        } else {
            (&*self).into_tensor()
        }
    }
}

impl<T: Clone, S: Data<Elem = T>, D: Dimension> IntoTensor for &ArrayBase<S, D>
where
    Cells: From<Vec<T>>,
{
    fn into_tensor(self) -> Tensor {
        (&**self).into_tensor()
    }
}

impl<T: Clone, D: Dimension> IntoTensor for &ArrayRef<T, D>
where
    Cells: From<Vec<T>>,
{
    fn into_tensor(self) -> Tensor {
        from_row_major(self.as_standard_layout().into_owned())
    }
}

fn from_row_major<T, D: Dimension>(array: Array<T, D>) -> Tensor
where
    Cells: From<Vec<T>>,
{
    let (shape, count) = (array.raw_dim(), array.len());
    // An array that was sliced in place still owns the elements around it.
    let (mut cells, start) = array.into_raw_vec_and_offset();
    let start = start.unwrap_or(0);
    cells.truncate(start + count);
    cells.drain(..start);
    Tensor::new(shape.slice(), cells).expect("an array's elements fill its shape")
}
