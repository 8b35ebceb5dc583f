//! Type notation, and reading as a kind.

use tensorlit_base::{Code, Context, Error};
use tensorlit_eval::rexl::{read, read_kind};

fn printed(kind: &str) -> Result<String, Code> {
    let kind = read_kind(kind, &mut Context::default());
    kind.map(|kind| kind.to_string()).map_err(|error| error.code())
}

fn read_as(text: &str, kind: &str) -> Result<String, Error> {
    let kind = read_kind(kind, &mut Context::default())?;
    let (value, ty) = read(text, &[], Some(&kind), &mut Context::default())?;
    assert_eq!(ty, *kind.ty());
    Ok(value.to_string())
}

#[test]
fn a_kind_prints_in_one_way() {
    for (written, canonical) in [
        (" { b : ( ia , r , n ) , 'a b':v?, A:( g ) }* ", "{A:(g), 'a b':o, b:(i, r8, r8)}*"),
        ("i8?[ * ]?**", "i8?[*]?**"),
        ("({}, (), s[], d[2, *])", "({}, (), s[], d[2,*])"),
    ] {
        assert_eq!(printed(written).as_deref(), Ok(canonical));
    }
}

#[test]
fn a_malformed_kind_is_refused() {
    for (kinds, code) in [
        (&["s?", "g?", "o?", "i8*?", "i8??", "{A:b, 'A':b}"][..], Code::InvalidKind),
        (&["", "(i8,)", "{A:b,}", "i8 ?", "i8 [*]", "i8[*,]", "i8[0x1]", "{if:b}"], Code::Syntax),
        (&["U<>", "U<Image.Jpeg>*", "M{}", "G"], Code::Unsupported),
        (&["I8", "int"], Code::UnknownType),
        (&["i8[99999999999999999999]"], Code::OutOfRange),
    ] {
        for kind in kinds {
            assert_eq!(printed(kind), Err(code), "{kind}");
        }
    }
}

#[test]
fn reading_as_a_kind_converts() {
    assert_eq!(
        read_as("(null, [{A: 1}])", "(b*, {B:s*, A:r4?}?*)").unwrap(),
        r#"[[],[{"A":1.0,"B":[]}]]"#
    );
    assert_eq!(read_as("Tensor.From([1, 2])", "r8[2]").unwrap(), "[1.0,2.0]");
    assert_eq!(read_as("Tensor.From([1, 2])", "r8[3]").unwrap_err().code(), Code::KindMismatch);
    let error = read_as("[{Age: 1}, {}]", "{Age:i8}*").unwrap_err();
    assert!(error.message().contains("Age"), "{error}");
}
