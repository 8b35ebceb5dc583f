//! From JSON to a value.

use std::collections::HashSet;

use tensorlit_base::{Code, Context, Error, Result, Span};
use tensorlit_value::{Record, Value, internal::Names};

use super::{
    columns,
    cursor::{Cursor, Sort, Text, repeated_key},
    nest::{self, Nest},
};

/// The value, and the offset at which each of its tuples ends.
pub(super) fn read(text: &str, context: &mut Context) -> Result<(Value, Vec<usize>)> {
    let mut reader = Reader {
        cursor: Cursor::new(text, context.limits(), 0),
        context,
        irregular: Vec::new(),
        keys: Vec::new(),
        values: Vec::new(),
        recent_names: Vec::new(),
        rounded: None,
        tuple_ends: Vec::new(),
    };
    let value = reader.value(0)?;
    reader.cursor.expect_end()?;
    if let Some(span) = reader.rounded {
        let message = "an integer among floats was rounded to the nearest 64-bit float";
        reader.context.warn(Error::new(Code::WarnAmbiguous, message).at(span));
    }
    Ok((value, reader.tuple_ends))
}

struct Reader<'s, 'c> {
    cursor: Cursor<'s>,
    context: &'c mut Context,
    /// The arrays ahead that are known to be no nests, the next one last. Without this, each level
    /// of a deep array would survey all that lies inside it.
    irregular: Vec<usize>,
    /// The members of all the objects that are open.
    keys: Vec<Text<'s>>,
    values: Vec<Value>,
    /// For each depth, the keys of the last object, which the next is likely to share.
    recent_names: Vec<Option<Names>>,
    /// Where an integer was first rounded.
    rounded: Option<Span>,
    tuple_ends: Vec<usize>,
}

impl Reader<'_, '_> {
    fn value(&mut self, depth: usize) -> Result<Value> {
        match self.cursor.peek()? {
            Sort::Null => self.cursor.skip().map(|()| Value::Null),
            Sort::Boolean => Ok(self.cursor.keyword().into()),
            Sort::Number => {
                nest::scalar(self.cursor.number()?, self.context.limits()).map(Value::Scalar)
            }
            Sort::String => Ok((*self.cursor.string()?.0).into()),
            Sort::Array => self.nest()?.map_or_else(|| self.array(depth), Ok),
            Sort::Object => self.object(depth),
        }
    }

    /// Takes the next array if it is a tensor.
    fn nest(&mut self) -> Result<Option<Value>> {
        let mut ahead = self.cursor;
        if self.irregular.last() != Some(&ahead.offset())
            && let Some(nest) = Nest::survey(&mut ahead, &mut self.irregular)?
        {
            self.cursor = ahead;
            return Ok(Some(nest.to_tensor(&mut self.rounded, self.context)?.into()));
        }
        self.irregular.pop();
        Ok(None)
    }

    fn array(&mut self, depth: usize) -> Result<Value> {
        let (start, mut items) = (self.cursor.offset(), Vec::new());
        let mut has_more = self.cursor.open(Sort::Array)?;
        while has_more {
            items.push(self.value(depth + 1)?);
            has_more = self.cursor.more(Sort::Array)?;
        }
        let (span, mut is_rounded) = (self.cursor.span_from(start), false);
        // Each level may look at the types of all that it holds.
        self.context.step(2 * span.range().len()).map_err(|error| error.at(span))?;
        let value = columns::collect(items, &mut is_rounded).map_err(|error| error.at(span))?;
        self.rounded = self.rounded.or(is_rounded.then_some(span));
        self.tuple_ends.extend(value.as_tuple().map(|_| span.end()));
        Ok(value)
    }

    fn object(&mut self, depth: usize) -> Result<Value> {
        let earlier = self.keys.len();
        let mut has_more = self.cursor.open(Sort::Object)?;
        while has_more {
            let (key, value) = (self.cursor.key()?, self.value(depth + 1)?);
            self.keys.push(key);
            self.values.push(value);
            has_more = self.cursor.more(Sort::Object)?;
        }
        let names = self.names(earlier, depth)?;
        self.keys.truncate(earlier);
        Ok(Record::from_parts(names, self.values.drain(earlier..).collect()).into())
    }

    /// The keys from `earlier` on.
    fn names(&mut self, earlier: usize, depth: usize) -> Result<Names> {
        let keys = &self.keys[earlier..];
        let texts = keys.iter().map(|(key, _)| &**key);
        self.recent_names.resize(self.recent_names.len().max(depth + 1), None);
        let recent = &mut self.recent_names[depth];
        if let Some(names) = recent.as_ref().filter(|names| names.iter().eq(texts.clone())) {
            return Ok(names.clone());
        }
        let names = Names::new(texts).map_err(|error| {
            let mut seen = HashSet::new();
            keys.iter().find(|(key, _)| !seen.insert(key)).map_or(error, repeated_key)
        })?;
        Ok(recent.insert(names).clone())
    }
}
