//! Fills one struct from three dialects, and shows what an error says.

use serde::Deserialize;
use tensorlit::{Dialect, Error};

#[derive(Deserialize)]
struct Philosopher {
    name: String,
    age: u8,
}

fn main() -> Result<(), Error> {
    for (dialect, text) in [
        (Dialect::Jazz, r#"name:["plato","zeno"],age:[80,72]"#),
        (Dialect::Rexl, r#"[{name: "plato", age: 80}, {name: "zeno", age: 72}]"#),
        (Dialect::Rel, r#""plato", 80; "zeno", 72"#),
    ] {
        for Philosopher { name, age } in tensorlit::from_str::<Vec<Philosopher>>(dialect, text)? {
            println!("{dialect}: {name} lived {age} years");
        }
    }

    let too_old = r#""plato", 80; "methuselah", 969"#;
    if let Err(error) = tensorlit::from_str::<Vec<Philosopher>>(Dialect::Rel, too_old) {
        println!("{}: {error}", error.code());
    }
    Ok(())
}
