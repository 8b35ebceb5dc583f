//! Tensors and ndarray's arrays, both ways, and `is_a` on arrays.

#![cfg(feature = "ndarray")]

use ndarray::{
    Array, Array1, Array2, ArrayD, ArrayRef2, Axis, Ix0, Ix1, Ix2, Ix3, IxDyn, arr0, array, s,
};
use proptest::{
    collection::vec,
    prelude::*,
    test_runner::{Config, RngSeed},
};
use tensorlit_base::{Code, Error};
use tensorlit_formats::ndarray::{IntoTensor, IsA, NamedArrays, ToArray};
use tensorlit_kind::{CellType, Dialect, Kind, MatchOptions, Reason, Type};
use tensorlit_value::{Cells, Record, Tensor, Value};

fn matrix() -> Tensor {
    Tensor::new([2, 3], vec![1, 2, 3, 4, 5, 6]).unwrap()
}

fn address(tensor: &Tensor) -> *const i32 {
    tensor.as_slice().unwrap().as_ptr()
}

fn batch() -> Kind {
    let (x, y) = (Type::tensor(CellType::F32, ["n", "d"]), Type::tensor(CellType::U8, ["n"]));
    Kind::new(Dialect::Jazz, Type::record([("x", x), ("y", y)]).unwrap()).unwrap()
}

#[test]
fn a_view_borrows_the_cells() {
    let tensor = matrix();
    let view = tensor.as_array::<i32, Ix2>().unwrap();
    assert_eq!((view.as_ptr(), view), (address(&tensor), array![[1, 2, 3], [4, 5, 6]].view()));
    assert_eq!(Value::from(tensor).as_array::<i32, IxDyn>().unwrap().shape(), [2, 3]);
}

#[test]
fn one_buffer_goes_to_an_array_and_back() {
    let tensor = matrix();
    let buffer = address(&tensor);
    let array: Array2<i32> = Value::from(tensor).into_array().unwrap();
    assert_eq!(array.as_ptr(), buffer);
    assert_eq!(address(&array.into_shared().into_tensor()), buffer);
}

#[test]
fn shared_cells_are_copied() {
    let tensor = matrix();
    tensor.to_array::<i32, Ix2>().unwrap().fill(0);
    assert_eq!(tensor, matrix());
}

#[test]
fn sequences_and_lone_cells_are_arrays() {
    let sequence = Value::from(Cells::from(vec![Some(1.5), Some(2.5)]));
    assert_eq!(sequence.as_array::<f64, Ix1>().unwrap(), array![1.5, 2.5]);
    assert_eq!(Value::from(Cells::from_iter([])).to_array::<u8, Ix1>().unwrap().len(), 0);
    assert_eq!(Value::from(7_u8).to_array::<u8, Ix0>().unwrap(), arr0(7));
}

#[test]
fn what_an_array_cannot_hold_is_refused() {
    let error = matrix().as_array::<f32, Ix2>().unwrap_err();
    assert_eq!(error.message(), "expected cells of type `SINGLE` (f32), found `INTEGER`");
    assert_eq!(matrix().into_array::<i32, Ix3>().unwrap_err().code(), Code::ShapeMismatch);

    let gappy = array![[Some(1), Some(2)], [None, Some(4)]].into_tensor();
    let error = gappy.to_array::<i32, Ix2>().unwrap_err();
    assert_eq!((error.code(), error.path()), (Code::NotRepresentable, Some("[1][0]")));

    let record = Value::from(Record::new([("a", matrix())]).unwrap());
    assert_eq!(record.as_array::<i32, Ix2>().unwrap_err().code(), Code::TypeMismatch);

    let vast = Tensor::new([0, usize::MAX], Vec::<u8>::new()).unwrap();
    assert_eq!(vast.as_array::<u8, Ix2>().unwrap_err().code(), Code::NotRepresentable);
}

#[test]
fn text_broadcasts_and_references_become_tensors() {
    fn by_reference(array: &ArrayRef2<i32>) -> Tensor {
        array.into_tensor()
    }
    assert_eq!(array![["a"], ["b"]].into_tensor(), Tensor::new([2, 1], vec!["a", "b"]).unwrap());
    let repeated = by_reference(&array![1, 2].broadcast((2, 2)).unwrap());
    assert_eq!(repeated, Tensor::new([2, 2], vec![1, 2, 1, 2]).unwrap());
}

