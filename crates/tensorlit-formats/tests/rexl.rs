//! The text that the Rexl writer gives.

#![cfg(feature = "rexl")]

use tensorlit_base::{Code, Context, Error};
use tensorlit_formats::rexl::write;
use tensorlit_kind::{CellType, Type};
use tensorlit_value::{Cells, DateTime, Duration, Record, Tensor, Value};

fn written(value: impl Into<Value>) -> Result<String, Error> {
    let value = value.into();
    write(&value, &value.ty(), &mut Context::default())
}

#[test]
fn cells_spell_their_types() {
    assert_eq!(written(Cells::from(vec![-128_i8, 5])).unwrap(), "[-128i1, 5i1]");
    assert_eq!(written(Cells::from(vec![1.0, f64::NAN, -1.0 / 0.0])).unwrap(), "[1.0, 0/0, -1/0]");
    assert_eq!(written("a\"\\\n\u{1B}\u{2028}é").unwrap(), r#""a\"\\\n\u001B\u2028é""#);
    assert_eq!(written(DateTime::default()).unwrap(), "Date(1, 1, 1)");
    assert_eq!(written(Duration::from_ticks(-15_000_000)).unwrap(), "Time(0, 0, 0, -1, -500)");
}

#[test]
fn a_table_has_a_line_for_each_row() {
    let columns = [("Age", vec![Some(27_i64), None].into()), ("if", vec!["a", "b"].into())];
    assert_eq!(
        written(Cells::from_columns(columns).unwrap()).unwrap(),
        "[\n  {Age: 27, 'if': \"a\"},\n  {Age: null, 'if': \"b\"}\n]"
    );
}

#[test]
fn a_sample_shows_what_the_value_does_not() {
    assert_eq!(written(Cells::from(Vec::<f64>::new())).unwrap(), "If(true, [], [0.0])");
    let optional = Type::from(CellType::U8).optional();
    let text = write(&7_u8.into(), &optional, &mut Context::default());
    assert_eq!(text.unwrap(), "If(true, 7u1, If(false, 0u1))");
}

#[test]
fn what_rexl_lacks_is_refused_with_its_path() {
    let matrix = Tensor::new([2, 1], vec![0.0, f32::NAN]).unwrap();
    let error = written(Record::new([("w", matrix)]).unwrap()).unwrap_err();
    assert_eq!((error.code(), error.path()), (Code::NotRepresentable, Some("w[1][0]")));

    let rank_zero = Tensor::new([], vec![1_i64]).unwrap();
    for value in ['c'.into(), rank_zero.into(), Value::from(Record::new([(" ", 1)]).unwrap())] {
        assert_eq!(written(value).unwrap_err().code(), Code::NotRepresentable);
    }
}
