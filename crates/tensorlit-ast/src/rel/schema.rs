//! Types as tensorlit prints them.

use tensorlit_base::{Code, Error, Limits};
use tensorlit_lexer::rel::TokenKind;

use super::Signature;
use crate::cursor::Cursor;

/// Parses the signatures of a relation: `(Int64); (Int64, String)`, or `{}` for none.
///
/// # Errors
///
/// The first syntax error, or an input past the limit.
pub fn parse_kind<'s>(source: &'s str, limits: &Limits) -> Result<Vec<Signature<'s>>, Error> {
    let mut cursor = Cursor::new(source, limits, Code::Syntax, &[])?;
    let mut signatures = Vec::new();
    if cursor.eat(TokenKind::OpenBrace) {
        cursor.expect(TokenKind::CloseBrace, "`}`")?;
    } else {
        while signatures.is_empty() || cursor.eat(TokenKind::Semicolon) {
            signatures.push(signature(&mut cursor)?);
        }
    }
    cursor.expect_end()?;
    Ok(signatures)
}

fn signature<'s>(cursor: &mut Cursor<'s, TokenKind>) -> Result<Signature<'s>, Error> {
    cursor.expect(TokenKind::OpenParen, "a signature such as `(Int64, String)`")?;
    let mut types = Vec::new();
    while !cursor.eat(TokenKind::CloseParen) {
        if !types.is_empty() {
            cursor.expect(TokenKind::Comma, "`,` or `)`")?;
        }
        types.push(cursor.expect(TokenKind::Name, "a type")?);
    }
    Ok(Signature { types })
}
