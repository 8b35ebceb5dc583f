//! The text that the DATALOG-TEXT writer gives.
#![cfg(feature = "datalog")]

use tensorlit_base::{Code, Context};
use tensorlit_formats::datalog::write;
use tensorlit_kind::CellType;
use tensorlit_value::{Record, Relation, Scalar, Value, internal::RelationBuilder};

fn empty(schema: &[CellType]) -> Relation {
    let mut builder = RelationBuilder::default();
    builder.declare(schema.to_vec());
    builder.finish()
}

#[test]
fn a_program_starts_with_what_it_needs() {
    let facts = Relation::from_iter([[Scalar::from("a\\\u{200B}\u{F0000}"), true.into()]]);
    let record = Record::new([("p", facts), ("q", empty(&[CellType::F64])), ("r", empty(&[]))]);
    let text = write(&record.unwrap().into(), &mut Context::default()).unwrap();
    let fact = r#"p("a\u{005C}\u{200B}\u{000F0000}", true)."#;
    assert_eq!(text, format!(".pragma extended_numerics.\n.assert q(float).\n{fact}\nr~"));
}

#[test]
fn what_datalog_lacks_is_refused_with_its_path() {
    let unary = |cells: &[Scalar]| Value::from(Relation::from_iter(cells.chunks(1)));
    for (name, value, path) in [
        ("p", unary(&[1.0.into(), (-0.0).into()]), "p[1][0]"),
        ("p", unary(&[1.0.into(), "a".into()]), "p"),
        ("p", unary(&['c'.into()]), "p"),
        ("p", unary(&[]), "p"),
        ("p", Value::Null, "p"),
        ("P", unary(&[true.into()]), "P"),
    ] {
        let record = Record::new([(name, value)]).unwrap();
        let error = write(&record.into(), &mut Context::default()).unwrap_err();
        assert_eq!((error.code(), error.path()), (Code::NotRepresentable, Some(path)));
    }
}
