use smallvec::SmallVec;
use tensorlit_base::Span;

use crate::Lexeme;

/// One statement of a program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Statement<'s> {
    /// `.pragma strict.`
    Pragma(Pragma<'s>),
    /// `.assert` or `.infer`.
    Declaration(Declaration<'s>),
    /// `.input` or `.output`.
    Io(Io<'s>),
    /// `age(plato, 80).` or `age(plato, 80)~`
    Fact(Fact<'s>),
    /// `a(X) :- b(X).`
    Rule(Rule<'s>),
    /// `?- a(X).` or `a(X)?`
    Query(Atom<'s>),
    /// A constant that only pragmas precede and nothing follows.
    Constant(Constant<'s>),
}

/// A constant as written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Constant<'s> {
    /// Which form it has.
    pub kind: ConstantKind,
    /// Its text, with its quotes or its sign.
    pub lexeme: Lexeme<'s>,
}

/// The form of a [`Constant`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ConstantKind {
    /// `xerces`, `ns:item`.
    Identifier,
    /// `"xerces"`.
    String,
    /// `22`.
    Integer,
    /// `22.0`.
    Decimal,
    /// `22.0e0`, `+inf.0`.
    Float,
    /// `true`, `false`.
    Boolean,
}

impl ConstantKind {
    #[inline]
    pub(super) fn of_word(word: &str) -> Self {
        if matches!(word, "true" | "false") { Self::Boolean } else { Self::Identifier }
    }
}

/// `.pragma name = value.`
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pragma<'s> {
    /// What it sets.
    pub setting: Setting,
    /// The name as written.
    pub name: Lexeme<'s>,
    /// What follows `=`.
    pub value: Option<Constant<'s>>,
}

/// What a [`Pragma`] sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Setting {
    /// Decimals and floats.
    ExtendedNumerics,
    /// Whether relations must be declared, and the features of rules enabled.
    Strict,
    /// Negated literals.
    Negation,
    /// Comparisons.
    ArithmeticLiterals,
    /// Several atoms in a head.
    Disjunction,
    /// Rules without a head.
    Constraints,
    /// Functional dependencies in an `.assert`.
    FunctionalDependencies,
    /// The base of relative URIs.
    Base,
    /// The layout of a query's results.
    Results,
}

impl Setting {
    pub(super) const ALL: [Self; 9] = [
        Self::ExtendedNumerics,
        Self::Strict,
        Self::Negation,
        Self::ArithmeticLiterals,
        Self::Disjunction,
        Self::Constraints,
        Self::FunctionalDependencies,
        Self::Base,
        Self::Results,
    ];

    /// The name that follows `.pragma`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::ExtendedNumerics => "extended_numerics",
            Self::Strict => "strict",
            Self::Negation => "negation",
            Self::ArithmeticLiterals => "arithmetic_literals",
            Self::Disjunction => "disjunction",
            Self::Constraints => "constraints",
            Self::FunctionalDependencies => "functional_dependencies",
            Self::Base => "base",
            Self::Results => "results",
        }
    }
}

/// An `.assert` or an `.infer`; also one predicate of a [`Schema`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Declaration<'s> {
    /// Whether it is an `.infer`.
    pub is_inferred: bool,
    /// The relation's name.
    pub predicate: Lexeme<'s>,
    /// Its attributes; none after `from`.
    pub attributes: Vec<Attribute<'s>>,
    /// The relation that `.infer … from` names.
    pub like: Option<Lexeme<'s>>,
    /// The functional dependencies of an `.assert`.
    pub dependencies: Vec<Dependency<'s>>,
}

impl<'s> Declaration<'s> {
    pub(super) fn new(is_inferred: bool, predicate: Lexeme<'s>) -> Self {
        Self { is_inferred, predicate, attributes: vec![], like: None, dependencies: vec![] }
    }
}

/// `label: string`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Attribute<'s> {
    /// What stands before the colon.
    pub label: Option<Lexeme<'s>>,
    /// The name of the type.
    pub ty: Lexeme<'s>,
}

/// `id --> name, 3`. Each column is an identifier or an integer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dependency<'s> {
    /// The columns before the arrow.
    pub determinants: Vec<Constant<'s>>,
    /// The columns after it.
    pub dependents: Vec<Constant<'s>>,
}

/// `.input(p, uri = "p.csv").` or `.output p("p.csv").`
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Io<'s> {
    /// `input` or `output`.
    pub keyword: Lexeme<'s>,
    /// The relation's name.
    pub predicate: Lexeme<'s>,
    /// Each value, with its name if it has one.
    pub parameters: Vec<(Option<Lexeme<'s>>, Constant<'s>)>,
}

/// A fact, asserted or retracted.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fact<'s> {
    /// The relation's name.
    pub predicate: Lexeme<'s>,
    /// Whether it ends with `~`.
    pub is_retraction: bool,
    pub(super) constants: SmallVec<[Constant<'s>; 4]>,
}

impl<'s> Fact<'s> {
    /// The values of its attributes.
    #[inline]
    pub fn constants(&self) -> &[Constant<'s>] {
        &self.constants
    }
}

/// `head :- body.`
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rule<'s> {
    /// The alternatives of the head; none where it is missing or `⊥`.
    pub head: Vec<Atom<'s>>,
    /// The conditions.
    pub body: Vec<Literal<'s>>,
    /// The whole rule.
    pub span: Span,
}

/// `link(X, b)`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Atom<'s> {
    /// The relation's name.
    pub predicate: Lexeme<'s>,
    /// What stands in the parentheses.
    pub terms: Vec<Term<'s>>,
}

/// An argument of an [`Atom`], or an operand of a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Term<'s> {
    /// A constant.
    Constant(Constant<'s>),
    /// A variable, or `_`.
    Variable(Lexeme<'s>),
}

/// One condition of a [`Rule`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Literal<'s> {
    /// The `!`, `NOT` or `￢` before it.
    pub negation: Option<Lexeme<'s>>,
    /// What is claimed or denied.
    pub formula: Formula<'s>,
}

/// A [`Literal`] without its negation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Formula<'s> {
    /// `link(X, b)`.
    Atom(Atom<'s>),
    /// `X < 3`: an operand, the operator, an operand.
    Comparison(Term<'s>, Lexeme<'s>, Term<'s>),
}

/// A type as tensorlit prints it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Schema<'s> {
    /// A constant's type: `integer`.
    Constant(Lexeme<'s>),
    /// `age(string, integer); raining()`, or nothing at all.
    Predicates(Vec<Declaration<'s>>),
}
