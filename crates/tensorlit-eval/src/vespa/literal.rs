//! From the tree of a literal to its tensor.

use tensorlit_ast::vespa::{Array, Body, Extent, General, Label, Map};
use tensorlit_base::{Code, Context, Error, Result, Span, internal::quote};
use tensorlit_kind::CellType;
use tensorlit_value::Value;

use super::{assembler::Assembler, layout::Layout};

/// The type of a literal that has none: every dimension of its first address, mapped.
pub(super) fn infer<'s>(body: &Body<'s>) -> Result<Layout<'s>> {
    let address = match body {
        Body::General(general) => general.cells().next().map_or(&[][..], |cell| cell.address),
        Body::Number(_) | Body::Braced(_) => &[],
        Body::Word(word) if !word.text().bytes().all(|byte| byte.is_ascii_hexdigit()) => {
            return Err(unexpected("a tensor or a type", body));
        }
        Body::Map(_) | Body::Array(_) | Body::Word(_) => {
            let example = if let Body::Map(_) = body { "key{}" } else { "x[3]" };
            let help =
                format!("put one such as `tensor<float>({example}):` in front, or give a kind");
            let error = Error::new(Code::KindRequired, "this short form needs a type");
            return Err(error.at(body.span()).with_help(help));
        }
    };
    Layout::of_names(
        CellType::F64,
        address.iter().map(|element| (element.dimension, Extent::Mapped)),
    )
}

pub(super) fn evaluate<'s>(
    source: &'s str,
    body: &Body<'s>,
    layout: Layout<'s>,
    context: &mut Context,
) -> Result<Value> {
    let tensor = Assembler::new(layout);
    let mut walk = Walk { source, tensor, context, unicode_escape: None };
    walk.body(body)?;
    let value = walk.tensor.finish(body.span(), walk.context)?;
    if let Some(span) = walk.unicode_escape {
        let message = r"a label has no escapes, so this `\u` stays as it is written";
        let help = "write the character itself, or read the text as `vespa-json`";
        context.warn(Error::new(Code::WarnAmbiguous, message).at(span).with_help(help));
    }
    Ok(value)
}

struct Walk<'s, 'c> {
    source: &'s str,
    tensor: Assembler<'s>,
    context: &'c mut Context,
    /// The first quoted label that holds a `\u`.
    unicode_escape: Option<Span>,
}

impl<'s> Walk<'s, '_> {
    fn body(&mut self, body: &Body<'s>) -> Result<()> {
        let text_bytes = body.span().range().len();
        match (body, self.tensor.mapped_count(), self.tensor.indexed_count()) {
            (Body::General(general), ..) => self.general(general),
            (Body::Number(number) | Body::Braced(number), 0, 0) => {
                self.tensor.push_number(number.text(), number.span())
            }
            (Body::Map(_) | Body::Word(_), 0, 0) => Err(unexpected("a number", body)),
            (_, 0, _) => {
                self.tensor.reserve(1, text_bytes);
                self.block(body)
            }
            (Body::Map(map), ..) => {
                self.tensor.reserve(map.entries.len(), text_bytes);
                self.map(map, 0, 0)
            }
            _ => Err(self.not_a_map(0, body)),
        }
    }

    fn general(&mut self, general: &General<'s>) -> Result<()> {
        for cell in general.cells() {
            for element in cell.address {
                let (name, label) = (element.dimension, self.label(element.label));
                self.tensor.set_named(
                    name.text(),
                    label.into(),
                    [name.span(), element.label.span()],
                )?;
            }
            self.tensor.begin_cell(cell.address_span)?;
            self.tensor.push_number(cell.number.text(), cell.number.span())?;
        }
        Ok(())
    }

    /// One level of labels. Those of the outer levels take `outer_bytes` in every block.
    fn map(&mut self, map: &Map<'s>, level: usize, outer_bytes: usize) -> Result<()> {
        if level + 1 < self.tensor.mapped_count() {
            return map.entries.iter().try_for_each(|entry| {
                let Body::Map(inner) = &entry.body else {
                    return Err(self.not_a_map(level + 1, &entry.body));
                };
                let label = self.label(entry.label);
                self.tensor.set_level(level, label);
                self.map(inner, level + 1, outer_bytes + label.len() + size_of::<usize>())
            });
        }
        // The text spells an outer label once, but each block under it keeps a copy.
        let copies = outer_bytes.saturating_mul(map.entries.len());
        self.context.expand(copies).map_err(|error| error.at(map.span))?;

        let is_sparse = self.tensor.indexed_count() == 0;
        for entry in &map.entries {
            let label = self.label(entry.label);
            self.tensor.begin_entry(label, entry.label.span());
            match &entry.body {
                Body::Number(number) if is_sparse => {
                    self.tensor.push_number(number.text(), number.span())?;
                }
                other if is_sparse => return Err(unexpected("a number", other)),
                block => self.block(block)?,
            }
        }
        Ok(())
    }

    #[inline]
    fn label(&mut self, label: Label<'s>) -> &'s str {
        if label.is_quoted() && label.text().contains(r"\u") {
            self.unicode_escape.get_or_insert(label.span());
        }
        label.text()
    }

    fn block(&mut self, body: &Body<'s>) -> Result<()> {
        match body {
            Body::Array(array) => self.array(array, 0),
            Body::Number(hex) | Body::Word(hex) => {
                self.tensor.push_hex(hex.text(), false, hex.span())
            }
            _ => Err(unexpected("an array or hex for the indexed dimensions", body)),
        }
    }

    fn array(&mut self, array: &Array<'s>, depth: usize) -> Result<()> {
        match array {
            Array::Run(run) => self.tensor.push_run(self.source, run, depth),
            Array::Row(row) => {
                self.tensor.end_array(depth, row.count(), true, array.span())?;
                row.numbers()
                    .try_for_each(|number| self.tensor.push_number(number.text(), number.span()))
            }
            Array::Rows(rows, span) => {
                self.tensor.begin_rows(depth, *span)?;
                rows.iter().try_for_each(|row| self.array(row, depth + 1))?;
                self.tensor.end_array(depth, rows.len(), false, *span)
            }
        }
    }

    #[cold]
    fn not_a_map(&self, level: usize, found: &Body<'_>) -> Error {
        let name = self.tensor.level_name(level);
        unexpected(&format!("labels in braces for the mapped dimension {name}"), found)
    }
}

#[cold]
fn unexpected(expected: &str, found: &Body<'_>) -> Error {
    let (code, shown) = match found {
        Body::General(_) | Body::Map(_) => (Code::ShapeMismatch, "labels in braces".to_owned()),
        Body::Array(_) => (Code::ShapeMismatch, "an array".to_owned()),
        Body::Number(_) | Body::Braced(_) => (Code::ShapeMismatch, "a number".to_owned()),
        Body::Word(word) => (Code::Syntax, quote(word.text())),
    };
    Error::new(code, format!("expected {expected}, found {shown}")).at(found.span())
}
