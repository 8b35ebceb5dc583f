use std::{fmt, ops::Deref};

use tensorlit_base::{Code, Error};
use tensorlit_kind::Mismatch;

/// Why arrays are not of a kind: every [`Mismatch`], as a slice that is never empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NoMatch(Vec<Mismatch>);

impl NoMatch {
    pub(super) fn new(mismatches: Vec<Mismatch>) -> Self {
        Self(mismatches)
    }

    fn joined(&self, separator: &str) -> String {
        self.iter().map(Mismatch::to_string).collect::<Vec<_>>().join(separator)
    }
}

impl Deref for NoMatch {
    type Target = [Mismatch];

    fn deref(&self) -> &[Mismatch] {
        &self.0
    }
}

/// Prints one mismatch to a line.
impl fmt::Display for NoMatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.joined("\n"))
    }
}

impl std::error::Error for NoMatch {}

impl From<NoMatch> for Error {
    fn from(refusal: NoMatch) -> Self {
        Self::new(Code::KindMismatch, refusal.joined("; "))
    }
}
