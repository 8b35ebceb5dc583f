//! A bound expression, and running it.

use smallvec::SmallVec;
use tensorlit_base::{Result, Span};
use tensorlit_kind::Type;
use tensorlit_value::{Cells, Record, Value, internal::Names};

use super::{
    convert::Converter,
    items::{self, Collector},
    ledger::Ledger,
    operation::{Arguments, Operation},
    types,
};

pub(super) enum Node {
    Constant(Value),
    /// The value of a global or a scope, by its position in [`Slots`].
    Slot(usize),
    Converted(Box<(Node, Converter)>),
    Tuple(Vec<Node>),
    Record(Names, Vec<Node>),
    Sequence(Box<Sequence>),
    /// A sequence of records: their names, a sequence for each name, and how many rows.
    Table(Names, Box<[Node]>, usize),
    /// A value, and the operations that it passes through. A long chain is no deep tree.
    Steps(Box<Node>, Vec<Step>),
    Choice(Box<Choice>),
    /// Values that each take the next slot, and the body.
    With(Vec<Node>, Box<Node>),
    ForEach(Box<ForEach>),
}

pub(super) struct Sequence {
    pub(super) items: Vec<Node>,
    pub(super) item_type: Type,
    pub(super) span: Span,
}

pub(super) struct Step {
    pub(super) operation: Operation,
    /// The operands besides the value so far.
    pub(super) others: Box<[Node]>,
    /// Where that value stands among the operands.
    pub(super) position: usize,
    pub(super) place: Span,
}

pub(super) struct Choice {
    pub(super) branches: Vec<Branch>,
    pub(super) otherwise: Node,
}

pub(super) struct Branch {
    pub(super) condition: Node,
    pub(super) value: Node,
    /// What converts the result where the condition is false.
    pub(super) if_passed: Option<Converter>,
}

pub(super) struct ForEach {
    pub(super) sequences: Vec<Node>,
    pub(super) body: Node,
    pub(super) item_type: Type,
    pub(super) span: Span,
}

/// The values of the globals, the definitions and the open scopes, outermost first.
pub(super) type Slots = Vec<Value>;

impl Node {
    pub(super) fn run(&self, slots: &mut Slots, ledger: &mut Ledger<'_>) -> Result<Value> {
        ledger.step(1)?;
        match self {
            Self::Constant(value) => Ok(value.clone()),
            Self::Slot(position) => Ok(slots[*position].clone()),
            Self::Converted(parts) => parts.1.apply(parts.0.run(slots, ledger)?, ledger),
            Self::Tuple(nodes) => {
                run_all(nodes, slots, ledger).map(|values| Value::Tuple(values.into()))
            }
            Self::Record(names, nodes) => run_all(nodes, slots, ledger)
                .map(|values| Record::from_parts(names.clone(), values.into()).into()),
            Self::Sequence(sequence) => {
                sequence.run(slots, ledger).map_err(|error| error.at(sequence.span))
            }
            Self::Table(names, columns, rows) => {
                run_all(columns, slots, ledger).and_then(|columns| table(names, &columns, *rows))
            }
            Self::Steps(first, steps) => run_steps(first, steps, slots, ledger),
            Self::Choice(choice) => choice.run(slots, ledger),
            Self::With(values, body) => run_with(values, body, slots, ledger),
            Self::ForEach(each) => each.run(slots, ledger).map_err(|error| error.at(each.span)),
        }
    }
}

fn run_all(nodes: &[Node], slots: &mut Slots, ledger: &mut Ledger<'_>) -> Result<Vec<Value>> {
    ledger.step(4)?;
    let mut values = Vec::with_capacity(nodes.len());
    for node in nodes {
        values.push(node.run(slots, ledger)?);
    }
    Ok(values)
}

fn table(names: &Names, columns: &[Value], rows: usize) -> Result<Value> {
    let columns = columns.iter().map(|column| items::sequence(column).cloned());
    Cells::from_table(names.clone(), columns.collect::<Result<_>>()?, rows).map(Value::Sequence)
}

