//! A new user of the matcher alone.

use tensorlit_kind::{CellType, Description, Dialect, Kind, Type};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let square = Kind::new(Dialect::Jazz, Type::tensor(CellType::F32, ["n", "n"]))?;
    assert_eq!(square.check(Description::Array(CellType::F32, &[4, 4]))?.bindings()["n"], 4);
    assert!(square.check(Description::Array(CellType::F32, &[4, 5])).is_err());
    Ok(())
}
