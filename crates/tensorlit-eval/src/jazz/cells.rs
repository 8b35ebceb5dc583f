//! The second walk over a tensor: its literals, straight into one buffer of the cell type.

use std::cmp::Ordering;

use tensorlit_ast::jazz::{Cell as Written, Node};
use tensorlit_base::{Code, Error, Result, Span};
use tensorlit_kind::{CellType, internal::jazz};
use tensorlit_value::{Bf16, Cell, Cells, Date, F16, Tensor, Timestamp};

use super::{
    misfit::{first_misfit, misfit},
    survey::{Content, Survey},
};
use crate::number::{self, Number};

pub(super) fn read(
    node: &Node<'_>,
    text: &str,
    mut survey: Survey,
    wanted: Option<CellType>,
) -> Result<Tensor> {
    let cell = choose_type(node, &survey, wanted)?;
    let literals = Literals { node, text, count: survey.count, cell };
    let cells = if cell == CellType::Text {
        survey.pad_strings();
        Some(std::mem::take(&mut survey.strings).into())
    } else {
        literals.convert().filter(|_| survey.missing.is_empty() || jazz::has_na(cell))
    };
    let Some(mut cells) = cells else {
        let span = first_misfit(node, text, cell).unwrap_or(node.span());
        return Err(misfit(text, span, cell));
    };
    if !survey.missing.is_empty() {
        cells = cells.with_missing(std::mem::take(&mut survey.missing));
    }
    Tensor::new(survey.shape(), cells)
}

fn choose_type(node: &Node<'_>, survey: &Survey, wanted: Option<CellType>) -> Result<CellType> {
    let content_of = |cell| match cell {
        CellType::Text => Content::Strings,
        CellType::Timestamp => Content::Times,
        _ => Content::Numbers,
    };
    match (wanted, survey.content) {
        _ if survey.count == 0 && wanted != Some(CellType::U8) => Err(Error::new(
            Code::JazzInvalidChar,
            "a list cannot be empty, unless a kind says BYTE",
        )
        .at(node.span())),
        (Some(cell), Some((content, span))) if content != content_of(cell) => {
            Err(Error::new(Code::TypeMismatch, format!("{cell} cannot hold {}", content.plural()))
                .at(span))
        }
        (Some(cell), _) => Ok(cell),
        (None, Some((Content::Strings, _))) => Ok(CellType::Text),
        (None, Some(_)) => Ok(if survey.has_fraction { CellType::F64 } else { CellType::I32 }),
        (None, None) => {
            Err(Error::new(Code::KindRequired, "`NA` alone does not show the tensor's type")
                .at(node.span())
                .with_help(super::READ_AS_A_KIND))
        }
    }
}

/// The `count` cells of a tensor, on their way to the type `cell`.
struct Literals<'a> {
    node: &'a Node<'a>,
    text: &'a str,
    count: usize,
    cell: CellType,
}

