//! The one precedence loop. Operators of one level form a flat chain, never a deep tree.

use tensorlit_base::Result;

/// A grammar of infix operators, where a higher level binds more tightly.
pub(crate) trait Infix {
    type Expr;
    type Operator;

    /// Parses what stands between operators. Only prefixes of `least_level` or above may open it.
    fn operand(&mut self, least_level: u8) -> Result<Self::Expr>;

    /// The level of the next token, if it is an infix operator.
    fn next_level(&self) -> Option<u8>;

    /// Takes the operator that `next_level` saw.
    fn operator(&mut self) -> Result<Self::Operator>;

    /// The node for `first` and the operators of one `level` that follow it.
    fn chain(
        &mut self,
        level: u8,
        first: Self::Expr,
        rest: Vec<(Self::Operator, Self::Expr)>,
    ) -> Result<Self::Expr>;

    /// Parses an expression whose operators are all of `least_level` or above.
    fn climb(&mut self, least_level: u8) -> Result<Self::Expr> {
        let mut left = self.operand(least_level)?;
        while let Some(level) = self.next_level().filter(|&level| level >= least_level) {
            let mut rest = Vec::new();
            while self.next_level() == Some(level) {
                rest.push((self.operator()?, self.climb(level + 1)?));
            }
            left = self.chain(level, left, rest)?;
        }
        Ok(left)
    }
}
