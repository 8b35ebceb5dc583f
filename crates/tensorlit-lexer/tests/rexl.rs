//! Rexl's tokens.

#![cfg(feature = "rexl")]

use proptest::{prelude::*, test_runner::RngSeed};
use tensorlit_lexer::{Lexer, Lexicon, rexl::TokenKind};

fn tokens(source: &str) -> Vec<(TokenKind, &str)> {
    let tokens = Lexer::<TokenKind>::new(source).filter(|token| !token.kind().is_trivia());
    tokens.map(|token| (token.kind(), &source[token.range()])).collect()
}

fn texts(source: &str) -> Vec<&str> {
    tokens(source).into_iter().map(|(_, text)| text).collect()
}

#[test]
fn a_number_takes_its_longest_suffix_and_stops() {
    for whole in ["1_000", ".5", "1.5E-3_0r4", "0XfF_ffLU", "0b1_0i1", "7ia", "7d", "007"] {
        assert_eq!(tokens(whole), [(TokenKind::Number, whole)]);
    }
    for parts in [
        ["1", "e"],
        ["0b1", "2"],
        ["1u", "3"],
        ["2.5", "i4"],
        ["1", "."],
        ["1", "__0"],
        ["0", "x_1"],
        ["0x1", "r8"],
        ["3r", "2"],
    ] {
        assert_eq!(texts(&parts.concat()), parts);
    }
}

#[test]
fn only_one_form_of_text_spans_lines() {
    use TokenKind::{Name, OpenText, Text};
    assert_eq!(tokens(r#""a\"b""c" r"\" x"""#).iter().map(|t| t.0).collect::<Vec<_>>(), [Text; 3]);
    assert_eq!(tokens("@\"a\nb\""), [(Text, "@\"a\nb\"")]);
    assert_eq!(tokens("r\"a\u{2028}b"), [(OpenText, "r\"a"), (Name, "b")]);
    assert_eq!(tokens("\"a\\\nb"), [(OpenText, "\"a\\"), (Name, "b")]);
}

#[test]
fn names_and_space_reach_beyond_ascii() {
    use TokenKind::{If, Name, QuotedName, Reserved, Unknown};
    assert_eq!(
        tokens("if\u{A0}ifé\u{85}Ⅷe\u{301} mod _ 'it''s' // x\u{2029}€"),
        [
            (If, "if"),
            (Name, "ifé"),
            (Name, "Ⅷe\u{301}"),
            (Name, "mod"),
            (Reserved, "_"),
            (QuotedName, "'it''s'"),
            (Unknown, "€"),
        ]
    );
}

#[test]
fn long_tokens_need_no_stack() {
    let (digits, escapes) = ("1_".repeat(100_000), "\\n".repeat(100_000));
    let source = format!("{digits}1 \"{escapes}\" {}{}", "a".repeat(100_000), " ".repeat(100_000));
    assert_eq!(tokens(&source).len(), 3);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn tokens_cover_every_byte(source in "[-+>0-2.bexiru_@'\"\\\\/* \né€\u{2028}]{0,24}") {
        let pieces = Lexer::<TokenKind>::new(&source).map(|token| &source[token.range()]);
        prop_assert_eq!(pieces.collect::<String>(), source);
    }
}
