//! Putting items into cells and taking them out, within the limits.

use tensorlit_base::{Result, internal::CELL_BYTES};
use tensorlit_kind::{CellType, Type};
use tensorlit_value::{Cells, Scalar, Value, internal::CellsBuilder};

use super::{ledger::Ledger, measure::SLOT, types};

/// What each buffer or column takes, however few items it has.
const HEADER: usize = 3 * SLOT;

/// A [`CellsBuilder`] whose memory is paid for.
pub(super) struct Collector {
    builder: CellsBuilder,
    copies_text: bool,
}

impl Collector {
    /// Room for `count` items.
    pub(super) fn new(item: &Type, count: usize, ledger: &mut Ledger<'_>) -> Result<Self> {
        let cost = Cost::of(item);
        cost.pay(count, ledger)?;
        Ok(Self { builder: CellsBuilder::new(item, count), copies_text: cost.copies_text })
    }

    #[inline]
    pub(super) fn push(&mut self, item: Value, ledger: &mut Ledger<'_>) -> Result<()> {
        if self.copies_text {
            ledger.expand(text_bytes(&item, 0).0)?;
        }
        self.builder.push(item);
        Ok(())
    }

    pub(super) fn push_repeated(
        &mut self,
        item: &Value,
        count: usize,
        ledger: &mut Ledger<'_>,
    ) -> Result<()> {
        if self.copies_text {
            ledger.expand(text_bytes(item, 0).0.saturating_mul(count))?;
        }
        self.builder.extend((0..count).map(|_| item.clone()));
        Ok(())
    }

    pub(super) fn finish(self) -> Cells {
        self.builder.finish()
    }
}

/// What it takes to store items of one type.
#[derive(Default)]
pub(super) struct Cost {
    fixed: usize,
    per_item: usize,
    steps_per_item: usize,
    copies_text: bool,
}

impl Cost {
    pub(super) fn of(item: &Type) -> Self {
        let mut cost = Self::default();
        cost.add_column(item);
        cost
    }

    pub(super) fn pay(&self, count: usize, ledger: &mut Ledger<'_>) -> Result<()> {
        ledger.expand(count.saturating_mul(self.per_item.max(1)).saturating_add(self.fixed))?;
        ledger.step(count.saturating_mul(self.steps_per_item).saturating_add(self.fixed / 16))
    }

    fn add_column(&mut self, item: &Type) {
        self.fixed += HEADER;
        self.steps_per_item += 1;
        match (item, item.required()) {
            (_, &Type::Cell(cell)) => {
                self.per_item += CELL_BYTES + if cell == CellType::BigInt { SLOT } else { 0 };
                self.copies_text |= cell == CellType::Text;
            }
            (Type::Record(fields), _) => {
                for field in fields.as_slice() {
                    self.fixed += field.name().len();
                    // The names of each row are compared with those of the columns.
                    self.steps_per_item += 1 + field.name().len() / 128;
                    self.add_column(field.ty());
                }
            }
            _ => {
                let bytes = unpacked_bytes(item);
                self.per_item += bytes;
                self.fixed += bytes;
            }
        }
    }
}

/// The bytes of one value of this type, without the items of its sequences and tensors.
pub(super) fn unpacked_bytes(ty: &Type) -> usize {
    match ty.required() {
        ty @ (Type::Tuple(_) | Type::Record(_)) => {
            SLOT + types::parts(ty).map(unpacked_bytes).sum::<usize>()
        }
        _ => SLOT,
    }
}

/// The bytes of the texts above a length that an item or its fields hold, and how many fields.
fn text_bytes(item: &Value, above: usize) -> (usize, usize) {
    match item {
        Value::Scalar(Scalar::Text(text)) if text.len() > above => (text.len(), 0),
        Value::Record(record) => record.values().iter().fold((0, 2), |(bytes, fields), field| {
            let inner = text_bytes(field, above);
            (bytes + inner.0, fields + inner.1 + 1)
        }),
        _ => (0, 0),
    }
}

/// The item at `index`, which is in range. Packed text is copied, and a row is put together.
#[inline]
pub(super) fn take(cells: &Cells, index: usize, ledger: &mut Ledger<'_>) -> Result<Value> {
    let item = cells.get(index).ok_or_else(types::ill_typed)?;
    let (bytes, fields) = if cells.values().is_some() { (0, 0) } else { text_bytes(&item, SLOT) };
    ledger.expand(bytes)?;
    ledger.step(1 + fields).map(|()| item)
}

/// The items of a value whose type is a sequence.
pub(super) fn sequence(value: &Value) -> Result<&Cells> {
    value.as_sequence().ok_or_else(types::ill_typed)
}
