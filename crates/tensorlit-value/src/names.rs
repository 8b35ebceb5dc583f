use std::{collections::HashMap, sync::Arc};

use smallvec::SmallVec;
use smol_str::SmolStr;
use tensorlit_base::{Code, Error, internal::quote};
use tensorlit_kind::{Fields, Type};

/// Up to this many names, a scan beats a hash table.
const MOST_NAMES_TO_SCAN: usize = 16;

/// Distinct names in order, shared by all the records that have them.
#[derive(Clone, Debug)]
pub struct Names(Arc<Inner>);

#[derive(Debug)]
struct Inner {
    names: SmallVec<[SmolStr; 4]>,
    positions: Option<HashMap<SmolStr, usize>>,
}

impl Names {
    /// These names.
    ///
    /// # Errors
    ///
    /// [`Code::Duplicate`] if one stands twice.
    pub fn new<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> Result<Self, Error> {
        let names = Self::indexed(names);
        let all = &names.0.names[..];
        let is_repeated = |&at: &usize| match &names.0.positions {
            Some(positions) => positions[&all[at]] != at,
            None => all[..at].iter().any(|earlier| earlier.as_str() == all[at].as_str()),
        };
        match (0..all.len()).find(is_repeated).map(|at| quote(&all[at])) {
            Some(name) => Err(Error::new(Code::Duplicate, format!("the name {name} stands twice"))),
            None => Ok(names),
        }
    }

    /// The names of a record type.
    pub fn of_fields(fields: &Fields) -> Self {
        Self::indexed(fields.as_slice().iter().map(|field| field.name()))
    }

    /// `prefix0`, `prefix1`, …, padded with zeros so that they sort in order if `padded`.
    pub fn numbered(prefix: char, count: usize, padded: bool) -> Self {
        let width = if padded { count.saturating_sub(1).to_string().len() } else { 0 };
        Self::indexed((0..count).map(|index| format!("{prefix}{index:0width$}")))
    }

    fn indexed<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> Self {
        let names: SmallVec<_> = names.into_iter().map(SmolStr::new).collect();
        let positions =
            (names.len() > MOST_NAMES_TO_SCAN).then(|| names.iter().cloned().zip(0..).collect());
        Self(Arc::new(Inner { names, positions }))
    }

    /// How many names there are.
    pub fn len(&self) -> usize {
        self.0.names.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.names.is_empty()
    }

    /// The name at `index`, which is below the length.
    pub fn name(&self, index: usize) -> &str {
        &self.0.names[index]
    }

    /// The names, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + DoubleEndedIterator + Clone {
        self.0.names.iter().map(SmolStr::as_str)
    }

    /// Where `name` stands.
    pub fn position(&self, name: &str) -> Option<usize> {
        match &self.0.positions {
            Some(positions) => positions.get(name).copied(),
            None => self.iter().position(|known| known == name),
        }
    }

    /// The record type that gives these names these types.
    pub fn record_type(&self, types: impl Iterator<Item = Type>) -> Type {
        // The names are distinct, which is all that `record` checks.
        Type::record(self.iter().zip(types)).unwrap_or(Type::Any)
    }
}

impl PartialEq for Names {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.names == other.0.names
    }
}

impl Eq for Names {}
