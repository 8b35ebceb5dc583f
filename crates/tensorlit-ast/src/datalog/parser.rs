//! The order of statements, and the tokens that they all share.

use std::{fmt, iter::FusedIterator};

use tensorlit_base::{Code, Error, Limits, Result};
use tensorlit_lexer::datalog::TokenKind;

use super::{Constant, ConstantKind, Statement, plain_fact};
use crate::{Lexeme, cursor::Cursor};

/// What the statements so far allow next.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Section {
    Pragmas,
    Instructions,
    Clauses,
    Finished,
}

/// As much of a broken statement as may hold a fault before its syntax error.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Unfinished<'s> {
    /// A pragma, a declaration, or a rule without its body.
    pub statement: Option<Statement<'s>>,
    /// The first negation in a rule's body.
    pub negation: Option<Lexeme<'s>>,
    /// The operator of the first comparison there.
    pub comparison: Option<Lexeme<'s>>,
    /// Every constant.
    pub constants: Vec<Constant<'s>>,
}

/// The statements of a program. It ends after its first error.
#[derive(Clone)]
pub struct Statements<'s> {
    parser: Parser<'s>,
    section: Section,
    /// Where the next statement starts. Plain facts pass the cursor by.
    offset: usize,
}

impl<'s> Statements<'s> {
    pub(super) fn new(parser: Parser<'s>) -> Self {
        Self { offset: parser.cursor.span().start(), parser, section: Section::Pragmas }
    }

    /// After an error, what was read of the broken statement.
    #[doc(hidden)]
    pub fn unfinished(&self) -> &Unfinished<'s> {
        &self.parser.so_far
    }

    fn next_by_tokens(&mut self) -> Option<Result<Statement<'s>>> {
        if self.parser.cursor.span().start() != self.offset {
            self.parser.cursor.seek(self.offset);
            self.offset = self.parser.cursor.span().start();
            // It may have been only a comment that stopped the fast path.
            return self.next();
        }
        let so_far = &mut self.parser.so_far;
        (so_far.negation, so_far.comparison) = (None, None);
        so_far.constants.clear();
        let statement = match self.parser.cursor.peek()? {
            TokenKind::Period if self.section == Section::Clauses => {
                Err(self.parser.late_instruction())
            }
            TokenKind::Period => self.parser.instruction(),
            _ if self.section == Section::Pragmas && self.parser.is_at_bare_constant() => {
                self.parser.bare_constant()
            }
            _ => self.parser.clause(),
        };
        self.offset = self.parser.cursor.span().start();
        self.section = match &statement {
            Ok(Statement::Pragma(_)) => self.section,
            Ok(Statement::Declaration(_) | Statement::Io(_)) => Section::Instructions,
            Ok(_) => Section::Clauses,
            Err(_) => Section::Finished,
        };
        Some(statement)
    }
}

impl<'s> Iterator for Statements<'s> {
    type Item = Result<Statement<'s>, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.section == Section::Finished {
            return None;
        }
        let Some(fact) = plain_fact::scan(self.parser.cursor.source(), &mut self.offset) else {
            return self.next_by_tokens();
        };
        self.section = Section::Clauses;
        Some(Ok(Statement::Fact(fact)))
    }
}

impl FusedIterator for Statements<'_> {}

impl fmt::Debug for Statements<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Statements").field("offset", &self.offset).finish_non_exhaustive()
    }
}

#[derive(Clone)]
pub(super) struct Parser<'s> {
    pub(super) cursor: Cursor<'s, TokenKind>,
    pub(super) so_far: Unfinished<'s>,
}

impl<'s> Parser<'s> {
    pub(super) fn new(source: &'s str, limits: &Limits) -> Result<Self> {
        let mut cursor = Cursor::new(source, limits, Code::Syntax, &[])?;
        if source.starts_with('\u{FEFF}') {
            cursor.bump();
        }
        Ok(Self { cursor, so_far: Unfinished::default() })
    }

