//! Writing DATALOG-TEXT.

use tensorlit_base::{Code, Context, Error, Result, internal::is_unsafe_to_show};
use tensorlit_kind::{CellType, Dialect, internal::datalog::check_name};
use tensorlit_value::{Record, Relation, Scalar, Value, internal::FloatStyle};
use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

const PRAGMA: &str = ".pragma extended_numerics.\n";

/// Writes a scalar as a bare constant, or a record of relations as a program with one fact to a
/// line. The text has the pragma and the declarations that it needs to read back the same.
///
/// ```
/// use tensorlit_base::Context;
/// use tensorlit_value::Value;
///
/// let text = tensorlit_formats::datalog::write(&Value::from(2.5), &mut Context::default())?;
/// assert_eq!(text, ".pragma extended_numerics.\n2.5e0");
/// # Ok::<(), tensorlit_base::Error>(())
/// ```
///
/// # Errors
///
/// [`Code::NotRepresentable`] for any other value, a name that no predicate may have, a relation
/// without exactly one signature, a cell type that Datalog lacks, and -0.0.
pub fn write(value: &Value, _context: &mut Context) -> Result<String, Error> {
    match value {
        Value::Scalar(cell) => {
            let mut out = String::from(if is_extended(&cell.cell_type()) { PRAGMA } else { "" });
            push_constant(&mut out, cell).map(|()| out)
        }
        Value::Record(record) => write_program(record),
        _ => Err(refusal(format!("Datalog cannot hold {}", value.sort()))),
    }
}

fn write_program(record: &Record) -> Result<String> {
    let (mut declarations, mut facts, mut needs_pragma) = (String::new(), String::new(), false);
    for (name, value) in record.iter() {
        let in_field = |error: Error| error.in_field(name);
        check_name(name).map_err(|error| in_field(refusal(error.to_string())))?;
        let (relation, schema) = with_schema(value).map_err(in_field)?;
        needs_pragma |= schema.iter().any(is_extended);
        if !relation.is_empty() {
            push_facts(&mut facts, name, relation).map_err(in_field)?;
        } else if schema.is_empty() {
            // No `.assert` can be without attributes, but a retraction fixes the schema too.
            facts.extend([name, "~\n"]);
        } else {
            let types: Vec<_> = schema.iter().map(|cell| cell.label(Dialect::Datalog)).collect();
            declarations.extend([".assert ", name, "(", &types.join(", "), ").\n"]);
        }
    }
    facts.insert_str(0, &[if needs_pragma { PRAGMA } else { "" }, &declarations].concat());
    facts.pop();
    Ok(facts)
}

fn with_schema(value: &Value) -> Result<(&Relation, &[CellType])> {
    let Value::Relation(relation) = value else {
        return Err(refusal(format!("a predicate names a relation, not {}", value.sort())));
    };
    let mut signatures = relation.signatures();
    let schema = match (signatures.next(), signatures.next()) {
        (Some(schema), None) => schema,
        (None, _) => return Err(refusal("an empty Datalog relation needs a schema".to_owned())),
        _ => return Err(refusal("the facts of a Datalog relation share one schema".to_owned())),
    };
    match schema.iter().find(|cell| cell.name(Dialect::Datalog).is_none()) {
        Some(&cell) => Err(lacks(cell)),
        None => Ok((relation, schema)),
    }
}

fn push_facts(out: &mut String, name: &str, relation: &Relation) -> Result<()> {
    for (row, tuple) in relation.iter().enumerate() {
        out.push_str(name);
        for (column, cell) in tuple.iter().enumerate() {
            out.push_str(if column == 0 { "(" } else { ", " });
            push_constant(out, cell).map_err(|error| error.in_index(column).in_index(row))?;
        }
        out.push_str(if tuple.is_empty() { ".\n" } else { ").\n" });
    }
    Ok(())
}

fn push_constant(out: &mut String, cell: &Scalar) -> Result<()> {
    match cell {
        Scalar::Text(text) => push_string(out, text),
        Scalar::I64(integer) => out.push_str(itoa::Buffer::new().format(*integer)),
        Scalar::Bool(boolean) => out.push_str(if *boolean { "true" } else { "false" }),
        Scalar::Decimal(decimal) => {
            out.push_str(&decimal.to_string());
            out.push_str(if decimal.scale() == 0 { ".0" } else { "" });
        }
        Scalar::F64(float) => return push_float(out, *float),
        _ => return Err(lacks(cell.cell_type())),
    }
    Ok(())
}

fn push_float(out: &mut String, float: f64) -> Result<()> {
    if float.is_nan() {
        out.push_str("+nan.0");
    } else if float.is_infinite() {
        out.push_str(if float > 0.0 { "+inf.0" } else { "-inf.0" });
    } else if float == 0.0 && float.is_sign_negative() {
        return Err(refusal("Datalog has one zero, so -0.0 would lose its sign".to_owned()));
    } else {
        let start = out.len();
        FloatStyle::COMMON.push_f64(out, float);
        if !out[start..].contains('e') {
            out.push_str("e0");
        }
    }
    Ok(())
}

fn push_string(out: &mut String, text: &str) {
    use GeneralCategory::{Format, PrivateUse, Unassigned};
    let is_unprintable = |character: char| {
        is_unsafe_to_show(character)
            || matches!(character.general_category(), Format | PrivateUse | Unassigned)
    };
    out.push('"');
    for character in text.chars() {
        match character {
            '"' => out.push_str("\\\""),
            '\t' => out.push_str("\\t"),
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\\' => out.push_str("\\u{005C}"),
            ' '..='~' => out.push(character),
            _ if is_unprintable(character) => {
                let digits = if character > '\u{FFFF}' { 8 } else { 4 };
                out.push_str(&format!("\\u{{{:0digits$X}}}", u32::from(character)));
            }
            _ => out.push(character),
        }
    }
    out.push('"');
}

fn is_extended(cell: &CellType) -> bool {
    matches!(cell, CellType::Decimal | CellType::F64)
}

fn lacks(cell: CellType) -> Error {
    refusal(format!("Datalog has no type like {cell}"))
}

fn refusal(message: String) -> Error {
    Error::new(Code::NotRepresentable, message)
}
