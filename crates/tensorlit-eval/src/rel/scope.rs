//! The variables that an expression can see.

use foldhash::HashMap;
use tensorlit_ast::Lexeme;

#[derive(Default)]
pub(super) struct Scope<'s, T> {
    visible: HashMap<&'s str, T>,
    /// Each variable in the order of entry, with the one of its name that it hides.
    entered: Vec<(&'s str, Option<T>)>,
}

impl<'s, T: Copy> Scope<'s, T> {
    pub(super) fn get(&self, name: Lexeme<'_>) -> Option<T> {
        self.visible.get(name.text()).copied()
    }

    /// How many variables have been entered and not left.
    pub(super) fn depth(&self) -> usize {
        self.entered.len()
    }

    pub(super) fn enter(&mut self, name: Lexeme<'s>, meaning: T) {
        self.entered.push((name.text(), self.visible.insert(name.text(), meaning)));
    }

    /// Leaves the variables that were entered since the scope had this depth.
    pub(super) fn leave_to(&mut self, depth: usize) {
        for (name, hidden) in self.entered.drain(depth..).rev() {
            match hidden {
                Some(meaning) => self.visible.insert(name, meaning),
                None => self.visible.remove(name),
            };
        }
    }
}
