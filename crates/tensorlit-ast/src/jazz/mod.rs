//! Jazz's tensors, tuples and kinds in all their spellings, and signatures.
//!
//! The first character that is not white space chooses the spelling: `(` and `{` open a modern
//! tuple and kind, and a letter a classic one. Only a bare tensor can be either.

mod kind;
mod string_run;
mod tensor;
mod tree;

use tensorlit_base::{Code, Error, Limits, Result};
use tensorlit_lexer::{Lexer, Lexicon, jazz::TokenKind};

use crate::{Lexeme, cursor::Cursor};
pub use string_run::StringRun;
pub use tree::{
    Cell, Constant, Dim, Item, KindNode, List, Node, Operator, Spelling, Tree, TypeNode,
};

/// Parses a tensor, a tuple or a kind. A bare tensor is taken to have the spelling `bare`.
///
/// # Errors
///
/// The first fault of syntax, under Jazz's own codes, or a limit.
pub fn parse<'s>(source: &'s str, bare: Spelling, limits: &Limits) -> Result<Tree<'s>> {
    let (tree, outcome) = parse_to_fault(source, bare, limits);
    outcome.map(|()| tree)
}

/// Like [`parse`], but with a fault it also gives the tensors before it, which may hold an earlier
/// fault of meaning.
#[doc(hidden)]
pub fn parse_to_fault<'s>(
    source: &'s str,
    bare: Spelling,
    limits: &Limits,
) -> (Tree<'s>, Result<()>) {
    let spelling = spelling_of(source).unwrap_or(bare);
    let mut constant = Constant::Tuple(Vec::new());
    let outcome = Parser::new(source, spelling, Scope::Constant, limits)
        .and_then(|mut parser| parser.constant(&mut constant));
    (Tree { spelling, constant }, outcome)
}

/// Parses a kind. Beyond what [`parse`] takes, that is every type as it prints: `BYTE[2,2]`,
/// `a:BYTE[w,3]`, and an extent of 0.
///
/// # Errors
///
/// The first fault of syntax, under Jazz's own codes, or a limit.
pub fn parse_kind<'s>(source: &'s str, limits: &Limits) -> Result<KindNode<'s>> {
    let spelling = spelling_of(source).unwrap_or(Spelling::Classic);
    Parser::new(source, spelling, Scope::Kind, limits)?.whole_kind()
}

/// Parses a signature, which is a Jazz kind with fewer bounds and more patterns.
///
/// # Errors
///
/// The first fault of syntax, or a limit.
pub fn parse_signature<'s>(source: &'s str, limits: &Limits) -> Result<KindNode<'s>> {
    Parser::new(source, Spelling::Modern, Scope::Signature, limits)?.whole_kind()
}

fn spelling_of(source: &str) -> Option<Spelling> {
    match source.trim_ascii_start().bytes().next()? {
        b'(' | b'{' => Some(Spelling::Modern),
        first => first.is_ascii_alphabetic().then_some(Spelling::Classic),
    }
}

/// How much the grammar of kinds takes; each scope takes all that the one before it does.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    Constant,
    Kind,
    Signature,
}

struct Parser<'s> {
    cursor: Cursor<'s, TokenKind>,
    spelling: Spelling,
    scope: Scope,
}

impl<'s> Parser<'s> {
    #[inline]
    fn new(source: &'s str, spelling: Spelling, scope: Scope, limits: &Limits) -> Result<Self> {
        let (code, significant): (_, &[_]) = match (scope, spelling) {
            (Scope::Signature, _) => (Code::Syntax, &[]),
            (_, Spelling::Modern) => (Code::JazzInvalidChar, &[TokenKind::Comment]),
            (_, Spelling::Classic) => {
                (Code::JazzInvalidChar, &[TokenKind::Comment, TokenKind::LineBreak])
            }
        };
        Ok(Self { cursor: Cursor::new(source, limits, code, significant)?, spelling, scope })
    }

