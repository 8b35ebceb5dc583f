//! Finding the tuples of a relation that have given values, through an index where that pays.

use std::{
    cell::RefCell,
    hash::{BuildHasher, Hash, Hasher},
    rc::Rc,
};

use foldhash::{HashMap, HashMapExt};
use smallvec::SmallVec;
use tensorlit_base::Result;
use tensorlit_value::Scalar;

use super::{
    budget::{Budget, Lease, ROW_STEPS, steps_of},
    set::{Set, Table, for_each_choice},
};

/// Up to this many tuples, a scan beats an index.
const MOST_TUPLES_TO_SCAN: usize = 8;
/// Keys with several values join an index's key for as long as they multiply to no more than this.
const MOST_PROBES: usize = 64;
const INDEX_BYTES_PER_TUPLE: usize = 48;
const END: usize = usize::MAX;

/// A column, and the values that it may have.
pub(super) type Key<'k> = (usize, &'k Set);

/// The indexes of one table by their columns, each built on first use.
#[derive(Default)]
pub(super) struct Indexes(RefCell<HashMap<Box<[usize]>, Rc<Index>>>);

/// The positions of the tuples, chained by the hash of their key.
struct Index {
    first: HashMap<u64, usize>,
    next: Vec<usize>,
    _lease: Lease,
}

impl Index {
    fn of(table: &Table, columns: &[usize], budget: &mut Budget<'_>) -> Result<Rc<Self>> {
        if let Some(index) = table.indexes.0.borrow().get(columns) {
            return Ok(Rc::clone(index));
        }
        let (count, mut lease) = (table.tuples.len(), budget.lease());
        lease.grow(count * INDEX_BYTES_PER_TUPLE, budget)?;
        let mut index = Self { first: HashMap::new(), next: vec![END; count], _lease: lease };
        for position in (0..count).rev() {
            let tuple = table.tuples.tuple(position);
            let key = columns.iter().map_while(|&column| tuple.get(column));
            budget.step(ROW_STEPS + key.clone().map(steps_of).sum::<usize>())?;
            let hash = index.hash(key);
            index.next[position] = index.first.insert(hash, position).unwrap_or(END);
        }
        let index = Rc::new(index);
        table.indexes.0.borrow_mut().insert(columns.into(), Rc::clone(&index));
        Ok(index)
    }

    fn hash<'k>(&self, key: impl Iterator<Item = &'k Scalar>) -> u64 {
        let mut hasher = self.first.hasher().build_hasher();
        key.for_each(|cell| cell.hash(&mut hasher));
        hasher.finish()
    }
}

/// Visits the tuples of `target` that have one of each key's values in that key's column.
pub(super) fn for_each_match(
    target: &Set,
    keys: &[Key<'_>],
    budget: &mut Budget<'_>,
    mut visit: impl FnMut(&[Scalar], &mut Budget<'_>) -> Result<()>,
) -> Result<()> {
    let mut test = |tuple: &[Scalar], budget: &mut Budget<'_>| {
        budget.visit(&tuple[..tuple.len().min(keys.last().map_or(0, |key| key.0 + 1))])?;
        let fits = |&(column, values): &Key<'_>| {
            tuple.get(column).is_some_and(|cell| values.has_value(cell))
        };
        if keys.iter().all(fits) { visit(tuple, budget) } else { Ok(()) }
    };
    let (columns, values) = keys_to_probe(keys, target.len());
    let table = match target {
        Set::Table(table) if target.len() > MOST_TUPLES_TO_SCAN && !columns.is_empty() => table,
        _ => return target.tuples().try_for_each(|tuple| test(tuple, budget)),
    };
    let index = Index::of(table, &columns, budget)?;
    for_each_choice(&values, |key| {
        budget.step(ROW_STEPS)?;
        budget.visit(key)?;
        let mut position = index.first.get(&index.hash(key.iter())).copied().unwrap_or(END);
        while position != END {
            test(target.tuple(position), budget)?;
            position = index.next[position];
        }
        Ok(())
    })
}

/// The keys with few values; or else the one with the fewest, unless a scan is shorter.
fn keys_to_probe<'k>(
    keys: &[Key<'k>],
    tuples: usize,
) -> (SmallVec<[usize; 4]>, SmallVec<[&'k Set; 4]>) {
    let fewest = keys.iter().map(|(_, values)| values.len()).min().unwrap_or(0);
    let most = if fewest < tuples { MOST_PROBES.max(fewest) } else { 0 };
    let mut probes = 1_usize;
    let is_affordable = |(_, values): &Key<'_>| {
        let more = probes.saturating_mul(values.len());
        probes = if more <= most { more } else { probes };
        more <= most
    };
    keys.iter().copied().filter(is_affordable).unzip()
}
