//! Buffers compressed with LZ4 or zstd.

use std::io::{self, Read};

use arrow_buffer::Buffer;
use arrow_ipc::CompressionType;
use tensorlit_base::{Code, Error, Result};

use crate::arrow::{
    budget::Budget,
    fault::{corrupt, malformed},
};

/// In place of a length: the bytes follow as they are.
const NOT_COMPRESSED: i64 = -1;
/// About how much memory is cleared in one step.
const CLEARED_BYTES_PER_STEP: usize = 512;

/// The content of a buffer that starts with its uncompressed length.
pub(super) fn decompress(
    codec: CompressionType,
    bytes: &[u8],
    budget: &mut Budget,
) -> Result<Buffer> {
    let (claimed, packed) =
        bytes.split_first_chunk().ok_or_else(|| corrupt("a compressed buffer lacks its length"))?;
    let length = match i64::from_le_bytes(*claimed) {
        NOT_COMPRESSED => return Ok(packed.into()),
        0 => return Ok(Buffer::default()),
        claimed => usize::try_from(claimed)
            .map_err(|_| corrupt(format!("a compressed buffer claims {claimed} bytes")))?,
    };
    budget.inflate(length.saturating_sub(packed.len()))?;
    let content = match codec {
        CompressionType::LZ4_FRAME => {
            budget.step(lz4_block_size(packed) / CLEARED_BYTES_PER_STEP)?;
            read_past(lz4_flex::frame::FrameDecoder::new(packed), length)
        }
        CompressionType::ZSTD => {
            zstd::Decoder::with_buffer(packed).and_then(|decoder| read_past(decoder, length))
        }
        _ => {
            let message = format!("the compression {codec:?} is neither LZ4 nor zstd");
            return Err(Error::new(Code::Unsupported, message));
        }
    };
    let content = content.map_err(|cause| malformed("a compressed buffer", cause))?;
    if content.len() != length {
        return Err(corrupt(format!(
            "a compressed buffer does not have the {length} bytes that it claims"
        )));
    }
    Ok(Buffer::from_vec(content))
}

/// Reads up to one byte more than `length`, taking memory only as the bytes come.
fn read_past(decoder: impl Read, length: usize) -> io::Result<Vec<u8>> {
    let mut content = Vec::new();
    decoder.take(length as u64 + 1).read_to_end(&mut content)?;
    content.shrink_to_fit();
    Ok(content)
}

/// The memory that the decoder clears for a frame, however little the frame holds.
fn lz4_block_size(frame: &[u8]) -> usize {
    match frame {
        [0x04, 0x22, 0x4D, 0x18, _, descriptor, ..] => 256 << (2 * (descriptor >> 4 & 7)),
        _ => 8 << 20,
    }
}
