//! Blocks as hex: the bits of each cell, big-endian.

use tensorlit_base::{Code, Error, Result, Span, internal::quote};
use tensorlit_value::Bf16;

use super::buffer::Buffer;

/// Refuses all but hex digits. `span` is theirs, or that of the JSON string that holds them.
pub(super) fn check_digits(digits: &str, span: Span) -> Result<()> {
    // Without an early exit, the compiler checks many digits at once.
    if digits.bytes().fold(true, |is_hex, byte| is_hex & byte.is_ascii_hexdigit()) {
        return Ok(());
    }
    let mut faults = digits.match_indices(|digit: char| !digit.is_ascii_hexdigit());
    let (at, fault) = faults.next().unwrap_or_default();
    // A string has two quotes. If it has escapes too, its digits have no places of their own.
    let spare = span.range().len() - digits.len();
    let (start, is_exact) = (span.start() + spare / 2 + at, spare <= 2);
    let error = Error::new(Code::Syntax, format!("expected a hex digit, found {}", quote(fault)))
        .at(if is_exact { Span::new(start, start + fault.len()) } else { span });
    Err(error.with_help(match digits.get(..2) {
        Some("0x" | "0X") => "hex has no `0x` in front",
        _ => "a block is numbers in brackets, or hex",
    }))
}

/// Appends the cells that checked `digits` spell in the buffer's own width.
pub(super) fn push(buffer: &mut Buffer, digits: &str) {
    match buffer {
        Buffer::Double(cells) => cells.extend(words::<16>(digits).map(f64::from_bits)),
        Buffer::Float(cells) => {
            cells.extend(words::<8>(digits).map(|bits| f32::from_bits(bits as u32)))
        }
        Buffer::Bfloat16(cells) => {
            cells.extend(words::<4>(digits).map(|bits| Bf16::from_bits(bits as u16)));
        }
        Buffer::Int8(cells) => cells.extend(words::<2>(digits).map(|bits| bits as i8)),
    }
}

fn words<const DIGITS: usize>(digits: &str) -> impl Iterator<Item = u64> {
    // Letters have bit 6 set, and their low four bits count from 1.
    let nibble = |digit: u8| u64::from((digit & 0xF) + 9 * (digit >> 6));
    let (words, _) = digits.as_bytes().as_chunks::<DIGITS>();
    words.iter().map(move |word| word.iter().fold(0, |bits, &digit| bits << 4 | nibble(digit)))
}
