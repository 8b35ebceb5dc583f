//! The parts that all blocks have: header, padding, string buffer and hash.

use tensorlit_base::Result;

use super::refusal;
use crate::{
    hash::hash64,
    layout::{ALIGNMENT, MAX_BYTES, buffer, cell_width, header},
};

/// Bytes that were measured to fit a block, so that every size and offset fits its field.
pub(super) struct Output {
    pub(super) bytes: Vec<u8>,
}

/// The bytes of a block of `count` cells, up to the end of its string buffer.
pub(super) fn measure(code: i32, count: usize, buffer_size: usize) -> u64 {
    let cells = (count as u64 * cell_width(code) as u64).next_multiple_of(ALIGNMENT as u64);
    (header::BYTES + buffer::HEADER_BYTES) as u64 + cells + buffer_size as u64
}

pub(super) fn check_size(bytes: u64) -> Result<usize> {
    usize::try_from(bytes).ok().filter(|&bytes| bytes <= MAX_BYTES).ok_or_else(|| {
        refusal(format!("a block has at most {MAX_BYTES} bytes, but this needs {bytes}"))
    })
}

/// Sets a field, or several that follow one another.
pub(super) fn set(bytes: &mut [u8], offset: usize, values: &[i32]) {
    for (field, value) in bytes[offset..].as_chunks_mut().0.iter_mut().zip(values) {
        *field = value.to_le_bytes();
    }
}

impl Output {
    pub(super) fn new(bytes: u64) -> Result<Self> {
        Ok(Self { bytes: Vec::with_capacity(check_size(bytes)?) })
    }

    /// Starts a block, and gives its place for [`seal`](Self::seal).
    pub(super) fn open(&mut self, code: i32, count: usize, strides: &[i32]) -> usize {
        let mut fields = [0; header::BYTES];
        set(&mut fields, header::CELL_TYPE, &[code]);
        set(&mut fields, header::SIZE, &[count as i32]);
        set(&mut fields, header::RANK, &[strides.len() as i32]);
        set(&mut fields, header::STRIDES, strides);
        self.bytes.extend_from_slice(&fields);
        self.bytes.len() - header::BYTES
    }

    pub(super) fn align(&mut self) {
        self.bytes.resize(self.bytes.len().next_multiple_of(ALIGNMENT), 0);
    }

    /// Ends the cells, and appends a string buffer of `size` bytes. `push_strings` appends what lies
    /// between the first string's offset and `last_idx`.
    pub(super) fn push_buffer(
        &mut self,
        stop_check: bool,
        last_idx: usize,
        size: usize,
        push_strings: impl FnOnce(&mut Vec<u8>),
    ) {
        let mut fields = [0; buffer::HEADER_BYTES + buffer::FIRST_STRING];
        fields[buffer::STOP_CHECK] = stop_check.into();
        set(&mut fields, buffer::LAST_IDX, &[last_idx as i32]);
        set(&mut fields, buffer::BUFFER_SIZE, &[size as i32]);
        self.align();
        self.bytes.extend_from_slice(&fields);
        push_strings(&mut self.bytes);
        self.bytes.resize(self.bytes.len() + (size - last_idx), 0);
    }

    /// Ends the block that starts at `start`.
    pub(super) fn seal(&mut self, start: usize, has_na: bool) {
        let (fields, body) = self.bytes[start..].split_at_mut(header::BYTES);
        set(fields, header::TOTAL_BYTES, &[(header::BYTES + body.len()) as i32]);
        fields[header::HAS_NA] = has_na.into();
        fields[header::HASH..].copy_from_slice(&hash64(body).to_le_bytes());
    }
}