impl Literals<'_> {
    /// `None` if a literal does not fit.
    fn convert(&self) -> Option<Cells> {
        Some(match self.cell {
            CellType::I32 | CellType::Factor | CellType::Grade => {
                self.numbers_except(i32::MIN)?.stored_for(self.cell)
            }
            CellType::I64 => self.numbers_except(i64::MIN)?,
            CellType::F64 => self.numbers::<f64>()?.into(),
            CellType::F32 => self.numbers::<f32>()?.into(),
            CellType::U8 => self.numbers::<u8>()?.into(),
            CellType::I8 => self.numbers::<i8>()?.into(),
            CellType::U16 => self.numbers::<u16>()?.into(),
            CellType::I16 => self.numbers::<i16>()?.into(),
            CellType::U32 => self.numbers::<u32>()?.into(),
            CellType::U64 => self.numbers::<u64>()?.into(),
            CellType::F16 => self.one_by_one(|text| half(text, F16::from_f64))?,
            CellType::Bf16 => self.one_by_one(|text| half(text, Bf16::from_f64))?,
            CellType::Timestamp => self.one_by_one(time)?,
            _ => {
                let flag = |text: &str| {
                    number::parse::<u8>(text).filter(|&flag| flag <= 1).map(|flag| flag == 1)
                };
                self.one_by_one(flag)?.stored_for(self.cell)
            }
        })
    }

    #[inline]
    fn numbers<T: Number + Cell>(&self) -> Option<Vec<T>> {
        let mut cells = Vec::with_capacity(self.count);
        push_numbers(self.node, self.text, &mut cells).map(|()| cells)
    }

    fn numbers_except<T: Number + Cell + PartialEq>(&self, na_pattern: T) -> Option<Cells> {
        self.numbers::<T>().filter(|cells| !cells.contains(&na_pattern)).map(Cells::from)
    }

    fn one_by_one<T: Cell>(&self, convert: impl Fn(&str) -> Option<T>) -> Option<Cells> {
        let mut cells = Vec::with_capacity(self.count);
        let outcome = try_each_cell(self.node, self.text, &mut |span| {
            let literal = &self.text[span.range()];
            cells.push(if literal == "NA" {
                T::default()
            } else {
                convert(literal).ok_or(span)?
            });
            Ok(())
        });
        outcome.ok().map(|()| cells.into())
    }
}

fn push_numbers<T: Number + Cell>(node: &Node<'_>, text: &str, cells: &mut Vec<T>) -> Option<()> {
    match node {
        Node::Run(run) => number::read_run(text, run, cells).ok()?,
        Node::List(list) => {
            list.nodes.iter().try_for_each(|node| push_numbers(node, text, cells))?
        }
        Node::Cell(Written::Missing, _) => cells.push(T::default()),
        _ => cells.push(number::parse(&text[node.span().range()])?),
    }
    Some(())
}

/// Visits the place of each cell that is no string.
pub(super) fn try_each_cell(
    node: &Node<'_>,
    text: &str,
    visit: &mut impl FnMut(Span) -> Result<(), Span>,
) -> Result<(), Span> {
    match node {
        Node::Strings(_) | Node::Cell(Written::String, _) => Ok(()),
        Node::Run(run) => run.cells(text).try_for_each(|cell| visit(cell.into())),
        Node::List(list) => list.nodes.iter().try_for_each(|node| try_each_cell(node, text, visit)),
        _ => visit(node.span()),
    }
}

/// `YYYY-MM-DD HH:MM:SS`, after the second that stands for NA.
pub(super) fn time(text: &str) -> Option<Timestamp> {
    let field = |start: usize| text.get(start..start + 2)?.parse().ok();
    let date = Date::from_ymd(text.get(..4)?.parse().ok()?, field(5)?, field(8)?)?;
    let instant = Timestamp::from_date_and_time(date, field(11)?, field(14)?, field(17)?)?;
    (instant.unix_seconds() > 0).then_some(instant)
}

/// A 16-bit float, rounded once: where the nearest double is a tie, the digits break it.
pub(super) fn half<H: Copy + PartialEq + Into<f32>>(text: &str, round: fn(f64) -> H) -> Option<H> {
    let mut double: f64 = number::parse(text)?;
    if round(double.next_down()) != round(double.next_up()) {
        // No tie has more than 100 digits, and none is near a power of ten.
        let exact = format!("{double:.120e}");
        let farther = significant_digits(text).cmp(&significant_digits(&exact));
        double = match if double < 0.0 { farther.reverse() } else { farther } {
            Ordering::Less => double.next_down(),
            Ordering::Equal => double,
            Ordering::Greater => double.next_up(),
        };
    }
    Some(round(double)).filter(|&half| half.into().is_finite())
}

fn significant_digits(number: &str) -> String {
    let mantissa = number.split(['e', 'E']).next().unwrap_or_default();
    mantissa.replace(['-', '.'], "").trim_matches('0').to_owned()
}
