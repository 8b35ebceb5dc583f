//! A new user of the lexer alone: a small highlighter.

use tensorlit_lexer::{Lexer, Token, jazz::TokenKind};

fn highlight(source: &str) -> String {
    let paint = |token: Token<TokenKind>| match (token.kind(), &source[token.range()]) {
        (TokenKind::Number, text) => format!("\x1b[36m{text}\x1b[0m"),
        (TokenKind::Name, text) => format!("\x1b[1m{text}\x1b[0m"),
        (_, text) => text.to_owned(),
    };
    Lexer::new(source).map(paint).collect()
}

fn main() {
    assert_eq!(highlight("a: [2]"), "\x1b[1ma\x1b[0m: [\x1b[36m2\x1b[0m]");
}
