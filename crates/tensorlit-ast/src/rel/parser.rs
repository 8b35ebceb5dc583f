//! Definitions, bindings and infix operators.

use tensorlit_base::{Code, Limits, Result, Span};
use tensorlit_lexer::rel::TokenKind;

use super::{Bindings, Definition, Expr, ExprKind, Operator, Program};
use crate::{Lexeme, cursor::Cursor, precedence::Infix};

const UNION: u8 = 0;
const PRODUCT: u8 = 1;
pub(super) const AND: u8 = 2;
const EQUAL: u8 = 3;
const SUM: u8 = 4;
const TERM: u8 = 5;

pub(super) struct Parser<'s> {
    pub(super) cursor: Cursor<'s, TokenKind>,
}

impl<'s> Parser<'s> {
    pub(super) fn new(source: &'s str, limits: &Limits) -> Result<Self> {
        Ok(Self { cursor: Cursor::new(source, limits, Code::Syntax, &[])? })
    }

    pub(super) fn program(&mut self) -> Result<Program<'s>> {
        let mut definitions = Vec::new();
        while self.cursor.eat(TokenKind::Def) {
            definitions.push(self.definition()?);
        }
        let (program, expected) = if definitions.is_empty() {
            (Program::Expression(self.expr()?), "an operator or the end of the input")
        } else {
            (Program::Definitions(definitions), "an operator, `def` or the end of the input")
        };
        if self.cursor.peek().is_none() { Ok(program) } else { Err(self.unexpected(expected)) }
    }

    fn definition(&mut self) -> Result<Definition<'s>> {
        let name = self.name()?;
        let start = self.cursor.span();
        if self.cursor.eat(TokenKind::Equals) {
            return Ok(Definition { name, body: self.expr()? });
        }
        if !self.cursor.eat(TokenKind::OpenBrace) {
            return Err(self.unexpected_in_head());
        }
        let is_empty = self.cursor.is_at(TokenKind::CloseBrace);
        let body = if is_empty { None } else { Some(self.expr()?) };
        self.expect(TokenKind::CloseBrace, "`}`")?;
        Ok(Definition { name, body: body.unwrap_or(self.node(start, ExprKind::Boolean(false))) })
    }

    pub(super) fn expr(&mut self) -> Result<Expr<'s>> {
        if self.is_at_abstraction() {
            return self.abstraction();
        }
        let body = self.climb(UNION)?;
        if self.cursor.is_at(TokenKind::From) { self.quantified(body) } else { Ok(body) }
    }

    fn is_at_abstraction(&self) -> bool {
        if !self.cursor.is_at(TokenKind::Name) {
            return false;
        }
        let mut ahead = self.cursor.clone();
        while ahead.eat(TokenKind::Name) {
            if !ahead.eat(TokenKind::Comma) {
                return matches!(ahead.peek(), Some(TokenKind::Colon | TokenKind::Where));
            }
        }
        false
    }

    fn abstraction(&mut self) -> Result<Expr<'s>> {
        let start = self.cursor.span();
        self.cursor.enter()?;
        let bindings = Box::new(self.bindings()?);
        self.expect(TokenKind::Colon, "`:`")?;
        let body = Box::new(self.expr()?);
        self.cursor.leave();
        Ok(self.node(start, ExprKind::Abstraction(bindings, body)))
    }

    fn quantified(&mut self, body: Expr<'s>) -> Result<Expr<'s>> {
        let mut bindings = Vec::new();
        while self.cursor.eat(TokenKind::From) {
            bindings.push(self.bindings()?);
        }
        Ok(self.node(body.span, ExprKind::From(Box::new(body), bindings)))
    }

    fn bindings(&mut self) -> Result<Bindings<'s>> {
        let mut variables = vec![self.name()?];
        while self.next_level() == Some(PRODUCT) {
            self.cursor.bump();
            variables.push(self.name()?);
        }
        let has_condition = self.cursor.eat(TokenKind::Where);
        let condition = if has_condition { Some(self.climb(UNION)?) } else { None };
        Ok(Bindings { variables, condition })
    }

    fn name(&mut self) -> Result<Lexeme<'s>> {
        self.expect(TokenKind::Name, "a name")
    }

    pub(super) fn expect(&mut self, kind: TokenKind, expected: &str) -> Result<Lexeme<'s>> {
        if self.cursor.is_at(kind) {
            Ok(self.cursor.bump())
        } else {
            Err(self.unexpected(expected))
        }
    }

    /// A node that runs from `start` to the last token taken.
    pub(super) fn node(&self, start: Span, kind: ExprKind<'s>) -> Expr<'s> {
        Expr { kind, span: self.cursor.span_from(start) }
    }

    /// Whether the next token is the last in its brackets.
    fn is_at_last_token(&self) -> bool {
        let rest = self.cursor.source()[self.cursor.span().end()..].trim_start();
        // This settles nearly every case without lexing the token that follows.
        if !rest.starts_with([')', '}', '/']) {
            return false;
        }
        let mut ahead = self.cursor.clone();
        ahead.bump();
        matches!(ahead.peek(), Some(TokenKind::CloseParen | TokenKind::CloseBrace))
    }
}

impl<'s> Infix for Parser<'s> {
    type Expr = Expr<'s>;
    /// `None` for the operators that have a level to themselves.
    type Operator = Option<Operator>;

    fn operand(&mut self, _least_level: u8) -> Result<Expr<'s>> {
        self.unary()
    }

    fn next_level(&self) -> Option<u8> {
        match self.cursor.peek()? {
            TokenKind::Semicolon | TokenKind::Comma if self.is_at_last_token() => None,
            TokenKind::Semicolon => Some(UNION),
            TokenKind::Comma => Some(PRODUCT),
            TokenKind::And => Some(AND),
            TokenKind::Equals => Some(EQUAL),
            TokenKind::Plus | TokenKind::Minus => Some(SUM),
            TokenKind::Star => Some(TERM),
            _ => None,
        }
    }

    fn operator(&mut self) -> Result<Option<Operator>> {
        Ok(match self.cursor.bump().text() {
            "+" => Some(Operator::Add),
            "-" => Some(Operator::Subtract),
            "*" => Some(Operator::Multiply),
            _ => None,
        })
    }

    fn chain(
        &mut self,
        level: u8,
        first: Expr<'s>,
        rest: Vec<(Option<Operator>, Expr<'s>)>,
    ) -> Result<Expr<'s>> {
        let (start, rest) = (first.span, rest.into_iter());
        let list = match level {
            UNION => ExprKind::Union,
            PRODUCT => ExprKind::Product,
            AND => ExprKind::And,
            EQUAL => ExprKind::Equal,
            _ => {
                let rest = rest.filter_map(|(operator, operand)| Some((operator?, operand)));
                return Ok(self.node(start, ExprKind::Arithmetic(first.into(), rest.collect())));
            }
        };
        // In this order the buffer of a long chain is used again, not copied.
        let mut operands: Vec<_> = rest.map(|(_, operand)| operand).collect();
        operands.insert(0, first);
        operands.shrink_to_fit();
        Ok(self.node(start, list(operands)))
    }
}
