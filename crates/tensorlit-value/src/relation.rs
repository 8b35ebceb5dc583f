//! Sets of flat tuples.

use std::{fmt, hash::BuildHasher, sync::Arc};

use foldhash::fast::RandomState;
use hashbrown::{HashTable, hash_table::Entry};
use indexmap::IndexSet;
use smallvec::SmallVec;
use tensorlit_kind::{CellType, Type};

use crate::Scalar;

/// Up to this many tuples, a scan of their hashes beats a table.
const MOST_ROWS_TO_SCAN: usize = 8;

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
#[derive(Clone, Default)]
pub struct Relation(Arc<RelationBuilder>);

impl Relation {
    /// How many tuples there are.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are none: Rel's `false`.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether the tuple is in the set.
    pub fn contains(&self, tuple: &[Scalar]) -> bool {
        self.0.contains(tuple)
    }

    /// The tuples, in the order in which they were first added.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[Scalar]> + DoubleEndedIterator + Clone {
        (0..self.len()).map(|position| self.0.tuple(position))
    }

    /// The distinct cell types of its tuples. An empty relation with a schema has that one.
    pub fn signatures(&self) -> impl ExactSizeIterator<Item = &[CellType]> {
        self.0.signatures()
    }

    pub(crate) fn ty(&self) -> Type {
        Type::Relation(self.signatures().map(<[CellType]>::to_vec).collect())
    }
}

impl fmt::Debug for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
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

/// A relation that can still change. All its tuples share one buffer.
#[derive(Clone, Debug, Default)]
pub struct RelationBuilder {
    cells: Vec<Scalar>,
    rows: Vec<Row>,
    /// The positions of the live rows, once there are too many rows to scan.
    table: HashTable<usize>,
    hasher: RandomState,
    removed: usize,
    signatures: Signatures,
}

/// Distinct signatures in order. Most relations have one, which takes no allocation.
#[derive(Clone, Debug, Default)]
struct Signatures {
    first: Option<Signature>,
    others: Option<Box<IndexSet<Signature, RandomState>>>,
}

type Signature = SmallVec<[CellType; 16]>;

impl Signatures {
    #[inline]
    fn insert(&mut self, types: impl Iterator<Item = CellType> + Clone) {
        match &self.first {
            Some(first) if first.iter().copied().eq(types.clone()) => {}
            Some(_) => _ = self.others.get_or_insert_default().insert(types.collect()),
            None => self.first = Some(types.collect()),
        }
    }

    fn iter(&self) -> impl ExactSizeIterator<Item = &[CellType]> {
        let others = self.others.as_deref();
        let count = usize::from(self.first.is_some()) + others.map_or(0, IndexSet::len);
        (0..count).map(move |position| match (others, position) {
            (Some(others), 1..) => &others[position - 1],
            _ => self.first.as_deref().unwrap_or_default(),
        })
    }
}

/// A removed row keeps its place until the relation is finished, so removal takes constant time.
#[derive(Clone, Copy, Debug)]
struct Row {
    end: usize,
    hash: u32,
    is_live: bool,
}

impl RelationBuilder {
    /// Gives the relation this signature, whether or not a tuple has it.
    pub fn declare(&mut self, signature: Vec<CellType>) {
        self.signatures.insert(signature.iter().copied());
    }

    /// Adds a tuple, unless it is there already.
    pub fn insert(&mut self, tuple: &[Scalar]) {
        if self.add_row(tuple) {
            self.cells.extend_from_slice(tuple);
        }
    }

    /// Like [`insert`](Self::insert), but moves the cells out and leaves `tuple` empty.
    pub fn take(&mut self, tuple: &mut Vec<Scalar>) {
        if self.add_row(tuple) { self.cells.append(tuple) } else { tuple.clear() }
    }

    /// Removes a tuple, if it is there. Its signature stays.
    pub fn remove(&mut self, tuple: &[Scalar]) {
        let Some(position) = self.position(tuple) else { return };
        let row = &mut self.rows[position];
        row.is_live = false;
        self.removed += 1;
        if let Ok(entry) = self.table.find_entry(widen(row.hash), |&other| other == position) {
            entry.remove();
        }
    }

