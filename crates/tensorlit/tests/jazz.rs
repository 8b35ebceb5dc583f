//! Laws of Jazz, from text to block.
#![cfg(feature = "jazz")]

mod support;
mod values;

use proptest::{collection::vec, prelude::*};
use tensorlit::{CellType, Code, Dialect, Format, Reader, Value, Writer, block};

fn jazz_value() -> impl Strategy<Value = Value> {
    let types = || {
        CellType::ALL.iter().copied().filter(|cell| cell.name(Dialect::Jazz).is_some()).collect()
    };
    let has_its_na = |tensor: &tensorlit::Tensor| {
        let unsigned_or_small = [
            CellType::U8,
            CellType::I8,
            CellType::U16,
            CellType::I16,
            CellType::U32,
            CellType::U64,
        ];
        tensor.cells().first_missing().is_none()
            || !unsigned_or_small.contains(&tensor.cell_type().unwrap())
    };
    let tensor = move || values::tensor(types(), 1..4).prop_filter("a type without NA", has_its_na);
    prop_oneof![tensor().prop_map(Value::from), values::record(tensor()).prop_map(Value::from)]
}

fn rows(rows: &[Vec<String>], last_cell: &str) -> String {
    let rows: Vec<String> =
        rows.iter().map(|row| format!("[{}{last_cell}]", row.join(", "))).collect();
    format!("[{}]", rows.join(",\n"))
}

proptest! {
    #![proptest_config(support::seeded(500))]

    #[test]
    fn what_is_printed_reads_back_as_its_own_kind(value in jazz_value()) {
        for format in [Format::Jazz, Format::JazzModern] {
            match Writer::new(format).write(&value) {
                Err(refusal) => prop_assert_eq!(refusal.code(), Code::NotRepresentable),
                Ok(written) => {
                    let kind = tensorlit::parse_kind(Dialect::Jazz, &value.kind(Dialect::Jazz)?.to_string())?;
                    prop_assert_eq!(&Reader::new(format).with_kind(kind).read(written.bytes())?.into_value(), &value);
                    if written.warnings().is_empty() {
                        prop_assert_eq!(&Reader::new(format).read(written.bytes())?.into_value(), &value);
                    }
                }
            }
        }
    }

    #[test]
    fn what_is_encoded_decodes(value in jazz_value()) {
        match block::encode(&value) {
            Err(refusal) => prop_assert_eq!(refusal.code(), Code::NotRepresentable),
            Ok(bytes) => prop_assert_eq!(block::decode(&bytes)?, value),
        }
    }

    #[test]
    fn a_value_is_of_its_own_kind_and_strict_implies_cast(value in jazz_value(), other in jazz_value()) {
        for dialect in [Dialect::Jazz, Dialect::Signature] {
            let Ok(own) = value.kind(dialect) else { continue };
            prop_assert_eq!(value.is_a(&own), value.is_a_with_cast(&own));
            prop_assert_eq!(&value.cast_to(&own)?, &value);
            prop_assert!(other.is_a(&own).is_err() || other.is_a_with_cast(&own).is_ok());
            prop_assert_eq!(other.cast_to(&own).is_ok(), other.is_a_with_cast(&own).is_ok());
        }
    }

    /// A tab in front sends the same tuple by way of the tree.
    #[test]
    fn a_short_tuple_reads_like_its_tree(
        items in vec("[a-c_][0-9]?: ?(-?[0-9]{1,3}|-2147483648|[-.0-9e]{1,4}|\"[a %é]{0,2}\"|\\[-?[0-9]{1,10}(\\.5)?, ?1\\]|\\[\\[1\\],\\[2\\]\\])", 1..4),
        separator in ", ?|;| ,",
    ) {
        let read = |front: &str| tensorlit::parse(Dialect::Jazz, &format!("{front}{}", items.join(&separator))).map_err(|error| error.code());
        prop_assert_eq!(read(""), read("\t"));
    }

    /// A tab after each comma sends the same strings down the token path.
    #[test]
    fn a_run_of_strings_reads_like_its_tokens(rows in vec(vec(prop_oneof![30 => "[a-z ,]{0,20}", 1 => r#"([\]%<é]|%41|\\["\\nq]){1,2}"#], 1..20), 1..3)) {
        for format in [Format::Jazz, Format::JazzModern] {
            let read = |gap: &str| {
                let rows: Vec<String> = rows.iter().map(|row| format!("[\"{}\"]", row.join(&format!("\",{gap}\"")))).collect();
                let outcome = Reader::new(format).parse(&format!("[{}]", rows.join(",")));
                outcome.map(|parsed| parsed.to_string().replace("\\t", " ")).map_err(|error| (error.code(), error.span()))
            };
            prop_assert_eq!(read(" "), read("\t"));
        }
    }

    /// An `NA` at the end of each row sends the same numbers down the token path.
    #[test]
    fn the_fast_path_the_token_path_and_the_standard_library_agree(
        numbers in (1..40_usize).prop_flat_map(|width| vec(vec("-?[0-9]{1,9}\\.[0-9]{1,20}(e-?[0-9]{1,2})?", width), 1..4)),
    ) {
        let read = |text: String| Reader::new(Format::JazzModern).parse(&text).unwrap().into_value();
        let expected: Vec<Value> = numbers.concat().iter().map(|number| number.parse::<f64>().unwrap().into()).collect();
        for value in [read(rows(&numbers, "")), read(rows(&numbers, ", NA"))] {
            let cells = value.as_tensor().unwrap().cells().iter().filter(|cell| *cell != Value::Null);
            prop_assert_eq!(&cells.collect::<Vec<_>>(), &expected);
        }
    }
}
