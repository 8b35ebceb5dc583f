//! The tokens of Vespa's tensor types and literals.
//!
//! A label without quotes may hold `[`, `{`, `(`, `)`, `<` and `>`, and so be several tokens. Where
//! a label is due, [`bare_label_length`] gives its end.

use logos::{Lexer, Logos};

use crate::{body, lexer::lexicon};

/// A token of Vespa.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TokenKind {
    /// ASCII white space.
    #[regex(r"[ \t-\r]+")]
    Space,
    /// A keyword, a name, a label or hex: all up to white space or punctuation, unless a number.
    #[regex(r#"[^ \t-\r,:\[\]{}()<>'"]"#, word)]
    Word,
    /// `7`, `+.5`, `6.`, `2E-3`, `NaN`, `-Infinity`. It may also serve as a name, a label or hex.
    Number,
    /// A label in `'` or `"`, with its quotes. It has no escapes.
    #[token("'", |lexer| string(lexer, "'"))]
    #[token("\"", |lexer| string(lexer, "\""))]
    String,
    /// A label without its closing quote.
    OpenString,
    /// `[`
    #[token("[")]
    OpenBracket,
    /// `]`
    #[token("]")]
    CloseBracket,
    /// `(`
    #[token("(")]
    OpenParen,
    /// `)`
    #[token(")")]
    CloseParen,
    /// `{`
    #[token("{")]
    OpenBrace,
    /// `}`
    #[token("}")]
    CloseBrace,
    /// `<`
    #[token("<")]
    Less,
    /// `>`
    #[token(">")]
    Greater,
    /// `,`
    #[token(",")]
    Comma,
    /// `:`
    #[token(":")]
    Colon,
    /// Text that starts no token.
    Unknown,
}

lexicon!(TokenKind, trivia: Space);

/// The length of the label without quotes at the front of `text`: all up to white space or one of
/// `,`, `:`, `]` and `}`.
#[inline]
pub fn bare_label_length(text: &str) -> usize {
    length_before(text, &const { stops(b",:]}") })
}

/// Whether all of `text` is one [`TokenKind::Number`].
#[inline]
#[doc(hidden)]
pub fn is_number(text: &str) -> bool {
    fn unsigned(text: &[u8]) -> &[u8] {
        if let [b'+' | b'-', rest @ ..] = text { rest } else { text }
    }
    fn split_digits(text: &[u8]) -> (usize, &[u8]) {
        let count = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        (count, &text[count..])
    }

    let magnitude = unsigned(text.as_bytes());
    let (whole, rest) = split_digits(magnitude);
    let (fraction, rest) =
        if let [b'.', rest @ ..] = rest { split_digits(rest) } else { (0, rest) };
    match rest {
        _ if whole + fraction == 0 => matches!(magnitude, b"NaN" | b"Infinity"),
        [b'e' | b'E', exponent @ ..] => matches!(split_digits(unsigned(exponent)), (1.., [])),
        rest => rest.is_empty(),
    }
}

#[inline]
fn word(lexer: &mut Lexer<'_, TokenKind>) -> TokenKind {
    lexer.bump(length_before(lexer.remainder(), &const { stops(b",:[]{}()<>") }));
    if is_number(lexer.slice()) { TokenKind::Number } else { TokenKind::Word }
}

fn string(lexer: &mut Lexer<'_, TokenKind>, quote: &str) -> TokenKind {
    if body::through(lexer, quote) { TokenKind::String } else { TokenKind::OpenString }
}

#[inline]
fn length_before(text: &str, stops: &[bool; 256]) -> usize {
    text.bytes().position(|byte| stops[usize::from(byte)]).unwrap_or(text.len())
}

/// For each byte, whether it is white space or in `punctuation`.
const fn stops(mut punctuation: &[u8]) -> [bool; 256] {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte <= b' ' {
        table[byte as usize] = matches!(byte, b' ' | b'\t'..=b'\r');
        byte += 1;
    }
    while let [byte, rest @ ..] = punctuation {
        table[*byte as usize] = true;
        punctuation = rest;
    }
    table
}
