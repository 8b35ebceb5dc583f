//! Showing errors and warnings.

use std::{
    borrow::Cow,
    io::{self, IsTerminal, Write},
    process::ExitCode,
    sync::Arc,
};

use tensorlit::{Error, Source, Warning};

use crate::{REFUSED, json, output};

/// A person reads no more warnings than this; `--json` gives them all.
const MOST_WARNINGS: usize = 20;

/// Something that was read: the input, a kind or a global.
#[derive(Default)]
pub(crate) struct Document {
    pub(crate) name: String,
    pub(crate) bytes: Vec<u8>,
    pub(crate) is_binary: bool,
}

impl Document {
    /// The text that spans point into; nothing for binary data.
    pub(crate) fn decoded(&self) -> Cow<'_, str> {
        let bytes = if self.is_binary { &[][..] } else { &self.bytes };
        let unmarked = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
        tensorlit::decode_text(bytes).unwrap_or_else(|_| String::from_utf8_lossy(unmarked))
    }

    /// The fault, with its place in words where there is no line to show.
    fn placed(&self, fault: &Error) -> Error {
        match fault.span().filter(|_| self.is_binary) {
            Some(span) => {
                fault.clone().remarking(format_args!("see byte {} of {}", span.start(), self.name))
            }
            None => fault.clone(),
        }
    }
}

/// An error, and the document that its span points into.
pub(crate) struct Failure {
    error: Error,
    document: Arc<Document>,
}

impl Failure {
    pub(crate) fn within(error: Error, document: &Arc<Document>) -> Self {
        Self { error, document: Arc::clone(document) }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self { error, document: Arc::default() }
    }
}

pub(crate) struct Reporter {
    wants_json: bool,
    has_color: bool,
}

impl Reporter {
    pub(crate) fn new(wants_json: bool) -> Self {
        let forbids_color = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        Self { wants_json, has_color: io::stderr().is_terminal() && !forbids_color }
    }

    pub(crate) fn refuse(&self, Failure { error, document }: &Failure) -> ExitCode {
        let as_json = || json::Object::default().raw("error", json::diagnostic(error)).to_string();
        if !self.wants_json || output::write_line(None, &as_json()).is_err() {
            let text = document.decoded();
            tell(
                &Source::new(&document.name, &text)
                    .with_color(self.has_color)
                    .render_error(&document.placed(error)),
            );
        }
        REFUSED.into()
    }

    pub(crate) fn warn(&self, warnings: &[Warning], document: &Document) {
        if warnings.is_empty() {
            return;
        }
        let text = document.decoded();
        let source = Source::new(&document.name, &text).with_color(self.has_color);
        for warning in warnings.iter().take(MOST_WARNINGS) {
            tell(&source.render_warning(warning));
        }
        if warnings.len() > MOST_WARNINGS {
            tell(&format!("… and {} more warnings", warnings.len() - MOST_WARNINGS));
        }
    }
}

/// If standard error is closed too, there is no one left to tell.
fn tell(message: &str) {
    _ = writeln!(io::stderr(), "{message}");
}
