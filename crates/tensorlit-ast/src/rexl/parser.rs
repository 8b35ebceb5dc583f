//! Programs, conditionals, and what the other parts of the parser share.

use tensorlit_base::{Code, Error, Limit, Limits, Result, Span};
use tensorlit_lexer::rexl::TokenKind;

use super::{Branch, Conditional, Expr, ExprKind, Named, Program, operator::LOOSEST};
use crate::{Lexeme, cursor::Cursor, precedence::Infix};

/// Parses an expression, which definitions `Name := e;` may precede, or definitions alone.
///
/// # Errors
///
/// [`Code::Syntax`]; [`Code::Unsupported`] for Rexl that is outside tensorlit's scope;
/// [`Code::InvalidName`] for a blank name; and the limits on input and depth.
pub fn parse<'s>(source: &'s str, limits: &Limits) -> Result<Program<'s>> {
    let mut parser = Parser::new(source, limits, &[])?;
    let mut definitions = Vec::new();
    while let Some(name) = parser.name_before(TokenKind::ColonEquals)? {
        definitions.push(Named { name, value: parser.expression()? });
        parser.expect(TokenKind::Semicolon, "`;` after the definition")?;
    }
    if parser.cursor.peek().is_none() && !definitions.is_empty() {
        return Ok(Program { definitions, result: None });
    }
    let result = parser.expression()?;
    match parser.cursor.peek() {
        None => Ok(Program { definitions, result: Some(result) }),
        Some(_) => Err(parser.unexpected_after(&result)),
    }
}

pub(super) struct Parser<'s> {
    pub(super) cursor: Cursor<'s, TokenKind>,
    limits: Limits,
}

impl<'s> Parser<'s> {
    pub(super) fn new(
        source: &'s str,
        limits: &Limits,
        significant: &'static [TokenKind],
    ) -> Result<Self> {
        let cursor = Cursor::new(source, limits, Code::Syntax, significant)?;
        Ok(Self { cursor, limits: *limits })
    }

    #[inline]
    pub(super) fn expression(&mut self) -> Result<Expr<'s>> {
        // Data is mostly lone literals, which need no search for operators.
        let next_byte = self.cursor.source().as_bytes().get(self.cursor.span().end());
        if matches!(next_byte, Some(b',' | b')' | b']' | b'}'))
            && let Some(leaf) = self.leaf()
        {
            return Ok(leaf);
        }
        match self.climb(LOOSEST) {
            Ok(first) if self.cursor.is_at(TokenKind::If) => self.conditional(first),
            other => other,
        }
    }

    fn conditional(&mut self, mut value: Expr<'s>) -> Result<Expr<'s>> {
        let (start, mut branches) = (value.span, Vec::new());
        while self.cursor.is_at(TokenKind::If) {
            self.open()?;
            branches.push(Branch { value, condition: self.expression()? });
            self.close(TokenKind::Else, "`else`")?;
            value = self.climb(LOOSEST)?;
        }
        let conditional = Conditional { branches, otherwise: value };
        self.node(ExprKind::Conditional(Box::new(conditional)), start)
    }

    /// The expression from `start` to the last token that was taken.
    pub(super) fn node(&self, kind: ExprKind<'s>, start: Span) -> Result<Expr<'s>> {
        let (depth, span) = (kind.depth(), self.cursor.span_from(start));
        self.limits.check(Limit::Depth, depth).map_err(|error| error.at(span))?;
        Ok(Expr { kind, span, depth })
    }

    /// Takes the token that opens a level of nesting.
    #[inline]
    pub(super) fn open(&mut self) -> Result<Span> {
        self.cursor.enter()?;
        Ok(self.cursor.bump().span())
    }

    /// Takes the token that closes a level of nesting.
    #[inline]
    pub(super) fn close(&mut self, closer: TokenKind, expected: &str) -> Result<()> {
        self.cursor.leave();
        self.expect(closer, expected)
    }

    #[inline]
    pub(super) fn expect(&mut self, kind: TokenKind, expected: &str) -> Result<()> {
        if self.cursor.eat(kind) { Ok(()) } else { Err(self.unexpected(expected)) }
    }

    /// Takes the opening bracket, then items between commas, then `closer`.
    #[inline]
    pub(super) fn separated<T>(
        &mut self,
        closer: TokenKind,
        may_end_in_comma: bool,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.open()?;
        let mut items = Vec::new();
        let mut goes_on = !self.cursor.is_at(closer);
        while goes_on {
            items.push(item(self)?);
            goes_on = self.cursor.eat(TokenKind::Comma)
                && !(may_end_in_comma && self.cursor.is_at(closer));
        }
        let expected = match closer {
            TokenKind::CloseParen => "`,` or `)`",
            TokenKind::CloseBracket => "`,` or `]`",
            _ => "`,` or `}`",
        };
        self.close(closer, expected).map(|()| items)
    }

    #[inline]
    pub(super) fn name(&mut self) -> Result<Lexeme<'s>> {
        match self.cursor.peek() {
            Some(TokenKind::Name) => Ok(self.cursor.bump()),
            Some(TokenKind::QuotedName) => {
                if self.cursor.lexeme().inner(1, 1).text().trim().is_empty() {
                    let error = Error::new(Code::InvalidName, "a name cannot be blank");
                    return Err(error.at(self.cursor.span()));
                }
                Ok(self.cursor.bump())
            }
            _ => Err(self.not_a_name()),
        }
    }

    /// Takes a name and `marker`, if both come next.
    #[inline]
    pub(super) fn name_before(&mut self, marker: TokenKind) -> Result<Option<Lexeme<'s>>> {
        if !matches!(self.cursor.peek(), Some(TokenKind::Name | TokenKind::QuotedName)) {
            return Ok(None);
        }
        let earlier = self.cursor.gap().start();
        let name = self.name()?;
        if self.cursor.eat(marker) {
            return Ok(Some(name));
        }
        self.cursor.seek(earlier);
        Ok(None)
    }
}
