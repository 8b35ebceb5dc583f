//! Jazz's text, in both spellings.
//!
//! What is written reads back, as the value's own kind, bit for bit; all else is refused.

mod cells;
mod string;

use tensorlit_base::{Code, Context, Error, Result};
use tensorlit_kind::{CellType, Dialect, Kind, Type, internal::jazz};
use tensorlit_value::{Tensor, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Spelling {
    Classic,
    Modern,
}

/// Writes a tensor, a tuple or a kind in the classic spelling: `a:[1,2],b:["x"]`. A kind without a
/// name has only the modern spelling, and gets that.
///
/// Text shows only `INTEGER`, `DOUBLE` and `STRING`. For other cells a warning gives the kind to
/// read them back as.
///
/// # Errors
///
/// [`Code::NotRepresentable`] for what the spelling lacks, such as a missing cell, a time or an
/// infinite float, and for what Jazz lacks, such as rank 7.
pub fn write(value: &Value, context: &mut Context) -> Result<String> {
    write_as(value, Spelling::Classic, context)
}

/// Like [`write()`], in the modern spelling: `("a" : [1, NA], "b" : ["x"])`.
///
/// # Errors
///
/// [`Code::NotRepresentable`] for what Jazz lacks, such as an infinite float or rank 7.
pub fn write_modern(value: &Value, context: &mut Context) -> Result<String> {
    write_as(value, Spelling::Modern, context)
}

fn write_as(value: &Value, spelling: Spelling, context: &mut Context) -> Result<String> {
    let kind = own_kind(value)?;
    let (mut out, mut shows_its_type) = (String::new(), true);
    let mut push_tensor = |out: &mut String, tensor: &Tensor| {
        shows_its_type &= is_inferred(tensor);
        cells::push_tensor(out, tensor, spelling)
    };
    match value {
        Value::Kind(original) => return write_kind(&kind, original.name(), spelling, context),
        Value::Tensor(tensor) => push_tensor(&mut out, tensor)?,
        _ => {
            let items = value.as_record().into_iter().flat_map(|record| record.iter());
            let tensors = items.filter_map(|(name, item)| Some((name, item.as_tensor()?)));
            push_items(&mut out, tensors, spelling, "()", push_tensor)?;
        }
    }
    if !shows_its_type {
        let message =
            format!("Jazz text does not show these cell types: read it back as the kind `{kind}`");
        context.warn(Error::new(Code::WarnTypeNotKept, message));
    }
    Ok(out)
}

/// Having a Jazz kind proves a value's structure, ranks and names.
fn own_kind(value: &Value) -> Result<Kind> {
    let refusal =
        |fault: tensorlit_kind::KindError| Error::new(Code::NotRepresentable, fault.to_string());
    for (name, item) in value.as_record().into_iter().flat_map(|record| record.iter()) {
        if item.as_tensor().is_none() {
            return Err(not_in_jazz(format!("{} inside a tuple", item.sort())).in_field(name));
        }
        Kind::new(Dialect::Jazz, item.ty()).map_err(|fault| refusal(fault).in_field(name))?;
    }
    Kind::new(Dialect::Jazz, value.ty()).map_err(refusal)
}

fn not_in_jazz(what: impl std::fmt::Display) -> Error {
    Error::new(Code::NotRepresentable, format!("Jazz text cannot hold {what}"))
}

/// Whether the tensor's text reads back in its own cell type without a kind.
fn is_inferred(tensor: &Tensor) -> bool {
    let cells = tensor.cells();
    matches!(cells.cell_type(), Some(CellType::I32 | CellType::F64 | CellType::Text))
        && (0..cells.len()).any(|position| !cells.is_missing(position))
}

fn write_kind(
    kind: &Kind,
    name: Option<&str>,
    spelling: Spelling,
    context: &mut Context,
) -> Result<String> {
    let mut out = String::new();
    let push_type = |out: &mut String, ty: &Type| {
        let is_readable = matches!(ty, Type::Tensor(item, axes)
            if matches!(**item, Type::Cell(cell) if jazz::is_in_text(cell))
                && axes.iter().all(|axis| axis.size().as_fixed() != Some(0)));
        let text = ty.display(Dialect::Jazz).to_string();
        out.push_str(&text);
        if is_readable { Ok(()) } else { Err(not_in_jazz(format!("the type {text}"))) }
    };
    let Type::Record(fields) = kind.ty() else {
        push_type(&mut out, kind.ty())?;
        warn_of_lost_name(name, context);
        return Ok(format!("{{{out}}}"));
    };
    let items = fields.as_slice().iter().map(|field| (field.name(), field.ty()));
    if let (Some(name), Spelling::Classic) = (name, spelling) {
        out = format!("{name}::");
        push_items(&mut out, items, spelling, "", push_type)?;
    } else {
        push_items(&mut out, items, Spelling::Modern, "{}", push_type)?;
        warn_of_lost_name(name, context);
    }
    Ok(out)
}

fn warn_of_lost_name(name: Option<&str>, context: &mut Context) {
    if let Some(name) = name {
        let message = format!("the modern spelling has no place for the kind's name, `{name}`");
        context.warn(Error::new(Code::WarnDropped, message));
    }
}

/// Writes `a:…,b:…`, or `"a" : …, "b" : …` between the modern `brackets`.
fn push_items<'a, T>(
    out: &mut String,
    items: impl Iterator<Item = (&'a str, T)>,
    spelling: Spelling,
    brackets: &str,
    mut push_item: impl FnMut(&mut String, T) -> Result<()>,
) -> Result<()> {
    let ((open, close), quote, colon) = match spelling {
        Spelling::Classic => (("", ""), "", ":"),
        Spelling::Modern => (brackets.split_at(1), "\"", " : "),
    };
    for (index, (name, item)) in items.enumerate() {
        out.extend([
            if index == 0 { open } else { spelling.separator() },
            quote,
            name,
            quote,
            colon,
        ]);
        push_item(out, item).map_err(|error| error.in_field(name))?;
    }
    out.push_str(close);
    Ok(())
}

impl Spelling {
    fn separator(self) -> &'static str {
        if self == Self::Classic { "," } else { ", " }
    }
}
