//! Telling the user which other dialect reads what the default one refused.

use tensorlit::{Code, Dialect, Error, Format, Limit, Limits, Reader};

/// The steps that another dialect may take to show that it reads the text.
const STEPS_FOR_A_GUESS: usize = 1_000_000;

/// Jazz's `error`, naming a format that reads the text if there is one.
pub(crate) fn with_other_format(error: Error, bytes: &[u8], limits: Limits) -> Error {
    use Format::{Datalog, JazzModern, Json, Rel, Rexl, Vespa, VespaJson};
    if error.code() != Code::JazzInvalidChar || bytes.trim_ascii().is_empty() {
        return error;
    }
    let limits = limits.with(Limit::Steps, STEPS_FOR_A_GUESS);
    let reads = |&format: &Format| Reader::new(format).with_limits(limits).read(bytes).is_ok();
    let other = [JazzModern, Vespa, VespaJson, Json, Rexl, Rel, Datalog].into_iter().find(reads);
    with_option(error, other.map(|format| format!("--from {format}")))
}

/// A kind's `error`, naming a dialect that reads the kind if there is one.
pub(crate) fn with_other_dialect(error: Error, bytes: &[u8], limits: Limits) -> Error {
    let reads =
        |&&dialect: &&Dialect| Reader::new(dialect).with_limits(limits).read_kind(bytes).is_ok();
    let other = Dialect::ALL.iter().filter(|_| !bytes.trim_ascii().is_empty()).find(reads);
    with_option(error, other.map(|dialect| format!("--kind-from {dialect}")))
}

fn with_option(error: Error, option: Option<String>) -> Error {
    match option {
        Some(option) => error.remarking(format_args!("the text reads with `{option}`")),
        None => error,
    }
}
