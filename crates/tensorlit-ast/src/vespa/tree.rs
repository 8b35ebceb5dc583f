//! The nodes of a Vespa tree.

use tensorlit_base::Span;
use tensorlit_lexer::{Lexer, vespa::TokenKind};

use crate::{Lexeme, Run};

/// A whole input. It has a type, a body, or both.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Literal<'s> {
    /// What stands before the `:`.
    pub ty: Option<TensorType<'s>>,
    /// The cells.
    pub body: Option<Body<'s>>,
}

/// `tensor<float>(key{},x[3])`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TensorType<'s> {
    /// The word between `<` and `>`.
    pub cell_type: Option<Lexeme<'s>>,
    /// The dimensions, as written.
    pub dimensions: Vec<Dimension<'s>>,
    /// From `tensor` to `)`.
    pub span: Span,
}

/// One dimension of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dimension<'s> {
    /// Its name.
    pub name: Lexeme<'s>,
    /// What follows the name.
    pub extent: Extent<'s>,
}

/// What follows the name of a dimension.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent<'s> {
    /// `{}`.
    Mapped,
    /// `[3]`, with the digits.
    Bound(Lexeme<'s>),
    /// `[]`, or nothing.
    Unbound,
}

/// The cells of a literal, or those under one label.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Body<'s> {
    /// `{{x:a}:1.0}` or `{}`; never under a label.
    General(Box<General<'s>>),
    /// `{a:1.0}`, `{a:[1, 2]}`, `{a:{b:1.0}}`.
    Map(Box<Map<'s>>),
    /// `[[1, 2], [3, 4]]`.
    Array(Box<Array<'s>>),
    /// A number, which is hex where a block is due.
    Number(Lexeme<'s>),
    /// Any other word, which can only be hex.
    Word(Lexeme<'s>),
    /// The number of `{6.5}`; never under a label.
    Braced(Lexeme<'s>),
}

impl Body<'_> {
    /// Where it lies.
    pub fn span(&self) -> Span {
        match self {
            Self::General(general) => general.span,
            Self::Map(map) => map.span,
            Self::Array(array) => array.span(),
            Self::Number(word) | Self::Word(word) | Self::Braced(word) => word.span(),
        }
    }
}

/// The general form: cells, each under its whole address.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct General<'s> {
    /// The elements of all addresses, so that a cell takes no allocation.
    pub(super) elements: Vec<Element<'s>>,
    /// Each cell's count of elements, the span of its address, and its number.
    pub(super) cells: Vec<(usize, Span, Lexeme<'s>)>,
    /// From `{` to `}`.
    pub span: Span,
}

impl<'s> General<'s> {
    /// The cells, as written.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = Cell<'_, 's>> {
        let mut rest = self.elements.as_slice();
        self.cells.iter().map(move |&(count, address_span, number)| {
            let address = rest.split_off(..count).unwrap_or_default();
            Cell { address, address_span, number }
        })
    }
}

/// `{x:a,y:0}:1.0`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cell<'t, 's> {
    /// The elements of the address, as written.
    pub address: &'t [Element<'s>],
    /// From `{` to `}`.
    pub address_span: Span,
    /// The cell itself.
    pub number: Lexeme<'s>,
}

/// `x:a`, in an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Element<'s> {
    /// The name of a dimension.
    pub dimension: Lexeme<'s>,
    /// A label or an index.
    pub label: Label<'s>,
}

/// One level of the nested form.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Map<'s> {
    /// One or more.
    pub entries: Vec<Entry<'s>>,
    /// From `{` to `}`.
    pub span: Span,
}

/// A label, and what stands under it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry<'s> {
    /// What stands before the `:`.
    pub label: Label<'s>,
    /// What stands after it.
    pub body: Body<'s>,
}

/// A label, bare or in quotes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label<'s>(pub(super) Lexeme<'s>);

impl<'s> Label<'s> {
    /// Whether it stands in quotes.
    #[inline]
    pub fn is_quoted(&self) -> bool {
        matches!(self.0.text().as_bytes(), [b'\'' | b'"', ..])
    }

    /// The label without its quotes.
    #[inline]
    pub fn text(&self) -> &'s str {
        if self.is_quoted() { self.0.inner(1, 1).text() } else { self.0.text() }
    }

    /// Where it lies, with its quotes.
    #[inline]
    pub fn span(&self) -> Span {
        self.0.span()
    }
}

/// Numbers in brackets. It is never empty, but may be ragged.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Array<'s> {
    /// A rectangular nest of plain numbers.
    Run(Run),
    /// Numbers that are not all plain, such as `[.5, NaN]`.
    Row(Row<'s>),
    /// Arrays, and the span from `[` to `]`.
    Rows(Vec<Array<'s>>, Span),
}

impl Array<'_> {
    /// From `[` to `]`.
    pub fn span(&self) -> Span {
        match self {
            Self::Run(run) => run.range().into(),
            Self::Row(row) => row.text.span(),
            Self::Rows(_, span) => *span,
        }
    }
}

/// One pair of brackets around numbers. Like a [`Run`], it has no node for each of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Row<'s> {
    pub(super) text: Lexeme<'s>,
    pub(super) count: usize,
}

impl<'s> Row<'s> {
    /// How many numbers there are.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The numbers.
    pub fn numbers(&self) -> impl Iterator<Item = Lexeme<'s>> + use<'s> {
        let (text, start) = (self.text.text(), self.text.span().start());
        let numbers =
            Lexer::<TokenKind>::new(text).filter(|token| token.kind() == TokenKind::Number);
        numbers.map(move |token| Lexeme::new(&text[token.range()], start + token.range().start))
    }
}
