//! Fitting a value to what a dialect or format has.

use std::borrow::Cow;

use tensorlit_base::internal::Result;
use tensorlit_kind::{Dialect, Kind};

use crate::{Value, check::kind_error};

pub(crate) fn reshape_for_kind<'v>(value: &'v Value, _kind: &Kind) -> Result<Cow<'v, Value>> {
    Ok(Cow::Borrowed(value))
}

pub(crate) fn own_kind(value: &Value, dialect: Dialect) -> Result<Kind> {
    Kind::new(dialect, value.ty()).map_err(kind_error)
}

/// The narrowest of `types` that holds these cells.
pub fn reshape() {}
