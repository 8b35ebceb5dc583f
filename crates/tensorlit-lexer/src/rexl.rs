//! The tokens of Rexl's expressions and type notation.

use logos::{Lexer, Logos};
use unicode_properties::{GeneralCategory, GeneralCategoryGroup, UnicodeGeneralCategory};

use crate::{body, lexer::lexicon};

/// A token of Rexl. `and`, `or`, `xor`, `div` and `mod` are [`Name`](Self::Name)s, since they are
/// operators only where one can stand.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TokenKind {
    /// White space, line ends included.
    #[regex(r"[ \t\x0B\x0C\r\n]+")]
    Space,
    /// `// …` or `/* … */`.
    #[token("//", |lexer| body::while_char(lexer, |character| !is_line_end(character)))]
    #[token("/*", block_comment)]
    Comment,
    /// A `/*` without its `*/`.
    OpenComment,
    /// A plain name that is not reserved.
    #[regex("[A-Za-z_][A-Za-z0-9_]*", word)]
    #[regex(r"[^\x00-\x7F]", beyond_ascii)]
    Name,
    /// `'a b'`, with its quotes.
    #[token("'", |lexer| quoted(lexer, Quoting::Name))]
    QuotedName,
    /// A quoted name that its line does not close.
    OpenName,
    /// `7`, `.5e3`, `0xFF_FFu2`, with its suffix but no sign.
    #[regex(r"\.?[0-9]", number)]
    Number,
    /// `"…"`, `x"…"`, `r"…"` or `@"…"`, with its prefix and quotes.
    #[regex("x?\"", |lexer| quoted(lexer, Quoting::Escaped))]
    #[token("r\"", |lexer| quoted(lexer, Quoting::Verbatim))]
    #[token("@\"", |lexer| quoted(lexer, Quoting::MultiLine))]
    Text,
    /// Text without its closing quote.
    OpenText,
    /// `true`
    True,
    /// `false`
    False,
    /// `null`
    Null,
    /// `it`
    It,
    /// `if`
    If,
    /// `else`
    Else,
    /// `as`
    As,
    /// `not`
    Not,
    /// Any other reserved word, such as `in` or `import`.
    Reserved,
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
    /// `,`
    #[token(",")]
    Comma,
    /// `;`
    #[token(";")]
    Semicolon,
    /// `:`
    #[token(":")]
    Colon,
    /// `:=`
    #[token(":=")]
    ColonEquals,
    /// `.`
    #[token(".")]
    Dot,
    /// `+`
    #[token("+")]
    Plus,
    /// `++`
    #[token("++")]
    DoublePlus,
    /// `-`
    #[token("-")]
    Minus,
    /// `*`
    #[token("*")]
    Star,
    /// `**`: in a type, a sequence of sequences.
    #[token("**")]
    DoubleStar,
    /// `/`
    #[token("/")]
    Slash,
    /// `^`
    #[token("^")]
    Caret,
    /// `&`
    #[token("&")]
    Ampersand,
    /// `?`, in a type.
    #[token("?")]
    Question,
    /// `??`
    #[token("??")]
    DoubleQuestion,
    /// `!`
    #[token("!")]
    Bang,
    /// `$`
    #[token("$")]
    Dollar,
    /// `@`
    #[token("@")]
    At,
    /// `=`
    #[token("=")]
    Equals,
    /// `<`
    #[token("<")]
    Less,
    /// `<=`
    #[token("<=")]
    LessEquals,
    /// `>`
    #[token(">")]
    Greater,
    /// `>=`
    #[token(">=")]
    GreaterEquals,
    /// An operator that tensorlit does not evaluate, such as `|`, `->` or `&&`.
    #[regex(r"[|#%~]|->|\+>|=>|&&|\|\||\^\^|<<|>>>?|==|<>")]
    OtherOperator,
    /// Text that starts no token.
    Unknown,
}

lexicon!(TokenKind, trivia: Space | Comment);

