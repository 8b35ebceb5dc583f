//! Hands a table to Arrow, and checks a record batch against a kind.
//!
//! `cargo run --example arrow --features arrow`

use std::{error::Error, sync::Arc};

use tensorlit::{
    Dialect,
    arrow::{
        self,
        arrow_array::{ArrayRef, Float32Array, RecordBatch, StringArray},
    },
};

fn main() -> Result<(), Box<dyn Error>> {
    let people =
        tensorlit::parse(Dialect::Rexl, r#"[{Name:"Ada", Age:36}, {Name:"Bo", Age:null}]"#)?;
    let batch = arrow::to_record_batch(people.value())?;
    for (field, column) in batch.schema().fields().iter().zip(batch.columns()) {
        println!("{}: {}, {} null", field.name(), field.data_type(), column.null_count());
    }

    let readings = RecordBatch::try_from_iter([
        ("city", Arc::new(StringArray::from(vec!["Oslo", "Lima", "Pune"])) as ArrayRef),
        ("celsius", Arc::new(Float32Array::from(vec![-3.5, 19.0, 31.5]))),
    ])?;
    let table = arrow::from_record_batch(&readings)?;
    let kind = tensorlit::parse_kind(Dialect::Signature, "{city: STRING[n], celsius: FLOAT[n]}")?;
    println!("{} rows: {table}", table.is_a(&kind)?.bindings()["n"]);
    Ok(())
}
