//! Finding and explaining the first literal that does not fit its cell type. Conversion only tells
//! that there is one, which keeps this work off its path.

use tensorlit_ast::jazz::Node;
use tensorlit_base::{Code, Error, Span, internal::quote};
use tensorlit_kind::{CellType, internal::jazz};
use tensorlit_value::{Bf16, F16};

use super::cells::{half, time, try_each_cell};
use crate::number::parse;

#[cold]
pub(super) fn first_misfit(node: &Node<'_>, text: &str, cell: CellType) -> Option<Span> {
    try_each_cell(node, text, &mut |span| {
        if fits(&text[span.range()], cell) { Ok(()) } else { Err(span) }
    })
    .err()
}

/// The `fault`, unless a literal to its left does not fit the type that a kind has `wanted`.
#[cold]
pub(super) fn earlier_misfit(
    node: &Node<'_>,
    text: &str,
    wanted: Option<CellType>,
    fault: Error,
) -> Error {
    let is_earlier = |span: &Span| fault.span().is_some_and(|fault| span.end() < fault.end());
    let earlier = wanted.and_then(|cell| {
        Some(misfit(text, first_misfit(node, text, cell).filter(is_earlier)?, cell))
    });
    earlier.unwrap_or(fault)
}

fn fits(literal: &str, cell: CellType) -> bool {
    let integer =
        || parse::<i64>(literal).map(i128::from).or_else(|| parse::<u64>(literal).map(i128::from));
    match (cell, jazz::integer_range(cell)) {
        _ if literal == "NA" => jazz::has_na(cell),
        (_, Some((least, most))) => {
            integer().is_some_and(|integer| (least..=most).contains(&integer))
        }
        (CellType::F64, _) => parse::<f64>(literal).is_some(),
        (CellType::F32, _) => parse::<f32>(literal).is_some(),
        (CellType::F16, _) => half(literal, F16::from_f64).is_some(),
        (CellType::Bf16, _) => half(literal, Bf16::from_f64).is_some(),
        (CellType::Timestamp, _) => time(literal).is_some(),
        _ => false,
    }
}

#[cold]
pub(super) fn misfit(text: &str, span: Span, cell: CellType) -> Error {
    let literal = &text[span.range()];
    let rule = match (cell, jazz::integer_range(cell)) {
        _ if literal == "NA" => "it has no missing value".to_owned(),
        (_, Some(_)) if literal.contains(['.', 'e', 'E']) => {
            "it takes no point or exponent".to_owned()
        }
        (_, Some((least, most))) => format!("its range is {least} to {most}"),
        (CellType::Timestamp, _) => "it takes real dates from 1970-01-01 00:00:01 on".to_owned(),
        (CellType::Text, _) => "it takes strings".to_owned(),
        _ => "it is beyond the largest float".to_owned(),
    };
    let error =
        Error::new(Code::OutOfRange, format!("{} does not fit {cell}: {rule}", quote(literal)))
            .at(span);
    if cell == CellType::I32 {
        return error.with_help("read the input as a kind that says LONG_INTEGER or DOUBLE");
    }
    error
}
