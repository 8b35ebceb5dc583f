//! Types as tensorlit prints them.

use tensorlit_base::{Error, Limits};
use tensorlit_lexer::datalog::TokenKind;

use super::{Declaration, Schema, parser::Parser};

/// Parses a constant's type, or predicates with their attributes: `age(string, integer); raining()`.
///
/// # Errors
///
/// The first syntax error, or an input past the limit.
pub fn parse_kind<'s>(source: &'s str, limits: &Limits) -> Result<Schema<'s>, Error> {
    let mut parser = Parser::new(source, limits)?;
    if parser.cursor.peek().is_none() {
        return Ok(Schema::Predicates(Vec::new()));
    }
    if parser.cursor.is_at(TokenKind::Name) && parser.peek_second().is_none() {
        return Ok(Schema::Constant(parser.cursor.bump()));
    }
    let predicates = parser.list(&[TokenKind::Semicolon], |parser| {
        let mut declaration = Declaration::new(false, parser.name("a predicate")?);
        parser.expect(TokenKind::OpenParen, "`(`")?;
        if !parser.cursor.is_at(TokenKind::CloseParen) {
            declaration.attributes = parser.list(&[TokenKind::Comma], Parser::attribute)?;
        }
        parser.expect(TokenKind::CloseParen, "`,` or `)`")?;
        Ok(declaration)
    })?;
    match parser.cursor.peek() {
        None => Ok(Schema::Predicates(predicates)),
        Some(_) => Err(parser.unexpected("`;` or the end of the input")),
    }
}
