//! Cells in their own width, straight from the text.

use std::ops::Range;

use tensorlit_base::{Code, Error, Result, internal::quote};
use tensorlit_kind::{CellType, Dialect};
use tensorlit_lexer::run::{self, Run, Syntax};
use tensorlit_value::{Bf16, Cells, Scalar, internal::cast_scalar};

use crate::number::{self, Number, read_run};

/// A run of bfloat16 cells passes through floats, in pieces of about this much text.
const PIECE_BYTES: usize = 16 << 10;

/// Cells of one of Vespa's four types.
#[derive(Debug)]
pub(super) enum Buffer {
    Double(Vec<f64>),
    Float(Vec<f32>),
    Bfloat16(Vec<Bf16>),
    Int8(Vec<i8>),
}

/// Evaluates `$body` with `$cells` bound to the vector, whatever its type.
macro_rules! with_vec {
    ($buffer:expr, |$cells:ident| $body:expr) => {
        match $buffer {
            Buffer::Double($cells) => $body,
            Buffer::Float($cells) => $body,
            Buffer::Bfloat16($cells) => $body,
            Buffer::Int8($cells) => $body,
        }
    };
}

impl Buffer {
    pub(super) fn new(cell_type: CellType) -> Self {
        match cell_type {
            CellType::F32 => Self::Float(Vec::new()),
            CellType::Bf16 => Self::Bfloat16(Vec::new()),
            CellType::I8 => Self::Int8(Vec::new()),
            _ => Self::Double(Vec::new()),
        }
    }

    /// The bytes in a cell.
    pub(super) fn width(&self) -> usize {
        match self {
            Self::Double(_) => 8,
            Self::Float(_) => 4,
            Self::Bfloat16(_) => 2,
            Self::Int8(_) => 1,
        }
    }

    pub(super) fn len(&self) -> usize {
        with_vec!(self, |cells| cells.len())
    }

    pub(super) fn reserve(&mut self, count: usize) {
        with_vec!(self, |cells| cells.reserve(count));
    }

    pub(super) fn into_cells(self) -> Cells {
        with_vec!(self, |cells| {
            let mut cells = cells;
            cells.shrink_to_fit();
            cells.into()
        })
    }

    /// Moves each cell to its position among `count` cells, of which the others are zero.
    pub(super) fn scatter(&mut self, positions: impl Iterator<Item = usize>, count: usize) {
        with_vec!(self, |cells| {
            let given = std::mem::replace(cells, vec![Default::default(); count]);
            positions.zip(given).for_each(|(position, cell)| cells[position] = cell);
        });
    }

    /// Appends a number of the literal grammar.
    #[inline]
    pub(super) fn push_number(&mut self, text: &str) -> Result<()> {
        let single = || float(text, f32::from_bits(0x7FC0_0000), f32::INFINITY);
        let pushed = match self {
            Self::Double(cells) => float(text, f64::from_bits(0x7FF8 << 48), f64::INFINITY)
                .map(|cell| cells.push(cell)),
            Self::Float(cells) => single().map(|cell| cells.push(cell)),
            Self::Bfloat16(cells) => single().map(|cell| cells.push(Bf16::truncate(cell))),
            Self::Int8(cells) => int8(text).map(|cell| cells.push(cell)),
        };
        pushed.ok_or_else(|| self.misfit(text))
    }

    /// Appends a cell of any of the four types, converted to this one.
    pub(super) fn push_converted(&mut self, cell: &Scalar) -> Result<()> {
        match (cast_scalar(cell, self.cell_type(), Dialect::Vespa)?, self) {
            (Scalar::F64(cell), Self::Double(cells)) => cells.push(cell),
            (Scalar::F32(cell), Self::Float(cells)) => cells.push(cell),
            (Scalar::Bf16(cell), Self::Bfloat16(cells)) => cells.push(cell),
            (Scalar::I8(cell), Self::Int8(cells)) => cells.push(cell),
            _ => unreachable!("a cast gives the type that was asked for"),
        }
        Ok(())
    }

