//! Prefix operators, fields and indices.

use tensorlit_ast::rexl::{Accessor, Expr, Postfix, Prefix};
use tensorlit_base::{Result, Span};
use tensorlit_kind::{CellType, Dialect};
use tensorlit_value::{Scalar, internal::cast_scalar};

use super::{Binder, Bound};
use crate::rexl::{
    extend::Extends,
    literal,
    operation::Resolve,
    operators::{self, access},
    types,
};

impl<'s> Binder<'s, '_, '_> {
    pub(super) fn prefix(
        &mut self,
        prefix: Prefix,
        operand: &Expr<'s>,
        span: Span,
    ) -> Result<Bound> {
        let (extends, resolve): (Extends, Resolve<'_>) = match prefix {
            Prefix::Plus => (Extends::NOTHING, &operators::plus),
            Prefix::Minus => (Extends::ALL, &operators::negate),
            Prefix::Not => (Extends::ALL, &operators::not),
            _ => return Err(types::unknown_syntax(span)),
        };
        let operand = self.bind(operand)?;
        self.operate(vec![operand], 0, span, extends, resolve)
    }

    pub(super) fn postfix(&mut self, postfix: &Postfix<'s>) -> Result<Bound> {
        let mut source = self.bind_unwalked(&postfix.source)?;
        for accessor in &postfix.accessors {
            source = match accessor {
                Accessor::Field(name) => self.field(source, &literal::name(*name), name.span()),
                Accessor::Index(indices, span) => self.index(source, indices, *span),
                _ => Err(types::unknown_syntax(source.span)),
            }?;
        }
        Ok(source)
    }

    pub(super) fn field(&mut self, source: Bound, name: &str, place: Span) -> Result<Bound> {
        let extends = access::field_extends(&source.ty);
        self.operate(vec![source], 0, place, extends, &|operands, _| access::field(name, operands))
    }

    fn index(&mut self, source: Bound, indices: &[Expr<'s>], place: Span) -> Result<Bound> {
        let mut operands = self.bind_all(indices.iter())?;
        operands.insert(0, source);
        let literal = self.literal_index(indices)?;
        self.operate(operands, 0, place, Extends::SEQUENCE_OPTIONAL, &|operands, ledger| {
            access::index(literal, operands, ledger)
        })
    }

    fn literal_index(&mut self, indices: &[Expr<'s>]) -> Result<Option<i64>> {
        let [index] = indices else { return Ok(None) };
        let number = self.numeric_literal(index)?;
        Ok(match number.map(|number| cast_scalar(&number, CellType::I64, Dialect::Rexl)) {
            Some(Ok(Scalar::I64(index))) => Some(index),
            _ => None,
        })
    }
}
