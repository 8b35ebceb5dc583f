//! Records, and lists of them. A table is bound column by column, so no row gets a type of its own.

use std::{borrow::Cow, collections::hash_map::Entry};

use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;
use smallvec::SmallVec;
use tensorlit_ast::{
    Lexeme,
    rexl::{Column, Named, Table},
};
use tensorlit_base::{Code, Error, Result, Span, internal::quote};
use tensorlit_kind::{Type, internal::rexl::compare_names};
use tensorlit_value::internal::Names;

use super::{
    Binder, Bound,
    list::{Item, Places},
};
use crate::rexl::{literal, measure::SLOT, plan::Node, types};

/// What a cell that a row leaves out takes: its place in the column, and its null.
const MISSING_CELL: usize = 16;

type Written<'s> = SmallVec<[Cow<'s, str>; 8]>;

/// For each list of names as written, what the records with those names share.
#[derive(Default)]
pub(super) struct Layouts<'s>(HashMap<Written<'s>, Layout>);

struct Layout {
    names: Names,
    /// For each name in sorted order, its position as written.
    order: Vec<usize>,
    /// The type of the latest such record, which the next is likely to have too.
    latest: Type,
}

impl Layout {
    fn new(written: &Written<'_>) -> Result<Self> {
        let mut order: Vec<usize> = (0..written.len()).collect();
        order.sort_by(|&a, &b| compare_names(&written[a], &written[b]));
        let names = Names::new(order.iter().map(|&at| &written[at]))?;
        Ok(Self { names, order, latest: Type::Never })
    }
}

impl<'s> Layouts<'s> {
    /// The names of a record, the plans of its fields in their order, and its type.
    fn arrange(
        &mut self,
        written: Written<'s>,
        fields: Vec<Bound>,
    ) -> Result<(Names, Vec<Node>, Type)> {
        let layout = match self.0.entry(written) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let layout = Layout::new(new.key())?;
                new.insert(layout)
            }
        };
        let types = layout.order.iter().map(|&at| &fields[at].ty);
        if layout.latest == Type::Never || !types::parts(&layout.latest).eq(types.clone()) {
            layout.latest = layout.names.record_type(types.cloned());
        }
        let mut nodes: SmallVec<[_; 8]> =
            fields.into_iter().map(|field| Some(field.node)).collect();
        let mut sorted = Vec::with_capacity(nodes.len());
        sorted.extend(layout.order.iter().filter_map(|&at| nodes[at].take()));
        Ok((layout.names.clone(), sorted, layout.latest.clone()))
    }
}

type Columns<'e, 's> = IndexMap<Cow<'s, str>, Vec<Item<'e, 's>>, foldhash::fast::RandomState>;

impl<'s> Binder<'s, '_, '_> {
    pub(super) fn record(&mut self, fields: &[Named<'s>], span: Span) -> Result<Bound> {
        let values = self.bind_all(fields.iter().map(|field| &field.value))?;
        self.record_of(fields, values, span)
    }

    fn record_of(&mut self, fields: &[Named<'s>], values: Vec<Bound>, span: Span) -> Result<Bound> {
        self.ledger.spell(fields.iter().map(|field| field.name.text().len()).sum());
        let names = fields.iter().map(|field| literal::name(field.name)).collect();
        let (names, nodes, ty) = self
            .layouts
            .arrange(names, values)
            // Putting the record in columns finds the place of a repeated name.
            .map_err(|error| self.columns(&[fields]).err().unwrap_or(error))?;
        Ok(Bound { node: Node::Record(names, nodes), ty, span })
    }

    /// A sequence of these rows.
    pub(super) fn table(
        &mut self,
        rows: &[&[Named<'s>]],
        places: Places<'_>,
        span: Span,
    ) -> Result<Bound> {
        let (mut names, mut columns) = (Vec::new(), Vec::new());
        for (name, cells) in self.columns(rows)? {
            columns.push(self.list(&cells, places, span)?);
            names.push(name);
        }
        self.table_of(names, columns, rows.len(), span)
    }

    pub(super) fn table_of_literals(&mut self, table: &Table<'s>, span: Span) -> Result<Bound> {
        let (rows, written) = (table.rows(), table.columns().iter().map(Column::name));
        let mut seen = HashSet::default();
        if let Some(name) = written.clone().find(|&name| !seen.insert(literal::name(name))) {
            return Err(repeated(name));
        }
        let names: Vec<_> = written.map(literal::name).collect();
        let row_bytes = SLOT + names.iter().map(|name| name.len()).sum::<usize>();
        self.ledger.spell(rows.len() * row_bytes);
        let mut columns = Vec::with_capacity(names.len());
        for column in table.columns() {
            columns.push(match self.packed(column.cells().map(Some), span)? {
                Some(packed) => packed,
                None => {
                    let cells: Vec<_> = column.cells().collect();
                    self.list(&cells.iter().map(Some).collect::<Vec<_>>(), &|at| rows[at], span)?
                }
            });
        }
        self.table_of(names, columns, rows.len(), span)
    }

    fn table_of(
        &mut self,
        names: Vec<Cow<'s, str>>,
        mut columns: Vec<Bound>,
        rows: usize,
        span: Span,
    ) -> Result<Bound> {
        for column in &mut columns {
            column.ty = types::item_of(&column.ty, span)?;
        }
        let (names, nodes, row) = self.layouts.arrange(names.into(), columns)?;
        Ok(Bound { node: Node::Table(names, nodes.into(), rows), ty: Type::sequence(row), span })
    }

    fn columns<'e>(&mut self, rows: &[&'e [Named<'s>]]) -> Result<Columns<'e, 's>> {
        let mut columns = Columns::default();
        let mut written_cells: usize = rows.iter().map(|row| row.len()).sum();
        for (index, row) in rows.iter().enumerate() {
            for (guess, field) in row.iter().enumerate() {
                let name = literal::name(field.name);
                self.ledger.spell(name.len());
                let column = match columns.get_index_mut(guess) {
                    Some((known, column)) if *known == name => column,
                    _ => columns.entry(name).or_default(),
                };
                if column.is_empty() {
                    // Rows with little in common make a table of cells that none spells out.
                    let missing = rows.len().saturating_sub(written_cells);
                    written_cells = written_cells.saturating_sub(rows.len());
                    self.ledger.expand(missing * MISSING_CELL)?;
                    column.resize(rows.len(), None);
                }
                if column[index].replace(&field.value).is_some() {
                    return Err(repeated(field.name));
                }
            }
        }
        self.ledger.spell(rows.len() * SLOT);
        Ok(columns)
    }
}

#[cold]
fn repeated(name: Lexeme<'_>) -> Error {
    let message = format!("the record has two fields named {}", quote(&literal::name(name)));
    Error::new(Code::Duplicate, message).at(name.span())
}
