//! MurmurHash64A, with Jazz's seed.

const SEED: u64 = 76_493;
const MULTIPLIER: u64 = 0xC6A4_A793_5BD1_E995;

pub(crate) fn hash64(bytes: &[u8]) -> u64 {
    let scale = |word: u64| word.wrapping_mul(MULTIPLIER);
    let fold = |word: u64| word ^ (word >> 47);

    let (words, tail) = bytes.as_chunks();
    let mut hash = SEED ^ scale(bytes.len() as u64);
    for &word in words {
        hash = scale(hash ^ scale(fold(scale(u64::from_le_bytes(word)))));
    }
    if !tail.is_empty() {
        let mut word = [0; 8];
        word[..tail.len()].copy_from_slice(tail);
        hash = scale(hash ^ u64::from_le_bytes(word));
    }
    fold(scale(fold(hash)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn known_hashes() {
        assert_eq!(hash64(b""), 0xBCEB_B9E2_E0FE_0786);
        assert_eq!(hash64(b"tensorlit"), 0xE274_5E38_B643_8E33);
    }
}
