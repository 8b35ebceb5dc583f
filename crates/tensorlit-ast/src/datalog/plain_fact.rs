//! The fast path: a whole fact at once, without tokens.
//!
//! It takes only what is plainly well formed: ASCII outside strings, and no comment or escape.
//! All else goes to the token path, which alone makes errors.

use smallvec::SmallVec;

use super::{Constant, ConstantKind, Fact};
use crate::Lexeme;

const CONTINUES_WORD: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0_u8;
    while byte.is_ascii() {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

/// Takes the fact at `offset` and moves past it, if it is a plain one.
#[inline]
pub(super) fn scan<'s>(source: &'s str, offset: &mut usize) -> Option<Fact<'s>> {
    let mut scanner = Scanner { source, at: *offset };
    scanner.skip_space();
    let predicate = scanner.word()?;
    scanner.eat(b'(').then_some(())?;
    let mut constants = SmallVec::new();
    loop {
        scanner.skip_space();
        constants.push(scanner.constant()?);
        if !scanner.eat(b',') {
            break;
        }
    }
    scanner.eat(b')').then_some(())?;
    let is_retraction = scanner.eat(b'~');
    (is_retraction || scanner.eat(b'.')).then_some(())?;
    *offset = scanner.at;
    Some(Fact { predicate, is_retraction, constants })
}

struct Scanner<'s> {
    source: &'s str,
    at: usize,
}

impl<'s> Scanner<'s> {
    #[inline(always)]
    fn peek(&self) -> Option<u8> {
        self.source.as_bytes().get(self.at).copied()
    }

    #[inline(always)]
    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    #[inline(always)]
    fn skip(&mut self, is_wanted: impl Fn(u8) -> bool) {
        while self.peek().is_some_and(&is_wanted) {
            self.at += 1;
        }
    }

    #[inline(always)]
    fn skip_space(&mut self) {
        self.skip(|byte| matches!(byte, b' ' | b'\n' | b'\r' | b'\t'));
    }

    #[inline(always)]
    fn since(&self, start: usize) -> Option<Lexeme<'s>> {
        Some(Lexeme::new(self.source.get(start..self.at)?, start))
    }

    #[inline(always)]
    fn word(&mut self) -> Option<Lexeme<'s>> {
        let start = self.at;
        self.peek()?.is_ascii_lowercase().then_some(())?;
        self.skip(|byte| CONTINUES_WORD[usize::from(byte)]);
        self.since(start)
    }

    #[inline(always)]
    fn constant(&mut self) -> Option<Constant<'s>> {
        let start = self.at;
        let kind = match self.peek()? {
            b'a'..=b'z' => {
                self.word()?;
                if self.eat(b':') {
                    self.peek()?.is_ascii_alphabetic().then_some(())?;
                    self.skip(|byte| CONTINUES_WORD[usize::from(byte)]);
                }
                ConstantKind::of_word(self.since(start)?.text())
            }
            b'"' => {
                self.at += 1;
                self.skip(|byte| byte != b'"' && byte != b'\\');
                self.eat(b'"').then_some(ConstantKind::String)?
            }
            _ => self.number()?,
        };
        Some(Constant { kind, lexeme: self.since(start)? })
    }

    #[inline(always)]
    fn number(&mut self) -> Option<ConstantKind> {
        self.signed_digits()?;
        if !self.eat(b'.') {
            return Some(ConstantKind::Integer);
        }
        self.digits()?;
        if !self.eat(b'e') && !self.eat(b'E') {
            return Some(ConstantKind::Decimal);
        }
        self.signed_digits().map(|()| ConstantKind::Float)
    }

    #[inline(always)]
    fn signed_digits(&mut self) -> Option<()> {
        self.at += usize::from(matches!(self.peek()?, b'+' | b'-'));
        self.digits()
    }

    #[inline(always)]
    fn digits(&mut self) -> Option<()> {
        let start = self.at;
        self.skip(|byte| byte.is_ascii_digit());
        (self.at > start).then_some(())
    }
}
