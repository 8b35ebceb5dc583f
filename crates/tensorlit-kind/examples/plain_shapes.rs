//! Checks the shapes of a program's own arrays, with no lexer and no text.

use tensorlit_kind::{CellType, Description, Dialect, Family, Kind, MatchOptions, Size, Type};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let weights = Type::record([
        ("embed", Type::tensor(Family::Float, ["vocab", "d"])),
        ("qkv", Type::tensor(Family::Float, [Size::from(3) * "d".into(), "d".into()])),
    ])?;
    let model = Kind::new(Dialect::Signature, weights)?;
    let found = model.check(&[
        ("embed", Description::Array(CellType::F16, &[50_000, 768])),
        ("qkv", Description::Array(CellType::F32, &[2304, 768])),
    ])?;
    println!("{model} fits, with d = {}", found.bindings()["d"]);

    // The sizes that the weights bound now hold for the input too.
    let input = Kind::new(
        Dialect::Signature,
        Type::tensor(CellType::F32, [Size::run("batch"), "d".into()]),
    )?;
    let options = MatchOptions::new().with_bindings(found.bindings().clone());
    if let Err(mismatches) =
        input.check_with(Description::Array(CellType::F32, &[8, 128, 512]), &options)
    {
        println!("the input does not: {mismatches}");
    }
    Ok(())
}
