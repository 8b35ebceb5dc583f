//! Each form of expression.

use std::slice;

use tensorlit_ast::{
    Lexeme,
    rel::{Arguments, Expr, ExprKind, Operator, Piece},
};
use tensorlit_base::{Code, Error, Result, Span};
use tensorlit_value::Scalar;

use super::Lowering;
use crate::rel::{
    definitions::{CHAR, about},
    goal::{GoalKind, Operand, Operands, Source},
    literal,
    operation::Operation,
    set::Set,
    text,
};

impl<'s> Lowering<'_, '_, 's, '_> {
    pub(super) fn expr(&mut self, expr: &Expr<'s>) -> Result<Operand> {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Name(name) => self.name(*name),
            ExprKind::String(pieces) => self.string(pieces, "", span),
            ExprKind::TripleString(pieces) => self.string(pieces, text::indentation(pieces), span),
            ExprKind::Union(terms) => self.union(terms, span),
            ExprKind::Product(factors) => self.operation(Operation::Product, factors, span),
            ExprKind::And(conditions) => self.operation(Operation::And, conditions, span),
            ExprKind::Equal(sides) => self.equal(sides),
            ExprKind::Arithmetic(first, rest) => self.arithmetic(first, rest, span),
            ExprKind::Negation(operand) => self.negation(operand, span),
            ExprKind::Application(..) => self.application(expr),
            ExprKind::Abstraction(bindings, body) => {
                self.abstraction(slice::from_ref(bindings), body, true, span)
            }
            ExprKind::From(body, bindings) => self.abstraction(bindings, body, false, span),
            constant => self.constant(constant, span),
        }
    }

    pub(super) fn exprs<'e>(
        &mut self,
        exprs: impl IntoIterator<Item = &'e Expr<'s>>,
    ) -> Result<Operands>
    where
        's: 'e,
    {
        let mut operands = Operands::new();
        for expr in exprs {
            operands.push(self.expr(expr)?);
        }
        Ok(operands)
    }

    fn constant(&mut self, constant: &ExprKind<'s>, span: Span) -> Result<Operand> {
        let cell = match *constant {
            ExprKind::Boolean(is_true) => {
                return Ok(Operand::known(Set::from_bool(is_true && self.is_needed), span));
            }
            ExprKind::Integer(digits) => Some(literal::integer(digits)?),
            ExprKind::Float(text) => Some(literal::float(text)?),
            ExprKind::Char(body) => Some(text::character(body)?),
            ExprKind::RawString(body) => Some(body.text().into()),
            ExprKind::Date(text) => self.if_it_exists(literal::date(text.text()), text),
            ExprKind::DateTime(text) => self.if_it_exists(literal::instant(text.text()), text),
            _ => return Err(Error::new(Code::Unsupported, "this is out of scope").at(span)),
        };
        Ok(self.cell(cell, span))
    }

    fn cell(&self, cell: Option<Scalar>, span: Span) -> Operand {
        Operand::known(cell.filter(|_| self.is_needed).map_or(Set::Empty, Set::Cell), span)
    }

    fn if_it_exists(
        &mut self,
        moment: Option<impl Into<Scalar>>,
        text: Lexeme<'_>,
    ) -> Option<Scalar> {
        if moment.is_none() {
            let fault = "does not exist, so its value is the empty relation";
            self.warnings.push(about(Code::WarnDefaulted, text, fault));
        }
        moment.map(Into::into)
    }

    fn name(&mut self, name: Lexeme<'s>) -> Result<Operand> {
        let source = if let Some(register) = self.scope.get(name) {
            Source::Variable(register)
        } else if let Some(number) = self.definitions.number(name.text()) {
            Source::Known(self.use_definition(number))
        } else {
            return Err(needs_string(name));
        };
        Ok(Operand { source, span: name.span() })
    }

    fn string(&mut self, pieces: &[Piece<'s>], indentation: &str, span: Span) -> Result<Operand> {
        let mut operands = Operands::new();
        for piece in pieces {
            operands.push(match piece {
                Piece::Insertion(expr) => self.expr(expr)?,
                Piece::Text(text) => {
                    self.cell(Some(text::piece(*text, indentation, operands.is_empty())?), span)
                }
            });
        }
        match pieces {
            [] => Ok(self.cell(Some("".into()), span)),
            [Piece::Text(_)] => Ok(operands.swap_remove(0)),
            _ => self.compute(Operation::Interpolate, operands, span),
        }
    }

    fn operation(
        &mut self,
        operation: Operation,
        exprs: &[Expr<'s>],
        span: Span,
    ) -> Result<Operand> {
        let operands = self.exprs(exprs)?;
        self.compute(operation, operands, span)
    }

    fn equal(&mut self, sides: &[Expr<'s>]) -> Result<Operand> {
        let mut left = self.expr(&sides[0])?;
        for right in &sides[1..] {
            let span = left.span.to(right.span);
            let operands = Operands::from_iter([left, self.expr(right)?]);
            left = self.goal(GoalKind::Equal, operands, span)?;
        }
        Ok(left)
    }

    fn arithmetic(
        &mut self,
        first: &Expr<'s>,
        rest: &[(Operator, Expr<'s>)],
        span: Span,
    ) -> Result<Operand> {
        let operands =
            self.exprs([first].into_iter().chain(rest.iter().map(|(_, right)| right)))?;
        let operators = rest.iter().map(|&(operator, _)| operator).collect();
        self.compute(Operation::Arithmetic(operators), operands, span)
    }

    fn negation(&mut self, operand: &Expr<'s>, span: Span) -> Result<Operand> {
        if let ExprKind::Integer(digits) = operand.kind
            && digits.span() == operand.span
            && literal::is_least_integer(digits)
        {
            return Ok(self.cell(Some(i64::MIN.into()), span));
        }
        self.operation(Operation::Negate, slice::from_ref(operand), span)
    }

    fn application(&mut self, expr: &Expr<'s>) -> Result<Operand> {
        let (target, arguments, arity) = flatten(expr);
        let first_register = self.registers.len();
        let (operands, arity) = match target.kind {
            ExprKind::Name(name) if self.is_built_in(name) => {
                let operands = self.exprs(arguments)?;
                // A tuple of the built-in has the string too, so `char()` can hold nothing.
                (self.built_in(name, operands)?, arity.map(|arity| arity.saturating_sub(1)))
            }
            _ => (self.exprs([target].into_iter().chain(arguments))?, arity),
        };
        self.apply(operands, arity, first_register, expr.span)
    }

    fn is_built_in(&self, name: Lexeme<'_>) -> bool {
        self.scope.get(name).is_none() && self.definitions.number(name.text()).is_none()
    }

    /// Replaces the first argument by what the built-in has for it.
    fn built_in(&mut self, name: Lexeme<'_>, mut arguments: Operands) -> Result<Operands> {
        let operation = match arguments.get(1).and_then(Operand::as_known) {
            _ if name.text() != CHAR => Operation::NumChars,
            Some(&Set::Cell(Scalar::I64(position))) => Operation::Chars(Some(position)),
            _ => Operation::Chars(None),
        };
        let string = arguments.first().ok_or_else(|| needs_string(name))?.clone();
        let span = name.span().to(string.span);
        arguments[0] = self.compute(operation, Operands::from_iter([string]), span)?;
        Ok(arguments)
    }
}

/// `R[a][b](c)` as one application, which one index can serve: the relation, all the arguments, and
/// the arity that the first parentheses ask of a tuple.
fn flatten<'e, 's>(expr: &'e Expr<'s>) -> (&'e Expr<'s>, Vec<&'e Expr<'s>>, Option<usize>) {
    let (mut target, mut lists) = (expr, Vec::<&Arguments<'s>>::new());
    while let ExprKind::Application(inner, outer_lists) = &target.kind {
        lists.extend(outer_lists.iter().rev());
        target = inner;
    }
    let (mut arguments, mut arity) = (Vec::new(), None);
    for list in lists.into_iter().rev() {
        arguments.extend(&list.values);
        arity = arity.or(list.is_complete.then_some(arguments.len()));
    }
    (target, arguments, arity)
}

#[cold]
fn needs_string(name: Lexeme<'_>) -> Error {
    about(Code::UngroundedVariable, name, "has infinitely many tuples, so it needs its string")
        .with_help(format!(r#"apply it, as in `{}["text"]`"#, name.text()))
}
