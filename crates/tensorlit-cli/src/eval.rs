//! `tensorlit eval`.

use std::process::ExitCode;

use tensorlit::{Kind, Value, Warning, internal::push_json};

use crate::{
    args::Eval,
    input::{Input, Loaded},
    json::Object,
    output,
    report::{Failure, Reporter},
};

pub(crate) fn run(args: &Eval, reporter: &Reporter) -> Result<ExitCode, Failure> {
    let common = &args.common;
    let mut input = Input::open(common)?;
    let dialect = input.kind_dialect();
    if args.kind_only
        && common.kind.is_none()
        && common.kind_file.is_none()
        && let Some(Ok(kind)) = input.type_by_header(dialect)?.map(|ty| Kind::new(dialect, ty))
    {
        return show(args, &kind, None, &[]);
    }
    let Loaded { parsed, document, warnings } = input.read()?;
    let mut kind = parsed.kind()?;
    if args.kind_only && common.kind_from.is_some() && kind.dialect() != dialect {
        kind = parsed.value().kind(dialect)?;
    }
    if !common.json {
        reporter.warn(&warnings, &document);
    }
    let value = Some(parsed.value()).filter(|value| !args.kind_only && value.as_kind().is_none());
    show(args, &kind, value, &warnings)
}

fn show(
    args: &Eval,
    kind: &Kind,
    value: Option<&Value>,
    warnings: &[Warning],
) -> Result<ExitCode, Failure> {
    let path = args.common.output.as_deref();
    // The value may be huge, so its text is made once and never joined to the rest.
    let mut shown = String::new();
    match value {
        Some(value) if output::is_terminal(path) && !args.common.json => {
            shown = format!("{value:#}")
        }
        Some(value) => push_json(&mut shown, value),
        None => {}
    }
    let (before, after) = if args.common.json {
        let before = Object::default().text("type", kind);
        before.around(value.map(|_| "value"), &Object::default().warnings(warnings))
    } else if value.is_some() {
        (format!("{}\n", output::harmless(&kind.to_string())), String::new())
    } else {
        (output::harmless(&format!("{kind:#}")).into_owned(), String::new())
    };
    output::write(path, &[before.as_bytes(), shown.as_bytes(), after.as_bytes(), b"\n"])?;
    Ok(ExitCode::SUCCESS)
}
