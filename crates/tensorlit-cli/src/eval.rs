//! `tensorlit eval`.

use std::process::ExitCode;

use tensorlit::{Kind, Value, Warning};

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
    let report = if args.common.json {
        let object = Object::default().text("type", kind);
        value
            .into_iter()
            .fold(object, |object, value| object.raw("value", value))
            .warnings(warnings)
            .to_string()
    } else if let Some(value) = value {
        let value =
            if output::is_terminal(path) { format!("{value:#}") } else { value.to_string() };
        format!("{}\n{value}", output::harmless(&kind.to_string()))
    } else {
        output::harmless(&format!("{kind:#}")).into_owned()
    };
    output::write_line(path, &report)?;
    Ok(ExitCode::SUCCESS)
}
