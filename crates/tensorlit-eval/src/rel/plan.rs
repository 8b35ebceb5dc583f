//! Ordering a block's goals so that each runs with the values that it needs.

use foldhash::HashMap;
use tensorlit_base::internal::Result;

use super::{
    agenda::Agenda,
    budget::Budget,
    goal::{Block, Goal, GoalKind, Operand, Register},
};

/// The steps that it takes to plan one operand.
const OPERAND_STEPS: usize = 8;

pub(super) struct Plan<'g> {
    pub(super) steps: Vec<Step<'g>>,
    pub(super) result: &'g Operand,
}

pub(super) struct Step<'g> {
    pub(super) goal: &'g Goal,
    /// What it does with each operand.
    pub(super) roles: Vec<Role>,
    /// The registers that it gives values to, in the order of its operands.
    pub(super) binds: Vec<Register>,
    /// Whether an application has guessed its result, which it then only confirms.
    pub(super) is_guessed: bool,
    /// The plans of a union's blocks.
    pub(super) branches: Vec<Plan<'g>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Read,
    Bind,
    /// The operand at this earlier position binds the same variable.
    Repeat(usize),
}

/// A variable that nothing grounds.
pub(super) struct Stuck(pub(super) Register);

type Planned<T> = Result<std::result::Result<T, Stuck>>;

/// Plans a block that has no free variable. No register is `known` before, or after.
pub(super) fn plan<'g>(
    block: &'g Block,
    known: &mut [bool],
    budget: &mut Budget<'_>,
) -> Planned<Plan<'g>> {
    Planner { known, budget }.block(block, &[])
}

struct Planner<'b, 'c> {
    known: &'b mut [bool],
    budget: &'b mut Budget<'c>,
}

impl Planner<'_, '_> {
    /// Plans a block that must also bind the `wanted` variables from outside it.
    fn block<'g>(&mut self, block: &'g Block, wanted: &[Register]) -> Planned<Plan<'g>> {
        let size = block.operands().count() + block.variables.len() + wanted.len();
        self.budget.step(size * OPERAND_STEPS)?;
        let mut agenda = Agenda::new(&block.goals, self.known);
        let (mut steps, mut learned, mut stuck) = (Vec::new(), Vec::new(), HashMap::default());
        while let Some(index) = agenda.pop() {
            match self.step(&block.goals[index])? {
                Ok(step) => {
                    for &register in step.binds.iter().chain([&step.goal.result]) {
                        self.known[register] = true;
                        agenda.learn(register, self.known);
                        learned.push(register);
                    }
                    steps.push(step);
                }
                Err(Stuck(variable)) => {
                    agenda.postpone(index);
                    stuck.insert(index, variable);
                }
            }
        }
        let inner = agenda.unfinished().find_map(|index| stuck.get(&index).copied());
        let culprit = inner.or_else(|| self.ungrounded(block, wanted));
        learned.into_iter().for_each(|register| self.known[register] = false);
        Ok(culprit
            .map_or(Ok(Plan { steps, result: &block.result }), |variable| Err(Stuck(variable))))
    }

    /// An unknown variable. One that a calculation reads is more likely the cause than the effect.
    fn ungrounded(&self, block: &Block, wanted: &[Register]) -> Option<Register> {
        let calculations =
            block.goals.iter().filter(|goal| matches!(goal.kind, GoalKind::Compute(_)));
        let read = calculations.flat_map(|goal| &goal.operands).filter_map(Operand::variable);
        read.chain(block.variables.iter().chain(wanted).copied())
            .find(|&variable| !self.known[variable])
    }

    fn step<'g>(&mut self, goal: &'g Goal) -> Planned<Step<'g>> {
        self.budget.step(goal.operands.len() * OPERAND_STEPS)?;
        let (mut roles, mut binds, mut first_uses) = (Vec::new(), Vec::new(), HashMap::default());
        for (position, operand) in goal.operands.iter().enumerate() {
            let unknown = operand.register().filter(|&register| !self.known[register]);
            roles.push(
                match unknown.map(|register| *first_uses.entry(register).or_insert(position)) {
                    None => Role::Read,
                    Some(first) if first < position => Role::Repeat(first),
                    Some(_) => {
                        binds.extend(unknown);
                        Role::Bind
                    }
                },
            );
        }
        let mut branches = Vec::new();
        if let GoalKind::Union(blocks) = &goal.kind {
            for block in blocks {
                match self.block(block, &binds)? {
                    Ok(plan) => branches.push(plan),
                    Err(stuck) => return Ok(Err(stuck)),
                }
            }
        }
        Ok(Ok(Step { goal, roles, binds, is_guessed: self.known[goal.result], branches }))
    }
}
