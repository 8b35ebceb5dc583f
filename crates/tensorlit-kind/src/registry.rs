use indexmap::IndexMap;
use smol_str::SmolStr;

use crate::{Kind, KindError};

/// Named kinds, where a name means one kind for good.
#[derive(Clone, Debug, Default)]
pub struct Registry {
    kinds: IndexMap<SmolStr, Kind>,
}

impl Registry {
    /// A registry with no kinds.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a kind under its own name. Adding an equal kind again changes nothing.
    ///
    /// # Errors
    ///
    /// If the kind has no name, or a different kind has that name.
    pub fn register(&mut self, kind: Kind) -> Result<(), KindError> {
        let name = kind.name().ok_or_else(|| KindError::new("a registered kind needs a name"))?;
        let known = self.kinds.entry(name.into()).or_insert_with(|| kind.clone());
        if *known == kind {
            Ok(())
        } else {
            Err(KindError::about(name, format_args!("already names `{known}`")))
        }
    }

    /// The kind of this name.
    pub fn get(&self, name: &str) -> Option<&Kind> {
        self.kinds.get(name)
    }

    /// The kinds, in the order in which they were added.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Kind> {
        self.kinds.values()
    }
}
