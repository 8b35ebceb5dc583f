//! Rectangular nests of scalars, which become tensors.
//!
//! One pass finds the shape and the sort of cell; a second converts the cells into their buffer.

use tensorlit_base::{Code, Context, Error, Limit, Limits, Result, Span, internal::quote};
use tensorlit_eval::{
    number::{self, Number, read_run},
    run::Run,
};
use tensorlit_kind::CellType;
use tensorlit_value::{
    BigInt, Cell, Cells, Scalar, Tensor, Value,
    internal::{Strings, exact_scalar},
};

use super::cursor::{Cursor, Numeral, Sort};

/// Below this magnitude, every integer is a double.
const EXACT_INTEGERS: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// What the cells of a nest are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Class {
    /// There are none, or all are `null`.
    Nothing,
    Boolean,
    Text,
    Integer,
    Float,
}

impl Class {
    fn of_number(has_fraction: bool) -> Self {
        if has_fraction { Self::Float } else { Self::Integer }
    }

    fn join(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Nothing, class) | (class, Self::Nothing) => Some(class),
            (Self::Integer, Self::Float) | (Self::Float, Self::Integer) => Some(Self::Float),
            _ => (self == other).then_some(self),
        }
    }
}

/// A nest that is known to be well formed.
pub(super) struct Nest<'s> {
    start: Cursor<'s>,
    /// Innermost axis first.
    sizes: Vec<usize>,
    class: Class,
    /// The nest, if it is all one run.
    run: Option<Run>,
}

impl<'s> Nest<'s> {
    /// Takes the array at `cursor` if it is a nest. If not, the cursor is left anywhere, and
    /// `irregular` has gained the offset of each array that was found to be none, outermost last.
    pub(super) fn survey(
        cursor: &mut Cursor<'s>,
        irregular: &mut Vec<usize>,
    ) -> Result<Option<Self>> {
        let start = *cursor;
        if let Some(run) = cursor.run() {
            let (mut sizes, class) =
                (Vec::from_iter(run.shape()), Class::of_number(run.has_fraction()));
            sizes.reverse();
            return Ok(Some(Self { start, sizes, class, run: Some(run) }));
        }
        let (mut item_sizes, mut length, mut class) = (None, 0, Class::Nothing);
        let mut has_more = cursor.open(Sort::Array)?;
        while has_more {
            let item = Self::survey_item(cursor, irregular)?;
            let joined = item.and_then(|(sizes, found)| {
                let is_alike = item_sizes.as_ref().is_none_or(|known| *known == sizes);
                item_sizes.get_or_insert(sizes);
                class.join(found).filter(|_| is_alike)
            });
            let Some(joined) = joined else {
                irregular.push(start.offset());
                return Ok(None);
            };
            (class, length) = (joined, length + 1);
            has_more = cursor.more(Sort::Array)?;
        }
        let mut sizes = item_sizes.unwrap_or_default();
        sizes.push(length);
        Ok(Some(Self { start, sizes, class, run: None }))
    }

    fn survey_item(
        cursor: &mut Cursor<'s>,
        irregular: &mut Vec<usize>,
    ) -> Result<Option<(Vec<usize>, Class)>> {
        let class = match cursor.peek()? {
            Sort::Object => return Ok(None),
            Sort::Array => {
                return Ok(Self::survey(cursor, irregular)?.map(|nest| (nest.sizes, nest.class)));
            }
            Sort::Number => Class::of_number(!cursor.number()?.is_integer),
            Sort::Null => cursor.skip().map(|()| Class::Nothing)?,
            Sort::Boolean => cursor.skip().map(|()| Class::Boolean)?,
            Sort::String => cursor.skip().map(|()| Class::Text)?,
        };
        Ok(Some((Vec::new(), class)))
    }

    /// The tensor. `rounded` gets the first integer that a double only comes near to.
    pub(super) fn to_tensor(
        &self,
        rounded: &mut Option<Span>,
        context: &Context,
    ) -> Result<Tensor> {
        let cells = match self.class {
            Class::Nothing => std::iter::repeat_n(Value::Null, self.count()).collect(),
            Class::Boolean => self.cells(|cursor| Ok(cursor.keyword()))?,
            Class::Text => self.texts()?,
            Class::Integer => match self.numbers::<i64>().or_else(|_| self.numbers::<u64>()) {
                Ok(cells) => cells,
                Err(_) => self.cells(|cursor| big(cursor.number()?, context.limits()))?,
            },
            Class::Float => {
                let cells = self.numbers::<f64>()?;
                let floats = cells.as_slice::<f64>().unwrap_or_default();
                if floats.iter().fold(false, |any, float| any | (float.abs() >= EXACT_INTEGERS)) {
                    self.find_rounded(rounded, context.limits())?;
                }
                cells
            }
        };
        Tensor::new(self.sizes.iter().rev().copied().collect::<Vec<_>>(), cells)
    }

