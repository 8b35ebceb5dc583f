/// Which cells are missing, a bit each. Cells past the last word are present.
#[derive(Clone, Debug, Default)]
pub(crate) struct Mask {
    words: Vec<u64>,
}

impl Mask {
    pub(crate) fn set_missing(&mut self, index: usize) {
        if self.words.len() <= index / 64 {
            self.words.resize(index / 64 + 1, 0);
        }
        self.words[index / 64] |= 1 << (index % 64);
    }

    #[inline]
    pub(crate) fn is_missing(&self, index: usize) -> bool {
        self.words.get(index / 64).is_some_and(|word| word >> (index % 64) & 1 == 1)
    }

    pub(crate) fn is_clear(&self) -> bool {
        self.words.is_empty()
    }

    pub(crate) fn missing(&self) -> impl Iterator<Item = usize> {
        (0..self.words.len() * 64).filter(|&index| self.is_missing(index))
    }
}

impl FromIterator<usize> for Mask {
    fn from_iter<I: IntoIterator<Item = usize>>(missing: I) -> Self {
        let mut mask = Self::default();
        missing.into_iter().for_each(|index| mask.set_missing(index));
        mask
    }
}
