//! The grammar of tensors.

use tensorlit_base::{Code, Error, Result, Span};
use tensorlit_lexer::{jazz::TokenKind, run::Syntax};

use super::{Cell, List, Node, Parser, Spelling, StringRun, only_modern};
use crate::Lexeme;

pub(super) const MAX_RANK: usize = 6;

const MODERN_RUN: Syntax =
    Syntax::new().space_after_numbers(true).line_breaks(true).exponents(true);

impl<'s> Parser<'s> {
    /// Hands the tensor to `keep`; after a fault, as much of it as was read.
    #[inline]
    pub(super) fn tensor(&mut self, keep: impl FnOnce(Node<'s>)) -> Result<()> {
        if self.spelling == Spelling::Modern && !self.cursor.is_at(TokenKind::OpenBracket) {
            return Err(self.unexpected("`[`, which the modern spelling cannot leave out"));
        }
        self.node(0, keep)
    }

    #[inline]
    fn node(&mut self, depth: usize, keep: impl FnOnce(Node<'s>)) -> Result<()> {
        if !self.cursor.is_at(TokenKind::OpenBracket) {
            return self.cell(depth, keep);
        }
        let syntax = if self.spelling == Spelling::Modern { MODERN_RUN } else { Syntax::new() };
        if let Some(run) = self.cursor.take_run(syntax, MAX_RANK - depth) {
            keep(Node::Run(run));
            return Ok(());
        }
        let start = self.cursor.span();
        if depth == MAX_RANK {
            let message = format!("a tensor has at most {MAX_RANK} levels of brackets");
            keep(Node::List(List::opened_at(start)));
            return Err(Error::new(Code::JazzTooDeep, message).at(start));
        }
        self.cursor.enter()?;
        if let Some(run) = StringRun::scan(self.cursor.source(), start.start()) {
            self.cursor.seek(run.span().end());
            keep(Node::Strings(run));
        } else {
            let mut list = List::opened_at(start);
            let outcome = self.list(depth, &mut list);
            keep(Node::List(list));
            outcome?;
        }
        self.cursor.leave();
        Ok(())
    }

    fn list(&mut self, depth: usize, list: &mut List<'s>) -> Result<()> {
        self.cursor.bump();
        let may_be_empty = self.spelling == Spelling::Modern && depth == 0;
        if !(may_be_empty && self.cursor.is_at(TokenKind::CloseBracket)) {
            self.node(depth + 1, |node| list.nodes.push(node))?;
            while self.cursor.eat(TokenKind::Comma) {
                self.node(depth + 1, |node| list.nodes.push(node))?;
            }
        }
        if !self.cursor.eat(TokenKind::CloseBracket) {
            return Err(self.unexpected_in_list("`,` or `]`"));
        }
        (list.span, list.is_closed) = (self.cursor.span_from(list.span), true);
        Ok(())
    }

    #[inline]
    fn cell(&mut self, depth: usize, keep: impl FnOnce(Node<'s>)) -> Result<()> {
        let lexeme = self.cursor.lexeme();
        let is_modern = self.spelling == Spelling::Modern;
        let node = match self.cursor.peek() {
            Some(TokenKind::Number) => {
                let has_fraction =
                    lexeme.text().bytes().any(|byte| matches!(byte, b'.' | b'e' | b'E'));
                keep(Node::Cell(if has_fraction { Cell::Decimal } else { Cell::Integer }, lexeme));
                return self.number().map(drop);
            }
            Some(TokenKind::String) => Node::Cell(Cell::String, lexeme.inner(1, 1)),
            Some(TokenKind::OpenString) => {
                keep(Node::Cell(Cell::String, lexeme.inner(1, 0)));
                let quote = Span::new(lexeme.span().start(), lexeme.span().start() + 1);
                return Err(
                    Error::new(Code::JazzInvalidChar, "this string is never closed").at(quote)
                );
            }
            Some(TokenKind::Name) if lexeme.text() == "NA" && is_modern => {
                Node::Cell(Cell::Missing, lexeme)
            }
            Some(TokenKind::Name) if lexeme.text() == "NA" => {
                return Err(only_modern("`NA`").at(lexeme.span()));
            }
            Some(TokenKind::Time) if is_modern => Node::Cell(Cell::Time, lexeme),
            Some(TokenKind::Time) => return Err(only_modern("a time").at(lexeme.span())),
            _ if depth == 0 => return Err(self.unexpected("a number, a string or `[`")),
            _ => return Err(self.unexpected_in_list("a number, a string or `[`")),
        };
        keep(node);
        self.cursor.bump();
        Ok(())
    }

    /// Takes a number, with the classic spelling's rules about what may be in it and after it.
    #[inline]
    pub(super) fn number(&mut self) -> Result<Lexeme<'s>> {
        let number = self.cursor.bump();
        if self.spelling == Spelling::Modern {
            return Ok(number);
        }
        if let Some(exponent) = number.text().bytes().position(|byte| matches!(byte, b'e' | b'E')) {
            return Err(only_modern("an exponent").at(number.inner(exponent, 0).span()));
        }
        let gap = self.cursor.gap();
        if gap.range().is_empty() {
            return Ok(number);
        }
        let error = Error::new(
            Code::JazzInvalidChar,
            "the classic spelling allows no space after a number",
        );
        Err(error.at(gap).with_help("remove the space, or use the modern spelling"))
    }

    #[cold]
    fn unexpected_in_list(&self, expected: &str) -> Error {
        let error = self.unexpected(expected);
        match self.cursor.lexeme().text() {
            "" => Error::new(Code::JazzBracketMismatch, "the input ends inside a list")
                .at(self.cursor.span())
                .with_help("close it with `]`"),
            "." => {
                error.with_help("a number starts with a digit or `-`, and has at most one point")
            }
            "+" => error.with_help("a number has no `+`"),
            "-" => error.with_help("digits must follow a `-` at once"),
            _ => error,
        }
    }
}
