//! What stands between infix operators.

use tensorlit_base::Result;
use tensorlit_lexer::rel::TokenKind;

use super::{
    Arguments, Expr, ExprKind,
    parser::{AND, Parser},
};
use crate::precedence::Infix;

impl<'s> Parser<'s> {
    pub(super) fn unary(&mut self) -> Result<Expr<'s>> {
        let atom = match self.cursor.peek() {
            Some(TokenKind::Minus) => return self.negation(),
            Some(TokenKind::OpenParen) => self.brackets(TokenKind::CloseParen, "`)`"),
            Some(TokenKind::OpenBrace) => self.brackets(TokenKind::CloseBrace, "`}`"),
            Some(TokenKind::String | TokenKind::OpenString) => self.string(),
            _ => self.leaf(),
        }?;
        if self.is_at_arguments() { self.application(atom) } else { Ok(atom) }
    }

    fn negation(&mut self) -> Result<Expr<'s>> {
        self.cursor.enter()?;
        let start = self.cursor.bump().span();
        let operand = Box::new(self.unary()?);
        self.cursor.leave();
        Ok(self.node(start, ExprKind::Negation(operand)))
    }

    fn leaf(&mut self) -> Result<Expr<'s>> {
        let lexeme = self.cursor.lexeme();
        let kind = match self.cursor.peek() {
            Some(TokenKind::Integer) => ExprKind::Integer(lexeme),
            Some(TokenKind::Float) => ExprKind::Float(lexeme),
            Some(TokenKind::Date) => ExprKind::Date(lexeme),
            Some(TokenKind::DateTime) => ExprKind::DateTime(lexeme),
            Some(TokenKind::Char) => ExprKind::Char(lexeme.inner(1, 1)),
            Some(TokenKind::RawString) => {
                let quoted = lexeme.inner("raw".len(), 0);
                let quotes = quoted.text().find(|character| character != '"').unwrap_or(1);
                ExprKind::RawString(quoted.inner(quotes, quotes))
            }
            Some(TokenKind::True) => ExprKind::Boolean(true),
            Some(TokenKind::False) => ExprKind::Boolean(false),
            Some(TokenKind::Name) => ExprKind::Name(lexeme),
            _ => return Err(self.unexpected_as_operand()),
        };
        Ok(Expr { kind, span: self.cursor.bump().span() })
    }

    fn brackets(&mut self, closer: TokenKind, expected: &str) -> Result<Expr<'s>> {
        self.cursor.enter()?;
        let start = self.cursor.bump().span();
        let kind = if self.cursor.is_at(closer) {
            ExprKind::Boolean(closer == TokenKind::CloseParen)
        } else {
            self.expr()?.kind
        };
        if matches!(self.cursor.peek(), Some(TokenKind::Comma | TokenKind::Semicolon)) {
            self.cursor.bump();
        }
        self.expect(closer, expected)?;
        self.cursor.leave();
        Ok(self.node(start, kind))
    }

    fn is_at_arguments(&self) -> bool {
        matches!(self.cursor.peek(), Some(TokenKind::OpenBracket | TokenKind::OpenParen))
    }

    fn application(&mut self, target: Expr<'s>) -> Result<Expr<'s>> {
        let mut lists = Vec::with_capacity(1);
        while self.is_at_arguments() {
            lists.push(self.arguments()?);
        }
        Ok(self.node(target.span, ExprKind::Application(Box::new(target), lists)))
    }

    fn arguments(&mut self) -> Result<Arguments<'s>> {
        let is_complete = self.cursor.is_at(TokenKind::OpenParen);
        let (closer, expected) = if is_complete {
            (TokenKind::CloseParen, "`,` or `)`")
        } else {
            (TokenKind::CloseBracket, "`,` or `]`")
        };
        self.cursor.enter()?;
        self.cursor.bump();
        let mut values = Vec::new();
        let mut has_more = !self.cursor.is_at(closer);
        while has_more {
            values.push(self.climb(AND)?);
            has_more = self.cursor.eat(TokenKind::Comma);
        }
        self.expect(closer, expected)?;
        self.cursor.leave();
        Ok(Arguments { is_complete, values })
    }
}
