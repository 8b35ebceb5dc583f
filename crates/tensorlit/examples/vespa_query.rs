//! Turns an embedding into a hex bfloat16 query input, and reads one back from a response.

#[cfg(feature = "vespa")]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    use tensorlit::{
        CellType, Dialect, Format, Reader, Writer,
        vespa::{Rendering, VespaTensor},
    };

    let embedding: Vec<f32> = vec![0.12, -0.5, 0.33, 1.0];
    let query = VespaTensor::dense(&[("x", 4)], embedding)?.to_cell_type(CellType::Bf16)?;
    let writer = Writer::new(Format::VespaJson).with_rendering(Rendering::HexValue);
    let input = writer.write(&query)?;
    println!(r#"{{"input.query(q)": {}}}"#, input.text().unwrap_or_default());

    let response = r#"{"root": {"children": [{"fields": {
        "embedding": {"type": "tensor<bfloat16>(x[4])", "values": "3DF5BF003EA83F80"}
    }}]}}"#;
    let response: serde_json::Value = serde_json::from_str(response)?;
    let field = response["root"]["children"][0]["fields"]["embedding"].to_string();

    // The kind refuses an embedding of another length.
    let kind = tensorlit::parse_kind(Dialect::Vespa, "tensor<bfloat16>(x[4])")?;
    let parsed = Reader::new(Format::VespaJson).with_kind(kind).parse(&field)?;
    let found = VespaTensor::try_from(parsed.value())?;
    assert_eq!(found, query);

    let floats = found.to_cell_type(CellType::F32)?;
    println!("{:?}", floats.as_slice::<f32>().unwrap_or_default());
    Ok(())
}

#[cfg(not(feature = "vespa"))]
fn main() {
    eprintln!("this example needs the `vespa` feature");
}
