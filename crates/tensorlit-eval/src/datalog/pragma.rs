//! The settings in force.

use tensorlit_ast::datalog::{Pragma, Setting};
use tensorlit_base::{Code, Error, Result, Span, internal::quote};
use tensorlit_value::Scalar;

/// The features that are on, one bit each.
#[derive(Clone, Copy, Default)]
pub(super) struct Settings(u32);

impl Settings {
    #[inline]
    pub(super) fn has(self, setting: Setting) -> bool {
        self.0 >> setting as u32 & 1 == 1
    }

    /// Refuses `what`, at `span`, unless its feature is on.
    #[inline]
    pub(super) fn require(self, feature: Setting, what: &str, span: Span) -> Result<()> {
        if self.has(feature) { Ok(()) } else { Err(not_enabled(feature, what, span)) }
    }

    /// Like [`require`](Self::require), for the features that only `strict` asks for.
    pub(super) fn require_if_strict(self, feature: Setting, what: &str, span: Span) -> Result<()> {
        if self.has(Setting::Strict) { self.require(feature, what, span) } else { Ok(()) }
    }

    pub(super) fn apply(&mut self, pragma: &Pragma<'_>, value: Option<Scalar>) -> Result<()> {
        let (setting, name) = (pragma.setting, quote(pragma.name.text()));
        let span = pragma.value.map_or(pragma.name, |value| value.lexeme).span();
        let refuse = |code, wanted: &str| {
            Err(Error::new(code, format!("the pragma {name} takes {wanted}")).at(span))
        };
        let bit = 1 << setting as u32;
        match (setting, value) {
            (Setting::Base, Some(Scalar::Text(uri))) if has_scheme(&uri) => {}
            (Setting::Base, Some(Scalar::Text(_))) => {
                return refuse(Code::DatalogInvalidUri, "a URI with a scheme, such as `file:`");
            }
            (Setting::Results, Some(Scalar::Text(form))) => {
                if !matches!(&*form, "native" | "tabular") {
                    return refuse(Code::DatalogInvalidValueForType, "`native` or `tabular`");
                }
            }
            (Setting::Base | Setting::Results, None) => {
                return refuse(Code::DatalogMissingValue, "a value");
            }
            (Setting::Base | Setting::Results, _) => {
                return refuse(Code::DatalogInvalidType, "a string");
            }
            (_, None | Some(Scalar::Bool(true))) => self.0 |= bit,
            (_, Some(Scalar::Bool(false))) => self.0 &= !bit,
            _ => return refuse(Code::DatalogInvalidType, "`true` or `false`"),
        }
        Ok(())
    }
}

fn has_scheme(uri: &str) -> bool {
    let is_in_scheme = |c: char| c.is_ascii_alphanumeric() || matches!(c, '+' | '-' | '.');
    uri.starts_with(|first: char| first.is_ascii_alphabetic())
        && uri.trim_start_matches(is_in_scheme).starts_with(':')
}

#[cold]
fn not_enabled(feature: Setting, what: &str, span: Span) -> Error {
    let name = feature.name();
    Error::new(Code::DatalogFeatureNotEnabled, format!("{what} needs the feature `{name}`"))
        .at(span)
        .with_help(format!("put `.pragma {name}.` at the start"))
}