    /// The kind of the token after the next.
    pub(super) fn peek_second(&self) -> Option<TokenKind> {
        let mut ahead = self.cursor.clone();
        ahead.bump();
        ahead.peek()
    }

    fn is_at_bare_constant(&self) -> bool {
        match self.cursor.peek() {
            Some(TokenKind::Name) => self.peek_second().is_none(),
            _ => self.constant_kind().is_some(),
        }
    }

    fn bare_constant(&mut self) -> Result<Statement<'s>> {
        let constant = self.constant("a constant")?;
        if self.cursor.peek().is_none() {
            return Ok(Statement::Constant(constant));
        }
        let error = self.unexpected("the end of the input");
        Err(match self.cursor.peek() {
            Some(TokenKind::Period) => error.with_help("a bare constant has no full stop"),
            _ => error,
        })
    }

    fn constant_kind(&self) -> Option<ConstantKind> {
        Some(match self.cursor.peek()? {
            TokenKind::Name => ConstantKind::of_word(self.cursor.lexeme().text()),
            TokenKind::QualifiedName => ConstantKind::Identifier,
            TokenKind::String => ConstantKind::String,
            TokenKind::Integer => ConstantKind::Integer,
            TokenKind::Decimal => ConstantKind::Decimal,
            TokenKind::Float => ConstantKind::Float,
            _ => return None,
        })
    }

    pub(super) fn constant(&mut self, expected: &str) -> Result<Constant<'s>> {
        let kind = self.constant_kind().ok_or_else(|| self.unexpected(expected))?;
        let constant = Constant { kind, lexeme: self.cursor.bump() };
        self.so_far.constants.push(constant);
        Ok(constant)
    }

    /// Takes a name. No constant may stand here, so of `a:b` it takes only `a`.
    pub(super) fn name(&mut self, expected: &str) -> Result<Lexeme<'s>> {
        if !self.cursor.is_at(TokenKind::QualifiedName) {
            return self.expect(TokenKind::Name, expected);
        }
        let length = self.cursor.lexeme().text().find(':').unwrap_or_default();
        Ok(self.take_front(length))
    }

    /// Takes only the first `length` bytes of the next token.
    pub(super) fn take_front(&mut self, length: usize) -> Lexeme<'s> {
        let whole = self.cursor.lexeme();
        let front = whole.inner(0, whole.text().len() - length);
        self.cursor.seek(front.span().end());
        front
    }

    pub(super) fn expect(&mut self, kind: TokenKind, expected: &str) -> Result<Lexeme<'s>> {
        if self.cursor.is_at(kind) {
            Ok(self.cursor.bump())
        } else {
            Err(self.unexpected(expected))
        }
    }

    /// One or more items, with any of the `separators` between them.
    pub(super) fn list<T>(
        &mut self,
        separators: &[TokenKind],
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while separators.iter().any(|&separator| self.cursor.eat(separator)) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    #[cold]
    pub(super) fn unexpected(&self, expected: &str) -> Error {
        let (start, text) = (self.cursor.span().start(), self.cursor.lexeme().text());
        let unclosed = |what: &str, opener: usize| {
            Error::new(Code::Syntax, format!("this {what} is not closed")).at(start..start + opener)
        };
        let error = self.cursor.unexpected(expected);
        let follows_digit = self.cursor.source()[..start].ends_with(|c: char| c.is_ascii_digit());
        match self.cursor.peek() {
            Some(TokenKind::OpenComment) => unclosed("comment", 2),
            Some(TokenKind::OpenString) if text.contains("\\\"") => unclosed("string", 1)
                .with_help(r#"`\"` never closes a string; write a backslash as `\u{005C}`"#),
            Some(TokenKind::OpenString) => unclosed("string", 1),
            Some(TokenKind::Unknown) if text == "'" => {
                error.with_help("a string stands in double quotes")
            }
            Some(TokenKind::Name | TokenKind::Variable)
                if follows_digit && text.starts_with(['e', 'E']) =>
            {
                error.with_help("a float has both a fraction and an exponent, as in `1.0e5`")
            }
            _ => error,
        }
    }
}
