//! Sequences that are written out item by item.

use std::borrow::Borrow;

use tensorlit_ast::rexl::{Expr, ExprKind, Named};
use tensorlit_base::{Result, Span};
use tensorlit_kind::{CellType, Type};
use tensorlit_value::{Value, internal::CellsBuilder};

use super::{Binder, Bound};
use crate::rexl::{
    measure::SLOT,
    plan::{Node, Sequence},
    supertype::{Fallback, super_type},
};

/// An item of a sequence, or a cell of a column. One that its row leaves out is `null`.
pub(super) type Item<'e, 's> = Option<&'e Expr<'s>>;

/// Where the item or row at an index lies, which is where its conversion warns.
pub(super) type Places<'a> = &'a dyn Fn(usize) -> Span;

impl<'s> Binder<'s, '_, '_> {
    pub(super) fn sequence(&mut self, items: &[Expr<'s>], span: Span) -> Result<Bound> {
        self.list(&items.iter().map(Some).collect::<Vec<_>>(), &|at| items[at].span, span)
    }

    pub(super) fn list(
        &mut self,
        items: &[Item<'_, 's>],
        places: Places<'_>,
        span: Span,
    ) -> Result<Bound> {
        if let Some(rows) = rows(items) {
            return self.table(&rows, places, span);
        }
        if let Some(packed) = self.packed(items.iter().copied(), span)? {
            return Ok(packed);
        }
        self.ledger
            .expand(items.iter().filter(|item| item.is_none()).count() * size_of::<Bound>())?;
        let mut bound = Vec::with_capacity(items.len());
        for item in items {
            bound.push(match item {
                Some(expr) => self.bind(expr)?,
                None => Bound::constant(Value::Null, span),
            });
        }
        self.sequence_of(bound, places, span)
    }

    pub(super) fn sequence_of(
        &mut self,
        bound: Vec<Bound>,
        places: Places<'_>,
        span: Span,
    ) -> Result<Bound> {
        let mut item_type = Type::Never;
        for item in &bound {
            item_type =
                super_type(&item_type, &item.ty, Fallback::Refused, item.span, self.ledger)?;
        }
        let items = bound.into_iter().enumerate();
        let items =
            items.map(|(at, item)| self.convert(Bound { span: places(at), ..item }, &item_type));
        let items = items.collect::<Result<_>>()?;
        let ty = Type::sequence(item_type.clone());
        Ok(Bound { node: Node::Sequence(Box::new(Sequence { items, item_type, span })), ty, span })
    }

    /// The sequence as a constant, if it holds only nulls and literals of one type.
    pub(super) fn packed(
        &mut self,
        items: impl ExactSizeIterator<Item = Option<impl Borrow<Expr<'s>>>>,
        span: Span,
    ) -> Result<Option<Bound>> {
        let mut packed: Option<(CellType, CellsBuilder)> = None;
        let (count, mut spelled) = (items.len(), 0);
        for (index, item) in items.enumerate() {
            let item: Item<'_, 's> = item.as_ref().map(Borrow::borrow);
            let value = match item {
                Some(expr) => self.literal(expr)?,
                None => Some(Value::Null),
            };
            spelled += item.map_or(0, |expr| SLOT + expr.span.range().len());
            match (value, &mut packed) {
                (Some(Value::Null), None) => {}
                (Some(Value::Null), Some((_, cells))) => cells.push(Value::Null),
                (Some(Value::Scalar(cell)), Some((ty, cells))) if cell.cell_type() == *ty => {
                    cells.push(cell.into());
                }
                (Some(Value::Scalar(cell)), None) => {
                    let ty = cell.cell_type();
                    let mut cells = CellsBuilder::new(&ty.into(), count);
                    cells.extend((0..index).map(|_| Value::Null).chain([cell.into()]));
                    packed = Some((ty, cells));
                }
                _ => return Ok(None),
            }
        }
        Ok(packed.map(|(_, cells)| {
            self.ledger.spell(spelled);
            Bound::constant(cells.finish().into(), span)
        }))
    }
}

/// The fields of each item, if there are items and all are written as records.
fn rows<'e, 's>(items: &[Item<'e, 's>]) -> Option<Vec<&'e [Named<'s>]>> {
    let fields = |item: &Item<'e, 's>| match &(*item)?.kind {
        ExprKind::Record(fields) => Some(fields.as_slice()),
        _ => None,
    };
    fields(items.first()?)?;
    items.iter().map(fields).collect()
}
