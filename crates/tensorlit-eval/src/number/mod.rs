//! Converting number text to cells.

use std::ops::Range;

use tensorlit_lexer::run::{InstructionSet, Run};

/// A type of cell that number text converts to.
pub trait Number: Copy {
    #[doc(hidden)]
    fn from_text(text: &str) -> Option<Self>;
}

macro_rules! integers {
    ($($type:ty)*) => {$(
        impl Number for $type {
            fn from_text(text: &str) -> Option<Self> {
                text.parse::<i128>().ok()?.try_into().ok()
            }
        }
    )*};
}
integers!(i8 i16 i32 i64 u8 u16 u32 u64);

macro_rules! floats {
    ($($type:ty)*) => {$(
        impl Number for $type {
            fn from_text(text: &str) -> Option<Self> {
                text.parse().ok().filter(|value: &Self| value.is_finite())
            }
        }
    )*};
}
floats!(f32 f64);

/// Converts one number, or gives `None` if `T` cannot hold it.
pub fn parse<T: Number>(text: &str) -> Option<T> {
    T::from_text(text)
}

/// Appends the cells of `run` to `out`.
///
/// # Errors
///
/// The range of the first cell that [`parse`] refuses.
pub fn read_run<T: Number>(source: &str, run: &Run, out: &mut Vec<T>) -> Result<(), Range<usize>> {
    read_run_with(InstructionSet::best(), source, run, out)
}

/// [`read_run`] with a chosen instruction set, for tests and fuzzers.
///
/// # Errors
///
/// As for [`read_run`].
pub fn read_run_with<T: Number>(
    _set: InstructionSet,
    source: &str,
    run: &Run,
    out: &mut Vec<T>,
) -> Result<(), Range<usize>> {
    out.reserve(run.count());
    for cell in run.cells(source) {
        out.push(source.get(cell.clone()).and_then(parse).ok_or(cell)?);
    }
    Ok(())
}
