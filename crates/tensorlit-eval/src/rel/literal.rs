//! Numbers, dates and instants.

use tensorlit_ast::Lexeme;
use tensorlit_base::{Code, Result};
use tensorlit_value::{Date, Scalar, Timestamp};

use super::definitions::about;
use crate::number;

pub(super) fn integer(digits: Lexeme<'_>) -> Result<Scalar> {
    let integer = number::parse(digits.text()).map(Scalar::I64);
    integer.ok_or_else(|| about(Code::OutOfRange, digits, "does not fit Int64"))
}

/// Whether the digits are those of the least Int64, which fit only with their sign.
pub(super) fn is_least_integer(digits: Lexeme<'_>) -> bool {
    number::parse(digits.text()) == Some(i64::MIN.unsigned_abs())
}

pub(super) fn float(text: Lexeme<'_>) -> Result<Scalar> {
    let float = number::parse(text.text()).map(Scalar::F64);
    float.ok_or_else(|| about(Code::OutOfRange, text, "does not fit Float64"))
}

/// The day that `YYYY-MM-DD` names, if there is one.
pub(super) fn date(text: &str) -> Option<Date> {
    Date::from_ymd(text.get(..4)?.parse().ok()?, pair(text, 5)?, pair(text, 8)?)
}

/// The instant that `YYYY-MM-DDThh:mm:ss` and a zone name, if there is one.
pub(super) fn instant(text: &str) -> Option<Timestamp> {
    let (local, zone) = text.split_at_checked("YYYY-MM-DDThh:mm:ss".len())?;
    let [hour, minute, second] = [pair(local, 11)?, pair(local, 14)?, pair(local, 17)?];
    let local = Timestamp::from_date_and_time(date(local)?, hour, minute, second)?;
    let (hours, minutes) = if zone == "Z" { (0, 0) } else { (pair(zone, 1)?, pair(zone, 4)?) };
    let ahead = Timestamp::from_date_and_time(Date::default(), hours, minutes, 0)?.unix_seconds();
    let ahead = if zone.starts_with('-') { -ahead } else { ahead };
    Some(Timestamp::from_unix_seconds(local.unix_seconds() - ahead))
}

/// The two digits at `start`.
fn pair(text: &str, start: usize) -> Option<u8> {
    text.get(start..start + 2)?.parse().ok()
}
