//! Finding the type and the content of Vespa's JSON, in a wrapper or bare.

use tensorlit_base::{Code, Context, Error, Result, internal::quote};
use tensorlit_eval::vespa::{has_type, internal::Layout, read_kind};
use tensorlit_kind::Kind;
use tensorlit_value::Value;

use super::json_reader::{Form, Key, read_content};
use crate::json::cursor::{Cursor, Sort, Text, repeated_key};

/// The wrapper, a list of blocks, and the object of one of them, which add nothing to the rank.
const WRAPPING_LEVELS: usize = 3;

pub(super) fn read(text: &str, kind: Option<&Kind>, context: &mut Context) -> Result<Value> {
    let whole = Cursor::new(text, context.limits(), WRAPPING_LEVELS);
    let members = Members::survey(whole)?;
    // No cell and no hex begins like a type, so such an object can only be a wrapper.
    let names_type = members.ty.as_ref().is_some_and(|(ty, _)| has_type(ty));
    let is_wrapper = names_type
        || match (kind, &members.content) {
            (_, None) => false,
            _ if members.stray.is_some() => false,
            (None, Some(_)) => members.ty.is_some(),
            (Some(kind), &Some((key, content))) => {
                // Only with one mapped dimension could the keys be labels.
                let layout = Layout::of_kind(kind);
                layout.mapped_count() != 1 || Form::of(content, Some(key), &layout).is_ok()
            }
        };
    if !is_wrapper {
        let layout = Layout::of_kind(kind.ok_or_else(|| kind_required(whole))?);
        let (value, end) = read_content(whole, None, layout, context)?;
        return end.expect_end().map(|()| value);
    }

    if let Some(stray) = members.stray {
        return Err(stray);
    }
    let (key, content) = members.content.ok_or_else(|| {
        let message = r#"expected "values", "cells" or "blocks" beside the "type""#;
        Error::new(Code::ShapeMismatch, message).at(whole.offset()..text.trim_end().len())
    })?;
    let own = members.ty.map(|ty| own_kind(&ty, context).map(|own| (own, ty.1))).transpose()?;
    let layout = match (&own, kind) {
        (Some((own, span)), Some(kind)) => {
            Layout::of_kind(own).narrowed_to(kind).map_err(|error| error.at(*span))?
        }
        (Some((only, _)), None) | (None, Some(only)) => Layout::of_kind(only),
        (None, None) => return Err(kind_required(whole)),
    };
    read_content(content, Some(key), layout, context).map(|(value, _)| value)
}

/// What an object has of a wrapper.
#[derive(Default)]
struct Members<'s> {
    ty: Option<Text<'s>>,
    content: Option<(Key, Cursor<'s>)>,
    /// What is wrong with it as a wrapper.
    stray: Option<Error>,
}

impl<'s> Members<'s> {
    /// Looks at the members for as long as they could be a wrapper's.
    fn survey(mut cursor: Cursor<'s>) -> Result<Self> {
        let mut members = Self::default();
        if cursor.peek()? != Sort::Object {
            return Ok(members);
        }
        let mut has_more = cursor.open(Sort::Object)?;
        while has_more {
            members.stray = members.take(&mut cursor)?;
            if members.stray.is_some() {
                return Ok(members);
            }
            has_more = cursor.more(Sort::Object)?;
        }
        cursor.expect_end().map(|()| members)
    }

    /// Takes one member, or tells why a wrapper cannot have it.
    fn take(&mut self, cursor: &mut Cursor<'s>) -> Result<Option<Error>> {
        let name = cursor.key()?;
        match (&*name.0, Key::named(&name.0)) {
            ("type", _) if self.ty.is_some() => return Ok(Some(repeated_key(&name))),
            ("type", _) if cursor.peek()? == Sort::String => self.ty = Some(cursor.string()?),
            (_, Some(key)) if self.content.is_none() => {
                self.content = Some((key, *cursor));
                cursor.skip()?;
            }
            (other, _) => {
                let message = format!("a wrapper has no place for {}", quote(other));
                let help = r#"it has a "type" string and one of "values", "cells" and "blocks""#;
                return Ok(Some(Error::new(Code::UnknownName, message).at(name.1).with_help(help)));
            }
        }
        Ok(None)
    }
}

/// The kind in a `"type"`. Its faults are placed at the string, as escapes may have moved them.
fn own_kind((text, span): &Text<'_>, context: &Context) -> Result<Kind> {
    read_kind(text, &mut Context::new(*context.limits())).map_err(|fault| {
        let error = Error::new(fault.code(), format!("in the type: {}", fault.message())).at(*span);
        fault.help().into_iter().fold(error, Error::with_help)
    })
}

/// The error for JSON without a type, unless it is not even JSON.
#[cold]
fn kind_required(mut whole: Cursor<'_>) -> Error {
    let start = whole.offset();
    whole.skip().and_then(|()| whole.expect_end()).err().unwrap_or_else(|| {
        Error::new(Code::KindRequired, "this JSON does not say which type of tensor it holds")
            .at(whole.span_from(start))
            .with_help(r#"give a kind, or wrap it: {"type":"tensor(x[2])","values":[1,2]}"#)
    })
}
