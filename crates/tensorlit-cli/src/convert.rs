//! `tensorlit convert`.

use std::process::ExitCode;

use tensorlit::{Code, Error, Format, Writer};

use crate::{
    args::Convert,
    input::{Input, Loaded},
    output,
    report::{Failure, Reporter},
};

pub(crate) fn run(args: &Convert, reporter: &Reporter) -> Result<ExitCode, Failure> {
    let path = args.common.output.as_deref();
    let to_terminal = output::is_terminal(path);
    if args.to.is_binary() && to_terminal {
        let error =
            Error::new(Code::Usage, format!("{} is binary, and the output is a terminal", args.to));
        return Err(error.with_help("write to a file with `-o`, or to a pipe").into());
    }
    if args.rendering.is_some() && args.to != Format::VespaJson {
        return Err(Error::new(Code::Usage, "`--rendering` needs `--to vespa-json`").into());
    }
    let Loaded { parsed, document, warnings } = Input::open(&args.common)?.read()?;
    reporter.warn(&warnings, &document);
    drop(document);

    let writer = Writer::new(args.to).with_limits(args.common.limits());
    let written = writer.with_rendering(args.rendering.unwrap_or_default()).write(&parsed)?;
    reporter.warn(written.warnings(), &Default::default());
    match written.text() {
        // A Vespa label has no escapes, so it can hold anything.
        Some(text) if to_terminal => output::write_line(path, &output::harmless(text))?,
        Some(text) => output::write_line(path, text.strip_suffix('\n').unwrap_or(text))?,
        None => output::write(path, &[written.bytes()])?,
    }
    Ok(ExitCode::SUCCESS)
}
