//! Literals, brackets, calls, fields and indices.

use tensorlit_base::{Code, Error, Result, Span};
use tensorlit_lexer::{
    rexl::TokenKind,
    run::{MAX_RANK, Syntax},
};

use super::{Accessor, Argument, Call, Expr, ExprKind, Named, Postfix, parser::Parser};
use crate::Lexeme;

const RUN_SYNTAX: Syntax =
    Syntax::new().space_after_numbers(true).line_breaks(true).exponents(true);

impl<'s> Parser<'s> {
    #[inline]
    pub(super) fn postfix(&mut self) -> Result<Expr<'s>> {
        use TokenKind::{Dot, OpenBracket};
        match self.primary() {
            Ok(source) if matches!(self.cursor.peek(), Some(Dot | OpenBracket)) => {
                self.accessors(source)
            }
            other => other,
        }
    }

    fn primary(&mut self) -> Result<Expr<'s>> {
        match self.cursor.peek() {
            Some(TokenKind::Name | TokenKind::QuotedName) => self.name_or_call(),
            Some(TokenKind::OpenBracket) => self.sequence(),
            Some(TokenKind::OpenParen) => self.tuple_or_group(),
            Some(TokenKind::OpenBrace) => self.record(),
            _ => {
                self.refuse_outer_it()?;
                self.leaf().ok_or_else(|| self.not_an_operand())
            }
        }
    }

    /// Takes the next token if it is an expression by itself, other than a name.
    #[inline(always)]
    pub(super) fn leaf(&mut self) -> Option<Expr<'s>> {
        let kind = match self.cursor.peek()? {
            TokenKind::Number => ExprKind::Number(self.cursor.lexeme()),
            TokenKind::Text => ExprKind::Text(self.cursor.lexeme()),
            TokenKind::True => ExprKind::Bool(true),
            TokenKind::False => ExprKind::Bool(false),
            TokenKind::Null => ExprKind::Null,
            TokenKind::It => ExprKind::It,
            _ => return None,
        };
        let span = self.cursor.span();
        self.cursor.seek(span.end());
        Some(Expr { kind, span, depth: 0 })
    }

    fn sequence(&mut self) -> Result<Expr<'s>> {
        let start = self.cursor.span();
        let kind = match self.plain_data() {
            Some(kind) => kind,
            None => ExprKind::Sequence(self.separated(
                TokenKind::CloseBracket,
                true,
                Self::expression,
            )?),
        };
        self.node(kind, start)
    }

    /// Takes a sequence that needs no node for each item.
    fn plain_data(&mut self) -> Option<ExprKind<'s>> {
        match self.cursor.take_run(RUN_SYNTAX, MAX_RANK) {
            Some(run) => Some(ExprKind::Run(Box::new(run))),
            None => self.take_table().map(ExprKind::Table),
        }
    }

    fn tuple_or_group(&mut self) -> Result<Expr<'s>> {
        let (start, mut has_comma) = (self.cursor.span(), false);
        let mut items = self.separated(TokenKind::CloseParen, true, |parser| {
            parser.expression().inspect(|_| has_comma |= parser.cursor.is_at(TokenKind::Comma))
        })?;
        let kind = match items.pop_if(|_| !has_comma) {
            Some(inner) => ExprKind::Group(Box::new(inner)),
            None => ExprKind::Tuple(items),
        };
        self.node(kind, start)
    }

    fn record(&mut self) -> Result<Expr<'s>> {
        let start = self.cursor.span();
        let fields = self.separated(TokenKind::CloseBrace, true, Self::field)?;
        self.node(ExprKind::Record(fields), start)
    }

    #[inline]
    fn field(&mut self) -> Result<Named<'s>> {
        let Argument { name, value } = self.labelled()?;
        match name.or_else(|| implicit_name(&value)) {
            Some(_) if name.is_none() && self.cursor.is_at(TokenKind::ColonEquals) => {
                Err(self.block_statement())
            }
            Some(name) => Ok(Named { name, value }),
            None => Err(self.unnamed_field(&value)),
        }
    }

    /// `e`, `Name: e` or `e as Name`.
    #[inline]
    fn labelled(&mut self) -> Result<Argument<'s>> {
        let mut name = self.name_before(TokenKind::Colon)?;
        let value = self.expression()?;
        if name.is_none() && self.cursor.eat(TokenKind::As) {
            name = Some(self.name()?);
        }
        Ok(Argument { name, value })
    }

    fn name_or_call(&mut self) -> Result<Expr<'s>> {
        let name = self.name()?;
        let Some(path) = self.function_path(name)? else {
            return self.node(ExprKind::Name(name), name.span());
        };
        let arguments = self.separated(TokenKind::CloseParen, false, |parser| {
            parser.refuse_directive()?;
            parser.labelled()
        })?;
        self.node(ExprKind::Call(Box::new(Call { path, arguments })), name.span())
    }

    /// Takes the rest of the dotted name that starts with `first`, if a `(` follows it.
    fn function_path(&mut self, first: Lexeme<'s>) -> Result<Option<Vec<Lexeme<'s>>>> {
        if !matches!(self.cursor.peek(), Some(TokenKind::Dot | TokenKind::OpenParen)) {
            return Ok(None);
        }
        let mut path = vec![first];
        while self.cursor.eat(TokenKind::Dot) {
            path.push(self.name()?);
        }
        if self.cursor.is_at(TokenKind::OpenParen) {
            return Ok(Some(path));
        }
        self.cursor.seek(first.span().end());
        Ok(None)
    }

    fn accessors(&mut self, source: Expr<'s>) -> Result<Expr<'s>> {
        let (start, mut accessors) = (source.span, Vec::new());
        loop {
            let opener = self.cursor.span();
            accessors.push(if self.cursor.is_at(TokenKind::OpenBracket) {
                let indices = self.separated(TokenKind::CloseBracket, false, Self::index)?;
                Accessor::Index(indices, self.cursor.span_from(opener))
            } else if self.cursor.is_at(TokenKind::Dot) {
                Accessor::Field(self.field_name(&source, opener)?)
            } else {
                break;
            });
        }
        self.node(ExprKind::Postfix(Box::new(Postfix { source, accessors })), start)
    }

    fn field_name(&mut self, source: &Expr<'_>, dot: Span) -> Result<Lexeme<'s>> {
        self.cursor.bump();
        self.name().map_err(|error| match source.kind {
            ExprKind::Number(_) => Error::new(Code::Syntax, "a digit must follow a number's point")
                .at(dot)
                .with_help("write a whole float as `1.0`"),
            _ => error,
        })
    }

    fn index(&mut self) -> Result<Expr<'s>> {
        self.refuse_slice(true)?;
        let index = self.expression()?;
        self.refuse_slice(false).map(|()| index)
    }
}

fn implicit_name<'s>(value: &Expr<'s>) -> Option<Lexeme<'s>> {
    match &value.kind {
        ExprKind::Name(name) => Some(*name),
        ExprKind::Postfix(postfix) => match postfix.accessors.last()? {
            Accessor::Field(name) => Some(*name),
            Accessor::Index(..) => None,
        },
        _ => None,
    }
}
