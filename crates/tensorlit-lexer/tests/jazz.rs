//! Jazz's tokens.
#![cfg(feature = "jazz")]

use tensorlit_lexer::{Lexer, jazz::TokenKind, jazz::TokenKind::*};

fn tokens(source: &str) -> Vec<(TokenKind, &str)> {
    Lexer::new(source).map(|token| (token.kind(), &source[token.range()])).collect()
}

#[test]
fn tokens_cover_every_byte() {
    assert_eq!(
        tokens("k::a:[-.5 ,\"x\\\"\"]é"),
        [
            (Name, "k"),
            (DoubleColon, "::"),
            (Name, "a"),
            (Colon, ":"),
            (OpenBracket, "["),
            (Number, "-.5"),
            (Space, " "),
            (Comma, ","),
            (String, "\"x\\\"\""),
            (CloseBracket, "]"),
            (Unknown, "é"),
        ]
    );
}

#[test]
fn a_number_ends_where_its_grammar_does() {
    assert_eq!(tokens("1e+"), [(Number, "1"), (Name, "e"), (Plus, "+")]);
    assert_eq!(tokens("2024-02-2"), [(Number, "2024"), (Number, "-02"), (Number, "-2")]);
    assert_eq!(tokens("2024-02-29 23:59:59"), [(Time, "2024-02-29 23:59:59")]);
}

#[test]
fn what_never_closes_is_one_token() {
    assert_eq!(tokens("\"a\\"), [(OpenString, "\"a\\")]);
    assert_eq!(tokens(&"/* ".repeat(100_000)).len(), 1);
    assert_eq!(tokens(&format!("\"{}\"", "\\n".repeat(100_000))).len(), 1);
}
