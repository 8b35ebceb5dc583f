//! Writing Rel.

use tensorlit_base::{Code, Context, Error, Result, internal::is_unsafe_to_show};
use tensorlit_value::{Scalar, Timestamp, Value, internal::FloatStyle};

/// Rel has no constant for infinity, but its arithmetic overflows to it.
const INFINITY: &str = "1.0e308 * 10.0";
/// The zone offset 23:59, in seconds.
const MOST_OFFSET: i64 = 86_340;

/// Writes a relation as an expression, with one tuple to a line.
///
/// ```
/// use tensorlit_base::Context;
/// use tensorlit_value::{Relation, Scalar};
///
/// let ages: Relation = [[Scalar::from("plato"), Scalar::from(80_i64)]].into_iter().collect();
/// let text = tensorlit_formats::rel::write(&ages.into(), &mut Context::default())?;
/// assert_eq!(text, r#"("plato", 80)"#);
/// # Ok::<(), tensorlit_base::Error>(())
/// ```
///
/// # Errors
///
/// [`Code::NotRepresentable`] for any other value, a cell type that Rel lacks, and a date or an
/// instant that no constant with a year from 0000 to 9999 stands for.
pub fn write(value: &Value, context: &mut Context) -> Result<String, Error> {
    let Value::Relation(relation) = value else {
        return Err(refusal(format!("Rel cannot hold {}", value.sort())));
    };
    if relation.is_empty() && relation.signatures().len() > 0 {
        let message = "Rel has one empty relation, so the types of its columns are not kept";
        context.warn(Error::new(Code::WarnTypeNotKept, message));
    }
    let (opener, closer) = match relation.len() {
        0 => ("{", "}"),
        1 => ("", ""),
        _ => ("{\n  ", "\n}"),
    };
    let mut out = String::from(opener);
    for (row, tuple) in relation.iter().enumerate() {
        out.push_str(if row == 0 { "" } else { ";\n  " });
        push_tuple(&mut out, tuple).map_err(|error| error.in_index(row))?;
    }
    Ok(out + closer)
}

fn push_tuple(out: &mut String, tuple: &[Scalar]) -> Result<()> {
    let (opener, closer) = if tuple.len() == 1 { ("", "") } else { ("(", ")") };
    out.push_str(opener);
    for (column, cell) in tuple.iter().enumerate() {
        out.push_str(if column == 0 { "" } else { ", " });
        push_constant(out, cell).map_err(|error| error.in_index(column))?;
    }
    out.push_str(closer);
    Ok(())
}

fn push_constant(out: &mut String, cell: &Scalar) -> Result<()> {
    match *cell {
        Scalar::I64(integer) => out.push_str(itoa::Buffer::new().format(integer)),
        Scalar::F64(float) if float.is_nan() => out.extend([INFINITY, " * 0.0"]),
        Scalar::F64(f64::INFINITY) => out.push_str(INFINITY),
        Scalar::F64(f64::NEG_INFINITY) => out.extend(["-", INFINITY]),
        Scalar::F64(float) => FloatStyle::COMMON.push_f64(out, float),
        Scalar::Char(character) => push_quoted(out, '\'', [character]),
        Scalar::Text(ref text) => push_quoted(out, '"', text.chars()),
        Scalar::Date(date) if (0..=9999).contains(&date.ymd().0) => out.push_str(&date.to_string()),
        Scalar::Date(date) => return Err(beyond_the_calendar(date)),
        Scalar::Timestamp(instant) => push_instant(out, instant)?,
        _ => return Err(refusal(format!("Rel has no type like {}", cell.cell_type()))),
    }
    Ok(())
}

/// An instant just outside the years 0000 to 9999 is inside them in another zone.
fn push_instant(out: &mut String, instant: Timestamp) -> Result<()> {
    for (offset, zone) in [(0, "Z"), (MOST_OFFSET, "+23:59"), (-MOST_OFFSET, "-23:59")] {
        let local = Timestamp::from_unix_seconds(instant.unix_seconds().saturating_add(offset));
        let ((year, ..), _) = local.fields();
        if (0..=9999).contains(&year) {
            out.extend([local.to_string().trim_end_matches('Z'), zone]);
            return Ok(());
        }
    }
    Err(beyond_the_calendar(instant))
}

fn push_quoted(out: &mut String, quote: char, characters: impl IntoIterator<Item = char>) {
    out.push(quote);
    for character in characters {
        match character {
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            '%' if quote == '"' => out.push_str("\\%"),
            _ if character == quote || character == '\\' => out.extend(['\\', character]),
            _ if is_unsafe_to_show(character) => {
                let (letter, digits) = if character > '\u{FFFF}' { ('U', 8) } else { ('u', 4) };
                out.push_str(&format!("\\{letter}{:0digits$X}", u32::from(character)));
            }
            _ => out.push(character),
        }
    }
    out.push(quote);
}

fn beyond_the_calendar(moment: impl std::fmt::Display) -> Error {
    refusal(format!("Rel writes only the years 0000 to 9999, so it cannot hold {moment}"))
}

fn refusal(message: String) -> Error {
    Error::new(Code::NotRepresentable, message)
}