fn run_steps(
    first: &Node,
    steps: &[Step],
    slots: &mut Slots,
    ledger: &mut Ledger<'_>,
) -> Result<Value> {
    // `??` groups to the right, so all before such a step is its right operand, which may not run.
    let (mut lefts, mut rest) = (Vec::new(), steps.len());
    let mut value = loop {
        let Some(at) = steps[..rest].iter().rposition(Step::guards_earlier_steps) else {
            rest = 0;
            break first.run(slots, ledger)?;
        };
        if let Some(result) = steps[at].run_guard(&mut lefts, slots, ledger)? {
            rest = at + 1;
            break result;
        }
        rest = at;
    };
    for step in &steps[rest..] {
        value = step.run(value, &mut lefts, slots, ledger)?;
    }
    Ok(value)
}

impl Step {
    fn guards_earlier_steps(&self) -> bool {
        self.position == 1 && self.operation.is_lazy()
    }

    /// Runs the left operand, and keeps it among the `lefts` unless it decides the result.
    fn run_guard(
        &self,
        lefts: &mut Vec<Value>,
        slots: &mut Slots,
        ledger: &mut Ledger<'_>,
    ) -> Result<Option<Value>> {
        let left = self.others[0].run(slots, ledger)?;
        let result = self.operation.decide(&left, ledger)?;
        lefts.extend(result.is_none().then_some(left));
        Ok(result)
    }

    fn run(
        &self,
        value: Value,
        lefts: &mut Vec<Value>,
        slots: &mut Slots,
        ledger: &mut Ledger<'_>,
    ) -> Result<Value> {
        let mut arguments = Arguments::new();
        if self.guards_earlier_steps() {
            arguments.extend(lefts.pop());
        } else if let Some(result) = self.operation.decide(&value, ledger)? {
            return Ok(result);
        } else {
            for other in &self.others {
                arguments.push(other.run(slots, ledger)?);
            }
        }
        arguments.insert(self.position, value);
        ledger.move_to(self.place);
        self.operation.run(&arguments, ledger).map_err(|error| error.at(self.place))
    }
}

fn run_with(
    values: &[Node],
    body: &Node,
    slots: &mut Slots,
    ledger: &mut Ledger<'_>,
) -> Result<Value> {
    let outer = slots.len();
    for node in values {
        let value = node.run(slots, ledger)?;
        slots.push(value);
    }
    let result = body.run(slots, ledger);
    slots.truncate(outer);
    result
}

impl Sequence {
    fn run(&self, slots: &mut Slots, ledger: &mut Ledger<'_>) -> Result<Value> {
        let mut cells = Collector::new(&self.item_type, self.items.len(), ledger)?;
        for item in &self.items {
            cells.push(item.run(slots, ledger)?, ledger)?;
        }
        Ok(cells.finish().into())
    }
}

impl Choice {
    fn run(&self, slots: &mut Slots, ledger: &mut Ledger<'_>) -> Result<Value> {
        let (mut chosen, mut passed) = (&self.otherwise, 0);
        for branch in &self.branches {
            if branch.condition.run(slots, ledger)? == Value::from(true) {
                chosen = &branch.value;
                break;
            }
            passed += 1;
        }
        let mut value = chosen.run(slots, ledger)?;
        for converter in self.branches[..passed].iter().rev().flat_map(|branch| &branch.if_passed) {
            value = converter.apply(value, ledger)?;
        }
        Ok(value)
    }
}

impl ForEach {
    fn run(&self, slots: &mut Slots, ledger: &mut Ledger<'_>) -> Result<Value> {
        let values = run_all(&self.sequences, slots, ledger)?;
        let sequences = values.iter().map(Value::as_sequence).collect::<Option<_>>();
        let sequences: SmallVec<[&Cells; 2]> = sequences.ok_or_else(types::ill_typed)?;
        let count = sequences.iter().map(|cells| cells.len()).min().unwrap_or(0);
        let mut results = Collector::new(&self.item_type, count, ledger)?;
        let outer = slots.len();
        for index in 0..count {
            for cells in &sequences {
                slots.push(items::take(cells, index, ledger)?);
            }
            results.push(self.body.run(slots, ledger)?, ledger)?;
            slots.truncate(outer);
        }
        Ok(results.finish().into())
    }
}