#[test]
fn an_array_sliced_in_place_drops_what_lies_around_it() {
    let middle = array![[1, 2], [3, 4], [5, 6]].slice_move(s![1..2, ..]);
    assert_eq!(middle.into_tensor(), Tensor::new([1, 2], vec![3, 4]).unwrap());
}

#[test]
fn a_strict_match_reads_no_cell() {
    let one = arr0(0_u8);
    let vast = one.broadcast((1 << 20, 1 << 10)).unwrap();
    let plane = Kind::new(Dialect::Jazz, Type::tensor(CellType::U8, ["w", "h"])).unwrap();
    assert_eq!(vast.t().is_a(&plane).unwrap().bindings()["w"], 1 << 10);
}

#[test]
fn bindings_seed_the_next_match() {
    let vector = Kind::new(Dialect::Jazz, Type::tensor(CellType::I32, ["n"])).unwrap();
    let options =
        MatchOptions::new().with_bindings(array![1, 2].is_a(&vector).unwrap().bindings().clone());
    assert!(array![3, 4].is_a_with(&vector, &options).is_ok());
    assert_eq!(array![5].is_a_with(&vector, &options).unwrap_err()[0].reason(), Reason::Size);
}

#[test]
fn named_arrays_match_as_a_tuple() {
    let (x, y) = (Array2::<f32>::zeros((4, 3)), Array1::<u8>::zeros(4));
    let arrays = NamedArrays::new().with("y", &y).with(String::from("x"), &x);
    assert_eq!(arrays.is_a(&batch()).unwrap().bindings()["d"], 3);

    let by_position = MatchOptions::new().with_positional(true);
    assert_eq!(arrays.is_a_with(&batch(), &by_position).unwrap_err()[0].reason(), Reason::Order);
    let twice = arrays.with("y", &y).is_a(&batch()).unwrap_err();
    assert_eq!(Error::from(twice).to_string(), "`y` is given twice");
}

#[test]
fn a_cast_looks_at_the_cells_as_it_does_in_a_value() {
    for (x, y) in [
        (array![[1.0], [2.0]], array![0, 255]),
        (array![[1.0], [2.0]], array![0, 256]),
        (array![[1.0], [1e39]], array![-1, 0, 0]),
    ] {
        let value = Record::new([("x", (&x).into_tensor()), ("y", (&y).into_tensor())]).unwrap();
        let ours = NamedArrays::new().with("x", &x).with("y", &y).is_a_with_cast(&batch());
        let theirs = Value::from(value).is_a_with_cast(&batch());
        assert_eq!(ours.is_ok(), y[1] == 255);
        assert_eq!(ours.map_err(|all| all.to_vec()), theirs.map_err(|all| all.to_vec()));
    }
}

/// An array with its axes cut, stepped, reversed and permuted.
fn any_layout() -> impl Strategy<Value = ArrayD<i32>> {
    let axis = (0..4_usize, 0..2_usize, prop_oneof![3 => Just(1), 1 => Just(-1), 1 => Just(2)]);
    (vec(axis, 0..4), 0..4_usize).prop_map(|(axes, turn)| {
        let shape: Vec<usize> = axes.iter().map(|(size, cut, _)| size + cut).collect();
        let mut array =
            Array::from_shape_vec(&shape[..], (0..).take(shape.iter().product()).collect())
                .unwrap();
        for (index, &(_, cut, step)) in axes.iter().enumerate() {
            array.slice_axis_inplace(Axis(index), ndarray::Slice::new(cut as isize, None, step));
        }
        array.permuted_axes(
            (0..axes.len()).map(|axis| (axis + turn) % axes.len()).collect::<Vec<_>>(),
        )
    })
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(17), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_layout_comes_back_equal(array in any_layout()) {
        let borrowed = array.view().into_tensor();
        prop_assert_eq!(borrowed.as_array::<i32, IxDyn>()?, array.view());
        prop_assert_eq!(&array.to_shared().into_tensor(), &borrowed);
        prop_assert_eq!(array.into_tensor(), borrowed);
    }
}
