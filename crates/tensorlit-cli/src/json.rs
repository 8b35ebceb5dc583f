//! The pieces of `--json` output.

use std::fmt::{self, Display};

use tensorlit::{Error, Span, Warning, internal::push_json_string};

/// A JSON object, with its members in the order in which they were added.
#[derive(Default)]
pub(crate) struct Object(Vec<(String, String)>);

impl Object {
    /// Adds a member whose value prints as JSON.
    pub(crate) fn raw(mut self, key: &str, json: impl Display) -> Self {
        self.0.push((string(key), json.to_string()));
        self
    }

    pub(crate) fn text(self, key: &str, text: impl Display) -> Self {
        self.raw(key, string(&text.to_string()))
    }

    pub(crate) fn text_if_any(self, key: &str, text: Option<impl Display>) -> Self {
        text.into_iter().fold(self, |object, text| object.text(key, text))
    }

    pub(crate) fn list(self, key: &str, items: impl IntoIterator<Item = Self>) -> Self {
        let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
        self.raw(key, format_args!("[{}]", items.join(",")))
    }

    pub(crate) fn span(self, span: Option<Span>) -> Self {
        span.into_iter()
            .fold(self, |object, span| object.raw("start", span.start()).raw("end", span.end()))
    }

    /// The text before and after the value of a member `key`, if there is one, that stands between
    /// these members and the `later` ones. Neither object is empty.
    pub(crate) fn around(&self, key: Option<&str>, later: &Self) -> (String, String) {
        let (earlier, later) = (self.to_string(), later.to_string());
        let key = key.map(|key| format!(",{}:", string(key))).unwrap_or_default();
        (format!("{}{key}", &earlier[..earlier.len() - 1]), format!(",{}", &later[1..]))
    }

    pub(crate) fn warnings(self, warnings: &[Warning]) -> Self {
        self.list("warnings", warnings.iter().map(|warning| diagnostic(&warning.clone().into())))
    }
}

impl Display for Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("{")?;
        for (index, (key, value)) in self.0.iter().enumerate() {
            write!(f, "{}{key}:{value}", if index == 0 { "" } else { "," })?;
        }
        f.write_str("}")
    }
}

pub(crate) fn diagnostic(fault: &Error) -> Object {
    Object::default()
        .text("code", fault.code())
        .text("message", fault)
        .span(fault.span())
        .text_if_any("path", fault.path())
        .text_if_any("help", fault.help())
}

fn string(text: &str) -> String {
    let mut json = String::new();
    push_json_string(&mut json, text);
    json
}
