//! Prints the public API in the rustdoc JSON file that it is given, or else the error codes.

fn main() -> Result<(), public_api::Error> {
    let Some(json) = std::env::args_os().nth(1) else {
        tensorlit_base::Code::ALL.iter().for_each(|code| println!("{code}"));
        return Ok(());
    };
    print!("{}", public_api::Builder::from_rustdoc_json(json).omit_blanket_impls(true).build()?);
    Ok(())
}
