//! The first walk over a tensor: its shape, what its cells are, and its strings.

use tensorlit_ast::{
    Lexeme, Run,
    jazz::{Cell, Node, Spelling, StringRun},
};
use tensorlit_base::{Code, Context, Error, Result, Span};
use tensorlit_kind::{CellType, internal::jazz::MAX_RANK};
use tensorlit_value::internal::Strings;

use super::string::{self, Escapes};

/// The sorts of cell that one tensor cannot mix.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    Numbers,
    Strings,
    Times,
}

impl Content {
    pub(super) fn plural(self) -> &'static str {
        match self {
            Self::Numbers => "numbers",
            Self::Strings => "strings",
            Self::Times => "times",
        }
    }
}

#[derive(Default)]
pub(super) struct Survey {
    /// The depth of the first cell, at which all must lie.
    rank: Option<usize>,
    /// The length of the first list at each depth; 0 until that list has closed.
    extents: [usize; MAX_RANK],
    pub(super) count: usize,
    /// With the place of the first cell that is not `NA`.
    pub(super) content: Option<(Content, Span)>,
    pub(super) has_fraction: bool,
    pub(super) missing: Vec<usize>,
    pub(super) strings: Strings,
}

impl Survey {
    #[inline]
    pub(super) fn of(
        node: &Node<'_>,
        text: &str,
        spelling: Spelling,
        wanted: Option<CellType>,
        context: &mut Context,
    ) -> Result<Self> {
        let escapes =
            if spelling == Spelling::Classic { Escapes::Percent } else { Escapes::Backslash };
        let allows_times = wanted == Some(CellType::Timestamp);
        let mut walk = Walk { survey: Self::default(), text, escapes, allows_times, context };
        walk.node(node, 0).map(|()| walk.survey)
    }

    pub(super) fn shape(&self) -> &[usize] {
        match self.rank {
            None => &[0],
            Some(0) => &[1],
            Some(rank) => &self.extents[..rank],
        }
    }

    /// Gives each `NA` before `count` its place among the strings.
    pub(super) fn pad_strings(&mut self) {
        (self.strings.len()..self.count).for_each(|_| self.strings.push(""));
    }
}

struct Walk<'a> {
    survey: Survey,
    text: &'a str,
    escapes: Escapes,
    allows_times: bool,
    context: &'a mut Context,
}

impl Walk<'_> {
    fn node(&mut self, node: &Node<'_>, depth: usize) -> Result<()> {
        match node {
            Node::Cell(cell, lexeme) => self.cell(*cell, *lexeme, depth),
            Node::Run(run) => self.run(run, depth),
            Node::Strings(run) => self.strings(run, depth),
            Node::List(list) => {
                self.open(depth, list.span.start())?;
                list.nodes.iter().try_for_each(|node| self.node(node, depth + 1))?;
                if list.is_closed { self.close(depth, list.nodes.len(), list.span) } else { Ok(()) }
            }
            _ => Err(Error::new(Code::Unsupported, "this is no tensor").at(node.span())),
        }
    }

    #[inline]
    fn cell(&mut self, cell: Cell, lexeme: Lexeme<'_>, depth: usize) -> Result<()> {
        let span = lexeme.span();
        self.reach(depth, span)?;
        match cell {
            Cell::Missing => self.survey.missing.push(self.survey.count),
            Cell::String => {
                self.hold(Content::Strings, span)?;
                self.survey.pad_strings();
                self.survey.strings.push(&string::decode(lexeme, self.escapes, self.context)?);
            }
            Cell::Time if self.allows_times => self.hold(Content::Times, span)?,
            Cell::Time => {
                let error = Error::new(
                    Code::JazzInvalidChar,
                    "a time may stand only where it is read as TIME",
                );
                return Err(error.at(span).with_help(super::READ_AS_A_KIND));
            }
            _ => {
                self.hold(Content::Numbers, span)?;
                self.survey.has_fraction |= cell == Cell::Decimal;
            }
        }
        self.survey.count += 1;
        Ok(())
    }

    fn strings(&mut self, run: &StringRun<'_>, depth: usize) -> Result<()> {
        let (row, mut cells) = (run.lexeme(), run.cells());
        self.open(depth, row.span().start())?;
        self.survey.strings.reserve(run.count(), row.text().len() - 3 * run.count());
        cells.by_ref().take(1).try_for_each(|first| self.cell(Cell::String, first, depth + 1))?;
        if self.escapes.are_absent_between_quotes(row.text()) {
            cells.for_each(|cell| self.survey.strings.push(cell.text()));
            self.survey.count += run.count() - 1;
        } else {
            cells.try_for_each(|cell| self.cell(Cell::String, cell, depth + 1))?;
        }
        self.close(depth, run.count(), row.span())
    }

    fn run(&mut self, run: &Run, depth: usize) -> Result<()> {
        let rank = depth + run.shape().len();
        let extents = self.survey.extents[depth..].iter();
        let fits = self.survey.rank.is_none_or(|known| known == rank)
            && self.survey.content.is_none_or(|(content, _)| content == Content::Numbers)
            && extents.zip(run.shape()).all(|(&known, extent)| known == 0 || known == extent);
        if !fits {
            self.place_misfit(run, depth)?;
        }
        self.survey.rank = Some(rank);
        self.survey.content.get_or_insert((Content::Numbers, run.range().into()));
        self.survey.extents[depth..]
            .iter_mut()
            .zip(run.shape())
            .for_each(|(known, extent)| *known = extent);
        self.survey.has_fraction |= run.has_fraction();
        self.survey.count += run.count();
        Ok(())
    }

    /// A run is consistent in itself, so its fault shows along its first rows and its first cell.
    #[cold]
    fn place_misfit(&mut self, run: &Run, depth: usize) -> Result<()> {
        self.open(depth, run.range().start)?;
        if let Some(row) = run.rows(self.text).next() {
            self.place_misfit(&row, depth + 1)?;
        } else if let Some(cell) = run.cells(self.text).next().map(Span::from) {
            self.reach(depth + 1, cell)?;
            self.hold(Content::Numbers, cell)?;
        }
        self.close(depth, run.shape().next().unwrap_or(0), run.range().into())
    }

    fn open(&self, depth: usize, bracket: usize) -> Result<()> {
        if self.survey.rank.is_some_and(|rank| depth >= rank) {
            return Err(ragged("a list stands where the others have a cell".into())
                .at(bracket..bracket + 1));
        }
        Ok(())
    }

    #[inline]
    fn reach(&mut self, depth: usize, cell: Span) -> Result<()> {
        if *self.survey.rank.get_or_insert(depth) != depth {
            return Err(ragged("a cell stands where the others have a list".into()).at(cell));
        }
        Ok(())
    }

    fn close(&mut self, depth: usize, length: usize, row: Span) -> Result<()> {
        let known = std::mem::replace(&mut self.survey.extents[depth], length);
        if known != 0 && known != length {
            return Err(
                ragged(format!("this row has length {length}, but the first has {known}")).at(row)
            );
        }
        Ok(())
    }

    #[inline]
    fn hold(&mut self, content: Content, cell: Span) -> Result<()> {
        let (first, _) = *self.survey.content.get_or_insert((content, cell));
        if first != content {
            let message =
                format!("a tensor of {} cannot hold {}", first.plural(), content.plural());
            return Err(Error::new(Code::JazzInvalidChar, message).at(cell));
        }
        Ok(())
    }
}

#[cold]
fn ragged(message: String) -> Error {
    Error::new(Code::JazzInvalidShape, message)
}
