//! Typing: from a tree to a plan.

mod call;
mod chain;
mod choice;
mod list;
mod record;
mod run;
mod scope;
mod unary;

use smallvec::SmallVec;
use tensorlit_ast::rexl::{Expr, ExprKind, Prefix, Program};
use tensorlit_base::{Result, Span};
use tensorlit_kind::{Dialect, Type};
use tensorlit_value::{Scalar, Value, internal::cast_value};

use super::{
    convert::Converter,
    extend::Extends,
    ledger::Ledger,
    literal,
    measure::SLOT,
    operation::{Operand, Operation, Resolve},
    plan::{Node, Step},
    types,
};
use record::Layouts;
use scope::Scopes;

/// An expression that has its type.
pub(super) struct Bound {
    pub(super) node: Node,
    pub(super) ty: Type,
    pub(super) span: Span,
}

impl Bound {
    fn constant(value: Value, span: Span) -> Self {
        Self { ty: value.ty(), node: Node::Constant(value), span }
    }

    fn operand(&self) -> Operand {
        Operand { ty: self.ty.clone(), span: self.span }
    }
}

/// Takes the tree, so that its memory is free before the plan runs.
pub(super) fn program<'s>(
    source: &'s str,
    program: Program<'s>,
    globals: &'s [(String, Value, Type)],
    ledger: &mut Ledger<'_>,
) -> Result<Bound> {
    let mut binder =
        Binder { source, ledger, scopes: Scopes::default(), layouts: Layouts::default() };
    let mut values = Vec::new();
    for (name, value, ty) in globals {
        let (value, ty) = binder.import(value, ty).map_err(|error| error.in_field(name))?;
        binder.scopes.define(name.into(), ty);
        values.push(Node::Constant(value));
    }
    let mut definitions = program.definitions;
    let result = program.result.or_else(|| Some(definitions.pop()?.value));
    for definition in definitions {
        let bound = binder.bind_unwalked(&definition.value)?;
        binder.scopes.define(literal::name(definition.name), bound.ty);
        values.push(bound.node);
    }
    let Some(result) = result else { return Err(types::unknown_syntax(Span::default())) };
    let body = binder.bind(&result)?;
    Ok(Bound { node: Node::With(values, Box::new(body.node)), ..body })
}

struct Binder<'s, 'a, 'c> {
    source: &'s str,
    ledger: &'a mut Ledger<'c>,
    scopes: Scopes<'s>,
    layouts: Layouts<'s>,
}

impl<'s> Binder<'s, '_, '_> {
    /// A caller's global, with a native type.
    fn import(&mut self, value: &Value, ty: &Type) -> Result<(Value, Type)> {
        self.ledger.admit_value(value)?;
        self.ledger.check_type(ty)?;
        let native = types::native(ty, self.ledger)?;
        let value =
            if native == *ty { value.clone() } else { cast_value(value, &native, Dialect::Rexl)? };
        Ok((value, native))
    }

    fn bind(&mut self, expr: &Expr<'s>) -> Result<Bound> {
        self.ledger.spell(SLOT);
        let checked = self.bind_form(expr).and_then(|bound| {
            if !matches!(expr.kind, ExprKind::Group(_)) {
                self.ledger.check_type(&bound.ty)?;
            }
            Ok(Bound { span: expr.span, ..bound })
        });
        checked.map_err(|error| error.at(expr.span))
    }

    /// Binds an expression whose type the caller only picks from or passes on. The type of a name
    /// is within the limits already, so then there is no walk over it to pay for.
    fn bind_unwalked(&mut self, expr: &Expr<'s>) -> Result<Bound> {
        let mut inner = expr;
        while let ExprKind::Group(grouped) = &inner.kind {
            inner = grouped;
        }
        if !matches!(inner.kind, ExprKind::Name(_) | ExprKind::It) {
            return self.bind(expr);
        }
        self.ledger.spell(SLOT);
        let bound = self.bind_form(inner).map_err(|error| error.at(inner.span))?;
        Ok(Bound { span: expr.span, ..bound })
    }

