//! Everything that Rexl warns of.

use tensorlit_base::{Code, Error};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Notice {
    LiteralWraps,
    LiteralWidens,
    MayChangeSign,
    Wraps,
    ZeroDivisor,
    BecomesInfinite,
    IndexOutOfRange,
    NegativeSize,
    TensorsShrink,
    ItemsPadded,
    ItemsDropped,
    NoSuchDate,
    NoSuchTime,
    NeverNull,
    PlusJoinsText,
}

impl From<Notice> for Error {
    fn from(notice: Notice) -> Self {
        use Code::{WarnDefaulted, WarnOperator, WarnOverflow, WarnResized};
        use Notice::*;
        let (code, message) = match notice {
            LiteralWraps => (WarnOverflow, "this integer does not fit its suffix, and wraps"),
            LiteralWidens => (WarnOverflow, "this integer does not fit `u8`, so its type is `i`"),
            MayChangeSign => (WarnOverflow, "from `u8` to `i8`, a large value becomes negative"),
            Wraps => (WarnOverflow, "the result does not fit its type, and wraps"),
            ZeroDivisor => (WarnDefaulted, "an integer is divided by zero, which gives 0"),
            BecomesInfinite => (WarnOverflow, "as a float, this integer is infinite"),
            IndexOutOfRange => (WarnDefaulted, "an index out of range gives the default value"),
            NegativeSize => (WarnResized, "a negative size counts as 0"),
            TensorsShrink => (WarnResized, "the shapes differ, so cells are dropped"),
            ItemsPadded => (WarnResized, "too few items for the shape, so defaults fill the rest"),
            ItemsDropped => (WarnResized, "too many items for the shape, so the rest are dropped"),
            NoSuchDate => (WarnDefaulted, "a part is out of range, so this is `Date(1, 1, 1)`"),
            NoSuchTime => (WarnDefaulted, "the time is out of range, so this is `Time(0)`"),
            NeverNull => (WarnOperator, "the left side of `??` is never null"),
            PlusJoinsText => (WarnOperator, "`+` joins text here"),
        };
        let warning = Self::new(code, message);
        match notice {
            Wraps => warning.with_help("an integer with the suffix `ia` has any size"),
            PlusJoinsText => warning.with_help("write `&`"),
            _ => warning,
        }
    }
}