    fn constant(&mut self, constant: &mut Constant<'s>) -> Result<()> {
        let is_named_kind =
            self.cursor.is_at(TokenKind::Name) && self.second() == Some(TokenKind::DoubleColon);
        match (self.cursor.peek(), &mut *constant) {
            (first, _) if is_named_kind || first == Some(TokenKind::OpenBrace) => {
                *constant = Constant::Kind(self.kind()?);
            }
            (Some(TokenKind::Name), Constant::Tuple(items)) => self.classic_tuple(items)?,
            (Some(TokenKind::OpenParen), Constant::Tuple(items)) => self.modern_tuple(items)?,
            _ => self.tensor(|node| *constant = Constant::Tensor(node))?,
        }
        self.end()
    }

    fn classic_tuple(&mut self, items: &mut Vec<Item<'s, Node<'s>>>) -> Result<()> {
        loop {
            let name = self.expect(TokenKind::Name, "an item's name")?;
            self.tuple_item(name, items)?;
            if !self.eat_classic_separator() {
                return Ok(());
            }
        }
    }

    fn modern_tuple(&mut self, items: &mut Vec<Item<'s, Node<'s>>>) -> Result<()> {
        self.cursor.bump();
        loop {
            let name = self.expect(TokenKind::String, "an item's name in quotes")?;
            self.tuple_item(name.inner(1, 1), items)?;
            if !self.cursor.eat(TokenKind::Comma) {
                return self.expect(TokenKind::CloseParen, "`,` or `)`").map(drop);
            }
        }
    }

    fn tuple_item(&mut self, name: Lexeme<'s>, items: &mut Vec<Item<'s, Node<'s>>>) -> Result<()> {
        self.expect(TokenKind::Colon, "`:`")?;
        let mut content = Node::List(List::opened_at(name.span()));
        let outcome = self.tensor(|node| content = node);
        items.push(Item { name, is_optional: false, content });
        outcome
    }

    fn eat_classic_separator(&mut self) -> bool {
        self.cursor.eat(TokenKind::Comma) || self.cursor.eat(TokenKind::Semicolon)
    }

    /// The kind of the token after the next.
    fn second(&self) -> Option<TokenKind> {
        let tokens =
            Lexer::<TokenKind>::starting_at(self.cursor.source(), self.cursor.span().end());
        tokens.map(|token| token.kind()).find(|kind| !kind.is_trivia())
    }

    fn end(&self) -> Result<()> {
        self.cursor
            .peek()
            .map_or(Ok(()), |_| Err(self.unexpected_after_tensor("the end of the input")))
    }

    #[inline]
    fn expect(&mut self, kind: TokenKind, expected: &str) -> Result<Lexeme<'s>> {
        if self.cursor.is_at(kind) {
            Ok(self.cursor.bump())
        } else {
            Err(self.unexpected_after_tensor(expected))
        }
    }

    /// Like [`Self::unexpected`], outside all lists, where a `]` is one too many.
    #[cold]
    fn unexpected_after_tensor(&self, expected: &str) -> Error {
        if self.cursor.is_at(TokenKind::CloseBracket) && self.scope == Scope::Constant {
            return Error::new(Code::JazzBracketMismatch, "this `]` closes nothing")
                .at(self.cursor.span());
        }
        self.unexpected(expected)
    }

    #[cold]
    fn unexpected(&self, expected: &str) -> Error {
        let error = self.cursor.unexpected(expected);
        match self.cursor.peek() {
            Some(TokenKind::LineBreak) => only_modern("a line break").at(self.cursor.span()),
            Some(TokenKind::Comment) => error.with_help("only a signature has comments"),
            Some(TokenKind::OpenComment) => error.with_help("close the comment with `*/`"),
            Some(TokenKind::OpenString) => error.with_help("close the string with `\"`"),
            _ => error,
        }
    }
}

#[cold]
fn only_modern(what: &str) -> Error {
    Error::new(Code::JazzInvalidChar, format!("only the modern spelling allows {what}")).with_help(
        "write a tuple as (\"a\":[1]) and a kind as {\"a\":BYTE[n]}, or \
         read a bare tensor with `--from jazz-modern`",
    )
}