fn is_line_end(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

fn block_comment(lexer: &mut Lexer<'_, TokenKind>) -> TokenKind {
    if body::through(lexer, "*/") { TokenKind::Comment } else { TokenKind::OpenComment }
}

fn starts_name(character: char) -> bool {
    character.general_category_group() == GeneralCategoryGroup::Letter
        || character.general_category() == GeneralCategory::LetterNumber
}

fn continues_name(character: char) -> bool {
    use GeneralCategory::{
        ConnectorPunctuation, DecimalNumber, Format, NonspacingMark, SpacingMark,
    };
    starts_name(character)
        || matches!(
            character.general_category(),
            NonspacingMark | SpacingMark | DecimalNumber | ConnectorPunctuation | Format
        )
}

#[inline]
fn word(lexer: &mut Lexer<'_, TokenKind>) -> TokenKind {
    if lexer.remainder().as_bytes().first().is_some_and(|byte| !byte.is_ascii()) {
        body::while_char(lexer, continues_name);
    }
    match lexer.slice() {
        "true" => TokenKind::True,
        "false" => TokenKind::False,
        "null" => TokenKind::Null,
        "it" => TokenKind::It,
        "if" => TokenKind::If,
        "else" => TokenKind::Else,
        "as" => TokenKind::As,
        "not" => TokenKind::Not,
        "_" | "bnot" | "break" | "continue" | "execute" | "for" | "from" | "goto" | "has"
        | "import" | "in" | "is" | "namespace" | "then" | "this" | "to" | "while" | "with" => {
            TokenKind::Reserved
        }
        _ => TokenKind::Name,
    }
}

fn beyond_ascii(lexer: &mut Lexer<'_, TokenKind>) -> TokenKind {
    let is_space = |character: char| {
        is_line_end(character) || character.general_category() == GeneralCategory::SpaceSeparator
    };
    if lexer.slice().starts_with(starts_name) {
        body::while_char(lexer, continues_name);
        TokenKind::Name
    } else if lexer.slice().starts_with(is_space) {
        TokenKind::Space
    } else {
        TokenKind::Unknown
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Quoting {
    Name,
    Escaped,
    Verbatim,
    MultiLine,
}

/// Takes all up to a quote that is not doubled, or else up to the line end that comes first.
#[inline]
fn quoted(lexer: &mut Lexer<'_, TokenKind>, quoting: Quoting) -> TokenKind {
    let (quote, closed, open) = match quoting {
        Quoting::Name => ('\'', TokenKind::QuotedName, TokenKind::OpenName),
        _ => ('"', TokenKind::Text, TokenKind::OpenText),
    };
    let rest = lexer.remainder();
    let mut characters = rest.char_indices().peekable();
    let (length, kind) = loop {
        let Some((at, character)) = characters.next() else { break (rest.len(), open) };
        if character == quote {
            if characters.next_if(|&(_, next)| next == quote).is_none() {
                break (at + 1, closed);
            }
        } else if character == '\\' && quoting == Quoting::Escaped {
            characters.next_if(|&(_, next)| !is_line_end(next));
        } else if is_line_end(character) && quoting != Quoting::MultiLine {
            break (at, open);
        }
    };
    lexer.bump(length);
    kind
}

/// Longest first, where one starts with another.
const INTEGER_SUFFIXES: &[&str] =
    &["i1", "i2", "i4", "i8", "ia", "i", "u1", "u2", "u4", "u8", "ul", "u", "lu", "l"];
const FLOAT_SUFFIXES: &[&str] = &["r4", "r8", "r", "d", "f"];

#[inline]
fn number(lexer: &mut Lexer<'_, TokenKind>) {
    let text = &lexer.source().as_bytes()[lexer.span().start..];
    let lowercase = |at: usize| text.get(at).map(u8::to_ascii_lowercase);
    // The end of the digits that follow a marker of `length` bytes, if any digit does.
    let marked = |at: usize, length: usize, radix: u32| {
        Some(digits_end(text, at + length, radix)).filter(|&end| end > at + length)
    };
    let prefixed = match (text[0], lowercase(1)) {
        (b'0', Some(b'x')) => marked(0, 2, 16),
        (b'0', Some(b'b')) => marked(0, 2, 2),
        _ => None,
    };
    let whole = prefixed.unwrap_or_else(|| digits_end(text, 0, 10));
    let mut end = whole;
    if prefixed.is_none() && lowercase(end) == Some(b'.') {
        end = marked(end, 1, 10).unwrap_or(end);
    }
    if prefixed.is_none() && lowercase(end) == Some(b'e') {
        let has_sign = matches!(text.get(end + 1), Some(b'+' | b'-'));
        end = marked(end, 1 + usize::from(has_sign), 10).unwrap_or(end);
    }
    if text.get(end).is_some_and(u8::is_ascii_alphabetic) {
        let integers = if end == whole { INTEGER_SUFFIXES } else { &[] };
        let floats = if prefixed.is_none() { FLOAT_SUFFIXES } else { &[] };
        let suffix = integers.iter().chain(floats).find(|suffix| {
            let found = text.get(end..end + suffix.len());
            found.is_some_and(|found| found.eq_ignore_ascii_case(suffix.as_bytes()))
        });
        end += suffix.map_or(0, |suffix| suffix.len());
    }
    lexer.bump(end - lexer.span().len());
}

/// Where the digits from `start` end. A `_` counts only between two of them.
#[inline]
fn digits_end(text: &[u8], start: usize, radix: u32) -> usize {
    let is_digit = |at: usize| text.get(at).is_some_and(|&byte| char::from(byte).is_digit(radix));
    let mut end = start;
    while is_digit(end) || (end > start && text.get(end) == Some(&b'_') && is_digit(end + 1)) {
        end += 1;
    }
    end
}
