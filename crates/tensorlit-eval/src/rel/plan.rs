//! Ordering a block's goals so that each runs with the values that it needs.

use std::cell::OnceCell;

use foldhash::{HashMap, HashSet};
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
    /// Whether it binds all that is wanted of it. Only a plan that goes on after a fault may not.
    pub(super) is_grounded: bool,
    /// How many goals it does without, since they have failed with an error.
    pub(super) faults: usize,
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
    /// The known values that an `=` compares its result with.
    pub(super) sought: Option<&'g Operand>,
    /// How to go on after an error here, before and after it has bound its variables.
    detours: [OnceCell<Box<Plan<'g>>>; 2],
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

impl<'g> Plan<'g> {
    /// The plan for those later goals that can run although the step `at` has failed with an error.
    /// No register is `known` before, or after.
    pub(super) fn detour(
        &self,
        at: usize,
        has_bound: bool,
        wanted: &[Register],
        known: &mut [bool],
        budget: &mut Budget<'_>,
    ) -> Result<&Self> {
        let (failed, later) = (&self.steps[at], &self.steps[at + 1..]);
        let slot = &failed.detours[usize::from(has_bound)];
        if let Some(detour) = slot.get() {
            return Ok(detour);
        }
        let mut goals: Vec<_> = later.iter().map(|step| step.goal).collect();
        goals.sort_unstable_by_key(|goal| goal.result);
        let binders = &self.steps[at + usize::from(has_bound)..];
        let results = self.steps[at..].iter().filter(|step| !step.is_guessed);
        let unknown: HashSet<_> = (binders.iter().flat_map(|step| step.binds.iter().copied()))
            .chain(results.map(|step| step.goal.result))
            .collect();
        let operands = goals.iter().flat_map(|goal| &goal.operands).filter_map(Operand::register);
        let mut given: Vec<_> = operands
            .chain(goals.iter().map(|goal| goal.result))
            .chain(wanted.iter().copied())
            .collect();
        budget.step(given.len() * OPERAND_STEPS)?;
        budget.spend(goals.len() * size_of::<Step<'_>>())?;
        given.retain(|register| !unknown.contains(register));
        let mut planner = Planner { known, budget };
        planner.set_known(&given, true);
        let (steps, _) = planner.steps(goals)?;
        let is_grounded =
            self.is_grounded && wanted.iter().all(|&variable| planner.known[variable]);
        planner.forget(&steps);
        planner.set_known(&given, false);
        let detour = Self { steps, result: self.result, is_grounded, faults: self.faults + 1 };
        Ok(slot.get_or_init(|| Box::new(detour)))
    }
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
        let (steps, stuck) = self.steps(block.goals.iter().collect())?;
        let culprit = stuck.or_else(|| self.ungrounded(block, wanted));
        self.forget(&steps);
        let plan = Plan { steps, result: &block.result, is_grounded: true, faults: 0 };
        Ok(culprit.map_or(Ok(plan), |variable| Err(Stuck(variable))))
    }

    /// Orders the goals that can run, whose registers are then known. If a union cannot, it also
    /// gives the variable that is to blame.
    fn steps<'g>(&mut self, goals: Vec<&'g Goal>) -> Result<(Vec<Step<'g>>, Option<Register>)> {
        let mut agenda = Agenda::new(goals, self.known);
        let (mut steps, mut stuck) = (Vec::new(), HashMap::default());
        while let Some(index) = agenda.pop() {
            let goal = agenda.goal(index);
            match self.step(goal, agenda.sought(goal))? {
                Ok(step) => {
                    for &register in step.binds.iter().chain([&goal.result]) {
                        self.known[register] = true;
                        agenda.learn(register, self.known);
                    }
                    steps.push(step);
                }
                Err(Stuck(variable)) => {
                    agenda.postpone(index);
                    stuck.insert(index, variable);
                }
            }
        }
        Ok((steps, agenda.unfinished().find_map(|index| stuck.get(&index).copied())))
    }

    fn forget(&mut self, steps: &[Step<'_>]) {
        for step in steps {
            self.set_known(&step.binds, false);
            self.known[step.goal.result] = false;
        }
    }

    fn set_known(&mut self, registers: &[Register], is_known: bool) {
        registers.iter().for_each(|&register| self.known[register] = is_known);
    }

    /// An unknown variable. One that a calculation reads is more likely the cause than the effect.
    fn ungrounded(&self, block: &Block, wanted: &[Register]) -> Option<Register> {
        let calculations =
            block.goals.iter().filter(|goal| matches!(goal.kind, GoalKind::Compute(_)));
        let read = calculations.flat_map(|goal| &goal.operands).filter_map(Operand::variable);
        read.chain(block.variables.iter().chain(wanted).copied())
            .find(|&variable| !self.known[variable])
    }

    fn step<'g>(&mut self, goal: &'g Goal, sought: Option<&'g Operand>) -> Planned<Step<'g>> {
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
        let is_known = |values: &&Operand| values.register().is_none_or(|at| self.known[at]);
        let sought = sought.filter(|_| !binds.is_empty()).filter(is_known);
        let (is_guessed, detours) = (self.known[goal.result], Default::default());
        Ok(Ok(Step { goal, roles, binds, is_guessed, branches, sought, detours }))
    }
}
