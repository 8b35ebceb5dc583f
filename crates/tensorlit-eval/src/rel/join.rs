//! Running a plan: a search for every assignment that meets its goals.

use smallvec::SmallVec;
use tensorlit_base::internal::Result;

use super::{
    application::{Answers, Assignment, apply, are_equal, check_argument},
    budget::Budget,
    goal::{GoalKind, Operand, Register, Source},
    plan::{Plan, Role, Step},
    set::Set,
};

/// The steps that it takes to run a goal, beside the work on its tuples.
const GOAL_STEPS: usize = 4;

/// The relation of a plan that has no free variable.
pub(super) fn run(plan: &Plan<'_>, registers: &mut [Set], budget: &mut Budget<'_>) -> Result<Set> {
    let mut answers = Answers::new(budget);
    Join { registers, budget }.search(plan, &[], &mut answers)?;
    Ok(answers.into_set())
}

struct Join<'b, 'c> {
    registers: &'b mut [Set],
    budget: &'b mut Budget<'c>,
}

enum Outcome {
    /// The result of a step that binds nothing.
    Result(Set),
    Answers(Answers),
}

/// A step that may have more answers to try.
struct Fork {
    step: usize,
    answers: Answers,
    tried: usize,
}

impl Join<'_, '_> {
    /// Adds the plan's results to `found`, by the values of `binds`. It keeps its own stack, so a
    /// plan may have any number of steps.
    fn search(&mut self, plan: &Plan<'_>, binds: &[Register], found: &mut Answers) -> Result<()> {
        let (mut forks, mut next) = (Vec::new(), Some(0));
        while let Some(at) = next {
            if let Some(step) = plan.steps.get(at) {
                match self.step(step).map_err(|error| error.at(step.goal.span))? {
                    Outcome::Answers(answers) => forks.push(Fork { step: at, answers, tried: 0 }),
                    Outcome::Result(result) => {
                        if self.deliver(step, result)? {
                            next = Some(at + 1);
                            continue;
                        }
                    }
                }
            } else {
                self.record(plan.result, binds, found)?;
            }
            next = self.backtrack(plan, &mut forks)?;
        }
        Ok(())
    }

    fn record(&mut self, result: &Operand, binds: &[Register], found: &mut Answers) -> Result<()> {
        self.budget.step(1 + binds.len())?;
        let values = binds.iter().flat_map(|&register| self.registers[register].tuple(0));
        let values: Assignment = values.cloned().collect();
        let result = read(self.registers, result);
        result.tuples().try_for_each(|tuple| found.add(&values, tuple, self.budget))
    }

    /// Takes up the latest answer that is untried, and gives the step after its own.
    fn backtrack(&mut self, plan: &Plan<'_>, forks: &mut Vec<Fork>) -> Result<Option<usize>> {
        while let Some(fork) = forks.last_mut() {
            let Some((values, result)) = fork.answers.get(fork.tried) else {
                forks.pop();
                continue;
            };
            fork.tried += 1;
            let step = &plan.steps[fork.step];
            for (&register, value) in step.binds.iter().zip(values) {
                self.registers[register] = Set::Cell(value.clone());
            }
            if self.deliver(step, result.clone())? {
                return Ok(Some(fork.step + 1));
            }
        }
        Ok(None)
    }

    /// Stores or confirms a step's result. False if the assignment fails.
    fn deliver(&mut self, step: &Step<'_>, result: Set) -> Result<bool> {
        let register = &mut self.registers[step.goal.result];
        if step.is_guessed {
            check_argument(&result, step.goal.span)?;
            return are_equal(register, &result, self.budget);
        }
        *register = result;
        Ok(!register.is_empty())
    }

    fn step(&mut self, step: &Step<'_>) -> Result<Outcome> {
        self.budget.step(GOAL_STEPS + step.roles.len())?;
        let answers = if let GoalKind::Union(_) = step.goal.kind {
            let mut answers = Answers::new(self.budget);
            for branch in &step.branches {
                self.search(branch, &step.binds, &mut answers)?;
            }
            Outcome::Answers(answers)
        } else {
            self.simple_step(step)?
        };
        Ok(match answers {
            Outcome::Answers(answers) if step.binds.is_empty() => {
                Outcome::Result(answers.into_set())
            }
            other => other,
        })
    }

    fn simple_step(&mut self, Step { goal, roles, .. }: &Step<'_>) -> Result<Outcome> {
        let sets: SmallVec<[&Set; 4]> =
            goal.operands.iter().map(|operand| read(self.registers, operand)).collect();
        for position in (0..sets.len()).filter(|&position| roles[position] == Role::Read) {
            goal.kind.check(position, sets[position], goal.operands[position].span)?;
        }
        let bound = roles.iter().position(|&role| role == Role::Bind);
        match (&goal.kind, bound) {
            (GoalKind::Equal, Some(variable)) => {
                // `x = values` is `values(x)`.
                let operands = [sets[1 - variable], sets[variable]];
                apply(&operands, &[Role::Read, Role::Bind], None, self.budget).map(Outcome::Answers)
            }
            (GoalKind::Apply { arity }, _) => {
                apply(&sets, roles, *arity, self.budget).map(Outcome::Answers)
            }
            (kind, _) => kind.evaluate(&sets, self.budget).map(Outcome::Result),
        }
    }
}

fn read<'r>(registers: &'r [Set], operand: &'r Operand) -> &'r Set {
    match &operand.source {
        Source::Known(set) => set,
        Source::Variable(register) | Source::Result(register) => &registers[*register],
    }
}
