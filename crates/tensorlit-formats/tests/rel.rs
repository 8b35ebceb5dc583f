//! The text that the Rel writer gives.
#![cfg(feature = "rel")]

use tensorlit_base::{Code, Context, Error};
use tensorlit_formats::rel::write;
use tensorlit_kind::CellType;
use tensorlit_value::{Date, Relation, Scalar, Timestamp, internal::RelationBuilder};

fn written(tuples: &[&[Scalar]]) -> Result<String, Error> {
    write(&Relation::from_iter(tuples).into(), &mut Context::default())
}

#[test]
fn tuples_stand_one_to_a_line() {
    assert_eq!(written(&[]).unwrap(), "{}");
    assert_eq!(written(&[&[]]).unwrap(), "()");
    let text = written(&[&[(-1_i64).into()], &['\''.into(), "5% \"\x1B\u{202E}".into()]]);
    assert_eq!(text.unwrap(), "{\n  -1;\n  ('\\'', \"5\\% \\\"\\u001B\\u202E\")\n}");
}

#[test]
fn what_rel_lacks_is_refused_with_its_path() {
    let far_dates = [
        Date::from_ymd(10_000, 1, 1).unwrap().into(),
        Timestamp::from_unix_seconds(i64::MIN).into(),
    ];
    for cell in far_dates.into_iter().chain([Scalar::Bool(true)]) {
        let error = written(&[&[], &[1_i64.into(), 2_i64.into(), cell]]).unwrap_err();
        assert_eq!((error.code(), error.path()), (Code::NotRepresentable, Some("[1][2]")));
    }
}

#[test]
fn an_empty_relation_warns_of_its_lost_schema() {
    let (mut builder, mut context) = (RelationBuilder::default(), Context::default());
    builder.declare(vec![CellType::I64]);
    assert_eq!(write(&builder.finish().into(), &mut context).unwrap(), "{}");
    assert_eq!(context.into_warnings()[0].code(), Code::WarnTypeNotKept);
}
