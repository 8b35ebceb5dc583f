use tensorlit_base::Span;

use super::StringRun;
use crate::{Lexeme, Run};

/// The two ways to write Jazz.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Spelling {
    /// The specification's: `a:[1,2],b:"x%20y"`, on one line.
    #[default]
    Classic,
    /// Today's: `("a" : [1e3, NA], "b" : ["x\ty"])`.
    Modern,
}

/// A whole input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tree<'s> {
    /// The spelling, which decides the escapes of its strings.
    pub spelling: Spelling,
    /// What is written.
    pub constant: Constant<'s>,
}

/// The three things that Jazz can write.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Constant<'s> {
    /// A bare tensor.
    Tensor(Node<'s>),
    /// Named tensors.
    Tuple(Vec<Item<'s, Node<'s>>>),
    /// A kind.
    Kind(KindNode<'s>),
}

/// A named part of a tuple or a kind.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Item<'s, T> {
    /// The name, without any quotes.
    pub name: Lexeme<'s>,
    /// Whether a signature's `?` follows the name.
    pub is_optional: bool,
    /// What follows the colon.
    pub content: T,
}

/// A tensor, or a part of one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Node<'s> {
    /// One cell.
    Cell(Cell, Lexeme<'s>),
    /// A rectangular nest of plain numbers.
    Run(Run),
    /// A row of strings without backslashes.
    Strings(StringRun<'s>),
    /// Any other list.
    List(List<'s>),
}

impl Node<'_> {
    /// Where the node lies in the source.
    pub fn span(&self) -> Span {
        match self {
            Self::Cell(_, lexeme) => lexeme.span(),
            Self::Run(run) => run.range().into(),
            Self::Strings(run) => run.span(),
            Self::List(list) => list.span,
        }
    }
}

/// How a cell is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cell {
    /// A number without a point or an exponent.
    Integer,
    /// A number with one.
    Decimal,
    /// A string; its lexeme lies between the quotes.
    String,
    /// `NA`.
    Missing,
    /// `2024-02-29 23:59:59`.
    Time,
}

/// Nodes between brackets.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct List<'s> {
    /// The cells or rows.
    pub nodes: Vec<Node<'s>>,
    /// From bracket to bracket.
    pub span: Span,
    /// False where a fault cut the list short.
    #[doc(hidden)]
    pub is_closed: bool,
}

impl List<'_> {
    pub(super) fn opened_at(span: Span) -> Self {
        Self { nodes: Vec::new(), span, is_closed: false }
    }
}

/// A kind or a signature.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct KindNode<'s> {
    /// What stands before `::`.
    pub name: Option<Lexeme<'s>>,
    /// The tensor type, or the items.
    pub ty: TypeNode<'s>,
}

/// The type of a kind or of one of its items.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TypeNode<'s> {
    /// `BYTE[w,3]`.
    #[non_exhaustive]
    Tensor {
        /// The cell type's name.
        cell: Lexeme<'s>,
        /// The shape; `None` where it is left out, which means `[1]`.
        shape: Option<Vec<Dim<'s>>>,
        /// The whole.
        span: Span,
    },
    /// Named items.
    #[non_exhaustive]
    Items {
        /// The items, as written.
        items: Vec<Item<'s, TypeNode<'s>>>,
        /// Whether a signature's `...` ends them.
        is_open: bool,
        /// The whole.
        span: Span,
    },
}

impl TypeNode<'_> {
    /// Where the type lies in the source.
    pub fn span(&self) -> Span {
        let (Self::Tensor { span, .. } | Self::Items { span, .. }) = self;
        *span
    }
}

/// One entry of a shape. Only a signature has more than numbers and names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dim<'s> {
    /// Digits.
    Number(Lexeme<'s>),
    /// A size variable.
    Name(Lexeme<'s>),
    /// `_`.
    Any,
    /// `*batch`, or `*_`.
    Run(Option<Lexeme<'s>>),
    /// An operand, and those that operators of one precedence join to it.
    Chain(Box<Dim<'s>>, Vec<(Operator, Dim<'s>)>),
}

/// An operator of size arithmetic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
}
