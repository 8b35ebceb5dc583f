//! Tells whether a checkpoint fits a model, from its header alone.
//!
//! Give it the path of a `.safetensors` file, or nothing for a small one that it makes.

use std::fs::File;

use tensorlit::{Dialect, Format, Reader, Record, Tensor, Value, Writer};

const MODEL: &str = r#"{
    "embed.weight": FLOAT[vocab, d],
    "qkv.weight":   FLOAT[3*d, d],
    "qkv.bias"?:    FLOAT[3*d],
    ...
}"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let reader = Reader::new(Format::Safetensors);
    let found = if let Some(path) = std::env::args_os().nth(1) {
        let file = File::open(path)?;
        reader.read_header(&file, file.metadata()?.len())?
    } else {
        let zeros = |rows: usize| Tensor::new([rows, 4], vec![0_f32; rows * 4]);
        let weights = Record::new([("embed.weight", zeros(100)?), ("qkv.weight", zeros(12)?)])?;
        let written = Writer::new(Format::Safetensors).write(&Value::from(weights))?;
        reader.read_header(written.bytes(), written.bytes().len() as u64)?
    };
    println!("the checkpoint is {found:#}");

    match tensorlit::parse_kind(Dialect::Signature, MODEL)?.check(found.ty()) {
        Ok(fit) => {
            fit.bindings().iter().for_each(|(name, size)| println!("it fits, with {name} = {size}"))
        }
        Err(mismatches) => println!("it does not fit:\n{mismatches}"),
    }
    Ok(())
}