    fn bind_form(&mut self, expr: &Expr<'s>) -> Result<Bound> {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Name(name) => self.name(*name),
            ExprKind::It => self.it(span),
            ExprKind::Run(run) => self.run(run),
            ExprKind::Table(table) => self.table_of_literals(table, span),
            ExprKind::Sequence(items) => self.sequence(items, span),
            ExprKind::Tuple(slots) => self.tuple(slots, span),
            ExprKind::Record(fields) => self.record(fields, span),
            ExprKind::Group(inner) => self.bind(inner),
            ExprKind::Call(call) => self.call(call, span),
            ExprKind::Chain(chain) => self.chain(chain),
            ExprKind::Conditional(conditional) => self.conditional(conditional),
            ExprKind::Postfix(postfix) => self.postfix(postfix),
            ExprKind::Prefix(prefix, operand) if !is_numeric_literal(expr) => {
                self.prefix(*prefix, operand, span)
            }
            _ => self.constant(expr),
        }
    }

    fn bind_all<'e>(&mut self, exprs: impl Iterator<Item = &'e Expr<'s>>) -> Result<Vec<Bound>>
    where
        's: 'e,
    {
        let mut bound = Vec::with_capacity(exprs.size_hint().0);
        for expr in exprs {
            bound.push(self.bind(expr)?);
        }
        Ok(bound)
    }

    fn constant(&mut self, expr: &Expr<'s>) -> Result<Bound> {
        let value = self.literal(expr)?.ok_or_else(|| types::unknown_syntax(expr.span))?;
        self.ledger.spell(expr.span.range().len());
        Ok(Bound::constant(value, expr.span))
    }

    /// The value of a literal: null, text, or a number or bool within any signs and parentheses.
    #[inline]
    fn literal(&mut self, expr: &Expr<'s>) -> Result<Option<Value>> {
        Ok(match &expr.kind {
            ExprKind::Null => Some(Value::Null),
            ExprKind::Text(text) => Some(Value::from(&*literal::text(*text)?)),
            _ => self.numeric_literal(expr)?.map(Value::Scalar),
        })
    }

    fn numeric_literal(&mut self, expr: &Expr<'s>) -> Result<Option<Scalar>> {
        match &expr.kind {
            ExprKind::Bool(truth) => Ok(Some(Scalar::Bool(*truth))),
            ExprKind::Number(text) => {
                literal::number(text.text(), expr.span, self.ledger).map(Some)
            }
            ExprKind::Group(inner) | ExprKind::Prefix(Prefix::Plus, inner) => {
                self.numeric_literal(inner)
            }
            ExprKind::Prefix(Prefix::Minus, inner) => {
                if let ExprKind::Number(text) = inner.kind
                    && let Some(minimum) = literal::negated_minimum(text.text())
                {
                    return Ok(Some(minimum));
                }
                let number = self.numeric_literal(inner)?;
                number.map(|number| literal::negated(&number, expr.span, self.ledger)).transpose()
            }
            _ => Ok(None),
        }
    }

    fn tuple(&mut self, slots: &[Expr<'s>], span: Span) -> Result<Bound> {
        let slots = self.bind_all(slots.iter())?;
        let ty = Type::Tuple(slots.iter().map(|slot| slot.ty.clone()).collect());
        Ok(Bound { node: Node::Tuple(slots.into_iter().map(|slot| slot.node).collect()), ty, span })
    }

    /// The plan for an expression as one of a type that must accept it.
    fn convert(&mut self, bound: Bound, to: &Type) -> Result<Node> {
        let converter = Converter::new(&bound.ty, to, bound.span, self.ledger)?;
        Ok(match bound.node {
            node if !converter.changes_values() => node,
            Node::Constant(cell @ (Value::Null | Value::Scalar(_))) => {
                Node::Constant(converter.apply(cell, self.ledger)?)
            }
            node => Node::Converted(Box::new((node, converter))),
        })
    }

    /// Applies an operator or a function at `place`. It becomes one more step of the operand at
    /// `position`, which is the one that a long chain keeps adding to.
    fn operate(
        &mut self,
        mut operands: Vec<Bound>,
        position: usize,
        place: Span,
        extends: Extends,
        resolve: Resolve<'_>,
    ) -> Result<Bound> {
        let span = operands.iter().fold(place, |span, operand| span.to(operand.span));
        let mut types: SmallVec<[Operand; 2]> = operands.iter().map(Bound::operand).collect();
        let (operation, ty) = Operation::new(&mut types, extends, resolve, self.ledger)
            .map_err(|error| error.at(place))?;
        let (first, mut steps) = match operands.remove(position).node {
            Node::Steps(first, steps) => (first, steps),
            node => (Box::new(node), Vec::with_capacity(1)),
        };
        let others = operands.into_iter().map(|operand| operand.node).collect();
        steps.push(Step { operation, others, position, place });
        Ok(Bound { node: Node::Steps(first, steps), ty, span })
    }
}

fn is_numeric_literal(mut expr: &Expr<'_>) -> bool {
    while let ExprKind::Group(inner) | ExprKind::Prefix(Prefix::Plus | Prefix::Minus, inner) =
        &expr.kind
    {
        expr = inner;
    }
    matches!(expr.kind, ExprKind::Number(_) | ExprKind::Bool(_))
}