    /// How many tuples there are.
    #[inline]
    pub fn len(&self) -> usize {
        self.rows.len() - self.removed
    }

    /// Whether there are none.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether the tuple is in the set.
    pub fn contains(&self, tuple: &[Scalar]) -> bool {
        self.position(tuple).is_some()
    }

    /// The tuple that was added after `position` others, even if it has since been removed.
    #[inline]
    pub fn tuple(&self, position: usize) -> &[Scalar] {
        tuple_at(&self.cells, &self.rows, position)
    }

    /// The signatures that were declared, or that a tuple has brought.
    pub fn signatures(&self) -> impl ExactSizeIterator<Item = &[CellType]> {
        self.signatures.iter()
    }

    /// The relation.
    pub fn finish(mut self) -> Relation {
        if self.removed > 0 {
            self.drop_removed_rows();
        }
        Relation(Arc::new(self))
    }

    #[inline]
    fn hash(&self, tuple: &[Scalar]) -> u32 {
        let hash = self.hasher.hash_one(tuple);
        (hash ^ (hash >> 32)) as u32
    }

    fn position(&self, tuple: &[Scalar]) -> Option<usize> {
        self.find(self.hash(tuple), tuple)
    }

    fn find(&self, hash: u32, tuple: &[Scalar]) -> Option<usize> {
        let is_it = |&position: &usize| {
            let row = self.rows[position];
            row.is_live && row.hash == hash && self.tuple(position) == tuple
        };
        if self.rows.len() <= MOST_ROWS_TO_SCAN {
            (0..self.rows.len()).find(is_it)
        } else {
            self.table.find(widen(hash), is_it).copied()
        }
    }

    /// Gives a new tuple its row, after which the caller appends its cells.
    #[inline]
    fn add_row(&mut self, tuple: &[Scalar]) -> bool {
        let hash = self.hash(tuple);
        let (cells, rows) = (&self.cells, &self.rows);
        if rows.len() > MOST_ROWS_TO_SCAN {
            let is_it = |&at: &usize| rows[at].hash == hash && tuple_at(cells, rows, at) == tuple;
            match self.table.entry(widen(hash), is_it, |&at| widen(rows[at].hash)) {
                Entry::Occupied(_) => return false,
                Entry::Vacant(entry) => entry.insert(rows.len()),
            };
        } else if self.find(hash, tuple).is_some() {
            return false;
        }
        if self.rows.is_empty() {
            // Many relations never get a second tuple.
            self.rows.reserve_exact(1);
            self.cells.reserve_exact(tuple.len());
        }
        self.rows.push(Row { end: self.cells.len() + tuple.len(), hash, is_live: true });
        // The table could grow by itself, but would then visit the rows in random order.
        if self.rows.len() > MOST_ROWS_TO_SCAN && self.table.len() == self.table.capacity() {
            self.rebuild_table(2 * self.rows.len());
        }
        self.signatures.insert(tuple.iter().map(Scalar::cell_type));
        true
    }

    fn rebuild_table(&mut self, capacity: usize) {
        let rows = &self.rows;
        self.table = HashTable::with_capacity(capacity);
        for (position, row) in rows.iter().enumerate().filter(|(_, row)| row.is_live) {
            self.table.insert_unique(widen(row.hash), position, |&at| widen(rows[at].hash));
        }
    }

    fn drop_removed_rows(&mut self) {
        let (mut start, mut kept) = (0, 0);
        self.rows.retain_mut(|row| {
            let cells = std::mem::replace(&mut start, row.end)..row.end;
            if row.is_live {
                for cell in cells {
                    self.cells.swap(kept, cell);
                    kept += 1;
                }
                row.end = kept;
            }
            row.is_live
        });
        self.cells.truncate(kept);
        self.removed = 0;
        self.rebuild_table(self.rows.len());
    }
}

#[inline]
fn tuple_at<'c>(cells: &'c [Scalar], rows: &[Row], position: usize) -> &'c [Scalar] {
    let start = position.checked_sub(1).map_or(0, |before| rows[before].end);
    &cells[start..rows[position].end]
}

/// The table takes its bucket from a hash's low bits and its tag from the high ones.
#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