    pub(super) fn push_run(&mut self, source: &str, run: &Run) -> Result<()> {
        let earlier = self.len();
        self.reserve(run.count());
        let is_read = match self {
            Self::Double(cells) => read_run(source, run, cells).is_ok(),
            Self::Float(cells) => read_run(source, run, cells).is_ok(),
            Self::Bfloat16(cells) => read_truncated(source, run, &mut Vec::new(), cells).is_some(),
            Self::Int8(cells) => !run.has_fraction() && read_run(source, run, cells).is_ok(),
        };
        if is_read {
            return Ok(());
        }
        // Cell by cell, which takes `5.0` as an int8 and explains every refusal.
        with_vec!(self, |cells| cells.truncate(earlier));
        run.cells(source).try_for_each(|cell: Range<usize>| {
            self.push_number(&source[cell.clone()]).map_err(|error| error.at(cell))
        })
    }

    pub(super) fn cell_type(&self) -> CellType {
        match self {
            Self::Double(_) => CellType::F64,
            Self::Float(_) => CellType::F32,
            Self::Bfloat16(_) => CellType::Bf16,
            Self::Int8(_) => CellType::I8,
        }
    }

    #[cold]
    fn misfit(&self, text: &str) -> Error {
        let (shown, name) = (quote(text), self.cell_type().label(Dialect::Vespa));
        if self.cell_type() != CellType::I8 {
            return Error::new(Code::OutOfRange, format!("{shown} is too large for {name}"));
        }
        let message = format!("{shown} does not fit int8, a whole number from -128 to 127");
        let error = Error::new(Code::OutOfRange, message);
        match whole(text).and_then(|number| u8::try_from(number).ok()) {
            Some(byte) => error.with_help(format!(
                "for the same bits, subtract 256 to get {}, or write the block in hex",
                byte.cast_signed()
            )),
            None => error,
        }
    }
}

#[inline]
fn float<F: Number + std::ops::Neg<Output = F>>(text: &str, nan: F, infinity: F) -> Option<F> {
    match text.as_bytes() {
        [.., b'N'] => Some(nan),
        [b'-', .., b'y'] => Some(-infinity),
        [.., b'y'] => Some(infinity),
        _ => number::parse(text),
    }
}

#[inline]
fn int8(text: &str) -> Option<i8> {
    let plain = text.strip_suffix(".0").unwrap_or(text);
    number::parse(plain).or_else(|| whole(text)?.try_into().ok())
}

/// The number, if it is exactly whole; saturated if it is large.
fn whole(text: &str) -> Option<i32> {
    let nearest: f64 = number::parse(text).filter(|_| !text.ends_with(['N', 'y']))?;
    // The digits decide, as a double cannot tell 1 from 1.00000000000000001.
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let Some(last_digit) = mantissa.rfind(|digit| matches!(digit, '1'..='9')) else {
        return Some(0);
    };
    let point = mantissa.find('.').unwrap_or(mantissa.len());
    let places = last_digit as i128 - point as i128 + i128::from(last_digit < point);
    (exponent.parse::<i128>().ok()? >= places).then_some(nearest as i32)
}

/// Appends a run as bfloat16, holding only a piece of it as floats at a time.
fn read_truncated(
    source: &str,
    run: &Run,
    floats: &mut Vec<f32>,
    out: &mut Vec<Bf16>,
) -> Option<()> {
    let mut read_piece = |source: &str, piece: &Run| {
        floats.clear();
        read_run(source, piece, floats).ok()?;
        out.extend(floats.iter().map(|&float| Bf16::truncate(float)));
        Some(())
    };
    if run.range().len() <= PIECE_BYTES {
        return read_piece(source, run);
    }
    if run.shape().len() > 1 {
        return run.rows(source).try_for_each(|row| read_truncated(source, &row, floats, out));
    }
    let syntax = Syntax::new().space_after_numbers(true).line_breaks(true).exponents(true);
    let mut rest = &source[run.range().start + 1..run.range().end - 1];
    while !rest.is_empty() {
        let comma = rest.get(PIECE_BYTES..).and_then(|beyond| beyond.find(','));
        let (numbers, beyond) = rest.split_at(comma.map_or(rest.len(), |at| PIECE_BYTES + at));
        let piece = ["[", numbers, "]"].concat();
        read_piece(&piece, &run::scan(&piece, 0, syntax)?)?;
        rest = beyond.get(1..).unwrap_or_default();
    }
    Some(())
}
