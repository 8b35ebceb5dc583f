use tensorlit_block::encode;
use tensorlit_kind::{CellType, Dialect, Kind, Size, Type};
use tensorlit_value::{Cells, Record, Tensor, Value};

pub(crate) fn tensor(shape: &[usize], cells: impl Into<Cells>) -> Value {
    Tensor::new(shape, cells).unwrap().into()
}

pub(crate) fn tuple<const N: usize>(items: [(&str, Value); N]) -> Value {
    Record::new(items).unwrap().into()
}

/// `[[1,2,3],[4,5,-6]]`: cells at 64, the buffer's header at 88.
pub(crate) fn matrix() -> Value {
    tensor(&[2, 3], vec![1, 2, 3, 4, 5, -6])
}

/// `["hi","","é"]`: offsets at 64, the buffer's header at 80, its 11 bytes at 92.
pub(crate) fn strings() -> Value {
    tensor(&[3], vec!["hi", "", "é"])
}

/// `n:7,s:"x"`: item headers at 64 and 104, names at 158 and 160, the items at 168 and 256.
pub(crate) fn pair() -> Value {
    tuple([("n", tensor(&[1], vec![7])), ("s", tensor(&[1], vec!["x"]))])
}

/// `pix:BYTE[w,h],y:SINGLE[h,3]`: item headers at 64 and 104, names from 158.
pub(crate) fn image_kind() -> Kind {
    let pix = Type::tensor(CellType::U8, ["w", "h"]);
    let y = Type::tensor(CellType::F32, [Size::from("h"), Size::from(3)]);
    Kind::new(Dialect::Jazz, Type::record([("pix", pix), ("y", y)]).unwrap()).unwrap()
}

/// The value's block with some fields changed, under a good hash.
pub(crate) fn patched(value: &Value, fields: &[(usize, i32)]) -> Vec<u8> {
    let mut bytes = encode(value).unwrap();
    for &(offset, field) in fields {
        bytes[offset..offset + 4].copy_from_slice(&field.to_le_bytes());
    }
    rehashed(bytes)
}

/// Gives the block its length and its hash, after bytes were added or removed.
pub(crate) fn resealed(mut bytes: Vec<u8>) -> Vec<u8> {
    let length = i32::try_from(bytes.len()).unwrap();
    bytes[48..52].copy_from_slice(&length.to_le_bytes());
    rehashed(bytes)
}

/// Computes MurmurHash64A a second way, a byte at a time.
pub(crate) fn rehashed(mut bytes: Vec<u8>) -> Vec<u8> {
    const M: u64 = 0xC6A4_A793_5BD1_E995;
    let mut hash = 76_493 ^ (bytes.len() as u64 - 64).wrapping_mul(M);
    for chunk in bytes[64..].chunks(8) {
        let mut word = chunk.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
        if chunk.len() == 8 {
            word = word.wrapping_mul(M);
            word = (word ^ word >> 47).wrapping_mul(M);
        }
        hash = (hash ^ word).wrapping_mul(M);
    }
    hash = (hash ^ hash >> 47).wrapping_mul(M);
    bytes[56..64].copy_from_slice(&(hash ^ hash >> 47).to_le_bytes());
    bytes
}
