//! A short classic tuple in one pass, where building a tree would cost more than all its cells.
//!
//! Like the run scanner it takes only what is plainly well-formed, and explains nothing.

use smallvec::SmallVec;
use tensorlit_base::{Limit, Limits};
use tensorlit_kind::internal::jazz::{MAX_ITEMS, MAX_NAME_LENGTH, MAX_RANK};
use tensorlit_lexer::run::{Syntax, scan};
use tensorlit_value::{
    Cell, Cells, Record, Tensor, Value,
    internal::{Names, Strings},
};

use super::string::Escapes;
use crate::number::{self, Number};

/// In a longer text the tree's cost is lost among the cells, and a late fault would waste more.
const LONGEST: usize = 512;

/// Reads items that are each a number, a run of numbers, or a string without escapes.
#[inline]
pub(super) fn read(text: &str, limits: &Limits) -> Option<Record> {
    if text.len() > LONGEST {
        return None;
    }
    let mut scanner = Scanner { text, at: 0, max_rank: MAX_RANK.min(limits.get(Limit::Depth)) };
    let (mut names, mut values) = (SmallVec::<[&str; 8]>::new(), SmallVec::<[Value; 4]>::new());
    while names.len() < MAX_ITEMS {
        names.push(scanner.name()?);
        values.push(scanner.tensor()?.into());
        if scanner.at == text.len() {
            return Some(Record::from_parts(Names::new(&names).ok()?, super::shared(&mut values)));
        }
        scanner.separator(b",;")?;
    }
    None
}

struct Scanner<'s> {
    text: &'s str,
    at: usize,
    max_rank: usize,
}

impl<'s> Scanner<'s> {
    #[inline]
    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    #[inline]
    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> Option<&'s str> {
        let start = self.at;
        while self.peek().is_some_and(&wanted) {
            self.at += 1;
        }
        self.text.get(start..self.at)
    }

    /// One of `marks`, and a space if there is one.
    #[inline]
    fn separator(&mut self, marks: &[u8]) -> Option<()> {
        self.peek().filter(|mark| marks.contains(mark))?;
        self.at += 1;
        self.at += usize::from(self.peek() == Some(b' '));
        Some(())
    }

    #[inline]
    fn name(&mut self) -> Option<&'s str> {
        self.peek().filter(u8::is_ascii_alphabetic)?;
        let name = self.take_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_')?;
        self.separator(b":").filter(|()| name.len() <= MAX_NAME_LENGTH).map(|()| name)
    }

    #[inline]
    fn tensor(&mut self) -> Option<Tensor> {
        match self.peek()? {
            b'[' => self.run(),
            b'"' => self.string().map(Tensor::from),
            b'-' | b'0'..=b'9' => self.number().map(Tensor::from),
            _ => None,
        }
    }

    #[inline]
    fn run(&mut self) -> Option<Tensor> {
        fn cells<T: Number + Cell>(text: &str, run: &tensorlit_ast::Run) -> Option<Vec<T>> {
            let mut cells = Vec::new();
            number::read_run(text, run, &mut cells).ok().map(|()| cells)
        }
        let run = scan(self.text, self.at, Syntax::new().max_rank(self.max_rank))?;
        self.at = run.range().end;
        let cells = if run.has_fraction() {
            cells::<f64>(self.text, &run)?.into()
        } else {
            integers(cells(self.text, &run)?)?
        };
        if run.shape().len() == 1 {
            return Some(cells.into());
        }
        Tensor::new(run.shape().collect::<SmallVec<[usize; MAX_RANK]>>(), cells).ok()
    }

    #[inline]
    fn number(&mut self) -> Option<Cells> {
        let literal = self.take_while(|byte| matches!(byte, b'-' | b'.' | b'0'..=b'9'))?;
        if literal.as_bytes().contains(&b'.') {
            Some(vec![number::parse::<f64>(literal)?].into())
        } else {
            integers(vec![number::parse(literal)?])
        }
    }

    #[inline]
    fn string(&mut self) -> Option<Cells> {
        self.at += 1;
        let body = self.take_while(|byte| Escapes::Percent.is_plain(byte))?;
        self.peek().filter(|&byte| byte == b'"')?;
        self.at += 1;
        let mut strings = Strings::with_capacity(1, body.len());
        strings.push(body);
        Some(strings.into())
    }
}

/// The cells, unless one is the NA pattern.
#[inline]
fn integers(cells: Vec<i32>) -> Option<Cells> {
    cells.iter().all(|&cell| cell != i32::MIN).then(|| cells.into())
}
