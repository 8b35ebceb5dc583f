//! A new user of the facade.

use tensorlit::Dialect;

fn main() -> Result<(), tensorlit::Error> {
    let parsed = tensorlit::parse(Dialect::Jazz, "wave:[[2,3,5]],rate:8000")?;
    let voice =
        tensorlit::parse_kind(Dialect::Jazz, "voice::wave:DOUBLE[channels,n],rate:INTEGER")?;
    assert_eq!(parsed.value().is_a_with_cast(&voice)?.bindings()["n"], 3);

    let cast = parsed.value().cast_to(&voice)?;
    assert_eq!(tensorlit::block::decode(&tensorlit::block::encode(&cast)?)?, cast);
    Ok(())
}
