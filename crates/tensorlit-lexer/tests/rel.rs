//! The tokens of Rel.
#![cfg(feature = "rel")]

use tensorlit_lexer::{
    Lexer, Lexicon,
    rel::TokenKind::{self, *},
};

#[track_caller]
fn check(source: &str, expected: &[TokenKind]) {
    let tokens: Vec<_> = Lexer::<TokenKind>::new(source).collect();
    assert_eq!(
        tokens.iter().map(|token| &source[token.range()]).collect::<Vec<_>>().concat(),
        source
    );
    let kinds = tokens.iter().map(|token| token.kind()).filter(|kind| !kind.is_trivia());
    assert_eq!(kinds.collect::<Vec<_>>(), expected);
}

#[test]
fn a_digit_starts_the_longest_constant() {
    check(
        "2021-01-01 2021-01-01T21:00:00-00:30 7. .5e4 1e10",
        &[Date, DateTime, Float, Float, Float],
    );
    check("2021-1-15", &[Integer, Minus, Integer, Minus, Integer]);
    check("2021-01-01T21:00", &[Date, Name, Colon, Integer]);
    check("1e 0x1F 1.5.5", &[Integer, Name, RadixInteger, Float, Float]);
}

#[test]
fn words_are_latin_or_greek() {
    check("αΩ_1 _ _a not raw é", &[Name, Reserved, Name, Reserved, Name, Unknown]);
}

#[test]
fn a_string_covers_its_interpolations() {
    check(r#""a%(f["b%(')')" /* ") */], raw"\")c" 1"#, &[String, Integer]);
    check(r#""""a"" %("""b""") """"#, &[String]);
    check("\"a\n1", &[OpenString, Integer]);
    check(r#""%(1"#, &[OpenString]);
}

#[test]
fn a_raw_string_has_an_odd_number_of_quotes() {
    check(
        r#"raw"" raw"\" raw""" " """ raw"""" "#,
        &[RawString, RawString, RawString, OpenRawString],
    );
}

#[test]
fn long_tokens_take_no_stack() {
    check(&"α".repeat(100_000), &[Name]);
    check(&format!("\"{}\"", r"\n%(1)".repeat(100_000)), &[String]);
    let deep = "\"%(".repeat(100_000);
    assert_eq!(Lexer::<TokenKind>::new(&deep).last().unwrap().range().end, deep.len());
}
