//! Chains of binary operators.

use std::{iter::Peekable, vec};

use tensorlit_ast::rexl::{Chain, Link, Operator};
use tensorlit_base::{Result, Span};
use tensorlit_kind::Type;

use super::{Binder, Bound};
use crate::rexl::{
    notice::Notice,
    operators::{
        self, compare,
        join::{self, Form},
    },
    supertype::Fallback,
    types::TEXT,
};

/// The operators that are yet to apply, each with its right operand.
type Rest = Peekable<vec::IntoIter<(Link, Bound)>>;

impl<'s> Binder<'s, '_, '_> {
    pub(super) fn chain(&mut self, chain: &Chain<'s>) -> Result<Bound> {
        let first = self.bind(&chain.first)?;
        let mut rest = Vec::with_capacity(chain.rest.len());
        for (link, operand) in &chain.rest {
            rest.push((*link, self.bind(operand)?));
        }
        match rest.first().map(|(link, _)| link.operator) {
            Some(Operator::Compare(_)) => self.comparisons(first, rest),
            Some(Operator::Coalesce | Operator::Power) => self.fold_right(first, rest),
            _ => self.fold_left(first, rest.into_iter().peekable()),
        }
    }

    fn comparisons(&mut self, first: Bound, rest: Vec<(Link, Bound)>) -> Result<Bound> {
        let extends = operators::extends(rest[0].0.operator);
        let (mut span, mut operands, mut comparisons) = (first.span, vec![first], Vec::new());
        for (link, operand) in rest {
            if let Operator::Compare(comparison) = link.operator {
                comparisons.push(comparison);
            }
            span = span.to(operand.span);
            operands.push(operand);
        }
        self.operate(operands, 0, span, extends, &|operands, ledger| {
            compare::chain(&comparisons, operands, ledger)
        })
    }

    fn fold_right(&mut self, first: Bound, mut rest: Vec<(Link, Bound)>) -> Result<Bound> {
        let Some((mut link, mut right)) = rest.pop() else { return Ok(first) };
        while let Some((earlier, left)) = rest.pop() {
            right = self.binary(link, vec![left, right], 1)?;
            link = earlier;
        }
        self.binary(link, vec![first, right], 1)
    }

    fn fold_left(&mut self, mut left: Bound, mut rest: Rest) -> Result<Bound> {
        while let Some((link, right)) = rest.next() {
            left = if link.operator == Operator::Append {
                self.append(link.span, vec![left, right], &mut rest)
            } else if self.joins(link, &left.ty, &right.ty) {
                self.join(link.span, vec![left, right], &mut rest)
            } else {
                self.binary(link, vec![left, right], 0)
            }?;
        }
        Ok(left)
    }

    fn binary(&mut self, link: Link, operands: Vec<Bound>, position: usize) -> Result<Bound> {
        let (symbol, extends) =
            (&self.source[link.span.range()], operators::extends(link.operator));
        self.operate(operands, position, link.span, extends, &|operands, ledger| {
            operators::binary(link.operator, symbol, operands, ledger)
        })
    }

    /// Whether the operator is `&`, or a `+` that stands for it.
    fn joins(&mut self, link: Link, left: &Type, right: &Type) -> bool {
        let is_plus = link.operator == Operator::Add && join::are_texts(left, right);
        if is_plus {
            self.ledger.warn_at(link.span, Notice::PlusJoinsText);
        }
        is_plus || link.operator == Operator::Join
    }

    /// Joins two operands, and with them all that follow in the same plain form.
    fn join(&mut self, place: Span, mut operands: Vec<Bound>, rest: &mut Rest) -> Result<Bound> {
        let form = Form::of(&operands[0].ty, &operands[1].ty);
        if operands.iter().all(|operand| form.takes(&operand.ty)) {
            let so_far = if form == Form::Text { TEXT } else { Type::Any };
            while let Some((_, next)) = rest.next_if(|(link, next)| {
                form.takes(&next.ty) && self.joins(*link, &so_far, &next.ty)
            }) {
                operands.push(next);
            }
        }
        self.operate(operands, 0, place, form.extends(), &|operands, ledger| {
            form.resolve(operands, ledger)
        })
    }

    /// Appends two operands, and with them all that follow and leave the type as it is.
    fn append(&mut self, place: Span, mut operands: Vec<Bound>, rest: &mut Rest) -> Result<Bound> {
        let mut appended = |ty: &Type, next: &Bound| {
            join::appended(ty, &next.operand(), Fallback::Refused, self.ledger)
        };
        let ty = operands
            .iter()
            .try_fold(Type::sequence(Type::Never), |ty, next| appended(&ty, next))?;
        while let Some((_, next)) = rest.next_if(|(link, next)| {
            link.operator == Operator::Append && appended(&ty, next).is_ok_and(|wider| wider == ty)
        }) {
            operands.push(next);
        }
        self.operate(
            operands,
            0,
            place,
            operators::extends(Operator::Append),
            &|operands, ledger| join::sequences(operands, Fallback::Refused, ledger),
        )
    }
}
