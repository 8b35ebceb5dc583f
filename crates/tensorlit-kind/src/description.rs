use std::fmt;

use crate::{CellType, Fields, Type};

/// What the matcher needs to know of some data: names, cell types and shapes, but no cells.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Description<'a> {
    /// A dense array: its cell type and shape.
    Array(CellType, &'a [usize]),
    /// Named items. An array or a `Vec` of `(name, Description)` pairs converts into this.
    Items(&'a dyn Items),
    /// Anything else, by its type. An axis of [`Size::ANY`](crate::Size::ANY) has a size that the
    /// type does not tell, so it fits every size and binds nothing.
    Type(Type),
}

/// Named items that describe themselves on demand, so that a match copies nothing.
pub trait Items: fmt::Debug {
    /// How many items there are.
    fn count(&self) -> usize;

    /// The name of the item at `index`, which is below the count.
    fn name(&self, index: usize) -> &str;

    /// The description of the item at `index`, which is below the count.
    fn describe(&self, index: usize) -> Description<'_>;
}

macro_rules! items_for_pairs {
    ([$($generics:tt)*] $pairs:ty) => {
        impl<S: AsRef<str> + fmt::Debug, $($generics)*> Items for $pairs {
            fn count(&self) -> usize {
                self.len()
            }

            fn name(&self, index: usize) -> &str {
                self[index].0.as_ref()
            }

            fn describe(&self, index: usize) -> Description<'_> {
                self[index].1.clone()
            }
        }
    };
}

items_for_pairs!([const N: usize] [(S, Description<'_>); N]);
items_for_pairs!([] Vec<(S, Description<'_>)>);

impl Items for Fields {
    fn count(&self) -> usize {
        self.as_slice().len()
    }

    fn name(&self, index: usize) -> &str {
        self.as_slice()[index].name()
    }

    fn describe(&self, index: usize) -> Description<'_> {
        self.as_slice()[index].ty().into()
    }
}

impl<'a, T: Items> From<&'a T> for Description<'a> {
    fn from(items: &'a T) -> Self {
        Self::Items(items)
    }
}

impl From<&Type> for Description<'_> {
    fn from(ty: &Type) -> Self {
        Self::Type(ty.clone())
    }
}
