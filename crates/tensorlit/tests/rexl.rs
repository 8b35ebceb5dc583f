//! Rexl from text to value and back, over generated expressions.

#![cfg(feature = "rexl")]

mod support;

use proptest::{prelude::*, sample::select};
use tensorlit::{
    CellType, Cells, Dialect, Format, Parsed, Reader, Value, Writer, kind::Type, parse,
};

#[rustfmt::skip]
const LEAVES: &[&str] = &[
    "null", "[]", "true", "false", "0", "1", "2", "-1", "3u1", "-128i1", "7u2", "9i4",
    "0xFFFF_FFFF_FFFF_FFFFu8", "-9223372036854775808", "18446744073709551616", "0.5r4", "1e39r4",
    "7.038531e-26r4", "-0.0", "2.5", "(0/0)", "\"\"", "\"a\\\"\\n\\0😀\"", "Date(2024, 2, 29, 1, 2)",
    "Time(-1, 2, 3, 4, 5, 6)", "()", "{A: 1}", "[1, 2]", "[[1], [2.5]]", "Range(3)", "If(false, 1)",
    "Tensor.From([1, 2])", "Tensor.From([1, null], 2, 1)", "it", "A",
];

/// `X` and `Y` stand for any two expressions.
#[rustfmt::skip]
const FORMS: &[&str] = &[
    "[X]", "[X, Y]", "[X, null]", "(X,)", "(X, Y)", "{A: X}", "{'b c': X, A: Y}",
    "[{A: X}, {B: Y}]", "[{A: X}, {A: Y}]", "(X + Y)", "(X - Y)", "(X * Y)", "(X / Y)", "(X div Y)",
    "(X mod Y)", "(X ^ Y)", "(- X)", "(+ X)", "(not X)", "(X and Y)", "(X xor Y)", "(X = Y)",
    "(X @< Y)", "(X ?? Y)", "(X & Y)", "(X ++ Y)", "(X if false else Y)", "If(true, X, Y)",
    "If(false, X, Y)", "If(true, X)", "If(false, X)", "Chain([X], [Y])", "Repeat(X, 2)",
    "Repeat(X, 0)", "With(X, Y)", "ForEach(X, Y)", "ForEach([], X)", "Tensor.From([X, Y])",
    "Tensor.From([X], 2, 1)", "Tensor.From([X])[1]", "Tensor.From([1], X)", "(X).A", "(X)[Y]",
    "ToText(X)", "Time(X, Y)", "Date(2000, X, 1)",
];

/// Expressions that are built from the leaves up, so that most of them are well typed: each step
/// combines the latest with an earlier one, and one that is refused is not built upon.
fn expressions() -> impl Strategy<Value = Vec<(String, Parsed)>> {
    let step = (select(FORMS), select(LEAVES), any::<prop::sample::Index>(), 0..4_usize);
    (select(LEAVES), prop::collection::vec(step, 1..12)).prop_map(|(first, steps)| {
        let (mut texts, mut accepted) = (vec![first.to_owned()], Vec::new());
        for (form, leaf, earlier, choice) in steps {
            let other = if choice < 3 { leaf } else { earlier.get(&texts).as_str() };
            let mut operands = [texts[texts.len() - 1].as_str(), other];
            operands.rotate_left(choice % 2);
            let text = form.replace('X', operands[0]).replace('Y', operands[1]);
            match parse(Dialect::Rexl, &text) {
                Ok(parsed) => {
                    texts.push(text.clone());
                    accepted.push((text, parsed));
                }
                Err(error) => assert!(!error.message().contains("global's"), "{text}: {error}"),
            }
        }
        accepted
    })
}

fn static_type(parsed: &Parsed) -> Type {
    parsed.kind().unwrap().ty().clone()
}

fn has_type(value: &Value, ty: &Type) -> bool {
    let all_have = |cells: &Cells, item: &Type| {
        cells.item_type() == *item && cells.iter().all(|cell| has_type(&cell, item))
    };
    match (value, ty.required()) {
        (_, Type::Any) => true,
        (Value::Null, _) => matches!(ty, Type::Optional(_) | Type::Cell(CellType::Text)),
        (Value::Scalar(cell), Type::Cell(wanted)) => cell.cell_type() == *wanted,
        (Value::Sequence(items), Type::Sequence(item)) => all_have(items, item),
        (Value::Tensor(tensor), Type::Tensor(item, axes)) => {
            tensor.shape().len() == axes.len() && all_have(tensor.cells(), item)
        }
        (Value::Tuple(slots), Type::Tuple(types)) => {
            slots.len() == types.len()
                && slots.iter().zip(types.iter()).all(|(slot, ty)| has_type(slot, ty))
        }
        (Value::Record(record), Type::Record(fields)) => {
            let mut pairs = record.iter().zip(fields.as_slice());
            record.len() == fields.as_slice().len()
                && pairs.all(|((name, value), field)| {
                    name == field.name() && has_type(value, field.ty())
                })
        }
        _ => false,
    }
}

proptest! {
    #![proptest_config(support::seeded(1000))]

    #[test]
    fn a_value_has_the_inferred_type(expressions in expressions()) {
        for (text, parsed) in expressions {
            prop_assert!(has_type(parsed.value(), &static_type(&parsed)), "{text}");
        }
    }

    #[test]
    fn what_is_written_reads_back(expressions in expressions()) {
        for (text, parsed) in expressions {
            let written = Writer::new(Format::Rexl).write(&parsed).unwrap();
            let written = written.text().unwrap();
            let again = parse(Dialect::Rexl, written).unwrap();
            prop_assert_eq!(again.value(), parsed.value(), "{} as {}", text, written);
            prop_assert_eq!(static_type(&again), static_type(&parsed), "{} as {}", text, written);
            prop_assert!(again.warnings().is_empty(), "{written}");
        }
    }
}

#[test]
fn a_global_keeps_its_static_type() {
    let optional = parse(Dialect::Rexl, "If(true, 2u1)").unwrap();
    let matrix = Reader::new(Format::Rexl).parse("Tensor.From([1, 2], 2, 1)").unwrap();
    let reader = Reader::new(Format::Rexl).with_global("n", &optional).with_global("m", &matrix);
    let product = reader.parse("m * n").unwrap();
    assert_eq!(product.kind().unwrap().to_string(), "i8?[*,*]");
    assert_eq!(product.value().to_string(), "[[2],[4]]");
}
