//! Reads a layer's weights from text, checks them beside an input array, and applies them.

use std::error::Error;

use ndarray::{ArrayView2, array};
use tensorlit::{
    Dialect, Value,
    ndarray::{IntoTensor, IsA, NamedArrays, ToArray},
};

fn main() -> Result<(), Box<dyn Error>> {
    let parsed = tensorlit::parse(Dialect::Jazz, "[[0.5,1,0],[0,2,-1]]")?;
    let weights: ArrayView2<f64> = parsed.value().as_array()?;
    let input = array![[2.0, 4.0], [6.0, 8.0]];

    let layer = tensorlit::parse_kind(Dialect::Jazz, "input:DOUBLE[n,d],weights:DOUBLE[d,k]")?;
    let found = NamedArrays::new().with("input", &input).with("weights", &weights).is_a(&layer)?;
    println!("d is {}", found.bindings()["d"]);
    println!("{}", Value::from(input.dot(&weights).into_tensor()));

    let transposed = weights.t();
    if let Err(refusal) =
        NamedArrays::new().with("input", &input).with("weights", &transposed).is_a(&layer)
    {
        println!("with the weights transposed, {refusal}");
    }
    Ok(())
}
