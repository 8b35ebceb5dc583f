//! Takes a matrix from text through npy, safetensors and Arrow files.
//!
//! `cargo run --example files --features npy,safetensors,arrow`

use std::error::Error;

use tensorlit::{Dialect, Format, Reader, Writer};

fn main() -> Result<(), Box<dyn Error>> {
    let matrix = tensorlit::parse(Dialect::Jazz, "[[1.5, 2.0], [3.0, 4.5]]")?;
    for format in [Format::Npy, Format::Safetensors, Format::Arrow] {
        let file = Writer::new(format).write(&matrix)?;
        let back = Reader::new(format).read(file.bytes())?;
        println!("{format}, {} bytes: {}", file.bytes().len(), back.value());
    }

    // Any `std::io::Read` will do, such as a file too large for memory.
    let file = Writer::new(Format::Npy).write(&matrix)?;
    let kind = Reader::new(Format::Npy).read_header(file.bytes(), file.bytes().len() as u64)?;
    println!("from the header alone: {kind}");
    Ok(())
}
