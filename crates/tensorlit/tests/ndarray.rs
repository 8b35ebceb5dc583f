//! Each dialect's tensors as arrays.

#![cfg(feature = "ndarray")]

use ndarray::{Ix2, array};
use tensorlit::{Dialect, ndarray::ToArray, parse};

#[cfg(feature = "vespa")]
#[test]
fn a_vespa_tensor_is_viewed_with_its_axes_in_alphabetical_order() {
    let parsed =
        parse(Dialect::Vespa, "tensor<float>(y[2],x[1]):{{x:0,y:0}:1,{x:0,y:1}:2}").unwrap();
    assert_eq!(parsed.value().as_array::<f32, Ix2>().unwrap(), array![[1.0, 2.0]]);
}

#[cfg(feature = "rexl")]
#[test]
fn rectangular_sequences_are_copied_into_an_array() {
    let matrix = |text| parse(Dialect::Rexl, text).unwrap().into_value().into_array::<i64, Ix2>();
    assert_eq!(matrix("[[1, 2], [3, 4]]"), Ok(array![[1, 2], [3, 4]]));
    assert_eq!(matrix("[[1, 2], [3]]").unwrap_err().code(), tensorlit::Code::TypeMismatch);
    assert_eq!(matrix("[[1, 2], [3, null]]").unwrap_err().path(), Some("[1][1]"));
}
