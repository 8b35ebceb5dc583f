//! What DATALOG-TEXT means.
#![cfg(feature = "datalog")]

use tensorlit_base::{Code, Context};
use tensorlit_eval::datalog::{read, read_kind};

const NUMERICS: &str = ".pragma extended_numerics.";

#[track_caller]
fn check(source: &str, json: &str, warnings: &[Code]) {
    let mut context = Context::default();
    assert_eq!(read(source, &mut context).unwrap().to_string(), json);
    let codes: Vec<_> = context.into_warnings().iter().map(|warning| warning.code()).collect();
    assert_eq!(codes, warnings);
}

#[track_caller]
fn refused(source: &str, code: Code, place: &str) {
    let error = read(source, &mut Context::default()).unwrap_err();
    assert_eq!((error.code(), &source[error.span().unwrap().range()]), (code, place), "{error}");
}

#[test]
fn a_stray_backslash_stands_for_itself() {
    check(r#""C:\dir""#, r#""C:\\dir""#, &[Code::WarnAmbiguous]);
    check(r#""a\\b\\n""#, r#""a\\\\b\\\n""#, &[Code::WarnAmbiguous]);
    refused(r#""\u{41}""#, Code::DatalogInvalidValueForType, r"\u{41}");
    refused(r#""\u{01F600}""#, Code::DatalogInvalidValueForType, r"\u{01F600}");
    refused(r#""\u{é""#, Code::DatalogInvalidValueForType, r"\u{");
    refused("p(\"é\u{200D}\").", Code::DatalogInvalidValueForType, "\u{200D}");
}

#[test]
fn a_decimal_keeps_the_zeros_that_fit() {
    let zeros = "0".repeat(40);
    check(&format!("{NUMERICS} 1.{zeros}"), &format!("\"1.{}\"", &zeros[..28]), &[]);
    check(&format!("{NUMERICS} -80.{zeros}"), &format!("\"-80.{}\"", &zeros[..26]), &[]);
    check(&format!("{NUMERICS} p(١.5٠). p(1.5)."), r#"{"p":[["1.50"]]}"#, &[]);
    let long = format!("1{zeros}.0");
    refused(&format!("{NUMERICS} {long}"), Code::DatalogInvalidValueForType, &long);
    refused(&long, Code::DatalogFeatureNotEnabled, &long);
}

#[test]
fn an_exponent_may_have_any_length() {
    let nines = "9".repeat(50);
    check(&format!("{NUMERICS} p(-1.0e-{nines}). p(+0.0e{nines})."), r#"{"p":[[0.0]]}"#, &[]);
    let huge = format!("1.0e{nines}");
    refused(&format!("{NUMERICS} {huge}"), Code::DatalogInvalidValueForType, &huge);
}

#[test]
fn the_first_error_in_the_source_wins() {
    refused("p(1). p(a). p(", Code::DatalogInconsistentFactSchema, "a");
    refused("p(1.5, ", Code::DatalogFeatureNotEnabled, "1.5");
    refused("p(X, 1.5).", Code::Syntax, "X");
    refused("p(a). p(1, 1.5).", Code::DatalogFeatureNotEnabled, "1.5");
    refused(".assert p(a: string, a: float", Code::DatalogInvalidRelation, "a");
    refused(".pragma turbo = ", Code::DatalogUnsupportedPragma, "turbo");
    refused(".fd \"", Code::DatalogUnsupportedInstruction, "fd");
}

#[test]
fn a_syntax_error_hides_no_earlier_fault() {
    refused(".pragma strict. q(X) :- .", Code::DatalogNotIntensional, "q");
    refused(".pragma strict=1 p.", Code::DatalogInvalidType, "1");
    refused(".pragma results native.", Code::Syntax, "native");
    for (broken, place) in [
        ("q(X) :- !", "!"),
        ("q(X) :- X < .", "<"),
        ("q(X) :- p(1.5), !p(", "1.5"),
        ("q(X); q(", "q"),
        (":- ,", ":-"),
        (".assert p(string) : 1 -->", "1"),
    ] {
        let source = format!(".pragma strict. .infer q(string). {broken}");
        refused(&source, Code::DatalogFeatureNotEnabled, place);
    }
}

#[test]
fn an_instruction_is_unknown_before_it_is_misplaced() {
    refused("p(1). .feature(negation).", Code::DatalogUnsupportedInstruction, "feature");
    refused("p(1). .assert p(float", Code::Syntax, ".");
}

#[test]
fn strict_asks_for_each_feature() {
    let start = ".pragma strict. .assert a(integer). .infer b from a.";
    for (statement, feature, place) in [
        ("b(X) :- !a(X).", "negation", "!"),
        ("b(X) :- a(X), X ≥ 1.", "arithmetic_literals", "≥"),
        ("b(X) OR b(1) :- a(X).", "disjunction", "b"),
        ("⊥ :- a(X).", "constraints", "⊥ :- a(X)."),
        (".assert c(string, string) : 1 --> 2.", "functional_dependencies", "1 --> 2"),
    ] {
        refused(&format!("{start} {statement}"), Code::DatalogFeatureNotEnabled, place);
        for prefix in [format!(".pragma {feature}."), ".pragma strict = false.".to_owned()] {
            let value = read(&format!("{start} {prefix} {statement}"), &mut Context::default());
            assert!(value.unwrap().get("b").is_none());
        }
    }
}

#[test]
fn pragmas_check_their_values() {
    check(
        ".pragma base = \"git+ssh://a\". .pragma base = a:b. .pragma results = native. 1",
        "1",
        &[],
    );
    refused(".pragma base = \"1a:b\".", Code::DatalogInvalidUri, "\"1a:b\"");
    refused(".pragma base = 1.", Code::DatalogInvalidType, "1");
    refused(".pragma results.", Code::DatalogMissingValue, "results");
    refused(".pragma results = csv.", Code::DatalogInvalidValueForType, "csv");
    refused(
        &format!("{NUMERICS} .pragma extended_numerics = false. 1.5"),
        Code::DatalogFeatureNotEnabled,
        "1.5",
    );
}

#[test]
fn what_is_not_evaluated_gives_one_warning() {
    let source = ".input p(\"a\"). .output(p, x = 1). p(a). q(X) :- p(X). ?- q(_). q(a)?";
    check(source, r#"{"p":[["a"]]}"#, &[Code::WarnNotEvaluated]);
}

#[test]
fn a_retraction_is_checked_and_can_fix_the_schema() {
    check("z~ p(1). p(2). p(1)~ p(1). é(a)~", r#"{"p":[[2],[1]],"z":[],"é":[]}"#, &[]);
    refused("p(1)~ p(a).", Code::DatalogInconsistentFactSchema, "a");
    refused(".infer p(integer). p(1)~", Code::DatalogNotExtensional, "p");
    refused(".infer p(integer). .infer q from p.", Code::DatalogNotExtensional, "p");
}

#[test]
fn many_facts_and_retractions() {
    let facts = |end: char| (0..50_000).map(move |number| format!("p({number}){end}"));
    let source: String = facts('.').chain(facts('~').skip(1)).collect();
    check(&source, r#"{"p":[[0]]}"#, &[]);
}

#[test]
fn printed_kinds_read_back() {
    let kind = |text| read_kind(text, &mut Context::default());
    for text in ["", "decimal", "age(string, float); raining(); string(boolean)"] {
        assert_eq!(kind(text).unwrap().to_string(), text);
    }
    assert_eq!(kind("q(a: integer); p()").unwrap().to_string(), "p(); q(integer)");
    let codes = ["p(); p()", "text", "p(string);"].map(|text| kind(text).unwrap_err().code());
    assert_eq!(codes, [Code::Duplicate, Code::UnknownType, Code::Syntax]);
}
