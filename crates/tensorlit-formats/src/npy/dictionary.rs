//! The Python dictionary in a header: `{'descr': '<f4', 'fortran_order': False, 'shape': (2, 3)}`.

use std::borrow::Cow;

use tensorlit_base::{Code, Error, Limit, Limits, Result, internal::quote};

pub(super) struct Dictionary<'a> {
    pub(super) descr: Cow<'a, str>,
    pub(super) fortran_order: bool,
    pub(super) shape: Vec<usize>,
}

impl<'a> Dictionary<'a> {
    /// Parses `text`, which stands at `start` in its file.
    pub(super) fn parse(text: &'a [u8], start: usize, limits: &Limits) -> Result<Self> {
        let mut parser = Parser { rest: text, end: start + text.len() };
        let (mut descr, mut fortran_order, mut shape) = (None, None, None);
        parser.expect("{")?;
        while !parser.eat("}") {
            let key = parser.string()?;
            parser.expect(":")?;
            let is_repeated = match &*key {
                "descr" => descr.replace(parser.descr()?).is_some(),
                "fortran_order" => fortran_order.replace(parser.boolean()?).is_some(),
                "shape" => shape.replace(parser.shape(limits)?).is_some(),
                _ => return Err(bad_key("has the unknown key", &key)),
            };
            if is_repeated {
                return Err(bad_key("repeats the key", &key));
            }
            if !parser.eat(",") {
                parser.expect("}")?;
                break;
            }
        }
        parser.rest = parser.rest.trim_ascii_start();
        if !parser.rest.is_empty() {
            return Err(parser.expected("nothing but blanks after the `}`"));
        }
        let lacks = |key| bad_key("lacks the key", key);
        Ok(Self {
            descr: descr.ok_or_else(|| lacks("descr"))?,
            fortran_order: fortran_order.ok_or_else(|| lacks("fortran_order"))?,
            shape: shape.ok_or_else(|| lacks("shape"))?,
        })
    }
}

fn bad_key(fault: &str, key: &str) -> Error {
    Error::new(Code::Corrupt, format!("the npy header {fault} {}", quote(key)))
}

struct Parser<'a> {
    rest: &'a [u8],
    /// Where the header ends in its file.
    end: usize,
}

impl<'a> Parser<'a> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_ascii_start();
        self.rest.strip_prefix(token.as_bytes()).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&quote(token))) }
    }

    fn expected(&self, what: &str) -> Error {
        let found = match self.rest.trim_ascii_end() {
            [] => "its end".to_owned(),
            rest => quote(&String::from_utf8_lossy(&rest[..rest.len().min(24)])),
        };
        let message = format!("the npy header is malformed: expected {what}, found {found}");
        Error::new(Code::Corrupt, message).at(self.end - self.rest.len()..self.end)
    }

    /// No key and no dtype that we read has an escape or a character outside ASCII.
    fn string(&mut self) -> Result<Cow<'a, str>> {
        // Python 2 may have written a prefix.
        self.eat("u");
        if let [mark @ (b'\'' | b'"'), body @ ..] = self.rest
            && let Some(length) = memchr::memchr(*mark, body)
        {
            self.rest = &body[length + 1..];
            return Ok(String::from_utf8_lossy(&body[..length]));
        }
        Err(self.expected("a quoted string"))
    }

    fn descr(&mut self) -> Result<Cow<'a, str>> {
        if self.eat("[") || self.eat("(") {
            return Err(Error::new(Code::Unsupported, "structured arrays are not supported")
                .with_help(
                    "save each field as an array of its own, or the table as an Arrow file",
                ));
        }
        self.string()
    }

    fn boolean(&mut self) -> Result<bool> {
        let truth = self.eat("True");
        if truth || self.eat("False") { Ok(truth) } else { Err(self.expected("`True` or `False`")) }
    }

    fn shape(&mut self, limits: &Limits) -> Result<Vec<usize>> {
        let mut shape = Vec::new();
        self.expect("(")?;
        while !self.eat(")") {
            shape.push(self.size()?);
            limits.check(Limit::Depth, shape.len())?;
            // `(3)` is no tuple.
            if shape.len() > 1 && self.eat(")") {
                break;
            }
            self.expect(",")?;
        }
        Ok(shape)
    }

    fn size(&mut self) -> Result<usize> {
        let count = self.rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let (digits, rest) = self.rest.split_at(count);
        let size = str::from_utf8(digits).ok().and_then(|digits| digits.parse().ok());
        let size = size.ok_or_else(|| self.expected("the size of an axis"))?;
        // Python 2 marked long integers.
        self.rest = rest.strip_prefix(b"L").unwrap_or(rest);
        Ok(size)
    }
}
