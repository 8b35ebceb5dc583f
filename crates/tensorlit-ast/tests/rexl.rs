//! The shape of Rexl's trees, and what the parser refuses.

#![cfg(feature = "rexl")]

use tensorlit_ast::rexl::{Expr, ExprKind, KindSuffix, parse, parse_kind};
use tensorlit_base::{Code, Error, Limits};

/// The source with each chain and prefix in angle brackets.
fn grouped(source: &str) -> String {
    fn show(expr: &Expr<'_>, source: &str) -> String {
        match &expr.kind {
            ExprKind::Chain(chain) => {
                let rest = chain.rest.iter().map(|(link, operand)| {
                    format!(" {} {}", &source[link.span.range()], show(operand, source))
                });
                format!("‹{}{}›", show(&chain.first, source), rest.collect::<String>())
            }
            ExprKind::Prefix(_, operand) => {
                let prefix = &source[expr.span.start()..operand.span.start()];
                format!("‹{prefix}{}›", show(operand, source))
            }
            _ => source[expr.span.range()].to_owned(),
        }
    }
    show(&parse(source, &Limits::default()).unwrap().result.unwrap(), source)
}

fn refusal(source: &str) -> Error {
    parse(source, &Limits::default()).unwrap_err()
}

#[test]
fn operators_bind_in_their_order() {
    assert_eq!(grouped("a ?? b or c xor d and not e"), "‹a ?? ‹b or ‹c xor ‹d and ‹not e›››››");
    assert_eq!(grouped("not a < b & c + d * -e ^ f"), "‹not ‹a < ‹b & ‹c + ‹d * ‹-‹e ^ f›››››››");
    assert_eq!(grouped("2 ^ -3 ^ 4 * 5"), "‹‹2 ^ ‹-‹3 ^ 4››› * 5›");
    assert_eq!(grouped("!a.B[0] not @<= b != c"), "‹‹!a.B[0]› not @<= b != c›");
    assert_eq!(grouped("mod mod div div and"), "‹mod mod div div and›");
}

#[test]
fn a_long_chain_is_a_list() {
    for link in [" + 1", " ^ 1", " ?? 1", " < 1", " if a else 1", ".A[0]"] {
        let source = format!("a{}", link.repeat(10_000));
        assert!(parse(&source, &Limits::default()).is_ok(), "{link}");
    }
}

#[test]
fn a_nest_of_numbers_is_one_node() {
    let tree = parse("[[1, -2.5],\n [3e2, 004]]", &Limits::default()).unwrap().result.unwrap();
    assert!(matches!(tree.kind, ExprKind::Run(run) if run.shape().eq([2, 2])));
}

#[test]
fn a_table_of_literals_is_one_node() {
    let source = "[{A: 1, B: null}, {A: -2, B: null}, { A:.5, B: null, },]";
    let tree = parse(source, &Limits::default()).unwrap().result.unwrap();
    let ExprKind::Table(table) = tree.kind else { panic!("{tree:?}") };
    let cells = table.columns()[0].cells().map(|cell| &source[cell.span.range()]);
    assert_eq!(cells.collect::<Vec<_>>(), ["1", "-2", ".5"]);
    assert_eq!(&source[table.rows()[1].range()], "{A: -2, B: null}");
}

#[test]
fn what_is_out_of_scope_is_named() {
    for (source, name) in [
        ("1 | _ + 1", "`|`"),
        ("a->F()", "`->`"),
        ("a+>{B: 1}", "`+>`"),
        ("ForEach(a, #)", "`#`"),
        ("ForEach(a, it$1)", "`it$N`"),
        ("5%", "`%`"),
        ("a ~= b", "`~`"),
        ("a not in b", "`in`"),
        ("a has b", "`has`"),
        ("(1 min 2)", "`min`"),
        ("1 shl 2", "bit operator"),
        ("bnot 1", "bit operator"),
        ("2 ** 3", "old spelling"),
        ("a && b", "old spelling"),
        ("a[1:2]", "slicing"),
        ("a[:2]", "slicing"),
        ("a[^1]", "index modifier"),
        ("ForEach(a, [if] b, c)", "directive `[if]`"),
        ("F(a, [key] b)", "directive `[key]`"),
        ("a := 1; import \"b\";", "statement `import`"),
        ("func F(a) := a;", "statement `func`"),
        ("module { var a := 1 }", "module"),
        ("N.a := 1;", "namespace"),
        ("1; 2", "statement"),
        ("{x:=1;}", "block statement"),
        ("lbl: x:=1;", "statement label"),
    ] {
        let error = refusal(source);
        assert_eq!(error.code(), Code::Unsupported, "{source}");
        assert!(error.message().contains(name), "{source}: {error}");
    }
}

#[test]
fn a_syntax_error_has_its_place() {
    for (source, place) in [
        ("1 = not a", "not"),
        ("1 == 1", "=="),
        ("1 $@= 1", "@"),
        ("1 ! not = 1", "not"),
        ("F(1,)", ")"),
        ("a[1,]", "]"),
        ("[,]", ","),
        ("{1 + 2}", "1 + 2"),
        ("{if: 1}", "if"),
        ("1 + /* 2", "/* 2"),
        ("1.", "."),
        ("a := 1", ""),
    ] {
        let error = refusal(source);
        assert_eq!((error.code(), &source[error.span().unwrap().range()]), (Code::Syntax, place));
    }
    assert_eq!(refusal("{' ': 1}").code(), Code::InvalidName);
}

#[test]
fn doubled_marks_in_a_type_are_two_suffixes() {
    let kind = parse_kind(" i8?***[ *, 3 ] ", &Limits::default()).unwrap();
    let suffixes: Vec<_> = kind.suffixes.iter().map(|(suffix, _)| suffix).collect();
    use KindSuffix::{Optional, Sequence, Tensor};
    assert!(matches!(suffixes[..], [Optional, Sequence, Sequence, Sequence, Tensor(_)]));
}