    fn count(&self) -> usize {
        self.sizes.iter().product()
    }

    fn numbers<T: Number + Cell>(&self) -> Result<Cells> {
        let (source, mut cells) = (self.start.source(), Vec::<T>::with_capacity(self.count()));
        let push_run = |run: &Run, cells: &mut Vec<T>| {
            read_run(source, run, cells)
                .map_err(|cell| too_large(&source[cell.clone()], cell.into()))
        };
        if let Some(run) = &self.run {
            return push_run(run, &mut cells).map(|()| cells.into());
        }
        let missing = self.walk(true, |leaf| match leaf {
            Leaf::Run(run) => push_run(&run, &mut cells),
            Leaf::Cell(cursor) => convert(cursor.number()?).map(|cell| cells.push(cell)),
            Leaf::Missing => {
                cells.push(T::default());
                Ok(())
            }
        })?;
        Ok(masked(cells.into(), missing))
    }

    fn cells<T: Cell>(&self, read: impl Fn(&mut Cursor<'s>) -> Result<T>) -> Result<Cells> {
        let mut cells = Vec::with_capacity(self.count());
        let missing = self.walk(false, |leaf| {
            cells.push(if let Leaf::Cell(cursor) = leaf { read(cursor)? } else { T::default() });
            Ok(())
        })?;
        Ok(masked(cells.into(), missing))
    }

    fn texts(&self) -> Result<Cells> {
        let mut texts = Strings::with_capacity(self.count(), 0);
        let missing = self.walk(false, |leaf| {
            texts.push(&if let Leaf::Cell(cursor) = leaf { cursor.string()?.0 } else { "".into() });
            Ok(())
        })?;
        Ok(masked(texts.into(), missing))
    }

    fn find_rounded(&self, rounded: &mut Option<Span>, limits: &Limits) -> Result<()> {
        let visit = |leaf: Leaf<'_, 's>| {
            let Leaf::Cell(cursor) = leaf else { return Ok(()) };
            let numeral = cursor.number()?;
            if rounded.is_none()
                && numeral.is_integer
                && exact_scalar(&scalar(numeral, limits)?, CellType::F64).is_none()
            {
                *rounded = Some(numeral.span);
            }
            Ok(())
        };
        self.walk(false, visit).map(drop)
    }

    /// Visits the cells in order, and gives the positions of the missing ones.
    fn walk(
        &self,
        takes_runs: bool,
        mut visit: impl FnMut(Leaf<'_, 's>) -> Result<()>,
    ) -> Result<Vec<usize>> {
        let (mut cursor, mut depth) = (self.start, 0);
        let (mut position, mut missing) = (0, Vec::new());
        loop {
            match cursor.peek()? {
                Sort::Array => {
                    if let Some(run) = takes_runs.then(|| cursor.run()).flatten() {
                        position += run.count();
                        visit(Leaf::Run(run))?;
                    } else if cursor.open(Sort::Array)? {
                        depth += 1;
                        continue;
                    }
                }
                Sort::Null => {
                    cursor.keyword();
                    missing.push(position);
                    position += 1;
                    visit(Leaf::Missing)?;
                }
                _ => {
                    position += 1;
                    visit(Leaf::Cell(&mut cursor))?;
                }
            }
            while depth > 0 && !cursor.more(Sort::Array)? {
                depth -= 1;
            }
            if depth == 0 {
                return Ok(missing);
            }
        }
    }
}

enum Leaf<'c, 's> {
    Run(Run),
    /// A cell that the visitor must take.
    Cell(&'c mut Cursor<'s>),
    Missing,
}

fn masked(cells: Cells, missing: Vec<usize>) -> Cells {
    if missing.is_empty() { cells } else { cells.with_missing(missing) }
}

/// A number on its own.
#[inline]
pub(super) fn scalar(numeral: Numeral<'_>, limits: &Limits) -> Result<Scalar> {
    if !numeral.is_integer {
        return convert::<f64>(numeral).map(Scalar::F64);
    }
    let signed = number::parse(numeral.text).map(Scalar::I64);
    let fixed = signed.or_else(|| number::parse(numeral.text).map(Scalar::U64));
    fixed.map_or_else(|| big(numeral, limits).map(Scalar::BigInt), Ok)
}

fn convert<T: Number>(Numeral { text, span, .. }: Numeral<'_>) -> Result<T> {
    number::parse(text).ok_or_else(|| too_large(text, span))
}

fn big(Numeral { text, span, .. }: Numeral<'_>, limits: &Limits) -> Result<BigInt> {
    let digits = text.trim_start_matches('-').len();
    limits.check(Limit::Digits, digits).map_err(|error| error.at(span))?;
    BigInt::from_digits(text).ok_or_else(|| too_large(text, span))
}

#[cold]
fn too_large(text: &str, span: Span) -> Error {
    Error::new(Code::OutOfRange, format!("{} is too large for a 64-bit float", quote(text)))
        .at(span)
}
