//! Checking rules, which add nothing to the result.

use tensorlit_ast::datalog::{Formula, Rule, Setting, Term};
use tensorlit_base::{Code, internal::Result};

use super::program::{Program, about};

impl Program<'_, '_> {
    pub(super) fn check_rule(&mut self, rule: &Rule<'_>) -> Result<()> {
        let settings = self.settings;
        if rule.head.is_empty() {
            settings.require_if_strict(Setting::Constraints, "a rule without a head", rule.span)?;
        }
        for (position, atom) in rule.head.iter().enumerate() {
            let name = atom.predicate;
            if position > 0 {
                settings.require_if_strict(Setting::Disjunction, "a second head", name.span())?;
            }
            if settings.has(Setting::Strict) && self.is_inferred(name) != Some(true) {
                let fault = "has no `.infer`, which `strict` asks of every rule's head";
                return Err(about(Code::DatalogNotIntensional, name, fault));
            }
            self.check_terms(&atom.terms)?;
        }
        for literal in &rule.body {
            if let Some(negation) = literal.negation {
                let what = "a negated literal";
                settings.require_if_strict(Setting::Negation, what, negation.span())?;
            }
            match &literal.formula {
                Formula::Atom(atom) => self.check_terms(&atom.terms)?,
                Formula::Comparison(left, operator, right) => {
                    self.check_terms(&[*left])?;
                    let feature = Setting::ArithmeticLiterals;
                    settings.require_if_strict(feature, "a comparison", operator.span())?;
                    self.check_terms(&[*right])?;
                }
            }
        }
        Ok(())
    }

    pub(super) fn check_terms(&mut self, terms: &[Term<'_>]) -> Result<()> {
        self.check_constants(terms.iter().filter_map(|term| match term {
            Term::Constant(constant) => Some(constant),
            _ => None,
        }))
    }
}
