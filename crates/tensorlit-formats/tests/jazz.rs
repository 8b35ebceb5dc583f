//! Writing Jazz text.
#![cfg(feature = "jazz")]

use tensorlit_base::{Code, Context};
use tensorlit_formats::jazz;
use tensorlit_kind::{CellType, Dialect, Kind, Type};
use tensorlit_value::{Cells, Record, Tensor, Value};

fn vector(cells: impl Into<Cells>) -> Value {
    Tensor::from(cells.into()).into()
}

/// The classic and the modern text, or the refusals.
fn written(value: &Value) -> [String; 2] {
    [jazz::write, jazz::write_modern].map(|write| {
        write(value, &mut Context::default()).unwrap_or_else(|error| error.to_string())
    })
}

#[test]
fn each_spelling_has_its_numbers_and_escapes() {
    let value = Record::new([("x", vector(vec![1e-7, 3.0])), ("s", vector(vec!["é\"\n%"]))])
        .unwrap()
        .into();
    assert_eq!(
        written(&value),
        [
            r#"x:[0.0000001,3.0],s:["%C3%A9%22%0A%25"]"#,
            r#"("x" : [1.0e-7, 3.0], "s" : ["\xC3\xA9\"\n%"])"#
        ]
    );
}

#[test]
fn what_a_spelling_lacks_is_refused_with_its_place() {
    assert_eq!(
        written(&vector(vec![Some(1), None])),
        ["Jazz text cannot hold a missing cell in the classic spelling (at `[1]`)", "[1, NA]"]
    );
    for value in [
        vector(vec![f64::INFINITY]),
        vector(vec![i32::MIN]),
        vector(vec!["a\0"]),
        vector(vec![None::<u8>]),
    ] {
        assert!(written(&value).iter().all(|refusal| refusal.ends_with("(at `[0]`)")), "{value}");
    }
}

#[test]
fn a_type_that_the_text_does_not_show_gives_a_warning() {
    let mut context = Context::default();
    assert_eq!(jazz::write(&vector(vec![0.1_f32]), &mut context).unwrap(), "[0.1]");
    let warnings = context.into_warnings();
    assert_eq!(warnings[0].code(), Code::WarnTypeNotKept);
    assert!(warnings[0].message().ends_with("`SINGLE[1]`"));
}

#[test]
fn only_a_named_kind_has_a_classic_spelling() {
    let kind =
        Kind::new(Dialect::Jazz, Type::record([("a", Type::tensor(CellType::U8, ["n"]))]).unwrap())
            .unwrap();
    let modern = r#"{"a" : BYTE[n]}"#;
    assert_eq!(written(&kind.clone().into()), [modern, modern]);
    assert_eq!(written(&kind.with_name("k").unwrap().into()), ["k::a:BYTE[n]", modern]);
}
