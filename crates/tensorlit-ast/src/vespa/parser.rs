//! Recursive descent over Vespa's tokens.

use tensorlit_base::{Code, Error, Limit, Limits, Result, Span, internal::quote};
use tensorlit_lexer::{
    run::{MAX_RANK, Syntax},
    vespa::{TokenKind, TokenKind::*, bare_label_length},
};

use super::tree::{
    Array, Body, Dimension, Element, Entry, Extent, General, Label, Literal, Map, Row, TensorType,
};
use crate::{Lexeme, cursor::Cursor};

const RUNS: Syntax = Syntax::new().space_after_numbers(true).line_breaks(true).exponents(true);

pub(super) struct Parser<'s> {
    cursor: Cursor<'s, TokenKind>,
    limits: Limits,
}

impl<'s> Parser<'s> {
    pub(super) fn new(source: &'s str, limits: &Limits) -> Result<Self> {
        Ok(Self { cursor: Cursor::new(source, limits, Code::Syntax, &[])?, limits: *limits })
    }

    /// Applies a rule that must take all of the input.
    pub(super) fn whole<T>(mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let tree = rule(&mut self)?;
        self.cursor.expect_end()?;
        Ok(tree)
    }

    pub(super) fn literal(&mut self) -> Result<Literal<'s>> {
        let ty = self.is_at_type().then(|| self.tensor_type()).transpose()?;
        if ty.is_some() {
            if self.cursor.peek().is_none() {
                return Ok(Literal { ty, body: None });
            }
            self.cursor.expect(Colon, "`:` between the type and its cells")?;
        }
        let body = if self.cursor.is_at(OpenBrace) { self.braces()? } else { self.inner()? };
        if let (None, Body::Word(word), Some(Less | OpenParen)) = (&ty, &body, self.cursor.peek()) {
            let message = format!("a type begins with `tensor`, not {}", quote(word.text()));
            return Err(Error::new(Code::Syntax, message).at(word.span()));
        }
        Ok(Literal { ty, body: Some(body) })
    }

    fn is_at_type(&self) -> bool {
        self.cursor.lexeme().text() == "tensor"
    }

    pub(super) fn tensor_type(&mut self) -> Result<TensorType<'s>> {
        if !self.is_at_type() {
            return Err(self.cursor.unexpected("a type such as `tensor<float>(x[3])`"));
        }
        let start = self.cursor.bump().span();
        let mut cell_type = None;
        if self.cursor.eat(Less) {
            cell_type = Some(self.cursor.expect(Word, "a cell type")?);
            self.cursor.expect(Greater, "`>`")?;
        }
        self.cursor.expect(OpenParen, "`(` and the dimensions")?;
        let mut dimensions = Vec::new();
        while !self.cursor.eat(CloseParen) {
            if !dimensions.is_empty() {
                self.cursor.expect(Comma, "`,` or `)`")?;
            }
            self.check_rank(dimensions.len() + 1)?;
            dimensions.push(self.dimension()?);
        }
        Ok(TensorType { cell_type, dimensions, span: self.cursor.span_from(start) })
    }

    fn check_rank(&self, rank: usize) -> Result<()> {
        self.limits.check(Limit::Depth, rank).map_err(|error| error.at(self.cursor.span()))
    }

    fn dimension(&mut self) -> Result<Dimension<'s>> {
        let name = self.name()?;
        let mut extent = Extent::Unbound;
        if self.cursor.eat(OpenBrace) {
            self.cursor.expect(CloseBrace, "`}`, as a mapped dimension has no size")?;
            extent = Extent::Mapped;
        } else if self.cursor.eat(OpenBracket) {
            let is_size = self.cursor.lexeme().text().bytes().all(|byte| byte.is_ascii_digit());
            if is_size && self.cursor.is_at(Number) {
                extent = Extent::Bound(self.cursor.bump());
            }
            let expected =
                if extent == Extent::Unbound { "a size in digits or `]`" } else { "`]`" };
            self.cursor.expect(CloseBracket, expected)?;
        } else if name.text().starts_with(|first: char| first.is_ascii_digit()) {
            let message = "a dimension without `[]` or `{}` may not begin with a digit";
            let error = Error::new(Code::InvalidName, message).at(name.span());
            return Err(error.with_help("a size follows its dimension's name, as in `x[3]`"));
        }
        Ok(Dimension { name, extent })
    }

    fn name(&mut self) -> Result<Lexeme<'s>> {
        match self.cursor.peek() {
            Some(Word | Number) => Ok(self.cursor.bump()),
            _ => Err(self.cursor.unexpected("the name of a dimension")),
        }
    }

    #[inline]
    fn label(&mut self) -> Result<Label<'s>> {
        match self.cursor.peek() {
            Some(String) => Ok(Label(self.cursor.bump())),
            Some(OpenString) => {
                let start = self.cursor.span().start();
                Err(Error::new(Code::Syntax, "this quote is never closed").at(start..start + 1))
            }
            None | Some(Comma | Colon | CloseBracket | CloseBrace) => {
                Err(self.cursor.unexpected("a label"))
            }
            Some(_) => {
                let (source, token) = (self.cursor.source(), self.cursor.span());
                let end = token.end() + bare_label_length(&source[token.end()..]);
                self.cursor.seek(end);
                Ok(Label(Lexeme::new(&source[token.start()..end], token.start())))
            }
        }
    }

    #[inline]
    fn number(&mut self) -> Result<Lexeme<'s>> {
        if self.cursor.is_at(Number) { Ok(self.cursor.bump()) } else { Err(self.not_a_number()) }
    }

    #[cold]
    fn not_a_number(&self) -> Error {
        let error = self.cursor.unexpected("a number");
        let word = self.cursor.lexeme().text().trim_start_matches(['+', '-']);
        if ["nan", "inf", "infinity"].iter().any(|name| word.eq_ignore_ascii_case(name)) {
            return error.with_help("a literal spells these `NaN` and `Infinity`");
        }
        error
    }

    /// Takes the `,` or the `}` after an item, or both, and tells whether the list has ended.
    #[inline]
    fn ends_braces(&mut self) -> Result<bool> {
        if self.cursor.eat(Comma) {
            return Ok(self.cursor.eat(CloseBrace));
        }
        self.cursor.expect(CloseBrace, "`,` or `}`").map(|_| true)
    }

    /// The outermost braces, which may hold any of three forms.
    fn braces(&mut self) -> Result<Body<'s>> {
        let mut ahead = self.cursor.clone();
        ahead.bump();
        let (kind, first) = (ahead.peek(), ahead.bump());
        match kind {
            Some(OpenBrace | CloseBrace) => self.general(),
            Some(Number) if ahead.eat(CloseBrace) => {
                self.cursor = ahead;
                Ok(Body::Braced(first))
            }
            _ => self.map(),
        }
    }

    fn general(&mut self) -> Result<Body<'s>> {
        let start = self.cursor.bump().span();
        let (mut elements, mut cells) = (Vec::new(), Vec::new());
        let mut has_ended = self.cursor.eat(CloseBrace);
        while !has_ended {
            let earlier = elements.len();
            let address = self.address(&mut elements)?;
            self.cursor.expect(Colon, "`:` after the address")?;
            cells.push((elements.len() - earlier, address, self.number()?));
            has_ended = self.ends_braces()?;
        }
        Ok(Body::General(Box::new(General { elements, cells, span: self.cursor.span_from(start) })))
    }

    fn address(&mut self, elements: &mut Vec<Element<'s>>) -> Result<Span> {
        let start = self.cursor.expect(OpenBrace, "`{` and an address")?.span();
        let earlier = elements.len();
        let mut has_ended = self.cursor.eat(CloseBrace);
        while !has_ended {
            self.check_rank(elements.len() - earlier + 1)?;
            let dimension = self.name()?;
            self.cursor.expect(Colon, "`:` after the name of the dimension")?;
            elements.push(Element { dimension, label: self.label()? });
            has_ended = self.ends_braces()?;
        }
        Ok(self.cursor.span_from(start))
    }

    fn map(&mut self) -> Result<Body<'s>> {
        self.cursor.enter()?;
        let start = self.cursor.bump().span();
        if self.cursor.is_at(OpenBrace) {
            return Err(self.cursor.unexpected("a label, as no address may stand under a label"));
        }
        let mut entries = Vec::with_capacity(1);
        loop {
            let label = self.label()?;
            if !self.cursor.eat(Colon) {
                return Err(self.no_colon_after(label));
            }
            entries.push(Entry { label, body: self.inner()? });
            if self.ends_braces()? {
                break;
            }
        }
        self.cursor.leave();
        Ok(Body::Map(Box::new(Map { entries, span: self.cursor.span_from(start) })))
    }

    #[cold]
    fn no_colon_after(&self, label: Label<'_>) -> Error {
        let error = self.cursor.unexpected("`:` after the label");
        match self.cursor.peek() {
            Some(Word | Number) if label.is_quoted() => {
                error.with_help("quotes have no escapes: put the label in the other kind of quote")
            }
            Some(Word | Number) => error.with_help("put a label that holds a space in quotes"),
            _ => error,
        }
    }

    #[inline]
    fn inner(&mut self) -> Result<Body<'s>> {
        match self.cursor.peek() {
            Some(Number) => Ok(Body::Number(self.cursor.bump())),
            Some(Word) => Ok(Body::Word(self.cursor.bump())),
            Some(OpenBracket) => Ok(Body::Array(Box::new(self.array()?))),
            Some(OpenBrace) => self.map(),
            _ => Err(self.cursor.unexpected("a number, hex, `[` or `{`")),
        }
    }

    fn array(&mut self) -> Result<Array<'s>> {
        if let Some(run) = self.cursor.take_run(RUNS, MAX_RANK) {
            return Ok(Array::Run(run));
        }
        self.cursor.enter()?;
        let start = self.cursor.bump().span();
        let holds_rows = self.cursor.is_at(OpenBracket);
        let (mut rows, mut count) = (Vec::with_capacity(holds_rows.into()), 0);
        while count == 0 || self.cursor.eat(Comma) {
            match self.cursor.peek() {
                Some(OpenBracket) if holds_rows => rows.push(self.array()?),
                _ if holds_rows => return Err(self.cursor.unexpected("`[` and another row")),
                _ => drop(self.number()?),
            }
            count += 1;
        }
        self.cursor.expect(CloseBracket, "`,` or `]`")?;
        self.cursor.leave();
        let span = self.cursor.span_from(start);
        let text = Lexeme::new(&self.cursor.source()[span.range()], span.start());
        Ok(if holds_rows { Array::Rows(rows, span) } else { Array::Row(Row { text, count }) })
    }
}
