//! Jazz's tensors, tuples and kinds, and signatures.

mod cells;
mod kind;
mod misfit;
mod short_tuple;
mod string;
mod survey;

use std::sync::Arc;

use smallvec::SmallVec;
pub use tensorlit_ast::jazz::Spelling;
use tensorlit_ast::{
    Lexeme,
    jazz::{self, Constant, Item, Node, Tree, TypeNode},
};
use tensorlit_base::{Code, Context, Error, Limits, Result, Span, internal::quote};
use tensorlit_kind::{
    CellType, Dialect, Family, Kind, Path, Step, Type,
    internal::jazz::{MAX_ITEMS, MAX_NAME_LENGTH, check_name},
};
use tensorlit_value::{
    Record, Tensor, Value,
    internal::{Names, cast_declared},
};

use kind::Vocabulary;
use survey::Survey;

const READ_AS_A_KIND: &str = "read the input as a kind: `eval` and `convert` do so with `--kind`, but `check` infers the types first";

/// Reads a tensor, a tuple or a kind. A bare tensor is taken to have the spelling `bare`.
///
/// With a `kind`, each literal is read straight into its item's cell type, the value must match,
/// and its items come in the kind's order.
///
/// # Errors
///
/// The first fault from the left, or [`Code::KindMismatch`].
pub fn read(
    text: &str,
    bare: Spelling,
    kind: Option<&Kind>,
    context: &mut Context,
) -> Result<Value> {
    context.admit(text.len())?;
    if kind.is_none()
        && let Some(tuple) = short_tuple::read(text, context.limits())
    {
        return Ok(tuple.into());
    }
    let (tree, syntax) = jazz::parse_to_fault(text, bare, context.limits());
    let wanted = kind.filter(|kind| matches!(kind.dialect(), Dialect::Jazz | Dialect::Signature));
    let mut reader = Reader { text, spelling: tree.spelling, fault: syntax.err(), context };
    let value = reader.constant(&tree.constant, wanted.map(Kind::ty))?;
    reader.fault.map_or(Ok(()), Err)?;

    let Some(kind) = kind else { return Ok(value) };
    cast_declared(&value, None, kind, context).map_err(|error| {
        let first = value
            .is_a_with_cast(kind)
            .err()
            .and_then(|refusal| locate_in_tree(&tree, refusal[0].path()));
        error.at(first.unwrap_or(Span::new(0, text.len())))
    })
}

/// Reads a kind, or any type as Jazz prints it: `BYTE[2,2]`, `a:INT8[0]`.
///
/// # Errors
///
/// If the text is no kind.
pub fn read_kind(text: &str, context: &mut Context) -> Result<Kind> {
    kind::lower(&jazz::parse_kind(text, context.limits())?, Vocabulary::Blocks, context)
}

/// Reads a signature.
///
/// # Errors
///
/// If the text is no signature.
pub fn read_signature(text: &str, context: &mut Context) -> Result<Kind> {
    kind::lower(&jazz::parse_signature(text, context.limits())?, Vocabulary::Signature, context)
}

/// Where the part at `path` is written in the text of a tensor or a tuple.
pub fn locate(text: &str, bare: Spelling, path: &Path, limits: &Limits) -> Option<Span> {
    locate_in_tree(&jazz::parse(text, bare, limits).ok()?, path)
}

/// Where the part at `path` is written in the text of a kind or a signature.
pub fn locate_in_kind(text: &str, path: &Path, limits: &Limits) -> Option<Span> {
    let kind = jazz::parse_signature(text, limits).ok()?;
    let (mut ty, mut span) = (&kind.ty, kind.ty.span());
    for step in path.steps() {
        let TypeNode::Items { items, .. } = ty else { return None };
        let item = find_item(items, step)?;
        (ty, span) = (&item.content, item.content.span());
    }
    Some(span)
}

fn locate_in_tree(tree: &Tree<'_>, path: &Path) -> Option<Span> {
    match (&tree.constant, path.steps().next()) {
        (Constant::Tensor(node), None) => Some(node.span()),
        (Constant::Tuple(items), Some(step)) => {
            find_item(items, step).map(|item| item.content.span())
        }
        _ => None,
    }
}

