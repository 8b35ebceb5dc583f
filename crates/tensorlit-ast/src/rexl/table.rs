//! Tables of literals, which are kept column by column and get no node for a row or a cell.

use tensorlit_base::Span;
use tensorlit_lexer::rexl::TokenKind::{
    CloseBrace, CloseBracket, Colon, Comma, False, Minus, Null, Number, OpenBrace, Text, True,
};

use super::{Expr, ExprKind, Prefix, parser::Parser};
use crate::Lexeme;

/// The brackets, the braces and a cell's sign.
const MOST_LEVELS: usize = 3;

/// A sequence of records that write the same names in the same order, each with a lone literal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table<'s> {
    rows: Vec<Span>,
    columns: Vec<Column<'s>>,
}

/// One field of all the rows of a [`Table`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column<'s> {
    source: &'s str,
    name: Lexeme<'s>,
    cells: Vec<Span>,
    has_sign: bool,
}

impl<'s> Table<'s> {
    /// Where each row lies; never empty.
    pub fn rows(&self) -> &[Span] {
        &self.rows
    }

    /// The columns, in the order in which they are written; never empty.
    pub fn columns(&self) -> &[Column<'s>] {
        &self.columns
    }

    pub(super) fn depth(&self) -> usize {
        MOST_LEVELS - usize::from(!self.columns.iter().any(|column| column.has_sign))
    }
}

impl<'s> Column<'s> {
    /// The name in the first row, with its quotes if it has any.
    pub fn name(&self) -> Lexeme<'s> {
        self.name
    }

    /// The literal in each row.
    #[inline]
    pub fn cells(&self) -> impl ExactSizeIterator<Item = Expr<'s>> {
        self.cells.iter().map(|&span| self.cell(span))
    }

    #[inline]
    fn cell(&self, span: Span) -> Expr<'s> {
        let lexeme = Lexeme::new(&self.source[span.range()], span.start());
        let (kind, depth) = match lexeme.text().as_bytes()[0] {
            b'0'..=b'9' | b'.' => (ExprKind::Number(lexeme), 0),
            b'-' => {
                let number = lexeme.inner(1, 0);
                let number = Expr { kind: ExprKind::Number(number), span: number.span(), depth: 0 };
                (ExprKind::Prefix(Prefix::Minus, Box::new(number)), 1)
            }
            first @ (b't' | b'f') => (ExprKind::Bool(first == b't'), 0),
            b'n' => (ExprKind::Null, 0),
            _ => (ExprKind::Text(lexeme), 0),
        };
        Expr { kind, span, depth }
    }
}

/// How the latest row wrote what stands between two literals. The next is likely to do the same.
type Habit<'s> = Option<&'s str>;

impl<'s> Parser<'s> {
    /// Takes the table that opens at the next token, a `[`, if it is one.
    #[inline(never)]
    pub(super) fn take_table(&mut self) -> Option<Box<Table<'s>>> {
        let start = self.cursor.clone();
        let has_room = (0..MOST_LEVELS).all(|_| self.cursor.enter().is_ok());
        let table = if has_room { self.table() } else { None };
        let end = self.cursor.gap().start();
        self.cursor = start;
        table.map(Box::new).inspect(|_| self.cursor.seek(end))
    }

    fn table(&mut self) -> Option<Table<'s>> {
        self.cursor.bump();
        let Table { mut rows, mut columns } = self.first_row()?;
        let (mut opener, mut labels, mut closer) = (None, vec![None; columns.len()], None);
        let mut at = rows[0].end();
        while let Some(inside) = self.skip(at, &mut opener, Self::opens_next_row) {
            at = inside;
            for (index, (column, label)) in columns.iter_mut().zip(&mut labels).enumerate() {
                at = self.skip(at, label, |parser| {
                    (index == 0 || parser.cursor.eat(Comma))
                        && parser.cursor.bump().text() == column.name.text()
                        && parser.cursor.eat(Colon)
                })?;
                at = self.cell(at, column)?;
            }
            at = self.skip(at, &mut closer, Self::closes_row)?;
            rows.push(Span::new(inside - 1, at));
        }
        self.cursor.seek(at);
        self.cursor.eat(Comma);
        self.cursor.eat(CloseBracket).then_some(Table { rows, columns })
    }

    fn first_row(&mut self) -> Option<Table<'s>> {
        let (start, source, mut columns) = (self.cursor.span(), self.cursor.source(), Vec::new());
        self.cursor.eat(OpenBrace).then_some(())?;
        loop {
            let name = self.name_before(Colon).ok()??;
            let mut column = Column { source, name, cells: Vec::new(), has_sign: false };
            let end = self.cell(self.cursor.gap().start(), &mut column)?;
            columns.push(column);
            self.cursor.seek(end);
            let has_comma = self.cursor.eat(Comma);
            if self.cursor.eat(CloseBrace) {
                return Some(Table { rows: vec![self.cursor.span_from(start)], columns });
            }
            has_comma.then_some(())?;
        }
    }

    fn opens_next_row(&mut self) -> bool {
        self.cursor.eat(Comma) && self.cursor.eat(OpenBrace)
    }

    fn closes_row(&mut self) -> bool {
        self.cursor.eat(Comma);
        self.cursor.eat(CloseBrace)
    }

    /// Where the tokens from `at` end, if `take` takes them. Text that it took before needs no lexing.
    #[inline]
    fn skip(
        &mut self,
        at: usize,
        habit: &mut Habit<'s>,
        take: impl FnOnce(&mut Self) -> bool,
    ) -> Option<usize> {
        let source = self.cursor.source();
        if !habit.is_some_and(|text| source.as_bytes()[at..].starts_with(text.as_bytes())) {
            self.cursor.seek(at);
            *habit = Some(take(self).then(|| &source[at..self.cursor.gap().start()])?);
        }
        habit.map(|text| at + text.len())
    }

    /// Adds the literal that follows `at` to the column, and gives its end.
    #[inline]
    fn cell(&mut self, at: usize, column: &mut Column<'s>) -> Option<usize> {
        self.cursor.seek(at);
        let start = self.cursor.span().start();
        match self.cursor.peek()? {
            Number | Text | True | False | Null => {}
            Minus => {
                self.cursor.bump();
                (self.cursor.is_at(Number) && self.cursor.gap().range().is_empty()).then_some(())?;
                column.has_sign = true;
            }
            _ => return None,
        }
        let end = self.cursor.span().end();
        column.cells.push(Span::new(start, end));
        Some(end)
    }
}
