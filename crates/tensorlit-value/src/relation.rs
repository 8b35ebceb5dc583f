//! Sets of flat tuples.

use std::sync::Arc;

use foldhash::fast::RandomState;
use indexmap::IndexSet;
use tensorlit_kind::{CellType, Type};

use crate::Scalar;

/// A set of flat tuples in a stable order, which may mix arities and types. Cheap to clone.
///
/// ```
/// use tensorlit_value::{Relation, Scalar};
///
/// let row = [Scalar::from("plato"), Scalar::from(80_i64)];
/// let ages: Relation = [row.clone(), row.clone()].into_iter().collect();
/// assert_eq!(ages.len(), 1);
/// assert!(ages.contains(&row));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Relation(Arc<RelationBuilder>);

impl Relation {
    /// How many tuples there are.
    pub fn len(&self) -> usize {
        self.0.tuples.len()
    }

    /// Whether there are none: Rel's `false`.
    pub fn is_empty(&self) -> bool {
        self.0.tuples.is_empty()
    }

    /// Whether the tuple is in the set.
    pub fn contains(&self, tuple: &[Scalar]) -> bool {
        self.0.tuples.contains(tuple)
    }

    /// The tuples, in the order in which they were first added.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[Scalar]> + DoubleEndedIterator + Clone {
        self.0.tuples.iter().map(|tuple| &**tuple)
    }

    /// The distinct cell types of its tuples. An empty relation with a schema has that one.
    pub fn signatures(&self) -> impl ExactSizeIterator<Item = &[CellType]> {
        self.0.signatures.iter().map(Vec::as_slice)
    }

    pub(crate) fn ty(&self) -> Type {
        Type::Relation(self.signatures().map(<[CellType]>::to_vec).collect())
    }
}

impl PartialEq for Relation {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().all(|tuple| other.contains(tuple))
    }
}

impl Eq for Relation {}

impl<T: AsRef<[Scalar]>> FromIterator<T> for Relation {
    fn from_iter<I: IntoIterator<Item = T>>(tuples: I) -> Self {
        let mut builder = RelationBuilder::default();
        tuples.into_iter().for_each(|tuple| builder.insert(tuple.as_ref()));
        builder.finish()
    }
}

/// A relation that can still grow.
#[derive(Debug, Default)]
pub struct RelationBuilder {
    tuples: IndexSet<Box<[Scalar]>, RandomState>,
    signatures: IndexSet<Vec<CellType>, RandomState>,
}

impl RelationBuilder {
    /// Gives the relation this signature, whether or not a tuple has it.
    pub fn declare(&mut self, signature: Vec<CellType>) {
        self.signatures.insert(signature);
    }

    /// Adds a tuple, unless it is there already.
    pub fn insert(&mut self, tuple: &[Scalar]) {
        let types = tuple.iter().map(Scalar::cell_type);
        if !self.signatures.last().is_some_and(|last| last.iter().copied().eq(types.clone())) {
            self.declare(types.collect());
        }
        self.tuples.insert(tuple.into());
    }

    /// The relation.
    pub fn finish(self) -> Relation {
        Relation(Arc::new(self))
    }
}
