use std::fmt;

/// A language of constants and kinds. A kind's dialect decides how it prints and which casts exist.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// Jazz: `wave:[2,3,5]`, and kinds such as `voice::wave:INTEGER[n]`.
    Jazz,
    /// Vespa: `tensor<float>(x[2]):[1,2]`.
    Vespa,
    /// Rexl: `[{A:3, B:"X"}]`, and types such as `{A:i8, B:s}*`.
    Rexl,
    /// Rel: `1, "one"; 2, "two"`, and schemas such as `(Int64, String)`.
    Rel,
    /// DATALOG-TEXT: `age(plato, 80).`, and schemas such as `age(string, integer)`.
    Datalog,
    /// tensorlit's own dialect, of kinds only: `{"weight": FLOAT[3*d, d], ...}`.
    Signature,
}

impl Dialect {
    /// Every dialect.
    pub const ALL: &[Self] =
        &[Self::Jazz, Self::Vespa, Self::Rexl, Self::Rel, Self::Datalog, Self::Signature];

    /// The name in small letters, as the command takes it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Jazz => "jazz",
            Self::Vespa => "vespa",
            Self::Rexl => "rexl",
            Self::Rel => "rel",
            Self::Datalog => "datalog",
            Self::Signature => "signature",
        }
    }
}

impl std::str::FromStr for Dialect {
    type Err = crate::KindError;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let known = Self::ALL.iter().find(|dialect| dialect.name() == name);
        known.copied().ok_or_else(|| crate::KindError::about(name, "is no dialect"))
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
