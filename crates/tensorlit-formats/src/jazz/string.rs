//! Text as a Jazz string.

use std::fmt::Write;

use tensorlit_base::Result;

use super::{Spelling, not_in_jazz};

pub(super) fn push(out: &mut String, text: &str, spelling: Spelling) -> Result<()> {
    out.push('"');
    for byte in text.bytes() {
        let is_printable = (b' '..=b'~').contains(&byte);
        match (byte, spelling) {
            (0, _) => return Err(not_in_jazz("a string with a zero byte")),
            (_, Spelling::Classic) if !is_printable || b"\"\\%<>^`{|}".contains(&byte) => {
                _ = write!(out, "%{byte:02X}");
            }
            (b'"' | b'\\' | b'\t' | b'\n' | b'\r', _) => {
                out.extend(char::from(byte).escape_default())
            }
            _ if is_printable => out.push(byte.into()),
            _ => _ = write!(out, "\\x{byte:02X}"),
        }
    }
    out.push('"');
    Ok(())
}