fn find_item<'t, 's, T>(items: &'t [Item<'s, T>], step: Step<'_>) -> Option<&'t Item<'s, T>> {
    items.iter().find(|item| step == Step::Field(item.name.text()))
}

struct Reader<'a> {
    text: &'a str,
    spelling: Spelling,
    /// The fault of syntax at which the tree ends. It counts unless the tree holds an earlier one.
    fault: Option<Error>,
    context: &'a mut Context,
}

impl Reader<'_> {
    fn constant(&mut self, constant: &Constant<'_>, wanted: Option<&Type>) -> Result<Value> {
        match constant {
            Constant::Tensor(node) => self.tensor(node, wanted).map(Value::from),
            Constant::Tuple(items) => self.tuple(items, wanted).map(Value::from),
            Constant::Kind(node) => {
                self.fault.take().map_or(Ok(()), Err)?;
                kind::lower(node, Vocabulary::Text, self.context).map(Value::from)
            }
        }
    }

    fn tuple(&mut self, items: &[Item<'_, Node<'_>>], wanted: Option<&Type>) -> Result<Record> {
        let mut values = SmallVec::<[Value; 4]>::new();
        for (index, item) in items.iter().enumerate() {
            check_item(item.name, &items[..index])?;
            let wanted = match wanted {
                Some(Type::Record(fields)) => fields.get(item.name.text()).map(|field| field.ty()),
                _ => None,
            };
            values.push(self.tensor(&item.content, wanted)?.into());
        }
        let names = Names::new(items.iter().map(|item| item.name.text()))?;
        Ok(Record::from_parts(names, shared(&mut values)))
    }

    fn tensor(&mut self, node: &Node<'_>, wanted: Option<&Type>) -> Result<Tensor> {
        let wanted = wanted.and_then(literal_type);
        let earliest = |fault| misfit::earlier_misfit(node, self.text, wanted, fault);
        let survey =
            Survey::of(node, self.text, self.spelling, wanted, self.context).map_err(earliest)?;
        // The type is decided after the last cell, which a fault may have cut off.
        let is_cut_short = |fault: &mut Error| match node {
            Node::List(list) => !list.is_closed,
            _ => fault.span().is_some_and(|span| span.start() <= node.span().end()),
        };
        self.fault.take_if(is_cut_short).map(earliest).map_or(Ok(()), Err)?;
        cells::read(node, self.text, survey, wanted)
    }
}

/// Moves the values into one allocation.
#[inline]
fn shared(values: &mut [Value]) -> Arc<[Value]> {
    values.iter_mut().map(|value| std::mem::replace(value, Value::Null)).collect()
}

/// The cell type in which to read the literals of a tensor of this type, if Jazz has one.
fn literal_type(ty: &Type) -> Option<CellType> {
    let Type::Tensor(item, _) = ty else { return None };
    match **item {
        Type::Cell(CellType::BigInt | CellType::Decimal) => Some(CellType::I64),
        Type::Cell(cell) => cell.name(Dialect::Jazz).map(|_| cell),
        Type::Family(Family::Float) => Some(CellType::F64),
        Type::Family(_) => Some(CellType::I64),
        _ => None,
    }
}

/// Applies Jazz's rules to the name of an item that follows the `earlier` ones.
fn check_item<T>(name: Lexeme<'_>, earlier: &[Item<'_, T>]) -> Result<()> {
    check_lexed_name(name)?;
    let error = if earlier.len() == MAX_ITEMS {
        Error::new(Code::TooManyItems, format!("Jazz allows at most {MAX_ITEMS} items"))
    } else if earlier.iter().any(|item| item.name.text() == name.text()) {
        repeated(name.text())
    } else {
        return Ok(());
    };
    Err(error.at(name.span()))
}

fn repeated(name: &str) -> Error {
    Error::new(Code::Duplicate, format!("{} names two items", quote(name)))
}

fn check_lexed_name(name: Lexeme<'_>) -> Result<()> {
    check_name(name.text()).map_err(|fault| {
        let is_only_long =
            name.text().get(..MAX_NAME_LENGTH).is_some_and(|start| check_name(start).is_ok());
        let code = if is_only_long { Code::InvalidName } else { Code::JazzInvalidChar };
        Error::new(code, fault.to_string()).at(name.span())
    })
}
