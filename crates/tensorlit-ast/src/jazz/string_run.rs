//! The fast path for strings: a whole row of them as one node.

use std::iter;

use tensorlit_base::Span;

use crate::Lexeme;

/// A row of one or more strings, such as `["a", "b"]`, none of which has a backslash.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StringRun<'s> {
    row: Lexeme<'s>,
    count: usize,
}

impl<'s> StringRun<'s> {
    /// Takes the row that opens at `start`, if only `,` or `, ` stands between its strings.
    pub(super) fn scan(source: &'s str, start: usize) -> Option<Self> {
        let text = source.get(start..).filter(|text| text.starts_with("[\""))?;
        for (count, (_, close)) in (1..).zip(quote_pairs(text.as_bytes())) {
            match text.as_bytes()[close + 1..] {
                [b',', b'"', ..] | [b',', b' ', b'"', ..] => {}
                // A backslash may hide a quote, which only the lexer can tell.
                [b']', ..] if !text[..close].contains('\\') => {
                    return Some(Self { row: Lexeme::new(&text[..close + 2], start), count });
                }
                _ => break,
            }
        }
        None
    }

    /// The whole row, with its brackets.
    pub fn lexeme(&self) -> Lexeme<'s> {
        self.row
    }

    /// How many strings there are.
    pub fn count(&self) -> usize {
        self.count
    }

    /// What stands between the quotes of each string.
    #[inline]
    pub fn cells(&self) -> impl Iterator<Item = Lexeme<'s>> + use<'s> {
        let (text, start) = (self.row.text(), self.span().start());
        quote_pairs(text.as_bytes())
            .map(move |(open, close)| Lexeme::new(&text[open + 1..close], start + open + 1))
    }

    pub(super) fn span(&self) -> Span {
        self.row.span()
    }
}

/// The offsets of the quotes, two at a time. Bit masks find them without a branch for each byte.
#[inline]
fn quote_pairs(text: &[u8]) -> impl Iterator<Item = (usize, usize)> {
    let (mut searched, mut mask) = (0, 0_u64);
    let mut next_quote = move || {
        while mask == 0 {
            mask = quote_mask(text.get(searched..)?);
            searched += 64;
        }
        let offset = searched - 64 + mask.trailing_zeros() as usize;
        mask &= mask - 1;
        Some(offset)
    };
    iter::from_fn(move || Some((next_quote()?, next_quote()?)))
}

/// A bit for each of the first 64 bytes, set if it is a quote.
fn quote_mask(text: &[u8]) -> u64 {
    let Some(block) = text.first_chunk::<64>() else {
        return text.iter().rev().fold(0, |mask, &byte| mask << 1 | u64::from(byte == b'"'));
    };
    // The comparisons compile to vectors; a multiplication then gathers eight flags into a byte.
    let flags = block.map(|byte| u8::from(byte == b'"'));
    let gather =
        |&word: &[u8; 8]| u64::from_le_bytes(word).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags.as_chunks().0.iter().rev().fold(0, |mask, word| mask << 8 | gather(word))
}
